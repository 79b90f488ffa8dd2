// The part of PayloadCheck for ST 2110-41: the framing of the Data Items, and their types.
#include "core/payloads/packet_tree.hpp"
#include "rules/intake/mistakes.hpp"
#include "rules/intake/payload_check.hpp"

namespace ancscope {
namespace {

// The bits of a field of the item that starts at `at`.
BitRange item_bits(std::size_t at, BitRange field) { return {at * 8 + field.at, field.size}; }

}  // namespace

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

void PayloadCheck::segmentation_fault(std::optional<std::uint32_t> due, fmt::string_view format,
                                      fmt::format_args args) {
  findings_.add_formatted(Rule::fmx_segment, {context_.frame, {item_at_ + 4, 4}},
                          Mark::in_payload({(item_at_ + 4) * 8, 32}, due), format, args);
}

}  // namespace ancscope
