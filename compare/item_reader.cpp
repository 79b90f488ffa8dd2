#include "compare/item_reader.hpp"

#include "core/payloads/sadm.hpp"

namespace ancscope {
namespace {

// Of the parts of a message that does not end, the times of so many are kept.
constexpr std::size_t kMostPartsTimed = 4096;

// A device may zip S-ADM anew.
Fingerprint print_of_object(ContentType type, Bytes object) {
  const Inflated xml =
      type.code == kAudioMetadataItem ? xml_of_sadm(object) : Inflated{Inflated::Status::corrupt, {}};
  return Fingerprint().add(xml.status == Inflated::Status::ok ? as_bytes(xml.data) : object);
}

}  // namespace

bool is_read_as_messages(ContentType type, const PayloadDecoder* decoder) {
  return type == kScte104Type || (type.kind == StreamKind::fmx && decoder != nullptr);
}

bool ItemReader::packet(const WalkedPacket& packet) {
  ++packets_;
  now_ = packet.at;
  return true;
}

LaneItem ItemReader::item_of(const Meaning& meaning) const {
  LaneItem made{now_, meaning.print.value(), packet_index()};
  made.line = carried_->context.location.line() & Location::kAnyLine;
  made.idle = meaning.idle;
  return made;
}

void ItemReader::payload(const CarriedPayload& carried) {
  carried_ = &carried;
  if (!is_read_as_messages(carried.type, carried.decoder)) {
    const Meaning meaning =
        carried.decoder != nullptr ? carried.decoder->meaning(carried.payload.data) : Meaning{carried.print};
    return item({carried, item_of(meaning), meaning});
  }
  Messages& messages = messages_[carried.type.code];
  if (!messages.tracker) messages.tracker = carried.decoder->track();
  if (messages.parts.size() < kMostPartsTimed) messages.parts.emplace_back(carried.context.frame, now_);
  messages.tracker->feed(carried.payload, carried.context, *this);
}

void ItemReader::message(Bytes bytes, std::span<const PacketNumber> frames) {
  Messages& messages = messages_[carried_->type.code];
  const auto first =
      std::ranges::find(messages.parts, frames.front(), &std::pair<PacketNumber, Duration>::first);
  const Duration began = first != messages.parts.end() ? first->second
                         : messages.parts.empty()      ? now_
                                                       : messages.parts.back().second;
  messages.parts.clear();
  const std::uint64_t print = Fingerprint().add(bytes).value();
  const bool again = std::exchange(messages.last_bytes, print) == print;
  const Duration since_last = now_ - std::exchange(messages.last_time, now_);
  std::optional<Trigger> trigger;
  if (carried_->type == kScte104Type) trigger = read_trigger(bytes);
  if (!again) messages.last_meaning = trigger ? trigger->print : print_of_object(carried_->type, bytes);
  const Meaning meaning{.print = messages.last_meaning,
                        .series = trigger && trigger->is_heartbeat ? kHeartbeatSeries : kTriggerSeries};
  LaneItem made = item_of(meaning);
  if (frames.front() != frames.back()) made.set_lead(now_ - began);
  if (trigger && !trigger->is_heartbeat) {
    const bool flagged = is_st2010_duplicate(carried_->payload.data);
    made.copy = again && (flagged || since_last <= kCopyWithin);
    made.stands_in = flagged && !again;
  }
  item({*carried_, made, meaning, bytes, trigger ? &*trigger : nullptr});
}

}  // namespace ancscope
