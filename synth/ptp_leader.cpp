#include "synth/ptp_leader.hpp"

#include <random>

namespace ancscope::synth {
namespace {

Packet ptp_packet(const PtpLeader& leader, int type, int sequence, std::int64_t time, std::int64_t origin,
                  std::int64_t correction) {
  Packet packet;
  packet.time = time;
  packet.body = leader.layer2 ? Packet::Body::layer2_ptp : Packet::Body::raw_udp;
  packet.flow =
      type == 0 ? flow_of("192.0.2.1:319", "224.0.1.129:319") : flow_of("192.0.2.1:320", "224.0.1.129:320");
  const bool announce = type == 11;
  Buffer& bytes = packet.raw;
  put(bytes, static_cast<unsigned>(type) << 24 | 0x020000 | (announce ? 64 : 44), 4);
  put(bytes, static_cast<unsigned>(leader.domain) << 8, 2);
  put(bytes,
      announce ? (leader.traceable ? 0x10U : 0) | (leader.ptp_timescale ? 8U : 0) |
                     (leader.utc_offset_valid ? 4U : 0)
      : type == 0 && leader.two_step ? 0x200
                                     : 0,
      2);
  put(bytes, static_cast<std::uint64_t>(correction) << 16, 8);
  put(bytes, 0, 4);
  put(bytes, leader.identity, 8);
  put(bytes, 0x10000U | static_cast<unsigned>(sequence & 0xFFFF), 4);
  put(bytes, static_cast<unsigned>(announce ? leader.log_announce_interval : leader.log_sync_interval) & 0xFF,
      2);
  put(bytes, static_cast<std::uint64_t>(origin / kNanosPerSecond), 6);
  put(bytes, static_cast<std::uint64_t>(origin % kNanosPerSecond), 4);
  if (!announce) return packet;
  put(bytes, static_cast<unsigned>(leader.utc_offset), 2);
  put(bytes, 0x80, 2);
  put(bytes, static_cast<unsigned>(leader.clock_class), 1);
  put(bytes, from_hex("21 4E5D 80"));
  put(bytes, leader.grandmaster != 0 ? leader.grandmaster : leader.identity, 8);
  put(bytes, leader.grandmaster != 0 ? 0x120 : 0x20, 3);
  return packet;
}

// ST 2059-2 6.12, in the last packet or after it.
void add_metadata(const PtpLeader& leader, Capture& capture) {
  if (!leader.metadata_in_announce) {
    capture.push_back(ptp_packet(leader, 13, 0, capture.back().time + 10'000, 0, 0));
    capture.back().raw.resize(34);
    put(capture.back().raw, from_hex("FFFFFFFFFFFFFFFF FFFF 00 00 03 00"));
  }
  Buffer& bytes = capture.back().raw;
  put(bytes, from_hex(leader.metadata_in_announce ? "0008 0008 00005EFFFE005301 4000 0030 6897E8 000002"
                                                  : "0003 0030 6897E8 000001"));
  put(bytes, leader.metadata);
  bytes[3] = static_cast<std::uint8_t>(bytes.size());
}

// One exchange by which a follower measures the path, with its request passing the capture point at `time`.
void add_delay_exchange(const PtpLeader& leader, int sequence, std::int64_t time, Capture& capture) {
  constexpr std::int64_t kTurnaround = 250'000;
  PtpLeader follower = leader;
  follower.identity = 0xF0110;
  const bool peer = leader.delay_mechanism != 'e';
  const auto add = [&](const PtpLeader& from, int type, std::int64_t at, std::int64_t timestamp,
                       std::int64_t correction) {
    Packet& packet = capture.emplace_back(ptp_packet(from, type, sequence, at, timestamp, correction));
    if (type == 1) return;
    put(packet.raw, follower.identity, 8);
    put(packet.raw, 1, 2);
    packet.raw[3] = 54;
    packet.raw[6] = type == 3 && leader.delay_mechanism == 'p' ? 2 : 0;
  };
  const std::int64_t residence = peer ? 0 : leader.residence;
  const std::int64_t received = time + leader.path_delay + residence + leader.error;
  const std::int64_t back = time + 2 * leader.path_delay + residence + kTurnaround;
  // A transparent clock before the capture point has added to the request's correction already.
  add(follower, peer ? 2 : 1, time, 0, peer ? 0 : 700);
  if (leader.delay_mechanism == 'e') add(leader, 9, back, received, 700 + residence);
  if (leader.delay_mechanism == 'q') add(leader, 3, back, 0, kTurnaround);
  if (leader.delay_mechanism != 'p') return;
  add(leader, 3, back, received, 0);
  add(leader, 10, back + 60'000, received + kTurnaround, 0);
}

}  // namespace

void PtpLeader::add_sync(int sequence, std::int64_t sent, std::int64_t jitter_now, Capture& capture) const {
  const std::int64_t seen = sent + path_delay + residence + jitter_now;
  // Two-step shares the correction between the two messages.
  capture.push_back(ptp_packet(*this, 0, sequence, seen, two_step ? 0 : sent + error,
                               two_step ? residence / 4 : residence));
  if (two_step)
    capture.push_back(ptp_packet(*this, 8, sequence, seen + 80'000, sent + error, residence - residence / 4));
  if (delay_mechanism != 0) add_delay_exchange(*this, sequence, seen + 41'234'567, capture);
  if (sequence % syncs_per_announce != 0 || !announces) return;
  capture.push_back(ptp_packet(*this, 11, sequence / syncs_per_announce, seen + 200'000, 0, 0));
  if (!metadata.empty()) add_metadata(*this, capture);
}

Capture PtpLeader::packets(const Capture& streams) const {
  std::mt19937 random(static_cast<unsigned>(domain));
  Capture capture;
  int sequence = 0;
  for (std::int64_t sent = streams.front().time - sync_interval - 7'000'000;
       sent < streams.back().time + 2 * sync_interval; sent += sync_interval)
    add_sync(sequence++, sent,
             static_cast<std::int64_t>(random() % static_cast<std::uint64_t>(2 * jitter + 1)) - jitter,
             capture);
  return capture;
}

Buffer smpte_metadata(int lock, int flags, std::int64_t local_offset, std::int64_t previous_jam) {
  Buffer value = from_hex("00007530 000003E9");
  put(value, static_cast<unsigned>(lock << 8 | flags), 2);
  put(value, static_cast<std::uint32_t>(local_offset), 4);
  value.resize(value.size() + 4 + 6 + 6);
  put(value, static_cast<std::uint64_t>(previous_jam), 6);
  put(value, static_cast<std::uint32_t>(local_offset), 4);
  put(value, 0, 2);
  return value;
}

}  // namespace ancscope::synth
