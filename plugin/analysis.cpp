#include "plugin/analysis.hpp"

namespace ancscope::plugin {

Analysis::Analysis(Settings settings)
    : settings_(std::move(settings)), engine_(settings_, {&packets_, &live_}) {}

void Analysis::forget_frames() {
  numbering_.start_again();
  forgotten_ = numbering_.last();
  index_.clear();
  facts_.clear();
}

void Analysis::conclude() {
  if (concluded()) return;
  engine_.end_of_capture();
  for (FrameFacts& facts : facts_) {
    facts.notes.resize(facts.own_notes);
    facts.measures = {};
  }
  Recorder recorder(*this, Phase::final);
  result_ = engine_.finish(&recorder);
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
}

void Analysis::Recorder::measured(PacketNumber frame, const Measures& measures) {
  analysis_.facts_for(frame).measures = measures;
}

}  // namespace ancscope::plugin
