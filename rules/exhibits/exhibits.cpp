#include "rules/exhibits/exhibits.hpp"

#include "core/payloads/packet_tree.hpp"

namespace ancscope {
namespace {

PacketHeading heading_of(const Record& record) {
  return {record.frame,
          record.arrival,
          record.timestamp,
          record.ssrc,
          static_cast<std::uint16_t>(record.sequence),
          record.marker};
}

// The checks of the replay see nothing but the record, so this holds all that they can find fault with.
Specimen outline_of(const Record& record, Items own_items, const StreamSummary& stream) {
  Specimen specimen{.heading = heading_of(record), .is_outline = true};
  std::vector<std::uint8_t>& bytes = specimen.rtp;
  const auto append = [&](std::size_t size) {
    bytes.resize(bytes.size() + size);
    return std::span(bytes).last(size);
  };
  const auto rtp = append(kRtpHeaderSize);
  set_bits(rtp, kRtpMarkerBits, record.marker ? 1 : 0);
  set_bits(rtp, kRtpPayloadTypeBits, record.payload_type);
  set_bits(rtp, kRtpSequenceBits, record.sequence);
  set_bits(rtp, kRtpTimestampBits, record.timestamp);
  set_bits(rtp, kRtpSsrcBits, record.ssrc);
  const bool anc = stream.kind == StreamKind::anc;
  Items items = stream.payload.layouts.items_of(record, own_items);
  // Past the limit on types, the journal does not say what an item is.
  items = items.first(
      static_cast<std::size_t>(std::ranges::find(items, Item::kUnlisted, &Item::content) - items.begin()));
  if (anc && !record.opaque) {
    const auto header = append(kAncHeaderSize);
    set_bits(header, kExtendedSequenceBits, record.extended_sequence);
    set_bits(header, kAncCountBits, items.size());
    set_bits(header, kFBits, static_cast<std::uint64_t>(record.field));
  }
  for (const Item& item : items) {
    const std::uint32_t type = stream.payload.contents.types[item.content].type.code;
    if (anc) {
      const auto packet = append(anc_packet_size(0));
      set_bits(packet, kLocationBits, item.location.word);
      set_bits(packet, kDidAndSdidBits,
               std::uint64_t{with_parity(static_cast<std::uint8_t>(type >> 8))} << 10 |
                   with_parity(static_cast<std::uint8_t>(type)));
    } else {
      // The shortest package has one word after its header.
      const auto package = append(8);
      set_bits(package, kItemTypeBits, type);
      set_bits(package, kItemLengthBits, 1);
    }
  }
  specimen.sent_size = bytes.size();
  return specimen;
}

// The finding that names the cause, on a stream whose packet was kept if there is one.
std::optional<Exhibit> choose_finding(const Problem& problem, const Result& result,
                                      const Specimens& specimens) {
  if (problem.findings.empty() || !problem.findings.front().stream) return {};
  // Loss on every leg is told at a packet of any of them, so one leg's own loss shows the gap better.
  const Rule rule =
      problem.rules.front() == Rule::dup_loss && std::ranges::count(problem.rules, Rule::rtp_loss) > 0
          ? Rule::rtp_loss
          : problem.rules.front();
  std::optional<Exhibit> first;
  for (const FindingPlace& place : problem.findings) {
    if (!place.stream) continue;
    const StreamResult& stream = result.streams[*place.stream];
    const Finding& finding = stream.findings[place.finding];
    const PacketNumber frame = finding.examples.front().frame;
    if (finding.rule != rule || frame == 0) continue;
    Exhibit exhibit{.stream = *place.stream, .finding = place.finding};
    if (const Specimen* kept = specimens.find(stream.id, rule, frame)) {
      exhibit.packet = *kept;
      return exhibit;
    }
    if (!first) first = std::move(exhibit);
  }
  return first;
}

}  // namespace

std::vector<Exhibit> gather_exhibits(const Result& result, const CaptureSummary& capture) {
  std::vector<Exhibit> exhibits;
  // By StreamId: places in `exhibits`, each with its packet.
  std::vector<std::vector<std::pair<std::size_t, PacketNumber>>> wanted(capture.streams.size());
  for (std::size_t number = 0; number < std::min(result.problems.size(), Exhibit::kMostProblems); ++number) {
    auto exhibit = choose_finding(result.problems[number], result, capture.specimens);
    if (!exhibit) continue;
    exhibit->problem = number;
    const StreamResult& stream = result.streams[exhibit->stream];
    wanted[stream.id].emplace_back(exhibits.size(), stream.findings[exhibit->finding].examples.front().frame);
    exhibits.push_back(std::move(*exhibit));
  }

  const auto is_whole = [](const Exhibit& exhibit) { return exhibit.after.size() == Exhibit::kNeighbours; };
  std::size_t unfinished = exhibits.size();
  Journal::Reader reader(capture.journal);
  Items items;
  for (const Record* record = nullptr; unfinished > 0 && (record = reader.next(items)) != nullptr;) {
    for (const auto& [index, frame] : wanted[record->stream]) {
      Exhibit& exhibit = exhibits[index];
      if (record->frame < frame) {
        if (exhibit.before.size() == Exhibit::kNeighbours) exhibit.before.erase(exhibit.before.begin());
        exhibit.before.push_back(heading_of(*record));
      } else if (record->frame == frame) {
        if (exhibit.packet.heading.frame == 0)
          exhibit.packet = outline_of(*record, items, capture.streams[record->stream]);
      } else if (!is_whole(exhibit)) {
        exhibit.after.push_back(heading_of(*record));
        unfinished -= is_whole(exhibit) ? 1U : 0U;
      }
    }
  }
  // A finding may name a packet of another stream.
  std::erase_if(exhibits, [](const Exhibit& exhibit) { return exhibit.packet.heading.frame == 0; });
  return exhibits;
}

}  // namespace ancscope
