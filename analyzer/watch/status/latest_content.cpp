#include "analyzer/watch/status/latest_content.hpp"

#include "analyzer/watch/window.hpp"
#include "core/captions/transcriber.hpp"

namespace ancscope {
namespace {

// After so long without it, a flow, a kind of time code or a caption channel gives way to another.
constexpr Duration kFlowGivesWay = kWindowStep + 1s, kTimecodeGivesWay = 1s, kChannelGivesWay = 30s;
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

void ContentBatch::add(const StreamPacket& packet) {
  if (packet.kind != StreamKind::anc || packet.duplicate || !packet.rtp.has_header) return;
  const Bytes payload = packet.rtp.payload.bytes;
  entries.push_back({packet.frame.number, packet.frame.time, packet.rtp, payload.size(),
                     packet.starts_session, packet.uncounted});
  entries.back().rtp.payload.bytes = {};
  bytes.insert(bytes.end(), payload.begin(), payload.end());
}

void LatestContent::add(const FlowKey& flow, const ContentBatch& batch) {
  if (batch.entries.empty()) return;
  if (reader_ && flow != flow_) {
    if (abs(batch.entries.back().time - now_) < kFlowGivesWay) return;
    reader_.reset();
  }
  flow_ = flow;
  Bytes rest = batch.bytes;
  for (const ContentBatch::Entry& entry : batch.entries) {
    read(entry, rest.first(entry.size));
    rest = rest.subspan(entry.size);
  }
}

// Each window's engine numbers the sessions and the wraps anew, so they are followed here.
void LatestContent::read(const ContentBatch::Entry& entry, Bytes payload) {
  now_ = entry.time;
  RtpPacket rtp = entry.rtp;
  rtp.payload.bytes = payload;
  sequence_ += static_cast<std::uint32_t>(static_cast<std::int16_t>(rtp.sequence - sequence_));
  const bool is_other_sender = std::exchange(ssrc_, rtp.ssrc) != rtp.ssrc;
  const CapturedFrame frame{entry.number, entry.time};
  const Datagram datagram{flow_};
  const StreamPacket packet{.stream = 0,
                            .kind = StreamKind::anc,
                            .frame = frame,
                            .datagram = datagram,
                            .rtp = rtp,
                            .sequence = sequence_,
                            .starts_session = entry.starts_session || is_other_sender,
                            .uncounted = entry.uncounted};
  if (!reader_) reader_.emplace(packet, settings_, std::bind_front(&LatestContent::track_for, this));
  reader_->add(packet);
}

std::unique_ptr<Track> LatestContent::track_for(ContentType type, const PayloadDecoder& decoder) {
  if (!carries_text(type) && !is_timecode_type(type)) return nullptr;
  return std::make_unique<Reading>(decoder, *this);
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
