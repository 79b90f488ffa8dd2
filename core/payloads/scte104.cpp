// ST 2010: the carriage of SCTE 104 messages in ANC packets.
#include "core/payloads/scte104_triggers.hpp"

namespace ancscope {
namespace {

using enum FieldType;

const Field kVersion{"st2010.version", "Version", number, 2};
const Field kContinued{"st2010.continued", "More of the message follows", flag};
const Field kFollowing{"st2010.following", "Follows an earlier part", flag};
const Field kDuplicate{"st2010.duplicate", "Duplicate message", flag};

const PayloadFault kBadDescriptor{
    "scte104.descriptor", "ST 2010",
    "The packet has no message bytes, or its first word is not a payload descriptor of version 1.",
    "Start each packet with a descriptor: 08 for a whole message."};
const PayloadFault kBadFragment{
    "scte104.unfinished", "ST 2010",
    "A message in several packets never ends, or a later part comes without a first.",
    "Send every part of the message, with the descriptor 0C on the first, 0E on those between and 0A on the "
    "last. Otherwise the trigger is lost."};

void describe(const Payload& payload, Describer& out) {
  const Bytes u = payload.data;
  if (u.empty()) return;
  read_bits(out, kVersion, u, 0, 3, 2);
  const bool continued = read_bits(out, kContinued, u, 0, 2) != 0;
  read_bits(out, kFollowing, u, 0, 1);
  read_bits(out, kDuplicate, u, 0, 0);
  // The last part leaves the headline to its message.
  out.headline("{}", continued ? "SCTE 104 (part)" : "");
}

class Scte104Tracker final : public Tracker {
 public:
  void feed(const Payload& payload, const PayloadContext& context, PayloadEvents& events) override {
    const Bytes u = payload.data;
    if (context.after_gap && message_.open()) {
      message_.clear();
      note_remnant(events);
    }
    in_step_ &= context.continuous;
    in_doubt_ = message_.open() && (in_doubt_ || !context.continuous);
    if (u.size() < 2 || u[0] >> 3 != 1) {
      message_.clear();
      in_step_ = false;
      events.damage("an SCTE 104 packet is malformed");
      return Checker(events).fault(
          kBadDescriptor, {0, std::min<std::size_t>(u.size(), 1)},
          "The packet does not hold a payload descriptor of version 1 and message bytes.");
    }
    if (context.further_link) return;
    Checker out = Checker(events).only_if(!in_doubt_);
    const bool continued = (u[0] & 4) != 0;
    const bool following = (u[0] & 2) != 0;
    if (following && !message_.open()) {
      if (in_step_) out.fault(kBadFragment, {0, 1}, "A later part of a message comes without a first.");
      in_step_ = !continued;
      note_remnant(events);
      return events.damage("an SCTE 104 message lacks its start");
    }
    if (!following && message_.open()) {
      out.fault(kBadFragment, {0, 1}, "A message starts while that from packet {} is unfinished.",
                message_.frames().front());
      events.damage("an SCTE 104 message lacks its end");
      note_remnant(events);
      message_.clear();
      in_doubt_ = false;
    }
    in_doubt_ |= context.damaged;
    in_step_ = message_.append(u.subspan(1), context.frame, events);
    if (continued || !in_step_) return;
    triggers_.add(message_.bytes(),
                  {is_st2010_duplicate(u), in_doubt_, payload.nominal_rate, context.timestamp}, events);
    in_remnant_ = false;
    events.message(message_.bytes(), message_.frames());
    message_.clear();
  }

  std::string digest() const override {
    return triggers_.digest() +
           (has_remnants_ || message_.open() ? "; and parts that make no whole message" : "");
  }
  const PayloadFault* unfinished() const override { return message_.open() ? &kBadFragment : nullptr; }
  std::optional<Unjudged> unjudged() const override { return triggers_.unjudged(); }

 private:
  // Those with no whole message between them are one event.
  void note_remnant(PayloadEvents& events) {
    has_remnants_ = true;
    if (std::exchange(in_remnant_, true) || !events.has_room_for(EventKind::scte104, false)) return;
    // The parts of a message come in one frame or the next few, so the capture may have begun among them.
    constexpr Duration kLongestMessage = 250ms;
    const bool began_earlier =
        events.unseen_in_last(kLongestMessage) == PayloadEvents::Unseen::before_capture;
    events.happened({.kind = EventKind::scte104,
                     .text = "a message with parts that are missing or out of order",
                     .trouble = began_earlier ? Trouble::none : Trouble::trigger_lost});
  }

  bool has_remnants_ = false;
  bool in_remnant_ = false;
  Reassembly message_;
  // The last message was seen to end, so a later part cannot be of one whose start was missed.
  bool in_step_ = false;
  // Something was damaged since the message in progress began.
  bool in_doubt_ = false;
  TriggerWatcher triggers_;
};

}  // namespace

extern const PayloadDecoder scte104_decoder{"scte104.*", describe, make_tracker<Scte104Tracker>,
                                            describe_scte104_message, PayloadDecoder::Carries::messages};

}  // namespace ancscope
