// What went wrong in the recording or the reading of a capture, so that no sender is blamed for it.
#pragma once

#include <set>
#include <string>

#include "rules/point_facts.hpp"

namespace ancscope {

struct CaptureSummary;

// What the engine can run out of room for, and yet go on.
enum class Limit : std::uint8_t {
  ptp_health,
  ptp_domains,
  announcements,
  listed_flows,
  first_packets,
  types
};

class RecordingNotes {
 public:
  explicit RecordingNotes(CaptureSummary& capture) : capture_(capture) {}

  // A file ends inside a record, and so holds nothing that was not read.
  void cut(const std::string& file, const std::string& cause);
  // Part of a file was not read, so no stream can pass.
  void unread(const std::string& file, const std::string& cause, std::uint32_t recorder);
  // What was read of a file may be false, so no stream can fail either.
  void corrupt();
  // A file that was joined on goes back in time.
  void out_of_order(const std::string& file, PacketNumber frame);
  void empty(const std::string& file);
  // `by` is who dropped them.
  void dropped(std::string_view by, std::uint64_t packets, std::uint32_t recorder);
  void damaged(const CapturedFrame& frame);
  // `ours` is whether it looks like a packet of a stream.
  void unstamped(const CapturedFrame& frame, bool ours);
  // These two are for an excerpt, before its frames: what the whole showed of a point, and that it had
  // Result::may_hide_streams.
  void stands_for(const PointFacts& whole);
  void hides_streams();
  // Each is noted once.
  void limit(Limit passed);

 private:
  void miss(std::uint32_t recorder, std::uint64_t packets);

  CaptureSummary& capture_;
  std::set<Limit> limits_passed_;
};

}  // namespace ancscope
