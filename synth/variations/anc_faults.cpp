// anc.*: faults of the payload format of RFC 8331, and of ANC packets of any type.
#include <tuple>

#include "synth/variations/faults.hpp"

namespace ancscope::synth {
namespace {

// Octets of the RTP packet.
constexpr std::size_t kLengthAt = 14, kReservedAt = 19;

void count_header_in_length(Buffer& bytes) {
  const unsigned length = be16(bytes, kLengthAt) + 8U;
  bytes.at(kLengthAt) = static_cast<std::uint8_t>(length >> 8);
  bytes.at(kLengthAt + 1) = static_cast<std::uint8_t>(length);
}

// Leaves only the low eight bits in the words from `first` up to `end`.
void strip_parity(Anc& anc, std::size_t first, std::size_t end) {
  for (std::size_t i = first; i < end; ++i) anc.words.at(i) &= 0xFF;
  anc.seal();
}

void omit_last_field(const Moment& moment, Capture& packets) {
  if (!moment.struck()) return;
  const int field = packets_on(moment, packets).back()->field;
  std::erase_if(packets, [&](const Packet& packet) {
    return packet.body == Packet::Body::anc && packet.field == field;
  });
}

void only_afd(Recipe& recipe) {
  with_afd(recipe);
  recipe.timecode.reset();
  recipe.captions = recipe.vpid = false;
  recipe.breaks.clear();
}

// The nearest rate across the divide between 25 and the others, on the same interface, so that VPID_Code
// stays true.
const RasterSpec& of_other_family(const RasterSpec& raster) {
  return *std::ranges::min_element(raster_specs(), {}, [&](const RasterSpec& other) {
    return std::tuple((other.whole_rate() % 25 == 0) == (raster.whole_rate() % 25 == 0),
                      other.vpid_code != raster.vpid_code, other.scan != raster.scan,
                      std::abs(other.whole_rate() - raster.whole_rate()));
  });
}

// After every other strike, a frame's packets give way to those of the other raster that are due before the
// next frame's.
void switch_format(const Moment& moment, Capture& packets) {
  if (moment.strikes % 2 == 0) return;
  const RasterSpec& other = of_other_family(moment.raster());
  Packet packet = packets.front();
  drop_leg(moment, packets, 0);
  const std::int64_t from = packet.time, nearest = other.frames_in(from);
  const std::int64_t until =
      from + moment.raster().start_of(moment.recipe.first_frame() + moment.frame + 1) - moment.time;
  for (std::int64_t frame = nearest - 1; frame <= nearest + 2; ++frame) {
    for (int field = 0; field < other.fields(); ++field) {
      packet.field = other.scan == 'p' ? 0 : 2 + field;
      packet.anc.at(0).line = line_of(other, field, kAfdLine);
      packet.timestamp = other.timestamp(frame, field);
      packet.time = time_of(other, {frame, packet.anc[0].line, 0, moment.recipe.model}) - 100'000;
      if (packet.time >= from && packet.time < until) packets.push_back(packet);
    }
  }
}

// In a struck frame, adds a packet of that type.
ContentHook adding_packet(int type, Buffer data) {
  return [type, data = std::move(data)](const Moment& moment, FrameContent& content) {
    if (moment.struck()) add_anc(moment, content, type, data, kFreeLine);
  };
}

void add_packet_in_picture(const Moment& moment, FrameContent& content) {
  if (moment.struck()) content.fields[0].push_back(user_packet(4, moment.raster().last_vanc_line[0] + 20, 0));
}

// A user's packet of Type 1 has a Data Block Number, from 1 to 255, in place of an SDID.
constexpr int kNumberedType = 0xC000;

void add_numbered_packet(const Moment& moment, FrameContent& content) {
  const auto number = static_cast<int>((moment.frame + moment.strikes) % 255) + 1;
  add_anc(moment, content, kNumberedType | number, from_text("TEST"), kFreeLine);
}

// Audio control of group 1 (ST 299-1), which has no block number.
constexpr int kAudioControlType = 0xE300, kUnregisteredType = 0x4F01;

void add_audio_control(const Moment& moment, FrameContent& content) {
  if (!moment.struck()) return;
  add_anc(moment, content, kAudioControlType, from_hex("01 00 0F 000000 000000 0000"), kFreeLine).offset =
      moment.raster().hanc_offset();
}

Faults faults_of_structure() {
  return {
      {.id = "anc.length",
       .holds = "Length is eight octets too large, since the sender counts the payload header in it.",
       .receiver = "A receiver should check the lengths of ANC packets, so that none overruns a buffer (RFC "
                   "8331 7). Advice: never read past the end of the datagram, whatever Length says.",
       .prepare = with_anc,
       .sender = in_packets([](Packet& packet) { packet.tamper = count_header_in_length; })},
      {.id = "anc.field",
       .holds = "An RTP packet has F = 01, which is not a valid value.",
       .receiver =
           "A receiver should ignore ANC data that has this value, and go on with the rest (RFC 8331 2.1).",
       .prepare = with_anc,
       .sender = in_packets([](Packet& packet) { packet.field = 1; })},
      {.id = "anc.reserved",
       .holds =
           "The reserved bits of a payload header are not zero, as when a sender does not clear its buffer.",
       .receiver = advice("ignore these bits, and read the ANC packets as usual."),
       .prepare = with_anc,
       .sender = in_packets(
           [](Packet& packet) { packet.tamper = [](Buffer& bytes) { bytes.at(kReservedAt) = 0xCD; }; })},
      {.id = "anc.word-align",
       .holds = "The word_align bits after an AFD packet are ones, and not zeros.",
       .receiver = advice("skip these bits without looking at them."),
       .prepare = with_afd,
       .content = in_anc(kAfdType, [](Anc& anc) { anc.align = ~0U; })},
      {.id = "anc.parity",
       .holds = "DID, SDID and Data_Count of an AFD packet are 8-bit values, with bits 8 and 9 left at 0.",
       .receiver = "A receiver that makes SDI must keep to ST 291-1 (ST 2110-40 5.2.3), so it cannot pass "
                   "these words on as they are. Advice: take the type and the count from the low eight bits.",
       .prepare = with_afd,
       .content = in_anc(kAfdType, [](Anc& anc) { strip_parity(anc, 0, 3); })},
      {.id = "anc.checksum",
       .holds = "The Checksum_Word of an AFD packet is wrong in its lowest bit.",
       .receiver = "A receiver should check the checksum, and that is wise even if it only passes the packet "
                   "on to SDI (RFC 8331 7). Advice: drop that ANC packet, and keep the others.",
       .prepare = with_afd,
       .content = in_anc(kAfdType, [](Anc& anc) { anc.checksum ^= 1; })},
      {.id = "anc.protected-value",
       .holds = "The user data words of an AFD packet are 8-bit values, so its zeros are 000, which SDI "
                "keeps for synchronisation.",
       .receiver = "A receiver that makes SDI must keep to ST 291-1 (ST 2110-40 5.2.3), so it must not put "
                   "these words out.",
       .prepare = with_afd,
       .content = in_anc(kAfdType, [](Anc& anc) { strip_parity(anc, 3, anc.words.size()); })},
      {.id = "anc.marker",
       .holds = "The last RTP packet of a field or frame has no marker.",
       .receiver = advice("end the field or frame at a new timestamp or at its deadline too, and do not wait "
                          "for the marker."),
       .prepare = with_anc,
       .sender = in_packets([](Packet& packet) { packet.marker = false; })},
      {.id = "anc.keep-alive",
       .holds = "The sender sends nothing for one field or frame, not even an empty packet. The sequence "
                "numbers show no loss.",
       .receiver = "ST 2110-40 5.5 asks the packet of senders, and nothing of a receiver. Advice: put out no "
                   "ANC for that picture, and do not repeat the last.",
       .repeats = Repeats::periodically,
       // Their counter would skip.
       .prepare =
           [](Recipe& recipe) {
             recipe.anc = true;
             recipe.captions = false;
           },
       .sender = omit_last_field},
      {.id = "anc.format-change",
       .holds = "The source of a stream of AFD is switched to a frame rate of the other family, such as from "
                "29.97 to 25. The SDP stays as it was.",
       .receiver = advice(
           "report the change, and put out no ANC on lines of the wrong raster until there is a new SDP."),
       .repeats = Repeats::periodically,
       .period = 3 * kNanosPerSecond,
       .shortest = 2 * kNanosPerSecond,
       .follows = {"match.frame-rate"},
       .prepare = only_afd,
       .sender = switch_format},
  };
}

Faults faults_of_place_and_type() {
  return {
      {.id = "anc.order",
       .holds = "The AFD packet is sent before the time code, though it is on a later line.",
       .receiver = "ST 2110-40 5.2.2 asks the order of senders. A receiver that makes SDI should still use "
                   "the proposed lines (5.2.3), which takes sorting them.",
       .prepare =
           [](Recipe& recipe) {
             with_afd(recipe);
             with_timecode(recipe);
           },
       .sender = in_packets([](Packet& packet) {
         const auto found = std::ranges::find(packet.anc, kAfdType, type_of);
         if (found != packet.anc.end()) std::rotate(packet.anc.begin(), found, std::next(found));
       })},
      {.id = "anc.location",
       .holds = "A packet of user data names a place in the active picture, on its twentieth line.",
       .receiver = "A receiver that makes SDI must keep to ST 291-1, and should move a packet whose place "
                   "does not apply into VANC, from two lines after the switching line (ST 2110-40 5.2.3).",
       .prepare = with_user_data,
       .content = add_packet_in_picture},
      {.id = "anc.audio-or-edh",
       .holds = "The stream carries an audio control packet, as from a gateway that does not filter HANC.",
       .receiver = "ST 2110-40 5.2.1 tells senders to leave these out, and asks nothing of a receiver. "
                   "Advice: drop them, since they would clash with the audio that it embeds itself.",
       .prepare = with_type(kAudioControlType),
       .content = add_audio_control},
      {.id = "anc.block-number",
       .holds = "Each frame has a Type 1 packet of user data, and its Data Block Number skips one, as when a "
                "packet is dropped before the sender.",
       .receiver =
           advice("pass the packets on with their numbers as they are, so that the decoder sees the gap."),
       .repeats = Repeats::periodically,
       .prepare = with_type(kNumberedType),
       .content = add_numbered_packet},
      {.id = "anc.unregistered",
       .holds = "Private data is sent under DID 4F and SDID 01, which are neither registered nor for users.",
       .receiver = "A receiver need not understand every type (RFC 8331 3.1). Advice: skip the packet by its "
                   "Data_Count or pass it on, and keep the others.",
       .prepare = with_type(kUnregisteredType),
       .content = adding_packet(kUnregisteredType, from_text("TEST"))},
      {.id = "match.did-sdid",
       .holds = "The stream carries a packet of user data, with DID 5F and SDID 7E, that the DID_SDID list "
                "of its SDP leaves out.",
       .receiver = advice("skip the packet or pass it on, and keep the others in its RTP packet."),
       .prepare = with_afd,
       .content = adding_packet(kUserType, from_text("TEST"))},
  };
}

}  // namespace

Faults anc_faults() { return joined({faults_of_structure(), faults_of_place_and_type()}); }

}  // namespace ancscope::synth
