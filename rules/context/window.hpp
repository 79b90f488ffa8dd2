// The time in which an ST 2110-40 packet may be sent (clause 6). docs/readings.md gives the reading.
#pragma once

#include "rules/context/plan.hpp"
#include "rules/intake/layouts.hpp"

namespace ancscope {

// In one reading of the stream.
struct Window {
  const Terms* terms = nullptr;
  const Schedule* schedule = nullptr;
  // The frame that the timestamp names.
  std::int64_t frame = 0;
  int frame_delay = 0;
  int field = 0;
  Tenths offset = 0;
  ExactTime deadline;

  TaiTime opening() const { return schedule->earliest(frame + frame_delay, offset).ceil(); }
  // To within two nanoseconds, and quicker.
  TaiTime rough_opening() const { return deadline.whole - schedule->frame_period(); }
};

// Where the SDP, the raster, the field or the frame is in doubt, each edge is the most lenient of all
// readings.
struct Windows {
  Window latest;
  Window soonest;

  bool empty() const { return latest.schedule == nullptr; }
};

constexpr Tenths kNowhere = std::numeric_limits<Tenths>::max();

// T_EPO (6.2.2) from the frame's alignment point, or kNowhere: a location that does not exist has no time.
Tenths earliest_offset(const Record& record, Items items, const Schedule& schedule, int field);

// Follows one stream's frames, since all packets of a frame have the frame delay of its first.
class WindowFinder {
 public:
  static constexpr int kUnknownField = -1;

  struct Packet {
    const Record& record;
    Items items;
    Ticks timestamp;
    // In the scan of the plan.
    int field;
    Scan scan;
  };

  // With `undelayed`, TSDELAY gives no frame delay.
  explicit WindowFinder(bool undelayed) : undelayed_(undelayed) {}

  // They last until the next call.
  const Windows& find(const Packet& packet, std::span<const Terms> all);

 private:
  void consider(const Window& undelayed, int frame_delay);
  void consider_preserved(const Packet& packet, const Window& undelayed);

  bool undelayed_;
  Windows windows_;
  // By format and field.
  PerLayout<std::pair<const VideoFormat*, int>, Tenths> offsets_;
  // Of the first packet of the frame or field.
  std::optional<std::pair<Ticks, Tenths>> first_offset_;
};

}  // namespace ancscope
