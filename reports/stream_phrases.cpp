// The wording for a stream: its name, its content and its measurements.
#include <set>

#include "core/text.hpp"
#include "reports/phrases.hpp"
#include "reports/video_and_ptp_phrases.hpp"

namespace ancscope {
namespace {

std::string range_text(const Range& range) {
  const std::string low = to_text(Duration{range.low});
  const std::string high = to_text(Duration{range.high});
  return low == high ? low : low + " to " + high;
}

std::string origin_text(Origin origin) {
  switch (origin) {
    case Origin::option: return "--video-format";
    case Origin::sdp: return "the SDP";
    case Origin::video_sdp: return "the video's SDP";
    case Origin::vpid: return "VPID packets";
    case Origin::vpid_code: return "VPID_Code";
    case Origin::timestamps: return "the timestamps";
    case Origin::field_bits: return "the F bits";
    case Origin::video: return "the video";
    case Origin::hanc: return "the place of HANC packets";
    case Origin::locations: return "lines and offsets";
    default: return {};
  }
}

std::string origins_text(const Format& format) {
  std::vector<std::string> parts;
  for (const auto& [name, origin] : {std::pair{"rate", format.rate_origin},
                                     {"scan", format.scan_origin},
                                     {"raster", format.raster_origin}}) {
    if (origin == Origin::none) continue;
    parts.push_back(origin == Origin::assumed ? fmt::format("{} assumed", name)
                                              : fmt::format("{} from {}", name, origin_text(origin)));
  }
  return join(parts, ", ") + (format.candidates.size() > 1 ? "; judged by the most lenient raster" : "");
}

void add_timing(const Timing& timing, std::vector<Fact>& facts) {
  std::vector<std::string> parts;
  if (!timing.margin.empty()) {
    parts.push_back(fmt::format("{} margin {}{}", to_text(timing.model), range_text(timing.margin),
                                timing.judged == 0 ? " (not judged)" : ""));
    if (timing.undecided > 0) parts.push_back(counted(timing.undecided, "packet") + " undecided");
    if (timing.frame_delay != 0)
      parts.push_back("allowed " + counted(static_cast<std::uint64_t>(timing.frame_delay), "frame") +
                      " of delay");
  }
  if (!timing.transmission_delay.empty()) {
    parts.push_back("transmission delay " + range_text(timing.transmission_delay));
  } else if (timing.spread) {
    parts.push_back(
        fmt::format("arrival varies by {} against the stream's own timestamps", to_text(*timing.spread)));
  }
  if (!timing.grid_offset.empty())
    parts.push_back("offset from the frame grid " + range_text(timing.grid_offset));
  if (!parts.empty()) facts.push_back({"timing", join(parts, "; ")});
}

std::string redundancy_text(const Redundancy& redundancy) {
  std::vector<std::string> legs;
  for (const auto& leg : redundancy.legs)
    legs.push_back(fmt::format("{} lost {}", to_text(leg.flow.destination), leg.lost));
  std::string text = fmt::format("{}; {} lost after merging", join(legs, ", "), redundancy.lost_after_merge);
  if (redundancy.skew.empty()) return text;
  return fmt::format("{}; skew {}, class {}", text, range_text(redundancy.skew), skew_class(redundancy.skew));
}

}  // namespace

std::string qualifier_text(const StreamResult& stream) {
  std::string text;
  if (stream.needs_vlan)
    text = stream.flow.vlan == 0 ? " untagged" : fmt::format(" on VLAN {}", stream.flow.vlan & 0xFFF);
  if (stream.observation != 0) text += fmt::format(" (observation {})", stream.observation + 1);
  return text;
}

std::string route_text(const StreamResult& stream) {
  return to_text(stream.flow.source.address) + " -> " + to_text(stream.flow.destination) +
         qualifier_text(stream);
}

std::string format_text(const StreamResult& stream) {
  if (stream.kind == StreamKind::anc) return to_text(stream.format);
  return stream.clock_rate ? fmt::format("{:g} kHz", static_cast<double>(*stream.clock_rate) / 1000)
                           : "unknown clock rate";
}

std::string lines_text(const Content& content) {
  std::set<unsigned> exact;
  for (const Location location : content.locations) {
    if (location.exact_line()) exact.insert(location.line());
  }
  if (exact.empty()) return content.locations.empty() ? "" : "no given line";
  std::string text;
  for (const unsigned line : exact) text += (text.empty() ? "" : ", ") + std::to_string(line);
  return (exact.size() > 1 ? "lines " : "line ") + text;
}

std::string gaps_text(const Content& content) {
  if (content.gaps.empty()) return {};
  const Absence& first = content.gaps.front();
  return fmt::format("{}{} of {} after frame {}", counted(content.gap_count, "gap"),
                     content.gap_count > 1 ? ", the first" : "", to_text(first.length), first.from);
}

std::vector<Fact> facts_of(const StreamResult& stream) {
  std::vector<Fact> facts;
  if (stream.needs_clock) facts.push_back({"clock", clock_text(stream.clock)});
  if (stream.kind == StreamKind::anc) {
    if (stream.format.rate) facts.push_back({"format", origins_text(stream.format)});
    add_timing(stream.timing, facts);
    if (stream.video) facts.push_back({"video", video_text(*stream.video)});
    for (const Content& content : stream.content) {
      if (content.first_offset_from_ptp) facts.push_back({"timecode", time_of_day_text(content)});
    }
  } else {
    const BucketSummary& bucket = stream.bucket;
    facts.push_back(
        {"bucket", fmt::format("peak {} of C_MAX {}; R_NOMINAL {:.2f} packets/s, T_DRAIN {}, at {} phase",
                               bucket.c_peak, bucket.c_max, bucket.r_nominal, to_text(bucket.t_drain),
                               bucket.phase_known ? "its true" : "the most lenient")});
    if (stream.empty_packets > 0)
      facts.push_back({"empty", counted(stream.empty_packets, "keep-alive packet"), Fact::Kind::count});
  }
  if (stream.redundancy) facts.push_back({"2022-7", redundancy_text(*stream.redundancy)});
  return facts;
}

}  // namespace ancscope
