// What a stream carries and when: counts, lines, gaps in presence, and what a profile expects of them.
#pragma once

#include <array>
#include <bitset>
#include <vector>

#include "rules/catalogue/profile.hpp"
#include "rules/intake/stream_summary.hpp"
#include "rules/result.hpp"

namespace ancscope {

class PresenceCheck {
 public:
  // Where a packet stands among the stream's frames.
  struct Beat {
    // Fields, frames or (ST 2110-41) timestamps that began with it.
    std::int64_t advance = 0;
    bool starts_frame = false;
    // Packets are missing before it, or it follows a restart.
    bool after_break = false;
  };

  PresenceCheck(const std::vector<ContentEntry>& entries, const Profile& profile, const Endpoint& destination,
                Findings& findings);

  void keep_plots(CaptureTime first, CaptureTime last) { plot_span_ = {first, last}; }
  void add(const Record& record, Items items, Beat beat);
  // The stream has no packet for so long, before or after that frame.
  void note_absence(PacketNumber frame, Duration length, std::string_view side);
  void finish(StreamResult& result);

 private:
  struct Sighting {
    std::int64_t unit = 0;
    PacketNumber frame = 0;
    CaptureTime time;
  };

  struct Presence {
    Content content;
    Sighting last;
    // Intervals between sightings, of one unit, of two, and of more; with examples of the last two kinds.
    std::array<std::uint64_t, 3> intervals{};
    std::vector<Absence> of_two;
    std::vector<Absence> longer;
  };

  struct Expected {
    ContentType type;
    bool every_frame = false;
    bool in_this_frame = false;
    bool ever = false;
  };

  static void note_interval(Presence& presence, const Sighting& now, std::int64_t units);
  void take_inventory(const Record& record, Items items);
  void first_sighting(Presence& presence, std::size_t index, const Sighting& now);
  void check_expectations(const Record& record, Items items, Beat beat);

  const std::vector<ContentEntry>& entries_;
  Findings& findings_;
  std::vector<Presence> presences_;
  // By Record::layout.
  std::bitset<Layouts::kMost + 1> inventoried_;
  std::optional<std::pair<CaptureTime, CaptureTime>> plot_span_;
  Sighting first_;
  Sighting latest_;

  std::vector<Expected> expected_;
  PacketNumber frame_start_ = 0;
  bool frame_whole_ = false;
};

}  // namespace ancscope
