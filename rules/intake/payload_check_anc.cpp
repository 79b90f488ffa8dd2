// The part of PayloadCheck for ST 2110-40: the payload header, and each ANC packet.
#include "core/payloads/packet_tree.hpp"
#include "rules/intake/mistakes.hpp"
#include "rules/intake/payload_check.hpp"

namespace ancscope {
namespace {

constexpr bool belongs_in_luma(AncType type) { return type == 0x6101 || type == 0x6102 || type == 0x4107; }

// Time code, the payload identifier, and embedded audio.
constexpr bool belongs_in_hanc(AncType type) {
  return type == kTimecodeType || type == kVpidType || type >= 0xE000;
}

Extent words_at(std::size_t at, std::size_t first, std::size_t count) {
  return word_bits(at, first, count).bytes();
}

// Unless the checksum bears the words out, the wrong bit may be one of data, and then the right value is not
// known.
[[gnu::cold]] Mark parity_mark(const AncPacket& packet, bool checksum_ok) {
  if (!checksum_ok) return Mark::in_payload(word_bits(packet.at, 0, 3), std::nullopt);
  std::uint64_t right = 0;
  for (const std::uint8_t value : {packet.did(), packet.sdid(), packet.data_count()})
    right = right << 10 | with_parity(value);
  return Mark::in_payload(word_bits(packet.at, 0, 3), right);
}

auto type_text(const AncPacket& packet) { return lazy(ContentType{StreamKind::anc, packet.type()}); }

}  // namespace

// False if it has a fault, or the capture hides some of the payload.
bool PayloadCheck::check_header(const PayloadView& view, const AncPayload& payload, Record& record) {
  const bool broken = payload.framing_broken();
  if (broken || !payload.length_ok) report_framing(view, payload);
  if (view.bytes.size() < (payload.has_header ? kAncHeaderSize + payload.length : kAncHeaderSize) &&
      view.bytes.size() < view.sent_size) {
    ++contents_.hidden;
  }
  record.opaque = !payload.has_header;
  if (record.opaque) return false;
  record.extended_sequence = payload.extended_sequence;
  record.field = payload.field;
  if (payload.field == FieldBits::unspecified && payload.reserved != 0) record.field = misplaced_field(view);
  record.partial = payload.framing != Framing::exact;
  if (payload.field == FieldBits::invalid) {
    findings_.add(Rule::anc_field, {record.frame, {5, 1}}, Mark::in_payload(kFBits),
                  "F is 01, which is not valid.");
  }
  // Where the header is misread as a whole, that is the one finding.
  if (payload.reserved != 0 && !(broken && !anc_framing_mistake(view).empty())) {
    findings_.add(Rule::anc_reserved, {record.frame, {5, 3}}, Mark::in_payload(kAncReservedBits, 0),
                  "The reserved bits are 0x{:06X}.{}", payload.reserved, anc_reserved_mistake(view));
  }

  return view.whole() && !record.partial && payload.length_ok && payload.field != FieldBits::invalid &&
         payload.reserved == 0;
}

void PayloadCheck::check_anc(const PayloadView& view, Record& record, std::vector<Item>& items) {
  const AncPayload payload(view);
  // No header has anything to report, so a payload with the same ones need not be walked.
  bool plain = check_header(view, payload, record);
  AncWords words;
  for (const AncPacket& packet : payload.packets()) {
    const auto whole = WholeAncPacket::in(view.bytes, packet.at);
    if (whole) unpack_words(*whole, words);
    const bool parity = packet.parity_ok();
    const bool intact = whole && parity && words.checksum_ok();
    // Past a wrong count the boundaries are guesses, and what is found there is no evidence.
    if (payload.framing_broken() && !intact) break;
    const std::uint16_t index = index_of(packet.type());
    items.push_back({packet.location, index, parity, parity && belongs_in_hanc(packet.type())});
    if (!parity) {
      findings_.add(Rule::anc_parity, {record.frame, words_at(packet.at, 0, 3)},
                    parity_mark(packet, whole && words.checksum_ok()),
                    "DID, SDID and Data_Count are {:03X} {:03X} {:03X}; with parity they would be {:03X} "
                    "{:03X} {:03X}.",
                    packet.did_word(), packet.sdid_word(), packet.count_word(), with_parity(packet.did()),
                    with_parity(packet.sdid()), with_parity(packet.data_count()));
    }
    if (whole && !words.faultless()) report_words(packet, *whole, words);
    if (!intact) note_break();
    plain = plain && parity && index != Item::kUnlisted;
    if (index == Item::kUnlisted) continue;
    ContentEntry& entry = contents_.types[index];
    const bool special = entry.anc_class != AncClass::data || packet.is_type1();
    const bool wrong_channel = packet.location.chroma() && belongs_in_luma(packet.type());
    plain = plain && !special && !wrong_channel;
    if (parity && special) check_type(packet, entry);
    if (parity && wrong_channel)
      findings_.add(Rule::anc_channel, {record.frame}, Mark::in_item(items.size() - 1, kChromaBits, 0),
                    "{} has the C bit set.", content_name(entry.type));
    if (whole) {
      pass_on(packet, words, items.size() - 1, entry, intact);
    } else {
      note_gap();
    }
  }
  record.layout = layouts_.number_of(items);
  if (plain) layouts_.remember(view.bytes, payload.packets(), record.layout);
}

// Only the words are left to check.
void PayloadCheck::check_known_anc(Bytes bytes, const Layouts::Outline& outline, Record& record) {
  const Items items = layouts_.items_of(outline.layout);
  record.extended_sequence = extended_sequence_of(bytes);
  record.field = field_of(bytes);
  record.layout = outline.layout;
  record.item_count = static_cast<std::uint16_t>(items.size());
  AncWords words;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const AncPacket& packet = outline.packets[i];
    // The outline is that of a payload of this size, with these Data_Counts.
    const WholeAncPacket whole = WholeAncPacket::in(bytes, packet.at).value();
    unpack_words(whole, words);
    if (!words.faultless()) report_words(packet, whole, words);
    if (!words.checksum_ok()) note_break();
    pass_on(packet, words, i, contents_.types[items[i].content], words.checksum_ok());
  }
}

// `index` is the ANC packet's place in its payload.
void PayloadCheck::pass_on(const AncPacket& packet, const AncWords& words, std::size_t index,
                           ContentEntry& entry, bool intact) {
  if (entry.type.code == kVpidType && intact && packet.data_count() == 4)
    vpid_ = Vpid{be32(words.user_data(), 0)};
  item_index_ = index;
  item_at_ = packet.at;
  context_.location = packet.location;
  track(entry, words.user_data(), packet.sdid(), intact);
}

// Once both values have come in the wrong place, they are surely F, and the video is not progressive.
FieldBits PayloadCheck::misplaced_field(const PayloadView& view) {
  if (anc_reserved_mistake(view).empty()) return FieldBits::unspecified;
  const unsigned value = view.bytes[5] | view.bytes[7];
  misplaced_fields_ |= 1U << (value & 1);
  return misplaced_fields_ == 3 ? static_cast<FieldBits>(value) : FieldBits::unspecified;
}

void PayloadCheck::report_framing(const PayloadView& view, const AncPayload& payload) {
  const PacketNumber frame = context_.frame;
  if (payload.framing == Framing::no_header) {
    return findings_.add(Rule::anc_length, {frame}, Mark::in(Mark::Part::payload),
                         "The payload has {} bytes; its header alone takes 8.", view.sent_size);
  }
  const std::size_t sent = view.sent_size - kAncHeaderSize;
  const std::string_view mistake = anc_framing_mistake(view);
  // Any of the counts may be the wrong one.
  const Mark counts = Mark::in_payload({kAncLengthBits.at, kAncLengthBits.size + kAncCountBits.size});
  if (payload.framing == Framing::overrun) {
    findings_.add(
        Rule::anc_length, {frame, {2, 3}}, counts,
        "ANC_Count {} and the Data_Counts ask for more than the {} bytes after the header (Length is {}).{}",
        payload.anc_count, sent, payload.length, mistake);
  } else if (payload.framing == Framing::surplus) {
    findings_.add(
        Rule::anc_length, {frame, {2, 3}}, counts,
        "ANC_Count {} and the Data_Counts account for {} of the {} bytes after the header (Length is {}).{}",
        payload.anc_count, payload.used - kAncHeaderSize, sent, payload.length, mistake);
  } else {
    findings_.add(Rule::anc_length, {frame, {2, 2}}, Mark::in_payload(kAncLengthBits, sent),
                  "Length is {}, but {} bytes follow the header.{}", payload.length, sent, mistake);
  }
}

// A wrong checksum casts doubt on every word, so it is then the only finding.
void PayloadCheck::report_words(const AncPacket& packet, const WholeAncPacket& whole, const AncWords& words) {
  const PacketNumber frame = context_.frame;
  const BitRange checksum = word_bits(packet.at, 3U + packet.data_count(), 1);
  if (!words.checksum_ok()) {
    return findings_.add(Rule::anc_checksum, {frame, checksum.bytes()},
                         Mark::in_payload(checksum, words.expected_checksum),
                         "The checksum of {} on {} is {:03X}; its words sum to {:03X}.", type_text(packet),
                         lazy(packet.location), words.checksum, words.expected_checksum);
  }
  if (!words.align_is_zero) {
    const std::size_t first_bit = checksum.at + checksum.size, from = (first_bit - 1) / 8;
    const std::size_t end = std::size_t{packet.at} + packet.size;
    findings_.add(Rule::anc_word_align, {frame, {from, end - from}},
                  Mark::in_payload({first_bit, end * 8 - first_bit}, 0),
                  "The word_align bits after {} on {} are not zero.", type_text(packet),
                  lazy(packet.location));
  }
  for (std::size_t i = 0; i < packet.data_count() && words.has_protected_value && packet.parity_ok(); ++i) {
    const std::uint16_t word = whole.word(3 + i);
    if (!is_protected_value(word)) continue;
    return findings_.add(Rule::anc_protected_value, {frame, words_at(packet.at, 3 + i, 1)},
                         Mark::in_payload(word_bits(packet.at, 3 + i, 1)),
                         "User data word {} of {} is {:03X}.", i + 1, type_text(packet), word);
  }
}

void PayloadCheck::check_type(const AncPacket& packet, ContentEntry& entry) {
  const Place place{context_.frame, words_at(packet.at, 0, 2)};
  if (entry.anc_class == AncClass::audio_or_edh) {
    findings_.add(Rule::anc_audio_or_edh, place, Mark::in_payload(word_bits(packet.at, 0, 1)),
                  "DID {:02X} is {}.", packet.did(), content_name(entry.type));
  } else if (entry.anc_class == AncClass::unregistered) {
    findings_.add(Rule::anc_unregistered, place, Mark::in_payload(word_bits(packet.at, 0, 2)),
                  "{} is not in the SMPTE register.", type_text(packet));
  }
  // A deleted packet keeps the second word of what it was. Each data stream of a link counts on its own.
  if (!packet.is_type1() || entry.anc_class == AncClass::deleted || packet.location.stream() != 0) return;
  const int expected = entry.block_number % 255 + 1;
  if (contents_.unbroken_since(entry) && entry.block_number != 0 && packet.sdid() != 0 &&
      packet.sdid() != expected) {
    findings_.add(
        Rule::anc_block_number, place,
        Mark::in_payload(word_bits(packet.at, 1, 1), with_parity(static_cast<std::uint8_t>(expected))),
        "The block number of DID {:02X} goes from {} to {}.", packet.did(), entry.block_number,
        packet.sdid());
  }
  entry.block_number = packet.sdid();
}

}  // namespace ancscope
