#include "reports/html_neighbours.hpp"

#include "reports/html_parts.hpp"

namespace ancscope {
namespace {

// What each packet of the run shows.
enum class Aspect : std::uint8_t { none, sequence, timestamp, marker, ssrc };

// What the rule says of the packet at fault, in a word or two.
std::pair<Aspect, std::string_view> aspect_of(Rule rule) {
  switch (rule) {
    case Rule::rtp_loss:
    case Rule::dup_loss: return {Aspect::sequence, ""};
    case Rule::rtp_reorder: return {Aspect::sequence, "out of order"};
    case Rule::rtp_duplicate: return {Aspect::sequence, "came again"};
    case Rule::rtp_sequence: return {Aspect::sequence, "does not count on"};
    case Rule::rtp_restart: return {Aspect::sequence, "starts anew"};
    case Rule::rtp_ssrc_change: return {Aspect::ssrc, "a new sender"};
    case Rule::anc_marker: return {Aspect::marker, "wrong"};
    case Rule::rtp_timestamp_step: return {Aspect::timestamp, "wrong step"};
    case Rule::rtp_timestamp_stuck: return {Aspect::timestamp, "has not moved"};
    default: return {Aspect::none, ""};
  }
}

// `previous` is null for the first.
std::string tile_html(Aspect aspect, const PacketHeading& packet, const PacketHeading* previous,
                      std::string_view fault) {
  std::string value = std::to_string(packet.sequence), below;
  if (aspect == Aspect::ssrc) value = fmt::format("0x{:08X}", packet.ssrc);
  if (aspect == Aspect::marker || aspect == Aspect::timestamp) value = std::to_string(packet.timestamp);
  if (aspect == Aspect::marker) below = packet.marker ? "<span>marker set</span>" : "<span>no marker</span>";
  if (aspect == Aspect::timestamp && previous != nullptr)
    below = fmt::format("<span>step {:+}</span>",
                        static_cast<std::int32_t>(packet.timestamp - previous->timestamp));
  return fmt::format("<li{}><b>{}</b> {} <span>packet {}</span>{}</li>\n",
                     fault.empty() ? "" : " class=\"wrong\"", value, below, packet.frame,
                     fault.empty() ? "" : fmt::format(" <strong>{}</strong>", fault));
}

// The numbers between the packet's own and the nearest below it that came.
std::string gap_html(const Exhibit& exhibit) {
  const PacketHeading& own = exhibit.packet.heading;
  constexpr std::uint16_t kHalfRange = 0x8000;
  std::uint16_t least = kHalfRange;
  for (const auto* side : {&exhibit.before, &exhibit.after}) {
    for (const PacketHeading& packet : *side) {
      const auto behind = static_cast<std::uint16_t>(own.sequence - packet.sequence);
      if (behind > 0 && packet.ssrc == own.ssrc) least = std::min(least, behind);
    }
  }
  const auto first = static_cast<std::uint16_t>(own.sequence - least + 1),
             last = static_cast<std::uint16_t>(own.sequence - 1);
  const std::string numbers = least == kHalfRange || least == 1 ? "…"
                              : first == last                   ? std::to_string(first)
                                                                : fmt::format("{} to {}", first, last);
  return fmt::format("<li class=\"wrong lost\"><b>{}</b> <strong>never arrived</strong></li>\n", numbers);
}

}  // namespace

std::string neighbours_html(const Exhibit& exhibit, const StreamResult& stream) {
  const Finding& finding = stream.findings[exhibit.finding];
  const auto [aspect, fault] = aspect_of(finding.rule);
  if (aspect == Aspect::none) return {};
  // So many fit on one line.
  constexpr std::size_t kBefore = 3, kAfter = 2;
  std::string tiles;
  const PacketHeading* previous = nullptr;
  const auto add = [&, aspect = aspect](const PacketHeading& packet, std::string_view remark) {
    tiles += tile_html(aspect, packet, previous, remark);
    previous = &packet;
  };
  for (const PacketHeading& packet : std::span(exhibit.before).last(std::min(exhibit.before.size(), kBefore)))
    add(packet, "");
  if (fault.empty()) tiles += gap_html(exhibit);
  add(exhibit.packet.heading, fault);
  for (const PacketHeading& packet : std::span(exhibit.after).first(std::min(exhibit.after.size(), kAfter)))
    add(packet, "");

  constexpr std::pair<std::string_view, std::string_view> kCaptions[] = {
      {},
      {"The sequence numbers", "A sender numbers its packets one by one."},
      {"The timestamps",
       "A timestamp gives the time of the packet's frame or field, in ticks of 90 kHz, so it should rise in "
       "even steps."},
      {"The timestamps and markers",
       "The packets of one frame or field share a timestamp, and only the last of them should have the "
       "marker."},
      {"The SSRC", "A sender keeps one SSRC until it restarts."}};
  const auto& [title, meaning] = kCaptions[static_cast<std::size_t>(aspect)];
  return html::figure("run", title,
                      fmt::format("{} These packets came to {} in this order.", meaning,
                                  to_text(stream.flow.destination.address)),
                      "<ol class=\"tiles\">\n" + tiles + "</ol>\n");
}

}  // namespace ancscope
