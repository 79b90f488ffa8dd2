#include "testdata/rigs.hpp"

#include <fmt/format.h>

#include "testdata/dice.hpp"
#include "testdata/lan.hpp"

namespace ancscope::testdata {
namespace {

void make_anc_sender(Trial& trial, std::int64_t seconds, Dice& dice) {
  using enum Conduct;
  const RasterSpec& raster = raster_spec(dice.one_of(
      {"1080p59.94", "1080p50", "1080i50", "1080i59.94", "720p59.94", "1080psf25", "1080p23.98"}));
  const char model = dice.one_of({'c', 'l'});
  const AncSender sender{raster.name, static_cast<int>(seconds * raster.rate_num / raster.rate_den)};
  Setup& setup = trial.setup;
  setup.packets = sender.packets();
  setup.sdp = replaced(sender.sdp(), ":2018", model == 'l' ? ":2023; TM=LLTM" : ":2023; TM=CTM");
  const Conduct conduct = trial.conduct;
  const std::int64_t miss = dice.one_of({150 * kMicro, 800 * kMicro, 3 * kMilli, 40 * kMilli});
  const std::int64_t rare_miss = dice.one_of({400 * kMicro, 2 * kMilli, 7 * kMilli});
  const auto period = static_cast<std::size_t>(dice.between(20, 80));
  for (std::size_t i = 0; i < setup.packets.size(); ++i) {
    Packet& packet = setup.packets[i];
    const bool by_opening = conduct == near_opening || conduct == early;
    const std::int64_t frame =
        sender.first_frame() + static_cast<std::int64_t>(i) / (2 * raster.fields()) - (by_opening ? 1 : 0);
    packet.time = time_of(raster, {frame, packet.anc[0].line, packet.anc[0].offset, model}) +
                  (conduct == late    ? miss
                   : conduct == early ? -miss
                   : by_opening       ? 150 * kMicro
                                      : -150 * kMicro);
    if (conduct == late_now_and_then && i / 2 % period == period / 2) packet.time += 150 * kMicro + rare_miss;
  }
  if (conduct == skips_frames) {
    const auto per_frame = 2 * static_cast<std::size_t>(raster.fields());
    setup.omit(1 + per_frame * static_cast<std::size_t>(dice.between(5, sender.frames - 10)),
               per_frame * static_cast<std::size_t>(dice.between(1, 3)));
  }
  trial.description =
      fmt::format("{} {}TM, miss {} or {} ns", raster.name, model == 'l' ? "LL" : "C", miss, rare_miss);
}

void make_fmx_sender(Trial& trial, std::int64_t seconds, Dice& dice) {
  using enum Conduct;
  const std::int64_t interval = trial.conduct == near_keep_alive ? 500 * kMilli - 300 * kMicro
                                : trial.conduct == misses_keep_alives
                                    ? 500 * kMilli + dice.one_of({400 * kMicro, 20 * kMilli})
                                : trial.conduct == bursts ? 20'000'013
                                                          : dice.one_of<std::int64_t>({900'001, 5'000'011});
  const FmxSender sender{static_cast<int>(seconds * kNanosPerSecond / interval), interval};
  trial.setup.packets = sender.packets();
  trial.setup.sdp = sender.sdp();
  if (trial.conduct == bursts) {
    Capture& packets = trial.setup.packets;
    for (std::size_t i = 0; i < packets.size(); ++i) {
      packets[i].time = packets[i / 8 * 8].time + static_cast<std::int64_t>(i % 8) * 2 * kMicro;
      packets[i].timestamp = packets[i / 8 * 8].timestamp;
    }
  }
  trial.description = fmt::format("ST 2110-41 every {} ns", interval);
}

// The host stamps packets in their order, each some time after it came.
void delay_stamps(Trial& trial, Dice& dice) {
  const std::int64_t least = dice.between(3 * kMicro, 20 * kMicro);
  const std::int64_t quiet = dice.between(kMicro, 6 * kMicro);
  const bool bounded = dice.chance(0.5);
  const double hiccups = 0.1 + 0.1 * dice.unit();
  const std::int64_t hiccup = dice.one_of({400 * kMicro, 2 * kMilli, 8 * kMilli});
  const std::int64_t noisy = dice.between(100 * kMicro, 600 * kMicro);
  std::int64_t last = 0;
  for (Packet& packet : trial.setup.packets) {
    std::int64_t delay = trial.host == Host::hardware
                             ? dice.between(0, 16)
                             : least + (bounded ? dice.between(0, 4 * quiet) : dice.exponential(quiet));
    if (trial.host == Host::hiccuping && dice.chance(hiccups)) delay += dice.between(hiccup / 4, hiccup);
    if (trial.host == Host::virtual_machine) delay += dice.exponential(noisy) * (dice.chance(0.02) ? 4 : 1);
    last = packet.time = std::max(last, packet.time + delay);
  }
  trial.description += fmt::format("; host {}, least {}, quiet {}, hiccup {}, noisy {}",
                                   static_cast<int>(trial.host), least, quiet, hiccup, noisy);
}

}  // namespace

Trial draw_trial(std::uint64_t seed) {
  using enum Conduct;
  Dice dice(seed);
  Trial trial{static_cast<Conduct>(seed % 11), static_cast<Host>(seed / 11 % 4)};
  const Conduct conduct = trial.conduct;
  const std::int64_t seconds = dice.between(10, 14);
  const bool fmx = conduct == near_keep_alive || conduct == evenly_paced || conduct == misses_keep_alives ||
                   conduct == bursts;
  (fmx ? make_fmx_sender : make_anc_sender)(trial, seconds, dice);
  Capture& packets = trial.setup.packets;
  const std::int64_t start = packets.front().time;

  // Without PTP, nothing shows how a host stamps, so only hardware is tried so.
  const bool with_ptp = trial.host != Host::hardware || dice.chance(0.8);
  const PtpLeader leader{.two_step = dice.chance(0.5),
                         .residence = dice.one_of<std::int64_t>({0, 3 * kMicro}),
                         .path_delay = dice.between(0, 60 * kMicro),
                         .delay_mechanism = dice.one_of<char>({0, 'e', 'e', 'p'})};
  Capture others = with_ptp ? leader.packets(packets) : Capture();
  for (int i = 0; i < 4; ++i)
    merge(others, lan_flow(dice.random, start + dice.between(0, (seconds - 4) * kNanosPerSecond), false));
  merge(others, {sap_announcement("", packets.back().time)});
  if (conduct == stops) packets.resize(packets.size() * static_cast<std::size_t>(dice.between(10, 40)) / 100);
  merge(packets, others);
  delay_stamps(trial, dice);

  const bool locked = dice.chance(with_ptp ? 0.3 : 0.6);
  const std::int64_t offset = locked ? (with_ptp ? dice.one_of<std::int64_t>({0, -37 * kNanosPerSecond}) : 0)
                              : with_ptp
                                  ? dice.one_of({dice.between(-5 * kMilli, 5 * kMilli),
                                                 dice.between(-5 * kMilli, 5 * kMilli) - 37 * kNanosPerSecond,
                                                 dice.between(0, 20'000) * kNanosPerSecond})
                                  : dice.between(100, 20'000) * kNanosPerSecond;
  const std::int64_t ppm = locked ? 0 : dice.between(-50, 50);
  skew_clock(packets, offset, ppm);
  const std::int64_t jump =
      with_ptp && dice.chance(0.25)
          ? dice.one_of({300 * kMicro, 5 * kMilli, 2 * kNanosPerSecond}) * dice.one_of({-1, 1})
          : 0;
  const std::int64_t jump_at =
      start + offset + dice.between(kNanosPerSecond, (seconds - 2) * kNanosPerSecond);
  const std::int64_t step =
      dice.one_of<std::int64_t>({1, 1, 8, kMicro, kMicro, 100 * kMicro, kMilli, 4 * kMilli});
  for (Packet& packet : packets)
    packet.time = (packet.time + (packet.time >= jump_at ? jump : 0)) / step * step;
  trial.resolution = step >= kMicro && dice.chance(0.5) ? 1us : 1ns;
  trial.fit = trial.host <= Host::software && step <= kMicro && (with_ptp || locked);
  trial.description +=
      fmt::format("; {} s, PTP {}, path {} by {}, offset {}, {} ppm, jump {} at {}, step {}", seconds,
                  with_ptp, leader.path_delay, static_cast<int>(leader.delay_mechanism), offset, ppm, jump,
                  jump_at - start - offset, step);
  return trial;
}

}  // namespace ancscope::testdata
