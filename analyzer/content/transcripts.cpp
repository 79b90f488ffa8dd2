#include "analyzer/content/transcripts.hpp"

#include "core/captions/transcriber.hpp"

namespace ancscope {
namespace {

CueMaker::Emit into_transcript(Transcript& transcript, std::uint32_t type, Channel channel) {
  return [&transcript, key = std::pair(type, channel)](const Cue& cue) {
    if (transcript.channels.size() == Transcript::kMostChannels && !transcript.channels.contains(key)) {
      transcript.has_more_channels = true;
      return;
    }
    Transcript::Text& text = transcript.channels[key];
    if (++text.all_cues <= Transcript::kMostCues) text.cues.push_back(cue);
  };
}

class TranscriptTrack final : public Track {
 public:
  TranscriptTrack(const PayloadDecoder& decoder, const TeletextChoice& teletext, Transcript& transcript,
                  std::uint32_t type)
      : Track(decoder), transcriber_(teletext, [&transcript, type](Channel channel) {
          return into_transcript(transcript, type, channel);
        }) {}

  std::vector<std::string> finish(Duration time) override { return transcriber_.finish(time); }

 private:
  void before(const Payload& /*payload*/) override { transcriber_.set_time(time()); }
  CaptionSink* captions() override { return &transcriber_; }

  Transcriber transcriber_;
};

}  // namespace

TranscriptMaker::TranscriptMaker(const Settings& settings)
    : settings_(settings), teletext_{settings.teletext_region} {
  for (const Expectation& expectation : settings.profile.expectations) {
    for (const Channel channel : expectation.channels) {
      if (channel.kind == Channel::Kind::page) teletext_.pages.insert(channel.number);
    }
  }
}

void TranscriptMaker::packet(const StreamPacket& packet) {
  if (packet.kind != StreamKind::anc || !settings_.plots_stream(packet.stream)) return;
  auto found = readers_.find(packet.stream);
  if (found == readers_.end()) {
    Transcript& transcript = transcripts_[packet.stream];
    const auto make = [this, &transcript](ContentType type, const PayloadDecoder& decoder) {
      return carries_text(type) ? std::make_unique<TranscriptTrack>(decoder, teletext_, transcript, type.code)
                                : nullptr;
    };
    found = readers_.try_emplace(packet.stream, packet, settings_, make).first;
    transcript.start = found->second.start();
  }
  found->second.add(packet);
}

Transcripts TranscriptMaker::finish() {
  for (auto& [id, reader] : readers_) transcripts_[id].remarks = reader.finish();
  readers_.clear();
  return std::move(transcripts_);
}

}  // namespace ancscope
