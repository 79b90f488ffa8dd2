#include "reports/event_phrases.hpp"

#include <fmt/format.h>

#include "core/text.hpp"

namespace ancscope {

std::string since_text(CaptureTime time, CaptureTime origin) {
  const std::int64_t ms = std::max(time - origin, 0ns) / 1ms;
  return fmt::format("{}.{:03} s", ms / 1000, ms % 1000);
}

std::string event_text(const Event& event, CaptureTime origin) {
  return fmt::format("{}, frame {}{}: {}", since_text(event.time, origin), event.frame,
                     event.timecode ? ", " + to_text(*event.timecode) : "", event.text);
}

std::string activity_text(const ChannelActivity& activity, const StreamResult& stream, CaptureTime origin) {
  const Silence& silence = activity.longest;
  if (activity.characters == 0) return "no text in " + to_text(stream.last_time - stream.first_time);
  const std::string where = silence.after == 0 ? "at the start"
                                               : fmt::format("after frame {}{}", silence.after,
                                                             silence.to_the_end ? " to the end" : "");
  return fmt::format("{} from {} to {}; longest silence {}, {}", counted(activity.characters, "character"),
                     since_text(activity.first_time, origin), since_text(activity.last_time, origin),
                     to_text(silence.length), where);
}

std::string omitted_events_text(const StreamResult& stream) {
  if (stream.events_omitted == 0) return {};
  return fmt::format(
      "The list is cut: {} left out. A stream keeps its first {} triggers and {} of each other kind, and a "
      "capture {} in all.",
      counted(stream.events_omitted, "more event"), Event::kMostTriggers, Event::kMostOfAKind,
      Event::kMostInAll);
}

std::vector<const ChannelActivity*> channels_by_interest(const Content& content) {
  std::vector<const ChannelActivity*> channels;
  channels.reserve(content.channels.size());
  for (const bool captions : {true, false}) {
    for (const bool has_text : {true, false}) {
      for (const ChannelActivity& channel : content.channels) {
        if (channel.captions == captions && (channel.characters > 0) == has_text)
          channels.push_back(&channel);
      }
    }
  }
  return channels;
}

}  // namespace ancscope
