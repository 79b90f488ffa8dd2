#include "rules/verdict/clause_evidence.hpp"

#include <fmt/format.h>

#include "core/text.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kMostTypesInEvidence = 8;

std::string packets_of(const StreamResult& stream) { return counted(stream.packets, "packet"); }

std::string items_of(const StreamResult& stream) {
  std::uint64_t count = 0;
  for (const Content& content : stream.content) count += content.count;
  return counted(count, stream.kind == StreamKind::anc ? "ANC packet" : "Data Item");
}

std::string types_carried_by(const StreamResult& stream) {
  std::vector<std::string> types;
  for (const Content& content : stream.content) {
    if (types.size() < kMostTypesInEvidence) types.push_back(to_text(content.type));
  }
  const std::size_t more = stream.content.size() - types.size();
  return join(types, ", ") + (more > 0 ? fmt::format(" and {} more", more) : "");
}

std::string picture_unit_of(const StreamResult& stream) {
  const Scan scan = stream.format.scan;
  return scan == Scan::progressive ? "frame" : scan == Scan::psf ? "segment" : "field";
}

std::string span_in_words(const Range& values) {
  const std::string low = to_text(Duration{values.low});
  return values.low == values.high ? low : low + " to " + to_text(Duration{values.high});
}

// What a measurement against PTP time rests on, unless that is PTP in the capture.
std::string clock_proviso(const StreamResult& stream) {
  if (stream.clock.presumed) return " The capture clock is presumed to be on TAI.";
  return stream.clock.source == ClockSource::option ? " The capture clock is taken as the user gave it." : "";
}

}  // namespace

std::string quote_sdp(const StreamResult& stream, const std::vector<SdpItem>& items) {
  std::vector<std::string> present;
  std::vector<std::string> absent;
  for (const SdpItem item : items) {
    const auto found = stream.sdp_facts.quotes.find(item);
    if (found != stream.sdp_facts.quotes.end()) {
      present.push_back(found->second);
    } else {
      absent.emplace_back(to_text(item));
    }
  }
  if (!absent.empty()) present.push_back("no " + join(absent, " or "));
  return fmt::format("The SDP has {}.", join(present, " and "));
}

namespace measured {

std::string rtp_headers(const StreamResult& stream) {
  return fmt::format("{} had a sound RTP version 2 header.", packets_of(stream));
}

std::string sequence(const StreamResult& stream) {
  return fmt::format("The numbers ran on through {}, with {} missing.", packets_of(stream),
                     stream.lost == 0 ? "none" : std::to_string(stream.lost));
}

std::string payload_type(const StreamResult& stream) {
  return fmt::format("The payload type is {}.", stream.payload_type);
}

std::string one_session(const StreamResult& stream) {
  return fmt::format("No other session ran beside SSRC 0x{:08X} on this address and port.", stream.ssrc);
}

std::string udp_size(const StreamResult& stream) {
  if (stream.largest_udp_length == 0) return {};
  return fmt::format("The largest of {} had {} octets.", packets_of(stream), stream.largest_udp_length);
}

std::string no_fragments(const StreamResult& stream) {
  return fmt::format("None of {} was split.", packets_of(stream));
}

std::string destination(const StreamResult& stream) {
  const IpAddress& address = stream.flow.destination.address;
  return fmt::format("The stream goes to the {} address {}.",
                     address.is_multicast() ? "multicast" : "unicast", to_text(address));
}

std::string legs(const StreamResult& stream) {
  if (!stream.redundancy || stream.redundancy->compared == 0) return {};
  const Redundancy& pair = *stream.redundancy;
  return fmt::format("Of {} compared between {}, {} differed. {} were lost on every leg.",
                     counted(pair.compared, "packet"), counted(pair.legs.size(), "leg"),
                     pair.differing == 0 ? "none" : std::to_string(pair.differing),
                     pair.lost_after_merge == 0 ? "None" : std::to_string(pair.lost_after_merge));
}

std::string source(const StreamResult& stream) {
  return fmt::format("The packets come from {}.", to_text(stream.flow.source.address));
}

std::string grandmaster(const StreamResult& stream) {
  const std::optional<PtpSummary>& ptp = stream.clock.ptp;
  if (!ptp || !ptp->grandmaster) return {};
  return fmt::format("The capture has the grandmaster {} in domain {}, which is {}traceable.",
                     eui_text(*ptp->grandmaster, 8), ptp->domain, ptp->traceable ? "" : "not ");
}

std::string against_sdp(const StreamResult& stream) {
  return fmt::format("{} of {} with payload type {} came from {}, as the SDP allows.", packets_of(stream),
                     kind_name(stream.kind), stream.payload_type, to_text(stream.flow.source.address));
}

std::string payloads(const StreamResult& stream) {
  return fmt::format("No fault was found in {}, which held {}.", packets_of(stream), items_of(stream));
}

std::string lengths(const StreamResult& stream) {
  return fmt::format("The lengths and counts added up in {}.", packets_of(stream));
}

std::string field_bits(const StreamResult& stream) {
  return fmt::format("The F bits of {} fit {}.", packets_of(stream), to_text(stream.format));
}

std::string zero_bits(const StreamResult& stream) {
  return fmt::format("They were zero in {} and {}.", packets_of(stream), items_of(stream));
}

std::string checksums(const StreamResult& stream) {
  return fmt::format("Both were right in {}.", items_of(stream));
}

std::string markers(const StreamResult& stream) {
  return fmt::format("In {}, only the last of each {} had the marker.", packets_of(stream),
                     picture_unit_of(stream));
}

std::string anc_types(const StreamResult& stream) {
  if (stream.content.empty()) return "The stream carried no ANC packet.";
  return fmt::format("The stream carried only these DID/SDID: {}.", types_carried_by(stream));
}

std::string locations(const StreamResult& stream) {
  if (!stream.exact_locations) return fmt::format("None of {} gave an exact line.", items_of(stream));
  return fmt::format("None of {} lay before the one sent ahead of it.", items_of(stream));
}

std::string clock_rate(const StreamResult& stream) {
  return fmt::format(
      "Over {}, no steady drift from 90 kHz of over {:.0f} ppm showed against the capture clock.",
      to_text(stream.last_time - stream.first_time), kGreatestDrift * 1e6);
}

std::string timestamp_steps(const StreamResult& stream) {
  if (!stream.format.rate) return {};
  return fmt::format("Over {}, the timestamps stepped by {:g} ticks of 90 kHz for each frame of {}.",
                     to_text(stream.last_time - stream.first_time),
                     stream.format.rate->period_in_ticks().value(), to_text(stream.format));
}

std::string frame_grid(const StreamResult& stream) {
  if (stream.timing.grid_offset.empty()) return {};
  return fmt::format("The timestamps lay {} from the grid, where one tick is 11.1 µs.{}",
                     span_in_words(stream.timing.grid_offset), clock_proviso(stream));
}

std::string clock_offset(const StreamResult& stream) {
  if (stream.timing.transmission_delay.empty()) return {};
  return fmt::format("Each {} began to arrive {} after the time in its timestamp.{}", picture_unit_of(stream),
                     span_in_words(stream.timing.transmission_delay), clock_proviso(stream));
}

std::string anc_keep_alive(const StreamResult& stream) {
  return fmt::format("The sender skipped no {} in {}. Of {}, {} were empty.", picture_unit_of(stream),
                     to_text(stream.last_time - stream.first_time), packets_of(stream),
                     stream.empty_packets == 0 ? "none" : std::to_string(stream.empty_packets));
}

std::string window(const StreamResult& stream) {
  const Timing& timing = stream.timing;
  if (timing.margin.empty()) return {};
  const std::string delay =
      timing.frame_delay == 0 ? "" : fmt::format(" That allows for a frame delay of {}.", timing.frame_delay);
  return fmt::format("{} came {} before the deadline, in a window of {}.{}{}",
                     counted(timing.judged, "packet"), span_in_words(timing.margin),
                     to_text(timing.frame_period), delay, clock_proviso(stream));
}

std::string frame_rate(const StreamResult& stream) {
  if (!stream.format.rate) return {};
  return fmt::format("The timestamps fit {} frames a second.", exact_text(*stream.format.rate));
}

std::string vpid_code(const StreamResult& stream) {
  return fmt::format("The stream is {}, and gives {}exact locations.", to_text(stream.format),
                     stream.exact_locations ? "" : "no ");
}

std::string fmx_keep_alive(const StreamResult& stream) {
  if (!stream.longest_interval) return {};
  return fmt::format("The longest wait among {} was {}.", packets_of(stream),
                     to_text(*stream.longest_interval));
}

std::string no_marker(const StreamResult& stream) {
  return fmt::format("None of {} had it set.", packets_of(stream));
}

std::string packages(const StreamResult& stream) {
  return fmt::format("{} held {}, with no byte left over.", packets_of(stream), items_of(stream));
}

std::string item_types(const StreamResult& stream) {
  if (stream.content.empty()) return "The stream carried no Data Item.";
  return fmt::format("The stream carried only these types: {}.", types_carried_by(stream));
}

std::string bucket(const StreamResult& stream) {
  const BucketSummary& bucket = stream.bucket;
  return fmt::format("The bucket reached {} where {} is allowed, at a mean of {:.1f} packets a second.",
                     counted(static_cast<std::uint64_t>(bucket.c_peak), "packet"), bucket.c_max,
                     bucket.r_nominal);
}

std::string segments(const StreamResult& stream) {
  return fmt::format("No segment was skipped or overlapped in {}.", packets_of(stream));
}

}  // namespace measured
}  // namespace ancscope
