#include "core/net/time_source.hpp"

#include <zlib.h>

#include "core/net/erspan_time.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kTrailerSize = 12;
constexpr std::size_t kFcsSize = 4;
// Hosts stamp in steps of a microsecond or less, so a switch with longer steps is not recommended.
constexpr Duration kCoarsestAdvised = 1us;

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

bool ends_with_fcs(Bytes bytes) {
  if (bytes.size() < kFcsSize) return false;
  return crc32(0, bytes.data(), static_cast<uInt>(bytes.size() - kFcsSize)) ==
         le32(bytes, bytes.size() - kFcsSize);
}

// Where the frame as it was sent ends: after the datagram or the padding, and the original FCS. The datagram
// must be one that was found in this frame.
std::size_t sent_size_of(Bytes ethernet, const Datagram* udp) {
  const std::size_t end = udp != nullptr ? offset_in(ethernet, udp->payload) + udp->payload.size() : 0;
  return std::max<std::size_t>(end, 60) + kFcsSize;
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

std::optional<CaptureTime> FrameStamps::read(const CapturedFrame& frame, Carries carries,
                                             const Datagram& datagram) {
  const Wrapping& wrapping = datagram.wrapping;
  if (source_ == TimeSource::capture) return frame.time;
  if (source_ == TimeSource::arista) return read_arista(wrapping.arista, frame.time);
  if (source_ == TimeSource::erspan) {
    const auto stamp = read_erspan_time(wrapping.erspan, frame.time);
    if (!stamp) return {};
    resolution_ = stamp->resolution;
    return stamp->time;
  }
  const Datagram* udp = carries == Carries::udp ? &datagram : nullptr;
  auto time = wrapping.ethernet.empty() ? std::nullopt : read_trailer(wrapping.ethernet, udp);
  if (!time && wrapping.tunnels > 0 && frame.link == LinkType::ethernet)
    time = read_trailer(frame.bytes, udp);
  if (time) last_ = time;
  return time;
}

TimeSource stamp_in(const CapturedFrame& frame, const Datagram& datagram) {
  const Wrapping& wrapping = datagram.wrapping;
  if (read_arista(wrapping.arista, frame.time)) return TimeSource::arista;
  const auto erspan = read_erspan_time(wrapping.erspan, frame.time);
  if (erspan && erspan->resolution <= kCoarsestAdvised) return TimeSource::erspan;
  for (const TimeSource source : {TimeSource::metamako, TimeSource::exablaze}) {
    const auto time = FrameStamps(source).read(frame, Carries::udp, datagram);
    if (time && abs(*time - frame.time) < 24h) return source;
  }
  return TimeSource::capture;
}

}  // namespace ancscope
