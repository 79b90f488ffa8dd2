#include "rules/intake/recognise.hpp"

#include "core/st2110/anc_words.hpp"
#include "core/st2110/fmx.hpp"
#include "rules/intake/journal.hpp"
#include "rules/intake/mistakes.hpp"

namespace ancscope {
namespace {

using Strength = Likeness::Strength;

Strength as_anc(const RtpPacket& rtp) {
  const AncPayload payload(rtp.payload);
  if (!payload.has_header) return Strength::none;
  const bool tiles = payload.framing == Framing::exact;
  if (payload.anc_count == 0) {
    // Silence and black have zeros here too, but many bytes after them.
    if (!tiles || rtp.fault == RtpFault::padding || (!payload.length_ok && payload.reserved != 0))
      return Strength::none;
    return Strength::credible;
  }
  // Length has the place and the value of an RFC 4175 line length, so alone it shows little.
  if (payload.found == 0)
    return payload.length_ok && payload.reserved == 0 && payload.length % 4 == 0 &&
                   rtp.payload.bytes.size() < rtp.payload.sent_size
               ? Strength::credible
               : Strength::none;
  const AncPacket& first = payload.packets().front();
  const bool parity = first.parity_ok();
  if (!parity && !tiles) return Strength::none;
  const bool checksum = has_right_checksum(rtp.payload.bytes, first.at);
  // An RFC 4175 line number and offset fill the reserved bits, and flat colour can tile like ANC packets.
  if (payload.reserved != 0 && !(parity && checksum)) return Strength::none;
  const int signs = int{payload.length_ok} + int{tiles} + int{parity} + int{checksum};
  if (signs >= 3) return Strength::certain;
  const bool cut_but_plausible = payload.framing == Framing::unknown && payload.length_ok;
  return (signs == 2 && (tiles || checksum)) || cut_but_plausible ? Strength::credible : Strength::none;
}

bool is_klv_or_ttml(const PayloadView& payload) {
  return be32(payload.bytes, 0) == 0x060E2B34 || be32(payload.bytes, 0) == payload.sent_size - 4;
}

Strength as_fmx(const RtpPacket& rtp) {
  if (rtp.payload.sent_size == 0)
    return is_dynamic_payload_type(rtp.payload_type) ? Strength::credible : Strength::none;
  if (rtp.payload.bytes.size() < 4) return Strength::none;
  const bool registered = is_registered_item(be32(rtp.payload.bytes, 0) >> 10);
  DataItems items(rtp.payload);
  int packages = 0;
  while (items.next()) ++packages;
  const bool tiles =
      (items.fault() == ItemFault::none || items.fault() == ItemFault::one_word_short) && !items.cut();
  // Other essences can fall into packages by chance, and then do so in every packet. Video's Extended
  // Sequence Number stands where the type would.
  const bool one_package = tiles && packages == 1;
  if (!one_package && is_video(rtp.payload)) return Strength::none;
  if (registered)
    return one_package && is_dynamic_payload_type(rtp.payload_type) ? Strength::certain
           : tiles                                                  ? Strength::credible
                                                                    : Strength::faint;
  return tiles && !is_klv_or_ttml(rtp.payload) ? Strength::credible : Strength::none;
}

}  // namespace

Likeness likeness_of(const RtpPacket& rtp) {
  if (!rtp.has_payload || rtp.version != 2) return {};
  return payload_likeness(rtp);
}

Likeness likeness_of(const Datagram& datagram, const RtpPacket& rtp) {
  const Likeness stated = likeness_of(rtp);
  constexpr std::uint8_t kPlainHeader = 0x80;
  if (stated || rtp.version != 2 || datagram.payload.size() <= kRtpHeaderSize ||
      datagram.payload[0] == kPlainHeader)
    return stated;
  RtpPacket plain = rtp;
  plain.fault = RtpFault::none;
  plain.payload = {datagram.payload.subspan(kRtpHeaderSize), datagram.sent_size() - kRtpHeaderSize};
  return {StreamKind::anc, as_anc(plain) == Strength::certain ? Strength::credible : Strength::none};
}

Likeness payload_likeness(const RtpPacket& rtp) {
  const Strength anc = as_anc(rtp);
  const Strength fmx = anc == Strength::certain ? Strength::none : as_fmx(rtp);
  // Eight bytes with a zero in the fifth may be either; a package that fits exactly is the stronger sign.
  const bool prefer_fmx = fmx > anc || (fmx >= Strength::credible && rtp.payload.sent_size == kAncHeaderSize);
  const Likeness best = prefer_fmx ? Likeness{StreamKind::fmx, fmx} : Likeness{StreamKind::anc, anc};
  if (best || rtp.payload.bytes.size() < 4) return best;
  if (is_klv_or_ttml(rtp.payload))
    return {StreamKind::anc, anc_framing_mistake(rtp.payload).empty() ? Strength::none : Strength::faint};
  // A right Length makes any ANC payload add up as video does, so then one parity is too little to go by.
  const bool video = is_video(rtp.payload);
  if (holds_anc_packet(rtp.payload, video) || !anc_framing_mistake(rtp.payload).empty())
    return {StreamKind::anc, Strength::faint};
  if (video) return best;
  return {StreamKind::fmx, fmx_framing_mistake(rtp.payload).empty() ? Strength::none : Strength::faint};
}

// Other protocols can look like one packet of RTP by chance, but do not then count as RTP does.
void Probe::note_progress(const RtpPacket& rtp) {
  if (rtp.version != 2) return;
  sound_headers_ += rtp.fault == RtpFault::none && is_dynamic_payload_type(rtp.payload_type) ? 1 : 0;
  if (senders_[0].ssrc != rtp.ssrc) std::swap(senders_[0], senders_[1]);
  const Sender& before = senders_[0];
  const auto ahead = static_cast<std::uint16_t>(rtp.sequence - before.sequence);
  const std::int32_t ticks = wrapped_difference(rtp.timestamp, before.timestamp);
  // A sender whose sequence number is broken still moves its timestamp on.
  const bool counts = ahead >= 1 && ahead <= kLargestBurst;
  const bool ticks_on = ticks > 0 && ticks <= 10 * kAncClockRate && rtp.payload.sent_size > 0 &&
                        is_dynamic_payload_type(rtp.payload_type);
  in_step_ += before.heard && before.ssrc == rtp.ssrc && (counts || ticks_on) ? 1 : 0;
  senders_[0] = {true, rtp.ssrc, rtp.timestamp, rtp.sequence};
}

void Probe::note_picture(const RtpPacket& rtp) {
  const bool goes_on = picture_.goes_on_with(rtp);
  video_steps_ += goes_on ? 1 : 0;
  if (!may_be_video_) return;
  const AncPayload anc(rtp.payload);
  may_be_video_ = (goes_on || packets_ == 1) && parse_row_headers(rtp.payload) &&
                  (anc.reserved != 0 || anc.framing_broken()) && certain_ != StreamKind::fmx;
}

void Probe::add(const CapturedFrame& frame, const Datagram& datagram, const RtpPacket& rtp, Likeness likeness,
                bool keep) {
  if (packets_++ == 0) first_time_ = frame.time;
  last_time_ = frame.time;
  if (likeness.strength >= (first_try_ ? Strength::faint : Strength::credible))
    ++(likeness.kind == StreamKind::anc ? anc_votes_ : fmx_votes_);
  faint_ += likeness.strength == Strength::faint ? 1 : 0;
  note_progress(rtp);
  if (likeness.strength == Strength::certain && first_try_) certain_ = likeness.kind;
  note_picture(rtp);
  const std::size_t size = rtp.payload.sent_size;
  if (size == 0) ++empty_;

  if (is_audio(size, rtp.timestamp - last_timestamp_)) ++audio_steps_;
  last_timestamp_ = rtp.timestamp;
  if (!keep) return;
  held_.push_back({frame, datagram, {datagram.payload.begin(), datagram.payload.end()}});
  held_bytes_ += sizeof(Held) + datagram.payload.size();
}

std::optional<std::int32_t> Probe::lead_of(const Datagram& datagram) const {
  const RtpPacket rtp = parse_rtp(datagram.payload, datagram.sent_size());
  if (rtp.version != 2 || !senders_[0].heard || senders_[0].ssrc != rtp.ssrc || held_.empty()) return {};
  const std::int32_t lead = static_cast<std::int16_t>(rtp.sequence - senders_[0].sequence);
  return lead != 0 || std::ranges::equal(datagram.payload, held_.back().payload) ? std::optional(lead)
                                                                                 : std::nullopt;
}

bool Probe::paced_like_audio() const { return audio_steps_ > 0 && 2 * audio_steps_ >= packets_ - 1; }

// With room for one lost packet among those that are weighed.
bool Probe::scans_like_video() const { return video_steps_ > 0 && 4 * video_steps_ >= 3 * (packets_ - 1); }

std::optional<StreamKind> Probe::kind() const {
  if (scans_like_video()) return {};
  if (certain_) return certain_;
  if (in_step_ < (sound_headers_ == packets_ ? 1 : 3) || 3 * in_step_ < packets_ - 1) return {};
  // Faint signs count only when they recur.
  const int votes = std::max(anc_votes_, fmx_votes_);
  if (faint_ >= votes && (votes < 3 || paced_like_audio())) return {};
  if (anc_votes_ >= 2 && 2 * anc_votes_ >= packets_) return StreamKind::anc;
  if (fmx_votes_ < 2 || 2 * fmx_votes_ < packets_ || paced_like_audio()) return {};
  // Other RTP sends empty packets too, but seconds apart (RFC 6263).
  if (empty_ >= fmx_votes_ && last_time_ - first_time_ > (packets_ - 1) * 2s) return {};
  return StreamKind::fmx;
}

std::optional<StreamKind> Probe::unanimous() const {
  if (!first_try_ || paced_like_audio() || scans_like_video() || faint_ == packets_) return {};
  if (anc_votes_ == packets_) return StreamKind::anc;
  if (fmx_votes_ == packets_) return StreamKind::fmx;
  return {};
}

}  // namespace ancscope
