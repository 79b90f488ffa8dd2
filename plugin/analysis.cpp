#include "plugin/analysis.hpp"

#include <set>

#include "core/text.hpp"

namespace ancscope::plugin {

Analysis::Analysis(Settings settings)
    : settings_(std::move(settings)), engine_(settings_, {&packets_, &live_}) {
  extraction_.teletext.region = settings_.teletext_region;
  extraction_.on_caption = [this](PacketNumber packet, Channel channel, std::string_view text) {
    log_.add(packet, channel, text, numbering_.last());
  };
  extractor_.emplace(settings_, extraction_);
}

void Analysis::forget_frames() {
  numbering_.start_again();
  forgotten_ = numbering_.last();
  index_.clear();
  facts_.clear();
  log_.clear();
}

void Analysis::conclude() {
  if (concluded()) return;
  engine_.end_of_capture();
  if (extractor_) content_remarks_ = extractor_->finish();
  extractor_.reset();
  for (FrameFacts& facts : facts_) {
    facts.notes.resize(facts.own_notes);
    facts.measures = {};
  }
  Recorder recorder(*this, Phase::final);
  result_ = engine_.finish(&recorder);
  log_.take_events(result_);
  marks_ = ProblemMarks(result_);
  // An incident may begin or end at a packet of no stream, such as one of PTP.
  for (const auto& [packet, problem] : marks_.incidents()) facts_for(packet);
  concluded_at_ = result_at_ = numbering_.last();
}

const Result& Analysis::result() {
  if (result_at_ != numbering_.last()) result_ = engine_.finish();
  result_at_ = numbering_.last();
  return result_;
}

const FrameFacts* Analysis::facts(PacketNumber shown) const {
  const PacketNumber frame = numbering_.place_of(shown) - forgotten_;
  return frame < index_.size() && index_[frame] != 0 ? &facts_[index_[frame] - 1] : nullptr;
}

FrameFacts& Analysis::facts_for(PacketNumber frame) {
  if (frame <= forgotten_) return unheeded_ = {};
  frame -= forgotten_;
  if (frame >= index_.size()) index_.resize(frame + 1);
  if (index_[frame] == 0) {
    facts_.emplace_back();
    index_[frame] = static_cast<std::uint32_t>(facts_.size());
  }
  return facts_[index_[frame] - 1];
}

int Analysis::nominal_rate(const FrameFacts& facts) const {
  const int shown =
      facts.nominal_rate != 0 || !facts.stream ? facts.nominal_rate : nominal_rates_[*facts.stream];
  return shown != 0 ? shown : facts.declared_rate;
}

std::vector<const Problem*> Analysis::problems_of(PacketNumber shown) const {
  const FrameFacts* known = facts(shown);
  if (known == nullptr || !concluded()) return {};
  const PacketNumber place = numbering_.place_of(shown);
  std::set<std::size_t> numbers;
  for (const Note& note : known->notes) {
    if (const auto number = marks_.of_finding(note.rule, known->stream, place)) numbers.insert(*number);
  }
  for (auto [at, end] = marks_.incidents().equal_range(place); at != end; ++at) numbers.insert(at->second);
  std::vector<const Problem*> problems;
  problems.reserve(numbers.size());
  for (const std::size_t number : numbers) problems.push_back(&result_.problems[number]);
  return problems;
}

std::vector<std::string> Analysis::export_gaps() const {
  std::vector<std::string> gaps;
  if (!concluded()) gaps.emplace_back("The capture is still running, so the files lack their ends.");
  if (files_.cut_at() != 0)
    gaps.push_back(
        fmt::format("The captions and SCTE 104 messages stop at packet {}, where they reach {} MiB.",
                    files_.cut_at(), ExportLimits{}.text_bytes >> 20));
  for (const auto& [reason, count] : extraction_.refused)
    gaps.push_back(fmt::format("{} not exported in full. {}", counted(count, "message"), reason));
  return gaps;
}

void Analysis::Recorder::finding(PacketNumber frame, Rule rule, Extent where, const std::string& message,
                                 const Caveat& caveat) {
  if (frame == 0 || !analysis_.settings_.severity_of(rule)) return;
  if (phase_ == Phase::live && !holds_whatever_follows(rule, analysis_.settings_)) return;
  FrameFacts& facts = analysis_.facts_for(frame);
  const auto place = phase_ == Phase::packet
                         ? facts.notes.begin() + static_cast<std::ptrdiff_t>(facts.own_notes++)
                         : facts.notes.end();
  facts.notes.insert(place, {rule, where, message, caveat});
}

void Analysis::Recorder::message(ContentType type, std::size_t /*index*/, Bytes bytes,
                                 std::span<const PacketNumber> frames, const TextReading& reading) {
  analysis_.facts_for(frames.back())
      .messages.push_back({type, {bytes.begin(), bytes.end()}, {frames.begin(), frames.end()}, reading});
  for (const PacketNumber frame : frames) {
    if (frame != frames.back()) analysis_.facts_for(frame).reassembled_in = frames.back();
  }
}

void Analysis::Recorder::packet(const StreamPacket& packet) {
  FrameFacts& facts = analysis_.facts_for(packet.frame.number);
  facts.stream = packet.stream;
  facts.nominal_rate = packet.nominal_rate;
  facts.declared_rate = packet.declared_rate;
  auto& rates = analysis_.nominal_rates_;
  if (rates.size() <= packet.stream) rates.resize(packet.stream + std::size_t{1});
  if (rates[packet.stream] == 0) rates[packet.stream] = packet.nominal_rate;
  if (auto& extractor = analysis_.extractor_) extractor->packet(packet);
}

void Analysis::Recorder::event(const Event& event) {
  if (holds_whatever_follows(event)) analysis_.log_.add(event, analysis_.numbering_.last());
}

void Analysis::Recorder::measured(PacketNumber frame, const Measures& measures) {
  analysis_.facts_for(frame).measures = measures;
}

}  // namespace ancscope::plugin
