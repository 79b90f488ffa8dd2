// What the headers of one stream's packets show. The first stage hands it on with the journal.
#pragma once

#include <array>
#include <vector>

#include "rules/intake/payload_summary.hpp"
#include "rules/intake/timestamp_samples.hpp"
#include "rules/verdict/tally.hpp"

namespace ancscope {

// Signs that two senders run at once: one carries on, with nothing missing, after a packet from another.
struct Interleaving {
  std::uint64_t count = 0;
  PacketNumber first_frame = 0;

  void note(PacketNumber frame) {
    if (count++ == 0) first_frame = frame;
  }
  // A handover with a packet or two out of order does this once or twice.
  bool proven() const { return count >= 3; }
};

struct PacketCounts {
  // RTP packets, without the copies that other capture interfaces saw.
  std::uint64_t received = 0;
  // Those copies.
  std::uint64_t copies = 0;
  // By their sequence numbers: with the lost ones, and without duplicates.
  std::uint64_t sent = 0;
  // Those that broke rtp.sequence.
  std::uint64_t uncounted = 0;
  std::uint64_t cut = 0;
  // Of those, the ones that their own IP header cuts.
  std::uint64_t cut_by_ip = 0;
  bool cut_by_tunnel = false;
  // Offload had joined them to one before.
  std::uint64_t joined = 0;
  // Their UDP checksum was left for a network card to finish.
  std::uint64_t unfinished_checksums = 0;
  std::uint64_t rtcp = 0;
  // Of another essence, under another SSRC in the same flow.
  std::uint64_t foreign = 0;
  std::size_t largest_udp_length = 0;

  // So many are uncounted that no sequence number of the stream can be believed.
  bool miscounted() const { return uncounted >= 3 && 64 * uncounted >= received; }
};

// A time in which no sender had a destination.
struct Vacancy {
  Duration length{};
  // The packet that ended it.
  PacketNumber end = 0;
};

struct Lifetime {
  Stamp first;
  Stamp last;
  // The least and greatest of its times, which differ from those if the clock went back.
  CaptureTime first_time;
  CaptureTime last_time;
  // The gaps before its sender started anew or came back, and their count.
  Duration paused{};
  std::uint64_t pauses = 0;
};

struct StreamSummary {
  StreamId id = 0;
  StreamKind kind = StreamKind::anc;
  FlowKey flow;
  // Those that the headers of single packets gave.
  Findings findings;
  // What the payload stage gathers, for the stages that follow it.
  const PayloadSummary& payload;
  // Of the first packet.
  std::uint32_t ssrc = 0;
  std::uint8_t payload_type = 0;

  PacketCounts packets;
  Lifetime life;
  // By Record::session: the furthest that a packet has arrived behind the highest sequence number.
  std::array<std::int32_t, kMostSessions> reorder_depths{};
  Interleaving within_flow;
  Interleaving across_flows;
  // Of those that fell while its destination was switched away from it.
  Vacancy longest_vacancy;
  // Usually 0. A capture point whose packets are no copies of the others' has a stream of its own, with the
  // same flow and a higher number here.
  std::size_t observation = 0;
  // For each capture point that saw it.
  std::vector<TimestampSamples> samples;

  std::span<const TimestampSample> samples_at(PointId point) const {
    for (const TimestampSamples& each : samples) {
      if (each.point() == point) return each.all();
    }
    return {};
  }
};

}  // namespace ancscope
