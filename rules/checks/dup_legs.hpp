// Merges the legs of one ST 2022-7 stream as a receiver would, and compares them. It is fed in order of
// arrival.
#pragma once

#include <array>
#include <list>
#include <vector>

#include "rules/context/legs.hpp"
#include "rules/intake/journal.hpp"
#include "rules/result.hpp"

namespace ancscope {

class LegCheck {
 public:
  // The findings go to the first leg's stream.
  LegCheck(Redundancy summary, Findings& findings) : summary_(std::move(summary)), findings_(findings) {}

  // `record.arrival` must be on one clock for all legs. `after_blackout` is as Reading has it.
  void add(std::size_t leg, const Record& record, bool after_blackout);
  // `together` says that the legs ran at the same time; `frame` is where to report legs with nothing in
  // common.
  Redundancy finish(bool together, PacketNumber frame);

  // A time in which one leg was absent while another went on.
  struct Outage {
    std::size_t leg = 0;
    // Its last packet before.
    PacketNumber frame = 0;
    CaptureTime since;
    Duration length{};
    bool to_the_end = false;
  };
  // Once finished. The second counts packets that are missing on every leg, but that the capture may have
  // lost.
  const std::vector<Outage>& outages() const { return outages_; }
  std::uint64_t lost_in_blackouts() const { return lost_in_blackouts_; }

 private:
  // One sequence number.
  struct Slot {
    // Of the first copy to arrive or, for a hole, of the packet that showed it.
    PacketNumber frame = 0;
    CaptureTime time;
    std::uint32_t fingerprint = 0;
    std::uint8_t first_leg = 0;
    // A bit for each leg that has it.
    std::uint8_t legs = 0;
    bool cut = false;
    bool in_blackout = false;
  };

  struct Progress {
    bool joined = false;
    std::int64_t first = 0;
    std::int64_t highest = 0;
    CaptureTime first_time;
    CaptureTime last_time;
    // Its own count of `highest`, which goes on where sixteen bits wrap.
    std::uint32_t sequence = 0;
  };

  // The legs' packets over one run of sequence numbers. A restart begins another.
  struct Run {
    // A ring of the sequence numbers [begin, end).
    std::vector<Slot> slots = std::vector<Slot>(16);
    std::int64_t begin = 0;
    std::int64_t end = 0;
    CaptureTime last_time;
    std::array<Progress, kMostLegs> legs;

    Slot& at(std::int64_t sequence) { return slots[static_cast<std::size_t>(sequence) & (slots.size() - 1)]; }
    std::int64_t position(const Record& record) const {
      return end + static_cast<std::int16_t>(record.sequence - static_cast<std::uint32_t>(end));
    }
    void extend(std::int64_t to, const Record& record);
  };

  Run& join(std::size_t leg, const Record& record);
  void note_presence(std::size_t leg, const Record& record);
  void skip_to(Run& run, std::int64_t position, const Record& record, bool after_blackout);
  void compare(const Slot& slot, std::size_t leg, const Record& record);
  void retire(Run& run, CaptureTime now, bool all);

  Redundancy summary_;
  Findings& findings_;
  std::list<Run> runs_;
  std::array<Run*, kMostLegs> run_of_{};
  bool met_ = false;
  std::uint64_t lost_in_blackouts_ = 0;
  // For each leg, the outage that it would be in; and when any leg was last heard.
  std::array<Outage, kMostLegs> silent_{};
  CaptureTime last_heard_;
  std::vector<Outage> outages_;
};

}  // namespace ancscope
