#include "compare/caption_lanes.hpp"

#include "core/captions/transcriber.hpp"

namespace ancscope {
namespace {

// A caption is sent after the one before it has appeared, and at most this long before it appears itself.
constexpr Duration kLongestLoading = 10s;
// Its data may pause for this long, so what follows the start of a capture or a gap so soon may be only a
// part of it.
constexpr Duration kPauseInLoading = 200ms;

class CaptionReader final : public StreamListener, private PayloadEvents, private ScreenEvents {
 public:
  CaptionReader(const Programme& programme, ContentType type, const Settings& settings)
      : programme_(programme),
        type_(type),
        teletext_{settings.teletext_region},
        transcriber_(
            teletext_, [](Channel) { return CueMaker::Emit(); }, this) {}

  bool packet(const WalkedPacket& packet) override {
    now_ = packet.at;
    return true;
  }
  bool wants(ContentType type) const override { return type == type_; }

  void payload(const CarriedPayload& carried) override {
    if (!tracker_) tracker_ = carried.decoder->track();
    transcriber_.set_time(now_);
    if (!carried.decoder->meaning(carried.payload.data).idle) {
      if (!first_data_) first_data_ = now_;
      for (auto& [channel, began] : data_since_caption_) began = began.value_or(now_);
    }
    is_cut_ = carried.context.after_gap;
    line_ = carried.context.location.line();
    tracker_->feed(carried.payload, carried.context, *this);
  }

  CaptionLanes finish() {
    is_cut_ = true;
    transcriber_.finish(now_);
    return std::move(lanes_);
  }

 private:
  CaptionSink* captions() override { return &transcriber_; }

  // Where rows break is layout, which a converter may change.
  void readable(Channel channel, Duration time, std::string_view text) override {
    std::string plain;
    for (const std::string_view row : split(text, '\n')) {
      for (const std::string_view word : words(row)) plain.append(plain.empty() ? "" : " ").append(word);
    }
    CaptionLane& lane = lanes_[channel];
    const Duration previous = lane.items.empty() ? 0ns : lane.items.back().time;
    LaneItem item{std::max(time, previous), Fingerprint().add(as_bytes(plain)).value()};
    item.packet = programme_.packet_at(item.time);
    std::optional<Duration>& began = data_since_caption_.try_emplace(channel, first_data_).first->second;
    item.set_lead(std::min(item.time - began.value_or(previous) + kPauseInLoading, kLongestLoading));
    // The next may have begun already, if this one is known only now.
    began = item.time < now_ ? std::optional(item.time) : std::nullopt;
    item.line = line_ & Location::kAnyLine;
    item.cut = is_cut_;
    lane.items.push_back(item);
    lane.texts.push_back(std::move(plain));
  }

  const Programme& programme_;
  ContentType type_;
  TeletextChoice teletext_;
  Transcriber transcriber_;
  std::unique_ptr<Tracker> tracker_;
  Duration now_{};
  // When the type first had more than filler, and when it first did after the last caption of each channel.
  std::optional<Duration> first_data_;
  std::map<Channel, std::optional<Duration>> data_since_caption_;
  unsigned line_ = 0;
  // What is read now was ended by a gap, or by the end of the capture.
  bool is_cut_ = false;
  CaptionLanes lanes_;
};

}  // namespace

CaptionLanes read_captions(const StoredStream& stream, const Programme& programme, ContentType type) {
  CaptionReader reader(programme, type, stream.settings);
  walk(stream, reader);
  return reader.finish();
}

}  // namespace ancscope
