#include "testdata/long_capture.hpp"

#include "synth/video.hpp"

namespace ancscope::testdata {

std::int64_t LongCapture::start_of(int burst) const {
  const std::int64_t unevenness = burst == bursts - 1 ? 0 : std::int64_t{burst} * burst * 7919 % 40'000;
  return kStart + (399 * kDay + kDay / 2) * burst / (bursts - 1) + unevenness;
}

Capture LongCapture::anc(const std::string& format) const {
  const RasterSpec& raster = raster_spec(format);
  Capture capture;
  for (int burst = 0; burst < bursts; ++burst) {
    AncSender sender{.format = format, .frames = length, .start = start_of(burst)};
    sender.first_sequence +=
        static_cast<std::uint32_t>((sender.first_frame() - raster.frame_at(kStart)) * raster.fields() * 2);
    std::ranges::move(sender.packets(), std::back_inserter(capture));
  }
  return capture;
}

Capture LongCapture::fmx(std::int64_t hertz) const {
  constexpr std::int64_t kPerSecond = 10;
  Capture capture;
  for (int burst = 0; burst < bursts; ++burst) {
    const std::int64_t seconds = start_of(burst) - kStart;
    std::int64_t number = seconds * kPerSecond;
    for (Packet& packet : FmxSender{length, kNanosPerSecond / kPerSecond}.packets()) {
      packet.time += seconds * kNanosPerSecond;
      packet.sequence = static_cast<std::uint32_t>(500 + number);
      packet.timestamp = static_cast<std::uint32_t>(kStart * hertz + number++ * hertz / kPerSecond);
      capture.push_back(std::move(packet));
    }
  }
  return capture;
}

Capture LongCapture::ptp(const Capture& streams) const {
  const auto size = std::ssize(streams) / bursts;
  Capture capture;
  for (auto first = streams.begin(); first != streams.end(); first += size)
    std::ranges::move(PtpLeader{}.packets({*first, *(first + size - 1)}), std::back_inserter(capture));
  return capture;
}

Capture LongCapture::video(const std::string& format) const {
  Capture capture;
  for (int burst = 0; burst < bursts; ++burst) {
    const VideoSender sender{.format = format, .frames = length, .jpeg_xs = true, .start = start_of(burst)};
    std::ranges::move(sender.packets(), std::back_inserter(capture));
  }
  return capture;
}

}  // namespace ancscope::testdata
