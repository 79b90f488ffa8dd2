#include "rules/intake/payload_check.hpp"

#include "platform/prefetch.hpp"

namespace ancscope {
namespace {

// The longest message that is kept to be shown. SCTE 104 allows 2000 bytes.
constexpr std::size_t kLongestShownMessage = 4096;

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
