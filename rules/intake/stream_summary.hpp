// What the first stage hands on about one stream, beside its records in the journal.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/payloads/link_choice.hpp"
#include "rules/intake/format_evidence.hpp"
#include "rules/intake/layouts.hpp"
#include "rules/intake/stream_story.hpp"
#include "rules/intake/timestamp_samples.hpp"
#include "rules/verdict/tally.hpp"

namespace ancscope {

// One type that a stream carries.
struct ContentEntry {
  ContentType type;
  AncClass anc_class = AncClass::data;
  std::uint8_t block_number = 0;
  // The value of the stream's break counter when the type was last seen whole.
  std::uint32_t breaks_at_last = 0;
  // The same for its gap counter, when the type was last read.
  std::uint32_t gaps_at_last = 0;
  LinkChoice links;
  PayloadDecoder::Carries carries = PayloadDecoder::Carries::values;
  std::unique_ptr<Tracker> tracker;
  // Without one: as plain_form_of_item(), and how many items were looked at for that.
  std::string_view form;
  std::uint8_t glances = 0;
};

struct Contents {
  std::vector<ContentEntry> types;
  // Steps wherever a packet may have gone missing, so that nothing is judged across that point.
  std::uint32_t breaks = 1;
  // Steps only where packets are missing or out of order, so that nothing is read across that point.
  std::uint32_t gaps = 1;
  // Packets of which the capture hides something that would be judged.
  std::uint64_t hidden = 0;
  // There were more types than `types` has room for.
  bool unlisted = false;

  // Nothing was lost or damaged since the type was last seen.
  bool unbroken_since(const ContentEntry& entry) const { return entry.breaks_at_last == breaks; }
};

// Signs that two senders run at once: one carries on, with nothing missing, after a packet from another.
struct Interleaving {
  std::uint64_t count = 0;
  FrameNumber first_frame = 0;

  void note(FrameNumber frame) {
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
  std::uint64_t rtcp = 0;
  // Of another essence, under another SSRC in the same flow.
  std::uint64_t foreign = 0;

  // So many are uncounted that no sequence number of the stream can be believed.
  bool miscounted() const { return uncounted >= 3 && 64 * uncounted >= received; }
};

struct Lifetime {
  Stamp first;
  Stamp last;
  // The least and greatest of its times, which differ from those if the clock went back.
  CaptureTime first_time;
  CaptureTime last_time;
  // The gaps before its sender started anew, and their count.
  Duration paused{};
  std::uint64_t pauses = 0;
};

// One sender of a stream: an SSRC, with its own sequence numbers.
struct alignas(kCacheLine) SenderSummary {
  FormatTracker format;
  // The furthest that a packet has arrived behind the highest sequence number.
  std::int32_t reorder_depth = 0;
};

struct StreamSummary {
  static constexpr std::size_t kSenders = 4;

  StreamId id = 0;
  StreamKind kind = StreamKind::anc;
  FlowKey flow;
  // Those that the headers of single packets gave.
  Findings findings;
  // These four, and the format of each sender, are the payload stage's.
  alignas(kCacheLine) Findings payload_findings;
  StreamStory story;
  Layouts layouts;
  Contents contents;
  // Of the first packet.
  alignas(kCacheLine) std::uint32_t ssrc = 0;
  std::uint8_t payload_type = 0;

  PacketCounts packets;
  Lifetime life;
  // By Record::session.
  std::array<std::unique_ptr<SenderSummary>, kSenders> senders;
  Interleaving within_flow;
  Interleaving across_flows;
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
