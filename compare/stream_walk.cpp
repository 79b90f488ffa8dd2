#include "compare/stream_walk.hpp"

#include "core/payloads/link_choice.hpp"
#include "core/st2110/anc_words.hpp"
#include "core/st2110/fmx.hpp"

namespace ancscope {
namespace {

// For a stream with no known frame rate: a step of its timestamps is ordinary up to one and a half of these.
constexpr Duration kLongestUsualInterval = 350ms;
// Across lost packets, the timestamps are believed up to this, whatever the capture clock says.
constexpr Duration kLongestBelievedLoss = 2s;

class TimeAxis {
 public:
  explicit TimeAxis(const StreamFacts& facts)
      : hertz_(facts.clock_rate.value_or(0)),
        interval_(facts.kind == StreamKind::anc ? picture_interval(facts.video) : std::nullopt),
        frame_(facts.video.rate ? facts.video.rate->period() : 0ns) {}

  Duration advance(const StoredPacket& packet, bool after_gap) {
    const std::optional<StoredPacket> last = std::exchange(last_, packet);
    if (!last) return {};
    const Duration elapsed = std::max(packet.time - last->time, 0ns);
    const std::int64_t ticks = wrapped_difference(packet.timestamp, last->timestamp);
    if (hertz_ > 0 && is_believed(ticks, elapsed, *last, after_gap)) {
      ticks_ += ticks;
    } else {
      by_arrival_ += interval_ ? *interval_ * round_div(elapsed.count(), interval_->count()) : elapsed;
      by_arrival_ = std::min(by_arrival_, kLatestTime);
    }
    return by_arrival_ + (hertz_ > 0 ? time_of(ticks_) : 0ns);
  }

 private:
  Duration time_of(std::int64_t ticks) const {
    return Duration{ticks / hertz_ * kNanosPerSecond + ticks % hertz_ * kNanosPerSecond / hertz_};
  }

  bool is_believed(std::int64_t ticks, Duration elapsed, const StoredPacket& last, bool after_gap) const {
    // The timestamp has stuck if a whole frame later it is still that of a picture which had ended.
    if (ticks == 0) return !(interval_ && last.marker && elapsed > frame_ * 3 / 4);
    const Duration step = time_of(ticks), slack = interval_.value_or(kLongestUsualInterval) * 3 / 2;
    return ticks > 0 && (step <= (after_gap ? kLongestBelievedLoss : slack) ||
                         abs(step - elapsed) <= slack + elapsed / 1000);
  }

  std::int64_t hertz_;
  std::optional<Duration> interval_;
  Duration frame_;
  std::optional<StoredPacket> last_;
  std::int64_t ticks_ = 0;
  Duration by_arrival_{};
};

class Walker {
 public:
  Walker(const StoredStream& stream, StreamListener& listener)
      : stream_(stream), listener_(listener), axis_(stream.facts) {}

  bool take(const StoredPacket& packet, Bytes payload, bool after_gap) {
    if (!listener_.packet({packet.number, packet.time, axis_.advance(packet, after_gap), packet.timestamp}))
      return false;
    packet_ = &packet;
    if (after_gap) note_gap();
    const PayloadView view{payload, payload.size(), packet.whole};
    stream_.facts.kind == StreamKind::anc ? take_anc(view) : take_fmx(view);
    // A malformed packet is the sender's doing, but one that is cut short is the capture's.
    if (!packet.whole) note_gap();
    return true;
  }

 private:
  struct Type {
    std::uint32_t code;
    bool wanted;
    const PayloadDecoder* decoder;
    LinkChoice links;
    std::uint64_t gaps = 0;
  };

  void note_gap() {
    ++gaps_;
    listener_.gap();
  }

  Type& type_of(std::uint32_t code) {
    const auto at = std::ranges::lower_bound(types_, code, {}, &Type::code);
    if (at != types_.end() && at->code == code) return *at;
    const ContentType type{stream_.facts.kind, code};
    const AncClass group =
        type.kind == StreamKind::anc ? anc_class(static_cast<AncType>(code)) : AncClass::data;
    const bool wanted =
        group != AncClass::deleted && group != AncClass::audio_or_edh && listener_.wants(type);
    return *types_.insert(at, {code, wanted, find_decoder(type, stream_.settings.segmented_types)});
  }

  void take_anc(const PayloadView& view) {
    const AncPayload payload(view);
    for (const AncPacket& packet : payload.packets()) {
      const auto whole = WholeAncPacket::in(view.bytes, packet.at);
      if (!whole) return;
      Type& type = type_of(packet.type());
      if (!type.wanted) continue;
      AncWords words;
      unpack_words(*whole, words);
      if (view.size_known && payload.framing_broken() && !(packet.parity_ok() && words.checksum_ok())) return;
      const auto carries = type.decoder != nullptr ? type.decoder->carries : PayloadDecoder::Carries::values;
      if (type.links.is_further(packet.location, packet_->timestamp, words.user_data(), carries)) continue;
      // All ten bits of each word may be data.
      Fingerprint print;
      for (std::size_t i = 0; type.decoder == nullptr && i < whole->data_count(); ++i)
        print.add(whole->word(3 + i));
      deliver(type, {words.user_data(), packet.sdid()}, packet.location, print);
    }
  }

  void take_fmx(const PayloadView& view) {
    DataItems items(view);
    while (const auto item = items.next()) {
      if (!item->whole) return;
      const auto k = static_cast<std::uint8_t>(item->k ? 1 : 0);
      Type& type = type_of(item->type);
      if (type.wanted)
        deliver(type, {item->contents, k}, {},
                type.decoder == nullptr ? Fingerprint().add(k).add(item->contents) : Fingerprint());
    }
  }

  void deliver(Type& type, const Payload& payload, Location location, Fingerprint print) {
    const bool after_gap = std::exchange(type.gaps, gaps_) != gaps_;
    listener_.payload({{stream_.facts.kind, type.code},
                       type.decoder,
                       payload,
                       {.frame = packet_->number,
                        .timestamp = packet_->timestamp,
                        .location = location,
                        .continuous = !after_gap,
                        .after_gap = after_gap,
                        .charset = stream_.settings.charset},
                       print});
  }

  const StoredStream& stream_;
  StreamListener& listener_;
  TimeAxis axis_;
  const StoredPacket* packet_ = nullptr;
  std::uint64_t gaps_ = 1;
  // In order of their codes.
  std::vector<Type> types_;
};

}  // namespace

std::optional<Duration> picture_interval(const Format& format) {
  if (!format.rate) return {};
  return (format.scan == Scan::progressive ? *format.rate : format.rate->doubled()).period();
}

void walk(const StoredStream& stream, StreamListener& listener) {
  Walker walker(stream, listener);
  stream.store.read(stream.facts.ids, [&](const StoredPacket& packet, Bytes payload, bool after_gap) {
    return walker.take(packet, payload, after_gap);
  });
}

}  // namespace ancscope
