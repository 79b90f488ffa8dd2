// Faults of SCTE 104 messages, and of the ST 2010 packets that carry them.
#include "synth/variations/faults.hpp"

namespace ancscope::synth {
namespace {

constexpr int kSpliceRequest = 0x101, kTierData = 0x10F;

// Each strike asks for a break of its own, with another event id than the triggers of a recipe.
std::pair<int, Buffer> splice_of(const Moment& moment, int insert_type = 1, int pre_roll_ms = 4000) {
  return {kSpliceRequest,
          splice_request(insert_type, static_cast<std::uint32_t>(900'000 + moment.strikes), pre_roll_ms)};
}

Buffer message_of(const Moment& moment, const std::vector<std::pair<int, Buffer>>& operations) {
  return scte104_message(operations, {0}, static_cast<int>((0x80 + moment.strikes) & 0xFF));
}

Anc& add_trigger(const Moment& moment, FrameContent& content, const Buffer& message) {
  return add_anc(moment, content, kTriggerType, st2010_packets(message).front(), kTriggerLine);
}

// A struck frame has a trigger that is right until `spoil` gets its user data.
ContentHook spoiling_trigger(std::function<void(Buffer&)> spoil) {
  return [spoil = std::move(spoil)](const Moment& moment, FrameContent& content) {
    if (!moment.struck()) return;
    Buffer data = st2010_packets(message_of(moment, {splice_of(moment)})).front();
    spoil(data);
    add_anc(moment, content, kTriggerType, data, kTriggerLine);
  };
}

ContentHook sending_splice(int insert_type, int pre_roll_ms) {
  return [=](const Moment& moment, FrameContent& content) {
    if (moment.struck())
      add_trigger(moment, content, message_of(moment, {splice_of(moment, insert_type, pre_roll_ms)}));
  };
}

void send_descriptor_first(const Moment& moment, FrameContent& content) {
  if (moment.struck())
    add_trigger(moment, content, message_of(moment, {{kTierData, {0x0F, 0xFF}}, splice_of(moment)}));
}

void abandon_message(const Moment& moment, FrameContent& content) {
  if (moment.strikes == 0 || moment.since > 1) return;
  const Buffer message = message_of(moment, {splice_of(moment)});
  add_anc(moment, content, kTriggerType,
          st2010_packets(message, moment.since == 0 ? 16 : message.size()).front(), kTriggerLine);
}

// SD has one data stream for both luma and colour difference.
void with_triggers_in_hd(Recipe& recipe) {
  with_type(kTriggerType)(recipe);
  if (recipe.raster->sd()) change_raster(recipe, recipe.raster->rate_den == 1 ? "1080i50" : "1080i59.94");
}

void send_trigger_in_chroma(const Moment& moment, FrameContent& content) {
  if (moment.struck()) add_trigger(moment, content, message_of(moment, {splice_of(moment)})).chroma = true;
}

}  // namespace

Faults trigger_faults() {
  Faults list = {
      {.id = "scte104.descriptor",
       .holds = "The payload descriptor before an SCTE 104 message is 00, and not 08, so it has no version.",
       .receiver = advice("an injector should report the packet, since a break may be missed."),
       .content = spoiling_trigger([](Buffer& data) { data.at(0) = 0; })},
      {.id = "scte104.unfinished",
       .holds = "The first part of an SCTE 104 message is sent, and the rest never is. The next frame has "
                "the whole message anew.",
       .receiver = advice("an injector should drop the part, and act on the whole message once."),
       .content = abandon_message},
      {.id = "scte104.length",
       .holds = "The messageSize of an SCTE 104 message counts the payload descriptor too, so it is one more "
                "than there is.",
       .receiver = wrong_size(
           "an injector should never read past Data_Count, and should report a message that it rejects."),
       .content = spoiling_trigger([](Buffer& data) { ++data.at(4); })},
      {.id = "scte104.value",
       .holds = "A splice request has a splice_insert_type of 0, which is reserved.",
       .receiver = advice("an injector should make no splice of it, and report it."),
       .content = sending_splice(0, 4000)},
      {.id = "scte104.timing",
       .holds = "A request for a normal splice has a pre-roll of 1 s, where 4 s is the least.",
       .receiver = advice("pass it on at once, with its own picture. A splicer may still miss the break."),
       .content = sending_splice(1, 1000)},
      {.id = "scte104.order",
       .holds = "An SCTE 104 message has its tier before the splice request that the tier belongs to.",
       .receiver = advice(
           "an injector should report it, and not give the tier to the request of an earlier message."),
       .content = send_descriptor_first},
      {.id = "anc.channel",
       .holds = "An SCTE 104 trigger has the C bit, which puts it in the colour-difference channel and not "
                "in luma.",
       .receiver = "A receiver that makes SDI should follow the C bit (ST 2110-40 5.2.3). Advice: one that "
                   "reads the trigger itself should look in both channels.",
       .prepare = with_triggers_in_hd,
       .content = send_trigger_in_chroma},
  };
  for (Variation& fault : list) {
    fault.repeats = Repeats::periodically;
    if (!fault.prepare) fault.prepare = with_type(kTriggerType);
  }
  return list;
}

}  // namespace ancscope::synth
