#include "core/net/time_source.hpp"

#include <zlib.h>

namespace ancscope {
namespace {

constexpr std::size_t kTrailerSize = 12;
constexpr std::size_t kFcsSize = 4;

std::optional<CaptureTime> read_arista(Bytes header, CaptureTime host) {
  Cursor cursor(header);
  const std::uint16_t subtype = cursor.u16();
  const unsigned width = cursor.u16() & 0xF0U;
  if (subtype != 1 || (width != 0x10 && width != 0x20)) return {};
  std::int64_t seconds = width == 0x10 ? cursor.u32() : cursor.u16();
  const std::uint32_t nanoseconds = cursor.u32();
  if (cursor.overran() || nanoseconds >= kNanosPerSecond) return {};
  if (width == 0x20) {
    // The short form wraps every 18 hours, so the host's clock supplies the rest.
    const std::int64_t host_seconds = host.time_since_epoch() / 1s;
    seconds = std::max<std::int64_t>(host_seconds + static_cast<std::int16_t>(seconds - host_seconds), 0);
  }
  return CaptureTime{time_from(static_cast<std::uint64_t>(seconds), nanoseconds)};
}

// By draft-foschiano-erspan. Only a granularity of IEEE 1588, and the 64-bit nanoseconds of platforms 0 and
// 7, give a time of day; the rest count from anywhere.
std::optional<CaptureTime> read_erspan(Bytes header, CaptureTime host) {
  constexpr unsigned kIeee1588 = 2, kNanoseconds = 3;
  Cursor cursor(header);
  cursor.take(4);
  const std::uint32_t low = cursor.u32();
  const std::uint32_t flags = cursor.u32();
  const unsigned granularity = flags >> 1 & 3;
  const unsigned platform = (flags & 1) != 0 ? cursor.u32() >> 26 : 1;
  const std::uint32_t high = (flags & 1) != 0 ? cursor.u32() : 0;
  if (cursor.overran()) return {};
  if (granularity == kNanoseconds && (platform == 0 || platform == 7)) {
    const std::uint64_t count = std::uint64_t{high} << 32 | low;
    return CaptureTime{time_from(count / kNanosPerSecond, count % kNanosPerSecond)};
  }
  if (granularity != kIeee1588 || low >= kNanosPerSecond) return {};
  if (platform == 3 || platform == 5 || platform == 6) return CaptureTime{time_from(high, low)};
  // Without the seconds, the host's clock supplies the nearest.
  const std::int64_t seconds = round_div(host.time_since_epoch().count() - low, kNanosPerSecond);
  return CaptureTime{time_from(static_cast<std::uint64_t>(std::max<std::int64_t>(seconds, 0)), low)};
}

bool ends_with_fcs(Bytes bytes) {
  if (bytes.size() < kFcsSize) return false;
  return crc32(0, bytes.data(), static_cast<uInt>(bytes.size() - kFcsSize)) ==
         le32(bytes, bytes.size() - kFcsSize);
}

// Where the frame as it was sent ends: after the datagram or the padding, and the original FCS.
std::size_t sent_size_of(Bytes ethernet, const Datagram* udp) {
  const std::ptrdiff_t end =
      udp != nullptr ? udp->payload.data() - ethernet.data() + std::ssize(udp->payload) : 0;
  return static_cast<std::size_t>(std::max<std::ptrdiff_t>(end, 60)) + kFcsSize;
}

// `fcs` is the size of what follows the trailer.
std::optional<CaptureTime> trailer_time(TimeSource source, Bytes ethernet, const Datagram* udp,
                                        std::size_t fcs) {
  if (ethernet.size() < sent_size_of(ethernet, udp) + kTrailerSize + fcs) return {};
  Cursor cursor(ethernet, ethernet.size() - fcs - kTrailerSize);
  if (source == TimeSource::exablaze) cursor.take(2);
  const std::uint32_t seconds = cursor.u32();
  // Exablaze counts in 2^-40 s. 10^9 is 1953125 x 2^9.
  const std::uint64_t nanoseconds =
      source == TimeSource::exablaze ? (cursor.number(5) * 1953125 + (1U << 30)) >> 31 : cursor.u32();
  if (nanoseconds > kNanosPerSecond) return {};
  return CaptureTime{time_from(seconds, nanoseconds)};
}

}  // namespace

// Trailers have no magic number. One is believed if it lies past the datagram and the original FCS, and
// reads as a time. Hosts differ in whether they keep a last FCS: read at the wrong place, the time is far
// off.
std::optional<CaptureTime> FrameStamps::read_trailer(Bytes ethernet, const Datagram* udp) const {
  if (udp != nullptr && !udp->whole()) return {};
  for (const std::size_t fcs : {std::size_t{0}, kFcsSize}) {
    const auto time = trailer_time(source_, ethernet, udp, fcs);
    if (time && last_ && abs(*time - *last_) <= (udp != nullptr ? 2s : 3600s)) return time;
  }
  // Other frames give no proof of a trailer, so they count only once it is known what the time is.
  if (udp == nullptr) return {};
  return trailer_time(source_, ethernet, udp, ends_with_fcs(ethernet) ? kFcsSize : 0);
}

std::optional<CaptureTime> FrameStamps::read(const Frame& frame, Carries carries, const Datagram& datagram) {
  const Wrapping& wrapping = datagram.wrapping;
  if (source_ == TimeSource::capture) return frame.time;
  if (source_ == TimeSource::arista) return read_arista(wrapping.arista, frame.time);
  if (source_ == TimeSource::erspan) return read_erspan(wrapping.erspan, frame.time);
  const Datagram* udp = carries == Carries::udp ? &datagram : nullptr;
  auto time = wrapping.ethernet.empty() ? std::nullopt : read_trailer(wrapping.ethernet, udp);
  if (!time && wrapping.tunnels > 0 && frame.link == LinkType::ethernet)
    time = read_trailer(frame.bytes, udp);
  if (time) last_ = time;
  return time;
}

TimeSource stamp_in(const Frame& frame, const Datagram& datagram) {
  const Wrapping& wrapping = datagram.wrapping;
  if (read_arista(wrapping.arista, frame.time)) return TimeSource::arista;
  if (read_erspan(wrapping.erspan, frame.time)) return TimeSource::erspan;
  for (const TimeSource source : {TimeSource::metamako, TimeSource::exablaze}) {
    const auto time = FrameStamps(source).read(frame, Carries::udp, datagram);
    if (time && abs(*time - frame.time) < 24h) return source;
  }
  return TimeSource::capture;
}

}  // namespace ancscope
