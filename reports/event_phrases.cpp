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

std::string event_headline(const Event& event) {
  if (event.kind == EventKind::scte104) return "SCTE 104: " + event.text;
  if (event.kind == EventKind::vpid) return "Video format (VPID): " + event.text;
  return event.text;
}

std::string activity_text(const ChannelActivity& activity, const StreamResult& stream, CaptureTime origin) {
  if (activity.characters == 0) return "no text in " + to_text(stream.last_time - stream.first_time);
  const TextTimes& shown = activity.shown;
  if (shown.characters == 0) return counted(activity.characters, "character") + " sent, and none shown";
  const Silence& silence = shown.longest;
  const std::string where = silence.after == 0 ? "at the start"
                                               : fmt::format("after frame {}{}", silence.after,
                                                             silence.to_the_end ? " to the end" : "");
  const std::string amount =
      shown.characters >= activity.characters
          ? counted(shown.characters, "character")
          : fmt::format("{} of {} characters shown", shown.characters, activity.characters);
  return fmt::format("{} from {} to {}; longest silence {}, {}", amount, since_text(shown.first_time, origin),
                     since_text(shown.last_time, origin), to_text(silence.length), where);
}

std::string screen_text(const ChannelActivity& activity, CaptureTime origin) {
  if (!activity.screen || activity.shown.characters == 0) return {};
  const ScreenMeasures& screen = *activity.screen;
  std::vector<std::string> modes;
  modes.reserve(screen.modes.size());
  for (const CaptionMode mode : screen.modes) modes.emplace_back(to_text(mode));
  std::string text = fmt::format("{}{}on screen {:.0f} % of the time", join(modes, " and "),
                                 modes.empty() ? "" : ", ", 100 * screen.share_on_screen);
  if (screen.fastest_reading)
    text += fmt::format("; the fastest takes {:.0f} characters/s to read, at {}", *screen.fastest_reading,
                        since_text(screen.fastest_at, origin));
  return text;
}

std::string agreement_text(const CaptionAgreement& agreement) {
  const std::string first = to_text(agreement.cea608), second = to_text(agreement.cea708);
  if (!agreement.delay) return fmt::format("{} and {} have no words in common", first, second);
  const std::string share =
      agreement.matched_words == agreement.words
          ? "the same words"
          : fmt::format("{} % of their words in common", 100 * agreement.matched_words / agreement.words);
  const Duration delay = *agreement.delay;
  return fmt::format("{} and {} have {}; {}", first, second, share,
                     delay == 0ns ? "they appear at the same time"
                                  : fmt::format("{} shows them {} {}", second, to_text(abs(delay)),
                                                delay > 0ns ? "later" : "earlier"));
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
