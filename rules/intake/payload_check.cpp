#include "rules/intake/payload_check.hpp"

#include "core/payloads/packet_tree.hpp"
#include "platform/prefetch.hpp"
#include "rules/intake/mistakes.hpp"

namespace ancscope {
namespace {

constexpr bool belongs_in_luma(AncType type) { return type == 0x6101 || type == 0x6102 || type == 0x4107; }

// Time code, the payload identifier, and embedded audio.
constexpr bool belongs_in_hanc(AncType type) {
  return type == kTimecodeType || type == kVpidType || type >= 0xE000;
}

// The longest message that is kept to be shown. SCTE 104 allows 2000 bytes.
constexpr std::size_t kLongestShownMessage = 4096;

// Words [first, first + count) of the ANC packet that starts at `at`. DID is word 0.
BitRange word_bits(std::size_t at, std::size_t first, std::size_t count) {
  return {(at + 4) * 8 + first * 10, count * 10};
}

Extent words_at(std::size_t at, std::size_t first, std::size_t count) {
  return word_bits(at, first, count).bytes();
}

// The bits of a field of the item that starts at `at`.
BitRange item_bits(std::size_t at, BitRange field) { return {at * 8 + field.at, field.size}; }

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

[[gnu::cold, gnu::noinline]] void start_format(std::unique_ptr<FormatTracker>& format) {
  format = std::make_unique<FormatTracker>();
}

}  // namespace

void PayloadCheck::prefetch_for(const Handover& packet, std::size_t step) {
  // Most streams have no more layouts or types than this.
  const auto first_few = [](auto all) { return all.first(std::min<std::size_t>(all.size(), 4)); };
  const PayloadCheck& check = *packet.check;
  if (step == 0) {
    prefetch(check);
  } else if (step == 1) {
    prefetch(check.timeline_);
    prefetch(check.layouts_);
    prefetch(check.contents_);
    prefetch_at(&check.formats_[packet.record.session]);
  } else if (step == 2) {
    if (const auto& format = check.formats_[packet.record.session]) prefetch(*format);
    for (const auto& outline : first_few(check.layouts_.outlines())) prefetch(outline);
    for (const ContentEntry& entry : first_few(std::span(check.contents_.types))) prefetch(entry);
  } else {
    for (const auto& outline : first_few(check.layouts_.outlines())) prefetch_at(outline.packets.data());
    for (const ContentEntry& entry : first_few(std::span(check.contents_.types)))
      prefetch_at(entry.tracker.get());
  }
}

void PayloadCheck::add(Handover& packet, std::vector<Item>& items) {
  Record& record = packet.record;
  if (!formats_[record.session]) start_format(formats_[record.session]);
  FormatTracker& format = *formats_[record.session];
  const bool has_payload = !record.opaque;
  const bool late = packet.arrival == Arrival::late;
  const std::uint64_t hidden = contents_.hidden;
  if (packet.after_gap) note_gap();
  timeline_.begin_packet(record, packet.arrival, kind_, format);
  if (packet.replaces != nullptr && has_room_for(EventKind::stream, false))
    happened({EventKind::stream, "This sender takes the place of " + to_text(*packet.replaces)});
  vpid_.reset();
  if (has_payload) check(packet.payload, format, record, items);
  if (observer_ != nullptr) timeline_.events.tell(*observer_);
  if (!has_payload || late) note_gap();
  if (record.cut && (!has_payload || contents_.hidden != hidden))
    timeline_.text.add_blind_spell(timeline_.now.elapsed, timeline_.now.elapsed);
  if (kind_ != StreamKind::anc || late) return;
  format.add(record, layouts_.items_of(record, items), packet.arrival == Arrival::next || record.uncounted);
  if (vpid_) format.add_vpid(*vpid_);
}

void PayloadCheck::check(const PayloadView& payload, const FormatTracker& format, Record& record,
                         std::vector<Item>& items) {
  context_.frame = record.frame;
  context_.timestamp = record.timestamp;
  context_.time = record.arrival;
  context_.late = timeline_.out_of_order;
  context_.unit_ticks = format.unit_ticks();
  nominal_rate_ = format.nominal_rate();
  if (const Layouts::Outline* outline = payload.whole() ? layouts_.recall(payload.bytes) : nullptr)
    return check_known_anc(payload.bytes, *outline, record);
  if (kind_ == StreamKind::anc) {
    check_anc(payload, record, items);
  } else {
    check_fmx(payload, record, items);
  }
  record.item_count = static_cast<std::uint16_t>(items.size());
  if (record.partial || record.opaque) note_gap();
}

std::uint16_t PayloadCheck::index_of(std::uint32_t code) {
  for (const ContentEntry& entry : contents_.types) {
    if (entry.type.code == code) return static_cast<std::uint16_t>(&entry - contents_.types.data());
  }
  return add_entry(code);
}

std::uint16_t PayloadCheck::add_entry(std::uint32_t code) {
  contents_.unlisted |= contents_.types.size() >= Contents::kMostTypes;
  if (contents_.unlisted) return Item::kUnlisted;
  ContentEntry& entry = contents_.types.emplace_back();
  entry.type = {kind_, code};
  if (kind_ == StreamKind::anc) entry.anc_class = anc_class(static_cast<AncType>(code));
  if (const PayloadDecoder* decoder = find_decoder(entry.type, settings_.segmented_types)) {
    entry.tracker = decoder->track();
    entry.carries = decoder->carries;
    if (entry.carries == PayloadDecoder::Carries::text)
      entry.screens =
          std::make_unique<CaptionScreens>(entry.type, settings_.teletext_region, timeline_, findings_);
  }
  return static_cast<std::uint16_t>(contents_.types.size() - 1);
}

void PayloadCheck::track(ContentEntry& entry, Bytes data, std::uint8_t qualifier, bool intact) {
  context_.continuous = contents_.unbroken_since(entry);
  if (intact) entry.breaks_at_last = contents_.breaks;
  if (!entry.tracker || (!intact && entry.carries == PayloadDecoder::Carries::values)) return;
  context_.further_link = kind_ == StreamKind::anc &&
                          entry.links.is_further(context_.location, context_.timestamp, data, entry.carries);
  context_.after_gap = std::exchange(entry.gaps_at_last, contents_.gaps) != contents_.gaps;
  context_.damaged = !intact;
  if (entry.screens) {
    timeline_.text.add_packet(entry.type, timeline_.now, timeline_.events);
    entry.screens->begin_payload();
    if (!context_.continuous || !intact) entry.screens->doubt();
  }
  tracked_ = &entry;
  entry.tracker->feed({data, qualifier, nominal_rate_}, context_, *this);
}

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

void PayloadCheck::check_fmx(const PayloadView& view, Record& record, std::vector<Item>& items) {
  if (record.marker)
    findings_.add(Rule::fmx_marker, {record.frame}, Mark::in_rtp(kRtpMarkerBits, 0),
                  "The marker bit is set.");
  // After a wrong Length, the next header is read from the middle of a package. So unless all the
  // packages fit, only the first is believed.
  DataItems walk(view);
  while (walk.next()) {
  }
  const bool broken = walk.fault() != ItemFault::none && walk.fault() != ItemFault::one_word_short;
  if (walk.fault() != ItemFault::none) report_item_fault(view, walk);
  if (walk.cut()) ++contents_.hidden;
  record.partial = broken || walk.cut();

  DataItems packages(view);
  while (const auto item = packages.next()) {
    const std::uint16_t index = index_of(item->type);
    items.push_back({{}, index, 1});
    const Place place{record.frame, {item->at, 3}};
    if (item_range(item->type) == ItemRange::reserved) {
      findings_.add(Rule::fmx_reserved_type, place, Mark::in_payload(item_bits(item->at, kItemTypeBits)),
                    "Data Item Type 0x{:06X} is reserved.", item->type);
    } else if (item_range(item->type) == ItemRange::experimental) {
      findings_.add(Rule::fmx_experimental_type, place, Mark::in_payload(item_bits(item->at, kItemTypeBits)),
                    "Data Item Type 0x{:06X} is experimental.", item->type);
    }
    if (broken) break;
    if (!item->whole) note_gap();
    if (!item->whole || index == Item::kUnlisted) continue;
    item_index_ = items.size() - 1;
    item_at_ = item->at;
    if (!contents_.types[index].tracker) glance_at(contents_.types[index], item->contents);
    track(contents_.types[index], item->contents, item->k ? 1 : 0);
  }
  record.layout = layouts_.number_of(items);
}

// An item of no known layout has a form only if its first few all have it.
void PayloadCheck::glance_at(ContentEntry& entry, Bytes contents) {
  constexpr std::uint8_t kGlances = 8;
  if (entry.glances == kGlances) return;
  const PlainForm form = plain_form_of_item(contents);
  // Later segments of Annex A look like nothing.
  if (entry.glances++ == 0 || form == PlainForm::first_segment) entry.form = form;
  if (entry.form != form && entry.form != PlainForm::first_segment) entry.form = PlainForm::none;
}

void PayloadCheck::report_item_fault(const PayloadView& view, const DataItems& walk) {
  const Place place{context_.frame, walk.fault_extent()};
  const std::size_t at = place.where.at;
  const std::string_view mistake = fmx_framing_mistake(view);
  const BitRange length = item_bits(at, kItemLengthBits);
  switch (walk.fault()) {
    case ItemFault::zero_length:
      return findings_.add(Rule::fmx_length, place, Mark::in_payload(length),
                           "The package at byte {} has a Length of 0.{}", at, mistake);
    case ItemFault::overrun:
      return findings_.add(Rule::fmx_length, place, Mark::in_payload(length),
                           "The package at byte {} has a Length of {} words, but {} bytes follow.{}", at,
                           be32(view.bytes, at) & 0x1FF, view.sent_size - at - 4, mistake);
    case ItemFault::left_over:
      return findings_.add(Rule::fmx_length, place, Mark::in_payload({at * 8, place.where.size * 8}),
                           "{} bytes are left over, too few for a package.", place.where.size);
    case ItemFault::one_word_short:
      return findings_.add(
          Rule::fmx_length, place, Mark::in_payload(length, bits_at(view.bytes, length) + 1),
          "Length is one word short: it leaves out the Segment Data Offset, as senders built to "
          "drafts from before October 2024 do.");
    case ItemFault::none: break;
  }
}

void PayloadCheck::fault(const PayloadFault& fault, Extent where, fmt::string_view format,
                         fmt::format_args args) {
  report_fault(fault, where, {}, format, args);
}

void PayloadCheck::correctable_fault(const PayloadFault& fault, Extent where, ShouldBe right,
                                     fmt::string_view format, fmt::format_args args) {
  report_fault(fault, where, right.value, format, args);
}

void PayloadCheck::report_fault(const PayloadFault& fault, Extent where, std::optional<std::uint64_t> right,
                                fmt::string_view format, fmt::format_args args) {
  if (context_.damaged) return;
  const bool anc = kind_ == StreamKind::anc;
  const BitRange bits = anc ? word_bits(item_at_, 3 + where.at, where.size)
                            : BitRange{(item_at_ + 4 + where.at) * 8, where.size * 8};
  Mark mark = where.size == 0 ? Mark::in_item(item_index_, {}) : Mark::in_payload(bits, right);
  mark.low_bytes = anc;
  findings_.add_formatted(rule_of(fault), {context_.frame, bits.bytes()}, mark, format, args);
}

void PayloadCheck::segmentation_fault(std::optional<std::uint32_t> due, fmt::string_view format,
                                      fmt::format_args args) {
  findings_.add_formatted(Rule::fmx_segment, {context_.frame, {item_at_ + 4, 4}},
                          Mark::in_payload({(item_at_ + 4) * 8, 32}, due), format, args);
}

void PayloadCheck::caption_packet(Bytes bytes, std::span<const PacketNumber> frames, std::uint64_t euc_kr) {
  if (observer_ == nullptr) return;
  const TextReading reading{settings_.teletext_region, euc_kr};
  observer_->message(tracked_->type, item_index_, bytes, frames, reading);
  // A message is checked before it is told of, so its fault has the newest tally.
  const std::vector<Tally>& tallies = findings_.tallies();
  if (!settings_.plots || tallies.empty() || bytes.size() > kLongestShownMessage) return;
  const Example& first = tallies.back().examples.front();
  if (first.frame != context_.frame || first.mark.part != Mark::Part::item ||
      first.mark.item != item_index_ || faulty_message_frame_ == context_.frame)
    return;
  faulty_message_ =
      std::make_unique<WholeMessage>(WholeMessage{tracked_->type, {bytes.begin(), bytes.end()}, reading});
  faulty_message_frame_ = context_.frame;
}

}  // namespace ancscope
