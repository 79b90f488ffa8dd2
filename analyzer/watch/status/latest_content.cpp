#include "analyzer/watch/status/latest_content.hpp"

#include "core/captions/transcriber.hpp"

namespace ancscope {
namespace {

// After so long without it, a flow, a kind of time code or a caption channel gives way to another.
constexpr Duration kFlowGivesWay = 1s, kTimecodeGivesWay = 1s, kChannelGivesWay = 30s;
constexpr std::size_t kMostCaptionBytes = 400;

bool is_timecode_type(ContentType type) { return type.code == 0x6060 || type.code == 0x6061; }

std::string as_one_caption_line(std::string_view text) {
  std::size_t size = std::min(text.size(), kMostCaptionBytes);
  while (size > 0 && size < text.size() && (static_cast<unsigned char>(text[size]) & 0xC0) == 0x80) --size;
  std::string line(text.substr(0, size));
  std::ranges::replace(line, '\n', ' ');
  return line;
}

}  // namespace

class LatestContent::Reading final : public Track, private ScreenEvents {
 public:
  Reading(const PayloadDecoder& decoder, LatestContent& latest)
      : Track(decoder), latest_(latest), transcriber_(choice_, no_cues, this) {}

  std::vector<std::string> finish(Duration /*time*/) override { return {}; }

 private:
  static CueMaker::Emit no_cues(Channel /*channel*/) { return {}; }

  void before(const Payload& /*payload*/) override { transcriber_.set_time(time()); }
  CaptionSink* captions() override { return &transcriber_; }
  void timecode(const TimecodeMark& mark) override { latest_.take_timecode(mark); }
  void readable(Channel channel, Duration /*time*/, std::string_view text) override {
    latest_.take_caption(channel, text);
  }

  LatestContent& latest_;
  TeletextChoice choice_;
  Transcriber transcriber_;
};

LatestContent::LatestContent(const StreamPacket& first, const Settings& settings)
    : reader_(first, settings,
              [this](ContentType type, const PayloadDecoder& decoder) -> std::unique_ptr<Track> {
                if (!carries_text(type) && !is_timecode_type(type)) return nullptr;
                return std::make_unique<Reading>(decoder, *this);
              }),
      flow_(first.datagram.flow),
      ssrc_(first.rtp.ssrc),
      sequence_(first.rtp.sequence),
      now_(first.frame.time) {}

// Each window's engine numbers the sessions and the wraps anew, so they are followed here.
void LatestContent::add(const StreamPacket& packet) {
  if (packet.duplicate || !packet.rtp.has_header) return;
  const bool is_other = packet.datagram.flow != flow_ || packet.rtp.ssrc != ssrc_;
  if (is_other && abs(packet.frame.time - now_) < kFlowGivesWay) return;
  flow_ = packet.datagram.flow;
  ssrc_ = packet.rtp.ssrc;
  now_ = packet.frame.time;
  sequence_ += static_cast<std::uint32_t>(static_cast<std::int16_t>(packet.rtp.sequence - sequence_));
  StreamPacket continued = packet;
  continued.session = 0;
  continued.sequence = sequence_;
  continued.starts_session |= is_other;
  reader_.add(continued);
}

std::optional<TimeAddress> LatestContent::timecode() const {
  if (!mark_ || abs(now_ - mark_time_) > 2 * kTimecodeGivesWay) return {};
  return mark_->address;
}

void LatestContent::take_timecode(const TimecodeMark& mark) {
  if (mark_ && mark.source < mark_->source && abs(now_ - mark_time_) < kTimecodeGivesWay) return;
  mark_ = mark;
  mark_time_ = now_;
}

// The first channel is preferred, so that the line does not change between languages.
void LatestContent::take_caption(Channel channel, std::string_view text) {
  if (!caption_.empty() && channel > channel_ && abs(now_ - caption_time_) < kChannelGivesWay) return;
  caption_ = as_one_caption_line(text);
  channel_ = channel;
  caption_time_ = now_;
}

}  // namespace ancscope
