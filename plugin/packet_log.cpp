#include "plugin/packet_log.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "reports/event_phrases.hpp"

namespace ancscope::plugin {
namespace {

constexpr std::string_view kBetweenRows = " / ";

std::string caption_entry(const PacketLog::Caption& caption) {
  return fmt::format("{} \"{}\"", to_text(caption.channel), caption.text);
}

// A first value shows in the packet's summary already. A heartbeat has no other place.
bool is_news(const Event& event) { return !event.routine || event.kind == EventKind::scte104; }

}  // namespace

void PacketLog::add(const Event& event, PacketNumber now) {
  events_.emplace(event.frame, event);
  if (is_news(event)) note_belated(event.frame, now, printable(event_headline(event)));
}

void PacketLog::add(PacketNumber packet, Channel channel, std::string_view text, PacketNumber now) {
  Caption caption{channel, {}};
  for (const std::string_view row : split(text, '\n'))
    append_printable(caption.text.append(caption.text.empty() ? "" : kBetweenRows), row);
  note_belated(packet, now, caption_entry(caption));
  // Rows that end in one packet are read together.
  for (auto [at, end] = captions_.equal_range(packet); at != end; ++at) {
    if (at->second.channel != channel) continue;
    at->second.text.append(kBetweenRows).append(caption.text);
    return;
  }
  captions_.emplace(packet, std::move(caption));
}

void PacketLog::note_belated(PacketNumber packet, PacketNumber now, std::string text) {
  if (packet == now) return;
  if (std::exchange(belated_at_, now) != now) belated_.clear();
  belated_.emplace(packet, std::move(text));
}

void PacketLog::take_events(const Result& result) {
  events_.clear();
  for (const StreamResult& stream : result.streams) {
    for (const Event& event : stream.events) events_.emplace(event.frame, event);
  }
}

bool PacketLog::has(PacketNumber packet, EventKind kind) const {
  return std::ranges::any_of(events(packet), [&](const auto& entry) { return entry.second.kind == kind; });
}

std::string PacketLog::line(PacketNumber packet) const {
  std::vector<std::string> entries;
  for (const auto& [place, event] : events(packet)) {
    if (is_news(event)) entries.push_back(printable(event_headline(event)));
  }
  // CEA-608 and CEA-708 mostly say the same at the same time.
  const Caption* last = nullptr;
  for (const auto& [place, caption] : captions(packet)) {
    if (last != nullptr && last->text == caption.text) {
      std::string& entry = entries.back();
      entry.insert(entry.find(" \""), ", " + to_text(caption.channel));
    } else {
      entries.push_back(caption_entry(caption));
    }
    last = &caption;
  }
  return join(entries, " | ");
}

const PacketLog::ByPacket<std::string>& PacketLog::belated(PacketNumber now) const {
  static const ByPacket<std::string> none;
  return now == belated_at_ ? belated_ : none;
}

}  // namespace ancscope::plugin
