#include "testdata/plant_rigs.hpp"

#include <fmt/format.h>

#include <set>

#include "synth/video.hpp"
#include "testdata/audio.hpp"
#include "testdata/hosts.hpp"

namespace ancscope::testdata {
namespace {

class PlantDraw {
 public:
  explicit PlantDraw(std::uint64_t seed)
      : dice_(seed),
        raster_(raster_spec(
            dice_.one_of({"1080p59.94", "1080p50", "1080i50", "1080i59.94", "720p59.94", "1080psf25"}))),
        seconds_(dice_.between(3, 5)) {
    trial_.host = static_cast<PlantHost>(seed % 6);
    trial_.setup.packets.clear();
  }

  PlantTrial draw() && {
    const auto senders = static_cast<int>(dice_.between(1, 12));
    trial_.description =
        fmt::format("{} s of {}, host {}", seconds_, raster_.name, static_cast<int>(trial_.host));
    for (int number = 1; number <= senders; ++number) add_sender(number);
    trial_.devices = trial_.senders.size();
    if (dice_.chance(0.3)) add_video();
    if (dice_.chance(0.4)) add_audio();
    merge(packets(), {});
    trial_.has_ptp = dice_.chance(0.7);
    if (trial_.has_ptp) add_ptp();
    if (trial_.host != PlantHost::hardware && dice_.chance(2.0 / 3)) add_stalls();
    if (dice_.chance(0.25)) add_blackout();
    delay_stamps();
    set_clock();
    return std::move(trial_);
  }

 private:
  Capture& packets() { return trial_.setup.packets; }
  int frames() const { return static_cast<int>(seconds_ * raster_.rate_num / raster_.rate_den); }
  std::int64_t any_time() { return kStart * kNanosPerSecond + dice_.between(0, seconds_ * kNanosPerSecond); }
  void append(Capture more) { std::ranges::move(more, std::back_inserter(packets())); }

  static FlowKey flow_of_device(int network, int kind, int number) {
    return flow_of(fmt::format("{}.{}:5000", network == 1 ? "192.0.2" : "198.51.100", 100 + number),
                   fmt::format("239.{}.{}.{}:5000", network, kind, number));
  }

  void add_sender(int number) {
    using enum Conduct;
    PlantSender& sender = trial_.senders.emplace_back();
    sender.conduct = dice_.chance(0.25) ? dice_.one_of({late, late, late, early, late_now_and_then, bursts})
                                        : dice_.one_of({near_deadline, near_deadline, near_deadline,
                                                        near_deadline, near_opening, evenly_paced});
    trial_.description += fmt::format("; {} is {}", number, static_cast<int>(sender.conduct));
    if (sender.conduct == bursts || sender.conduct == evenly_paced) return add_fmx(number, sender);
    add_anc(number, sender);
  }

  void add_anc(int number, PlantSender& truth) {
    using enum Conduct;
    const AncSender sender{raster_.name,
                           frames(),
                           flow_of_device(1, 40, number),
                           kStart,
                           static_cast<std::uint32_t>(dice_.between(0, 60'000)),
                           static_cast<std::uint32_t>(number)};
    const std::int64_t margin = dice_.one_of(
        {150 * kMicro, dice_.between(150 * kMicro, 950 * kMicro), dice_.between(kMilli, 12 * kMilli)});
    const std::int64_t miss =
        dice_.one_of({150 * kMicro, kMilli, kMilli, 2 * kMilli, 5 * kMilli, 40 * kMilli});
    const std::int64_t rare_miss = dice_.one_of({400 * kMicro, 2 * kMilli, 7 * kMilli});
    const auto period = static_cast<std::size_t>(dice_.between(6, 60));
    const std::int64_t jitter = dice_.one_of({0 * kMicro, 5 * kMicro, 100 * kMicro});
    const bool by_opening = truth.conduct == near_opening || truth.conduct == early;
    const std::int64_t shift = truth.conduct == late    ? miss
                               : truth.conduct == early ? -miss
                               : by_opening             ? 150 * kMicro
                                                        : -margin;
    Capture own = sender.packets();
    std::int64_t wobble = 0;
    for (std::size_t i = 0; i < own.size(); ++i) {
      const std::int64_t frame =
          sender.first_frame() + static_cast<std::int64_t>(i) / (2 * raster_.fields()) - (by_opening ? 1 : 0);
      // It keeps away from the edge that its truth is measured from.
      if (i % 2 == 0) wobble = dice_.between(0, jitter) * (shift > 0 ? 1 : -1);
      const bool slips = truth.conduct == late_now_and_then && i / 2 % period == period / 2;
      own[i].time = time_of(raster_, {frame, own[i].anc[0].line, own[i].anc[0].offset, 'c'}) +
                    (slips ? rare_miss : shift + wobble);
    }
    if (truth.conduct == late) truth.miss = miss;
    trial_.description +=
        fmt::format(" by {} us", (truth.conduct == late_now_and_then ? rare_miss : shift) / kMicro);
    truth.destinations = {sender.flow.destination};
    if (dice_.chance(0.15)) {
      AncSender twin = sender;
      twin.flow = flow_of_device(2, 40, number);
      Capture copy = own;
      const std::int64_t skew = dice_.between(0, 40 * kMicro);
      for (Packet& packet : copy)
        std::tie(packet.flow, packet.time) = std::pair(twin.flow, packet.time + skew);
      append(std::move(copy));
      truth.destinations.push_back(twin.flow.destination);
      trial_.setup.sdp += dup_sdp(sender, twin);
      trial_.description += " on two legs";
    } else {
      trial_.setup.sdp += sender.sdp();
    }
    append(std::move(own));
  }

  void add_fmx(int number, PlantSender& truth) {
    const bool bursts = truth.conduct == Conduct::bursts;
    const auto interval =
        bursts ? 20'000'013 : dice_.one_of<std::int64_t>({1'400'003, 5'000'011, 20'000'013});
    const FmxSender sender{static_cast<int>(seconds_ * kNanosPerSecond / interval), interval,
                           flow_of_device(1, 41, number)};
    const std::int64_t phase = dice_.between(0, interval);
    Capture own = sender.packets();
    for (Packet& packet : own) std::tie(packet.ssrc, packet.time) = std::pair(number, packet.time + phase);
    for (std::size_t i = 0; bursts && i < own.size(); ++i) {
      own[i].time = own[i / 8 * 8].time + static_cast<std::int64_t>(i % 8) * 2 * kMicro;
      own[i].timestamp = own[i / 8 * 8].timestamp;
    }
    truth.destinations = {sender.flow.destination};
    trial_.setup.sdp += sender.sdp();
    append(std::move(own));
  }

  // Of each field, some packets stand for the thousands that it has.
  void add_video() {
    constexpr int kKeptOneIn = 256;
    VideoSender video = VideoSender::of(raster_);
    video.flow = flow_of_device(1, 20, 50);
    video.frames = frames();
    const int per_field = video.packets_per_field();
    for (int field = 0; field < frames() * raster_.fields(); ++field) {
      for (int place = 0; place < per_field - 1; place += kKeptOneIn)
        packets().push_back(video.packet(field * per_field + place));
      packets().push_back(video.packet((field + 1) * per_field - 1));
    }
    ++trial_.devices;
    trial_.description += "; video";
  }

  void add_audio() {
    Capture audio = AudioSender{.flow = flow_of_device(1, 30, 51), .channels = 1}.packets(
        kStart * kNanosPerSecond, static_cast<int>(seconds_) * 1000);
    const std::int64_t latency = dice_.between(0, kMilli);
    for (Packet& packet : audio) packet.time += latency;
    append(std::move(audio));
    ++trial_.devices;
    trial_.description += "; audio";
  }

  void add_ptp() {
    const PtpLeader leader{.two_step = dice_.chance(0.5),
                           .path_delay = dice_.between(0, 60 * kMicro),
                           .delay_mechanism = dice_.one_of<char>({0, 'e', 'e', 'p'})};
    merge(packets(), leader.packets(packets()));
    trial_.description += "; PTP";
  }

  // The devices whose packets a stall would hold for long enough to be seen.
  std::size_t devices_held(std::int64_t from, std::int64_t length) {
    std::set<std::uint32_t> devices;
    for (const Packet& packet : packets()) {
      const bool shows =
          packet.body != Packet::Body::raw_udp && !(packet.body == Packet::Body::anc && packet.marker);
      if (shows && packet.time >= from && packet.time < from + length - kMilli)
        devices.insert(packet.flow.source.address.last32() & 0xFF);
    }
    return devices.size();
  }

  void add_stalls() {
    trial_.stalls_unwitnessed = true;
    for (auto left = dice_.between(1, 3); left > 0; --left) {
      const std::int64_t length =
          dice_.one_of({dice_.between(2 * kMilli, 20 * kMilli), dice_.between(2 * kMilli, 300 * kMilli)});
      const std::int64_t from = any_time();
      trial_.stalls_unwitnessed &= devices_held(from, length) < 2;
      stall_host(packets(), from, length);
      trial_.description +=
          fmt::format("; stall of {} us at {} us", length / kMicro, from / kMicro - kStart * 1'000'000);
    }
  }

  void add_blackout() {
    const std::int64_t length = dice_.between(45 * kMilli, 400 * kMilli);
    const std::int64_t from = any_time();
    black_out(packets(), from, length);
    trial_.description +=
        fmt::format("; blackout of {} us at {} us", length / kMicro, from / kMicro - kStart * 1'000'000);
  }

  void delay_stamps() {
    using enum PlantHost;
    const PlantHost host = trial_.host;
    const std::int64_t least = dice_.between(3 * kMicro, 20 * kMicro);
    const std::int64_t quiet_mean = dice_.between(kMicro, 6 * kMicro);
    const double share = 0.05 + 0.15 * dice_.unit();
    const std::int64_t hiccup = dice_.one_of({400 * kMicro, 2 * kMilli, 8 * kMilli});
    const std::int64_t noise = dice_.between(100 * kMicro, 600 * kMicro);
    const std::int64_t period = dice_.between(500 * kMicro, 3 * kMilli);
    if (host == polling) poll_host(packets(), period, dice_);
    delay_each(packets(), host == hiccuping_queues, [&] {
      if (host == hardware) return dice_.between(0, 16);
      std::int64_t delay = least + dice_.exponential(quiet_mean);
      if ((host == hiccuping || host == hiccuping_queues) && dice_.chance(share))
        delay += dice_.between(hiccup / 4, hiccup);
      if (host == virtual_machine) delay += dice_.exponential(noise) * (dice_.chance(0.02) ? 4 : 1);
      return delay;
    });
    trial_.description += fmt::format("; hiccups {:.2f} of {} us, noise {} us, period {} us", share,
                                      hiccup / kMicro, noise / kMicro, period / kMicro);
  }

  void set_clock() {
    const bool locked = dice_.chance(trial_.has_ptp ? 0.3 : 0.6);
    trial_.has_clock = trial_.has_ptp || locked;
    if (locked) return;
    const std::int64_t offset =
        dice_.one_of({trial_.has_ptp ? dice_.between(-5 * kMilli, 5 * kMilli) : -37 * kNanosPerSecond,
                      dice_.between(100, 20'000) * kNanosPerSecond});
    const std::int64_t ppm = dice_.between(-50, 50);
    skew_clock(packets(), offset, ppm);
    trial_.description += fmt::format("; clock off by {} ns and {} ppm", offset, ppm);
  }

  Dice dice_;
  const RasterSpec& raster_;
  std::int64_t seconds_;
  PlantTrial trial_;
};

}  // namespace

PlantTrial draw_plant_trial(std::uint64_t seed) { return PlantDraw(seed).draw(); }

}  // namespace ancscope::testdata
