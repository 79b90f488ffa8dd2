// Packets that come at the wrong time: for their window, or for their video.
#include "synth/generator.hpp"
#include "synth/variations/faults.hpp"
#include "synth/variations/sdp_edits.hpp"
#include "synth/video.hpp"

namespace ancscope::synth {
namespace {

// No packet leaves until so long after the first deadline of the struck frame. Those that wait keep their
// order.
void stall_sender(const Moment& moment, Capture& packets, std::int64_t overdue) {
  constexpr std::int64_t kSpacing = 5000, kMostInAFrame = 8;
  if (!moment.within(overdue + 200 * kMillisecond)) return;
  const std::int64_t struck = moment.recipe.first_frame() + moment.frame - moment.since;
  std::int64_t release =
      deadline_of(moment.recipe, struck, 0, {}) + overdue + moment.since * kMostInAFrame * kSpacing;
  for (Packet* packet : packets_on(moment, packets))
    packet->time = std::max(packet->time, release += kSpacing);
}

// Sends each packet so long after its deadline.
void send_at_deadline(const Moment& moment, Capture& packets, std::int64_t after) {
  const std::int64_t frame = moment.recipe.first_frame() + moment.frame;
  for (Packet* packet : packets_on(moment, packets))
    packet->time = deadline_of(moment.recipe, frame, packet->field == 3 ? 1 : 0, packet->anc) + after;
}

void send_late(const Moment& moment, Capture& packets) {
  const std::int64_t third = moment.raster().start_of(1) / 3;
  moment.throughout ? send_at_deadline(moment, packets, third) : stall_sender(moment, packets, third);
}

// A single packet cannot be early without passing others, so once is a burst of three frames.
void send_early(const Moment& moment, Capture& packets) {
  constexpr std::int64_t kBurst = 3;
  const std::int64_t period = moment.raster().start_of(1);
  if (moment.throughout) return send_at_deadline(moment, packets, -period * 3 / 2);
  if (moment.strikes == 0 || moment.since >= kBurst) return;
  const std::vector<Packet*> own = packets_on(moment, packets);
  std::int64_t time = own.front()->time - moment.since * (period - 50'000);
  for (Packet* packet : own) packet->time = std::exchange(time, time + 5000);
}

void run_free(Recipe& recipe) {
  recipe.anc = true;
  recipe.fmx = false;
  recipe.ptp.reset();
  recipe.reference_clock = "localmac=00-00-5E-00-53-01";
}

void stall_free_sender(const Moment& moment, Capture& packets) {
  for (Packet& packet : packets) packet.timestamp += 5000 * kAncClockRate;
  stall_sender(moment, packets, 110 * kMillisecond);
}

// Of each field, only the first two packets and the last.
void add_delayed_video(const Moment& moment, Capture& packets) {
  const RasterSpec& raster = moment.raster();
  VideoSender video = VideoSender::of(raster);
  video.flow.source = {moment.recipe.anc_legs[0].source.address, 5020};
  video.flow.destination =
      *parse_endpoint(video.flow.source.address.is_v4() ? "233.252.0.20:5020" : "[ff3e::db8:0:20]:5020");
  const int count = video.packets_per_field();
  video.first_sequence = static_cast<std::uint32_t>(moment.frame * raster.fields() * count);
  const std::int64_t frame = moment.recipe.first_frame() + moment.frame;
  for (int field = 0; field < raster.fields(); ++field) {
    for (const int index : {0, 1, count - 1}) {
      Packet& packet = packets.emplace_back(video.packet(field * count + index));
      packet.ssrc = 0x5EED0020;
      packet.timestamp = raster.timestamp(frame - 2, field);
      packet.time += moment.time - raster.start_of(raster.frame_at(video.start));
    }
  }
}

}  // namespace

Faults timing_faults() {
  return {
      {.id = "timing.late",
       .holds = "A packet is sent a third of a frame after its deadline.",
       .receiver = "A receiver need take only streams that keep their model (ST 2110-40 6.4 and 6.5), but "
                   "should cope with an occasional late packet (ST 2110-10 6.2). Advice: put captions and "
                   "triggers out with the next picture, and do not drop them.",
       .prepare = with_anc,
       .sender = send_late},
      {.id = "timing.early",
       .holds = "The sender runs ahead of its timestamps, so that packets come more than a frame before "
                "their deadline.",
       .receiver = "A receiver need take only streams that keep their model (ST 2110-40 6.4 and 6.5). "
                   "Advice: hold the data until the picture that its timestamp names.",
       .prepare = with_anc,
       .sender = send_early},
      {.id = "timing.spread",
       .holds = "A sender that runs on its own clock stalls for 110 ms, and then sends all that it held. The "
                "capture has no PTP.",
       .receiver = "A receiver should cope with packets that are now and then late (ST 2110-10 6.2). Advice: "
                   "catch up, and do not keep the delay.",
       .repeats = Repeats::periodically,
       .period = 2 * kNanosPerSecond,
       .prepare = run_free,
       .describe = setting_line("a=mediaclk:", "sender"),
       .sender = stall_free_sender},
      {.id = "video.offset",
       .holds = "The sender delays its video by two frames and not its ANC, so the two arrive together with "
                "timestamps that far apart. The capture has only three packets of each picture.",
       .receiver = "The timestamp of ANC names its picture (ST 2110-40 5.4), and nothing more is asked of a "
                   "receiver. Advice: pair the two by timestamp, and not by arrival.",
       .repeats = Repeats::always,
       .prepare = with_anc,
       .network = add_delayed_video,
       .needs_capture = true},
  };
}

}  // namespace ancscope::synth
