// One destination, as its senders take turns.
//
// A controller may switch a destination from one sender to another and back. The first sender then shows a
// gap, in its sequence numbers or in its frames, that is neither loss nor a missed keep-alive. Such a switch
// has two marks: the sender was away for longer than it usually leaves between packets, and another began a
// spell as it left. Senders that run at once lack the second mark, since the other's spell began long before.
#pragma once

#include <optional>
#include <vector>

#include "rules/intake/stream_summary.hpp"

namespace ancscope {

struct Flow;

// The time for which one sender, which is one SSRC of a stream, has its destination.
class Spell {
 public:
  explicit Spell(const StreamSummary& stream) : stream_(&stream), kind_(stream.kind) {}

  // For each packet that brings the sender's numbers on. `follows` says that none is missing before it.
  void add(CaptureTime time, std::uint32_t timestamp, bool follows) {
    const Duration interval = interval_to(time, timestamp);
    if (interval > usual_ && follows && interval <= longest_pause(kind_)) usual_ = interval;
    last_ = time;
    timestamp_ = timestamp;
  }

  // For its first packet, and its first after a switch.
  void begin(CaptureTime time);
  // Whether another sender began a spell as this one left.
  bool was_succeeded() const;
  const StreamSummary& stream() const { return *stream_; }

 private:
  friend class Destination;

  // The timestamps of ST 2110-40 are free of the jitter of arrival. Those of ST 2110-41 may mean anything.
  Duration interval_to(CaptureTime time, std::uint32_t timestamp) const {
    // One tick, rounded, which spares each packet a division.
    constexpr Duration kTick = to_duration(Ticks{1});
    return kind_ == StreamKind::anc ? wrapped_difference(timestamp, timestamp_) * kTick : time - last_;
  }

  const StreamSummary* stream_;
  StreamKind kind_;
  std::uint32_t timestamp_ = 0;
  CaptureTime last_;
  // The longest interval between its packets that was no pause; 0 until it has shown one.
  Duration usual_{};
  // When its first spell began, and its present one.
  std::optional<CaptureTime> first_;
  CaptureTime since_;
  // The `since_` of the last sender to have sent straight after this one.
  std::optional<CaptureTime> successor_since_;
};

class Destination {
 public:
  // That of the last packet, or null.
  const Spell* holder() const { return holder_; }
  // Whether a packet of a sender that is not the holder ends a switch away from that sender.
  bool switches_back(const Spell& sender, CaptureTime time, std::uint32_t timestamp, bool follows) const;
  // For each packet of a sender that is not the holder.
  void pass_to(Spell& sender, const Stamp& stamp);
  // The last time that nothing came for longer than longest_pause() between one sender and the next.
  const Vacancy& last_vacancy() const { return last_vacancy_; }

  // A flow that sent to it last, and has yet to be recognised as a stream; or null.
  Flow* newcomer = nullptr;
  // The places in the capture whose packets are judged apart from the rest: each a capture point above a
  // Datagram::path. The first of them gives observation 1 of each stream.
  std::vector<std::uint64_t> places_apart;

 private:
  Spell* holder_ = nullptr;
  Vacancy last_vacancy_;
};

}  // namespace ancscope
