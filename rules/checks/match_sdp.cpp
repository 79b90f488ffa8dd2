#include "rules/checks/match_sdp.hpp"

#include <algorithm>
#include <utility>

#include "core/payloads/packet_tree.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

// What is wrong with one a=ts-refclk:ptp, or nothing.
std::string grandmaster_fault(const ReferenceClock& clock, const PtpEvidence& ptp) {
  std::vector<std::string> heard;
  for (const auto& [key, domain] : ptp) {
    const int number = key.domain;
    const bool same_domain = clock.domain.value_or(number) == number;
    if (same_domain && (domain.grandmasters.empty() || domain.grandmasters.contains(*clock.grandmaster))) {
      if (!domain.grandmaster || !domain.traceable) return {};
      return "The grandmaster announces traceable time within 250 ns, so the SDP should say traceable.";
    }
    heard.push_back(fmt::format("{}domain {}",
                                domain.grandmaster ? eui_text(*domain.grandmaster, 8) + " in " : "", number));
    if (std::ranges::count(heard, heard.back()) > 1) heard.pop_back();
  }
  for (const auto& [key, domain] : ptp) {
    if (!domain.grandmaster || !domain.boundary_clocks.contains(*clock.grandmaster)) continue;
    return fmt::format(
        "The SDP names {}, which is the boundary clock that passes PTP on. It should name the grandmaster, "
        "{} in domain {}.",
        eui_text(*clock.grandmaster, 8), eui_text(*domain.grandmaster, 8), key.domain);
  }
  return fmt::format("The SDP names {}{}; the capture has {}.", eui_text(*clock.grandmaster, 8),
                     clock.domain ? fmt::format(" in domain {}", *clock.domain) : "", join(heard, " and "));
}

[[gnu::cold]] Mark payload_type_mark(const Description& sdp) {
  Mark mark = Mark::in_rtp(kRtpPayloadTypeBits);
  if (sdp.payload_types.size() == 1) mark.right = static_cast<std::uint64_t>(*sdp.payload_types.begin());
  return mark;
}

}  // namespace

void MatchCheck::describe(const Descriptions& versions) {
  versions_ = versions;
  listed_.clear();
  // With none, as when the capture clock goes back to before the first announcement, everything is allowed.
  payload_types_ = versions.empty() ? std::bitset<128>().set() : 0;
  lists_content_ = !versions.empty();
  most_streams_ = versions.empty() ? kAnyStream : 0;
  for (const Description* version : versions) {
    if (version->payload_types.empty()) payload_types_.set();
    for (const int type : version->payload_types) payload_types_.set(static_cast<std::size_t>(type));
    most_streams_ = std::max(most_streams_, vpid_interface(version->vpid_code.value_or(0)).most_streams());
    lists_content_ = lists_content_ && version->kind == stream_.kind && !version->content.empty();
  }
}

bool MatchCheck::is_listed(std::size_t content) {
  while (listed_.size() <= content) {
    const ContentEntry& entry = stream_.payload.contents.types[listed_.size()];
    const auto lists = [&](const Description* version) {
      return std::ranges::count(version->content, entry.type.code) > 0;
    };
    listed_.push_back(std::ranges::any_of(versions_, lists));
  }
  return listed_[content];
}

void MatchCheck::add(const Record& record, Items items) {
  // A payload type outside the dynamic range has its own rule.
  if (!payload_types_[record.payload_type] && is_dynamic_payload_type(record.payload_type)) {
    findings_.add(Rule::match_payload_type, {record.frame}, payload_type_mark(*versions_.back()),
                  "The payload type is {}, but the SDP has m={}.", int{record.payload_type},
                  versions_.back()->media_line().value);
  }
  if (first_exact_ != 0 && versions_.empty()) return;
  for (std::size_t index = 0; index < items.size(); ++index) {
    const Item& item = items[index];
    if (item.location.has_stream() && item.location.stream() >= most_streams_) {
      findings_.add(Rule::match_stream_number, {record.frame}, Mark::in_item(index, kStreamNumBits),
                    "StreamNum is {}, but VPID_Code {} allows only 0 to {}.", item.location.stream(),
                    versions_.back()->vpid_code.value_or(0), most_streams_ - 1);
    }
    if (first_exact_ == 0 && (item.location.exact_line() || item.location.has_stream()))
      first_exact_ = record.frame;
    if (!lists_content_ || item.sound == 0 || item.content == Item::kUnlisted || is_listed(item.content))
      continue;
    const ContentType type = stream_.payload.contents.types[item.content].type;
    const bool anc = type.kind == StreamKind::anc;
    findings_.add(anc ? Rule::match_did_sdid : Rule::match_dit, {record.frame},
                  Mark::in_item(index, anc ? kDidAndSdidBits : kItemTypeBits),
                  "{} ({}) is not in the SDP's {} list.", content_name(type), lazy(type),
                  anc ? "DID_SDID" : "DIT");
  }
}

void MatchCheck::check_source() {
  const IpAddress source = stream_.flow.source.address;
  const auto allows = [&](const Description* d) {
    return d->sources.empty() || std::ranges::count(d->sources, source) > 0;
  };
  if (std::ranges::any_of(versions_, allows)) return;
  const Description& sdp = *versions_.back();
  const Place place{stream_.life.first.frame, {}, stream_.packets.received};
  if (sdp.sources != sdp.written.sources) {
    findings_.qualify(
        Rule::match_source,
        {.advice = "A receiver that joins by source gets nothing. Correct source_ip in the controller."});
    return findings_.add(Rule::match_source, place, Mark::in(Mark::Part::ip, kIpSourceBits),
                         "The packets come from {}, but the transport_params of {} have a source_ip of {}.",
                         lazy(source), sdp.document->name, lazy(sdp.sources.front()));
  }
  findings_.add(Rule::match_source, place, Mark::in(Mark::Part::ip, kIpSourceBits),
                "The packets come from {}, but the source filter of {} includes {}.", lazy(source),
                sdp.place(), lazy(sdp.sources.front()));
}

void MatchCheck::check_vpid_code(const Plan& plan) {
  const Description& sdp = *plan.description;
  const auto candidates = plan.shown ? plan.format.candidates : std::vector<const VideoFormat*>();
  if (sdp.kind != StreamKind::anc || findings_.find(Rule::match_vpid_code) != nullptr) return;
  if (sdp.parameters.find("VPID_Code") == nullptr && first_exact_ != 0) {
    const int code = plan.vpid                ? plan.vpid->code()
                     : candidates.size() == 1 ? usual_vpid_code(*candidates.front())
                                              : 0;
    return findings_.add(Rule::match_vpid_code, {first_exact_},
                         "Exact locations are sent, but {} has no VPID_Code.{}", sdp.place(),
                         code != 0 ? fmt::format(" For this format, add VPID_Code={}.", code) : "");
  }
  if (!sdp.vpid_code) return;
  const VpidInterface interface = vpid_interface(*sdp.vpid_code);
  const Place place{plan.format.from_frame};
  if (plan.vpid && plan.vpid->code() != interface.code) {
    findings_.add(Rule::match_vpid_code, place, "VPID_Code is {}, but the stream's own VPID packets say {}.",
                  interface.code, plan.vpid->code());
  } else if (!candidates.empty() &&
             std::ranges::none_of(candidates, [&](const VideoFormat* f) { return interface.allows(*f); })) {
    findings_.add(Rule::match_vpid_code, place, "VPID_Code {} means {}, but the stream is {}.",
                  interface.code, interface.name, to_text(plan.format));
  }
}

void MatchCheck::check_grandmaster(const PtpEvidence& ptp, StreamResult& result) {
  std::string fault;
  for (const Description* version : versions_) {
    for (const ReferenceClock& clock : version->reference_clocks) {
      if (!clock.grandmaster) continue;
      if (ptp.empty())
        return result.not_judged.push_back({Rule::match_grandmaster, "the capture has no PTP"});
      fault = grandmaster_fault(clock, ptp);
      if (fault.empty()) return;
    }
  }
  if (!fault.empty()) findings_.add(Rule::match_grandmaster, {stream_.life.first.frame}, "{}", fault);
}

void MatchCheck::note_wrong_rate(PacketNumber frame, const Plan& plan, const Description& sdp) {
  if (std::exchange(wrong_rate_, &sdp) == &sdp) return;
  findings_.add(Rule::match_frame_rate, {frame},
                "The packets show {}, which is not the exactframerate of {}.", to_text(plan.format),
                sdp.place());
}

void MatchCheck::finish(const Descriptions& versions, const std::vector<const Plan*>& plans,
                        const PtpEvidence& ptp, StreamResult& result) {
  versions_ = versions;
  result.exact_locations = first_exact_ != 0;
  for (const Plan* plan : plans) {
    if (!plan->contradicts) continue;
    const bool by_sdp = plan->declared_origin == Origin::sdp;
    const std::string seen = plan->shown ? fmt::format("The packets show {}, at {} frames/s",
                                                       to_text(plan->format), exact_text(*plan->format.rate))
                                         : "The timestamps do not step by whole frames";
    findings_.add(Rule::match_frame_rate, {plan->format.from_frame}, "{}; {} says {}.", seen,
                  by_sdp ? "the SDP (exactframerate)" : "--video-format", plan->declared);
  }
  if (versions_.empty()) {
    for (const Rule rule : rules_of(Family::match)) {
      const Subject subject = info(rule).subject;
      const bool applies = subject == Subject::both ||
                           subject == (stream_.kind == StreamKind::anc ? Subject::anc : Subject::fmx);
      if (applies && findings_.find(rule) == nullptr)
        result.not_judged.push_back({rule, "no SDP describes this stream"});
    }
    return;
  }
  const auto same_kind = [&](const Description* version) { return version->kind == stream_.kind; };
  if (std::ranges::none_of(versions_, same_kind)) {
    findings_.add(Rule::match_payload_format, {stream_.life.first.frame},
                  "The packets are {}, but {} says {}.", kind_name(stream_.kind), versions_.back()->place(),
                  versions_.back()->encoding);
  }
  check_source();
  // After a change of format, the SDP is that of one part, and match.frame-rate has said so.
  for (const Plan* plan : plans) {
    if (!plan->contradicts) check_vpid_code(*plan);
  }
  check_grandmaster(ptp, result);
}

}  // namespace ancscope
