#include "analyzer/annotate/comments.hpp"

#include "analyzer/capture/pcapng_blocks.hpp"
#include "core/payloads/packet_tree.hpp"
#include "core/text.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

constexpr std::string_view kOfTheOriginal = " of the original.";
constexpr std::string_view kSummaryStart = "Annotated by ancscope ";

const Finding* finding_of(const std::vector<Finding>& findings, Rule rule) {
  const auto found = std::ranges::find(findings, rule, &Finding::rule);
  return found != findings.end() ? &*found : nullptr;
}

std::string finding_comment(const Finding& finding, const std::string& message) {
  return printable(fmt::format("{} {}: {} ({}){}", to_text(finding.severity), info(finding.rule).id, message,
                               finding.clause, finding.waived ? " Waived: " + *finding.waived : ""));
}

// What was left out of the file is no business of whoever gets it.
Result without_the_rest(Result result) {
  result.other_flows.clear();
  std::erase_if(result.findings, [](const Finding& finding) {
    return finding.severity == Severity::info &&
           (finding.rule == Rule::match_stream_missing || finding.rule == Rule::sdp_unread);
  });
  return result;
}

}  // namespace

void RemarkMaker::finding(PacketNumber frame, Rule rule, Extent /*where*/, const std::string& message,
                          const Caveat& /*caveat*/) {
  if (frame != 0 && settings_.severity_of(rule))
    remarks_.add({frame, Remark::Kind::finding, static_cast<std::uint16_t>(rule), 0, message});
}

void RemarkMaker::message(ContentType type, std::size_t /*index*/, Bytes bytes,
                          std::span<const PacketNumber> /*frames*/, const TextReading& reading) {
  messages_.detail = Detail::headlines;
  messages_.reading = reading;
  Describer out(messages_);
  find_decoder(type, settings_.segmented_types)->describe_message(bytes, out);
}

void RemarkMaker::packet(const StreamPacket& packet) {
  if (also_ != nullptr) also_->packet(packet);
  payload_.clear();
  payload_.detail = Detail::headlines;
  if (packet.rtp.has_payload)
    describe_stream_payload(packet.kind, packet.rtp.payload, {packet.nominal_rate, settings_.segmented_types},
                            payload_);
  std::ranges::move(messages_.headlines, std::back_inserter(payload_.headlines));
  messages_.clear();
  const std::string content = summary_of(payload_.headlines);
  remarks_.add({packet.frame.number, Remark::Kind::content, packet.stream, packet.host_silence,
                fmt::format("{} #{}{}{}", kind_name(packet.kind), packet.rtp.sequence,
                            content.empty() ? "" : ": ", content)});
}

void RemarkMaker::measured(PacketNumber frame, const Measures& measures) {
  if (measures.testimony != Testimony{}) {
    std::string bytes(sizeof(Testimony), 0);
    write_native(measures.testimony, as_writable_bytes(bytes));
    remarks_.add({frame, Remark::Kind::testimony, 0, 0, std::move(bytes)});
  }
  if (measures.margin) remarks_.add({frame, Remark::Kind::margin, 0, measures.margin->count()});
  if (measures.undecided && settings_.severity_of(*measures.undecided))
    remarks_.add({frame, Remark::Kind::undecided});
}

Commenter::Commenter(const Result& result) : result_(result) {
  for (const StreamResult& stream : result.streams) streams_[stream.id] = &stream;
}

const StreamResult* Commenter::stream_of(const std::vector<Remark>& remarks) const {
  const auto content = std::ranges::find(remarks, Remark::Kind::content, &Remark::kind);
  return content != remarks.end() ? streams_.at(content->about) : nullptr;
}

void Commenter::add_findings(const std::vector<Remark>& remarks, std::vector<std::string>& comments) const {
  const StreamResult* stream = stream_of(remarks);
  std::multimap<Severity, std::string, std::greater<>> worded;
  for (const Remark& remark : remarks) {
    if (remark.kind != Remark::Kind::finding) continue;
    const auto rule = static_cast<Rule>(remark.about);
    const Finding* finding = stream != nullptr ? finding_of(stream->findings, rule) : nullptr;
    if (finding == nullptr) finding = finding_of(result_.findings, rule);
    // What a pair of legs does is the first one's finding, wherever it shows.
    for (auto other = streams_.begin(); finding == nullptr && other != streams_.end(); ++other)
      finding = finding_of(other->second->findings, rule);
    if (finding == nullptr) continue;
    worded.emplace(finding->severity, finding_comment(*finding, remark.text));
  }
  for (auto& [severity, text] : worded) comments.push_back(std::move(text));
}

void Commenter::add_findings_of_no_packet(std::vector<std::string>& comments) const {
  constexpr std::size_t kMost = 100;
  const auto add = [&](const std::vector<Finding>& findings, const std::string& owner) {
    for (const Finding& finding : findings) {
      const Example& first = finding.examples.front();
      const std::string about = !first.file.empty() ? place_text(first) : owner;
      if (finding.severity != Severity::info && first.frame == 0 && comments.size() < kMost)
        comments.push_back(finding_comment(
            finding, fmt::format("Not of this packet, but of {}: {}", about, finding.message)));
    }
  };
  add(result_.findings, "the capture");
  for (const StreamResult& stream : result_.streams) add(stream.findings, to_text(stream.flow.destination));
}

// It names no rule, so that a search for one finds only the packets that break it.
std::string Commenter::describe(PacketNumber frame, const std::vector<Remark>& remarks,
                                std::string_view aside) const {
  const StreamResult* stream = stream_of(remarks);
  std::vector<std::string> parts;
  for (const Remark& remark : remarks) {
    if (remark.kind == Remark::Kind::content) parts.push_back(printable(remark.text));
    if (remark.kind == Remark::Kind::undecided)
      parts.emplace_back("Undecided: the capture's clock cannot tell whether it is in time");
    if (remark.kind == Remark::Kind::margin) {
      parts.push_back("Margin " + to_text(Duration{remark.number}) +
                      (stream != nullptr && stream->timing.judged == 0 ? ", not judged" : ""));
    }
  }
  if (parts.empty() && !aside.empty()) parts.emplace_back(aside);
  parts.push_back(fmt::format("Frame {}{}", frame, kOfTheOriginal));
  return join(parts, " | ");
}

std::vector<std::string> summary_comments(const Report& report, bool all) {
  constexpr std::size_t kMostComments = 16;
  const std::string start = std::string(kSummaryStart) + ANCSCOPE_VERSION;
  std::vector<std::string> comments = {
      fmt::format("{}: {}. {}\nTo find a fault, filter like this: frame.comment contains \"timing.late\"\n"
                  "Frame numbers below are those of the original, which each packet's comment gives.\n{}\n\n",
                  start, upper(to_text(report.result.verdict)),
                  all ? "It has every packet." : "It has only the packets that the verdict rests on.",
                  printable(command_text(report)))};
  const Result shown = all ? report.result : without_the_rest(report.result);
  const std::string text =
      text_report({shown, report.settings, report.captures, report.sdp, report.profile}, false);
  for (const std::string_view line : split(text, '\n')) {
    if (comments.back().size() + line.size() + 64 > kLongestPcapngOption) {
      if (comments.size() == kMostComments) {
        comments.back() += "The rest is cut; 'ancscope check' gives all of it.";
        break;
      }
      comments.push_back(start + ", continued.\n");
    }
    comments.back().append(line).append("\n");
  }
  return comments;
}

bool is_own_comment(std::string_view comment) {
  if (comment.starts_with(kSummaryStart) || comment.ends_with(kOfTheOriginal)) return true;
  const auto [severity, id] = cut(cut(comment, ':').first, ' ');
  const auto is_it = [severity = severity](Severity each) { return to_text(each) == severity; };
  return std::ranges::any_of(std::array{Severity::info, Severity::warning, Severity::error}, is_it) &&
         std::ranges::count(catalogue(), id, &RuleInfo::id) > 0;
}

}  // namespace ancscope
