#include "analyzer/watch/capture_clock.hpp"

#include "core/net/rtp.hpp"

namespace ancscope {
namespace {

// Packets from several queues and files are out of order by less than this, and a shorter silence raises no
// alarm.
constexpr Duration kLeastClockJump = 1s;
// Every alarm has been raised or given up before a silence is this long, so the rest of it is passed over.
constexpr Duration kLongestSilenceFollowed = 2h;
constexpr std::size_t kMostWaitingPackets = 64, kMostSearched = 20'000;

std::optional<RtpPacket> rtp_in(const CapturedFrame& frame, Datagram& datagram) {
  if (parse_frame(frame.link, frame.bytes, datagram) != Carries::udp || !has_rtp_version(datagram.payload))
    return {};
  const RtpPacket rtp = parse_rtp(datagram.payload, datagram.sent_size());
  return rtp.has_header ? std::optional(rtp) : std::nullopt;
}

}  // namespace

CaptureTime& CaptureClock::origin_of(const CapturedFrame& frame) {
  return origins_.try_emplace(frame.interface, frame.time - watcher_.now()).first->second;
}

void CaptureClock::add(KeptPacket packet) {
  CaptureTime& origin = origin_of(packet.frame);
  const Duration jump = packet.frame.time - origin - watcher_.now();
  if (waiting_.empty() && jump <= kLeastClockJump) {
    if (jump < -kLeastClockJump) origin += jump;
    packet.at = packet.frame.time - origin;
    return watcher_.add(packet);
  }
  waiting_.push_back({packet, {packet.frame.bytes.begin(), packet.frame.bytes.end()}});
  const std::optional<bool> stepped = goes_straight_on(packet.frame);
  if (stepped || waiting_.size() == kMostWaitingPackets) release(stepped.value_or(false));
}

void CaptureClock::flush() {
  while (!waiting_.empty()) release(false);
}

std::optional<bool> CaptureClock::goes_straight_on(const CapturedFrame& frame) const {
  Datagram own, other;
  const std::optional<RtpPacket> rtp = rtp_in(frame, own);
  const PacketHistory::Packets& packets = watcher_.history().packets();
  for (std::size_t back = 1; rtp && back <= std::min(packets.size(), kMostSearched); ++back) {
    const std::optional<RtpPacket> earlier = rtp_in(packets[packets.size() - back].frame, other);
    if (!earlier || other.flow != own.flow) continue;
    return abs(time_between(rtp->timestamp, earlier->timestamp)) <= kLeastClockJump / 2 &&
           rtp->ssrc == earlier->ssrc;
  }
  return {};
}

void CaptureClock::release(bool was_stepped) {
  std::vector<Waiting> packets = std::exchange(waiting_, {});
  for (Waiting& each : packets) each.packet.frame.bytes = each.bytes;
  KeptPacket& first = packets.front().packet;
  CaptureTime& origin = origin_of(first.frame);
  const Duration jump = first.frame.time - origin - watcher_.now();
  origin += was_stepped ? jump : std::max(jump - kLongestSilenceFollowed, 0ns);
  first.at = first.frame.time - origin;
  watcher_.add(first);
  for (const Waiting& each : std::span(packets).subspan(1)) add(each.packet);
}

}  // namespace ancscope
