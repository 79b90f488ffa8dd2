#include "analyzer/watch/status/status.hpp"

#include <fmt/format.h>

#include "core/text.hpp"

namespace ancscope {

std::string status_summary_text(const WatchStatus& status) {
  std::string text = counted(status.streams.size() + status.streams_left_out, "stream");
  if (const auto down = std::ranges::count(status.streams, StreamHealth::down, &StreamStatus::health))
    text += fmt::format(", {} down", down);
  text += "; " + (status.alarms.empty() ? "no alarm" : counted(status.alarms.size(), "alarm"));
  if (status.dropped > 0) text += "; this host has dropped " + counted(status.dropped, "packet");
  return text;
}

std::string status_margin_text(const StreamStatus& stream) {
  if (!stream.margin) return "-";
  return (*stream.margin < 0ns ? "-" : "") + rough_text(abs(*stream.margin));
}

std::string status_timecode_text(const StreamStatus& stream) {
  return stream.timecode ? to_text(*stream.timecode) : "-";
}

}  // namespace ancscope
