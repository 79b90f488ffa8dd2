// Faults of the RTP clock and its timestamps.
#include "synth/variations/faults.hpp"

namespace ancscope::synth {
namespace {

void count_at_48_khz(const Moment& moment, Packet& packet) {
  const RasterSpec& raster = moment.raster();
  const std::int64_t halves = 2 * moment.frame + (raster.scan == 'i' && packet.field == 3 ? 1 : 0);
  packet.timestamp = static_cast<std::uint32_t>(halves * 24000 * raster.rate_den / raster.rate_num);
}

void hold_timestamp(const Moment& moment, Packet& packet) {
  if (!moment.within(200 * kMillisecond)) return;
  packet.timestamp = moment.raster().timestamp(moment.recipe.first_frame() + moment.frame - moment.since, 0);
}

PacketHook adding_ticks(std::int64_t ticks) {
  return in_every_packet(
      [ticks](const Moment&, Packet& packet) { packet.timestamp += static_cast<std::uint32_t>(ticks); });
}

// Without PTP, the offset could as well be the capture's. A recipe that names its clock has a plant's own
// PTP.
void with_known_time(Recipe& recipe) {
  recipe.anc = true;
  if (recipe.reference_clock.empty()) with_ptp(recipe);
}

// The capture's clock is far from the plant's time, so only the other senders can show which is right.
void add_senders_that_agree(const Moment& moment, Capture& packets) {
  constexpr std::uint32_t kPlantAhead = 5000 * kAncClockRate, kSenderBehind = 37 * kAncClockRate;
  static const std::array kOthers = {flow_of("192.0.2.11:5004", "233.252.0.51:5004"),
                                     flow_of("192.0.2.12:5004", "233.252.0.52:5004")};
  Capture others;
  for (const Packet* packet : packets_on(moment, packets)) {
    for (std::uint32_t i = 1; i <= kOthers.size(); ++i) {
      Packet& other = others.emplace_back(emptied(*packet));
      other.flow = kOthers.at(i - 1);
      other.marker = packet->marker;
      other.ssrc += i << 8;
      other.sequence += i * 20000;
      other.timestamp += kPlantAhead;
      other.time += std::int64_t{i} * 10'000;
    }
  }
  for (Packet& packet : packets) packet.timestamp += kPlantAhead - kSenderBehind;
  packets.insert(packets.end(), others.begin(), others.end());
}

}  // namespace

Faults clock_faults() {
  return {
      {.id = "rtp.clock-rate",
       .holds = "The timestamps count at 48 kHz, as those of audio do, though the SDP says 90 kHz.",
       .receiver = "ST 2110-40 5.3 asks 90 kHz of senders, and nothing of a receiver. Advice: report that "
                   "the data cannot be matched to its pictures, and let no buffer grow without end.",
       .repeats = Repeats::always,
       .shortest = 2 * kNanosPerSecond,
       .prepare = with_anc,
       .sender = in_every_packet(count_at_48_khz)},
      {.id = "rtp.timestamp-step",
       .holds = "The timestamps of a frame are 30 ticks late, as when a sender reads its clock and does not "
                "count frames. The steps to and from that frame are uneven.",
       .receiver = advice("give the data to the picture with the nearest timestamp."),
       .repeats = Repeats::periodically,
       .prepare = with_anc,
       .sender = in_every_packet(
           [](const Moment& moment, Packet& packet) { packet.timestamp += moment.struck() ? 30 : 0; })},
      {.id = "rtp.timestamp-stuck",
       .holds =
           "The timestamp stands still for 200 ms while the packets go on, and then jumps to the right time.",
       .receiver =
           advice("end each field or frame at its marker, and do not gather all this data for one picture."),
       .repeats = Repeats::periodically,
       .period = 2 * kNanosPerSecond,
       .follows = {"rtp.timestamp-step"},
       .prepare = with_anc,
       .sender = in_every_packet(hold_timestamp)},
      {.id = "rtp.timestamp-grid",
       .holds = "Every timestamp is 20 ticks, or 222 µs, after the start of its frame or field, as from a "
                "gateway whose SDI input is out of phase with PTP.",
       .receiver = advice(
           "give the data to the picture with the nearest timestamp, and do not wait for an equal one."),
       .repeats = Repeats::always,
       .prepare = with_anc,
       .sender = adding_ticks(20)},
      {.id = "rtp.clock-offset",
       .holds = "The timestamps follow UTC, so they are 37 s behind PTP time.",
       .receiver =
           "ST 2110-10 7.3 allows a sender no offset, and notes that a receiver which also serves other RTP "
           "senders may meet one. Advice: report it, and do not discard the data in silence as too old.",
       .repeats = Repeats::always,
       .prepare = with_known_time,
       .sender = adding_ticks(-37 * kAncClockRate)},
      {.id = "rtp.offset",
       .holds = "The timestamps are 37 s behind those of two other senders, which agree. The capture has no "
                "PTP, and its own clock is not set.",
       .receiver = advice("report a stream whose time is far from that of the video that it is to go with."),
       .repeats = Repeats::always,
       .prepare =
           [](Recipe& recipe) {
             recipe.anc = true;
             recipe.ptp.reset();
           },
       .network = add_senders_that_agree,
       .needs_capture = true},
  };
}

}  // namespace ancscope::synth
