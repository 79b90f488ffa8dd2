// One packet as evidence of what the capturing host did. These terms are used throughout the host model:
//
// - A stream is a flow of ST 2110-40 or -41, which is judged. A witness is any flow that keeps to a schedule:
//   a stream, video, audio or the Syncs of PTP.
// - A beat is a packet that stands for its witness's schedule: the first of each timestamp, and some within a
//   picture. Its timestamp says when it was due, and its lag is how much later than that it was stamped.
// - A batch is a run of packets that the host stamped back to back because they were waiting for it.
// - A beat is held if it was overdue when its batch began. That is its sender's doing or the host's.
// - A stall is a batch in which steady senders were held together, which shows that the host did it.
// - A blackout is a silence from which packets of several senders are missing.
#pragma once

#include "core/net/frame.hpp"

namespace ancscope {

// Packets that are stamped no further apart than this are one batch. A host that works off a queue takes a
// few microseconds for each.
constexpr Duration kBackToBack = 50us;
// A packet counts as held from this lag on. Network cards gather interrupts for up to about half as long.
constexpr Duration kLeastHold = 250us;
// A lag is known only to this: an RTP timestamp is rounded to 11 µs, and cards reorder flows by a few more.
constexpr Duration kLagTolerance = 25us;

// A host has worked off a stall within this, and an eighth of the stall's length.
constexpr Duration kCatchUp = 5ms;

constexpr Duration catch_up_after(Duration stall) { return kCatchUp + stall / 8; }

// Longer lags are taken as this, which keeps sums of them in range. Only wild timestamps give one.
constexpr Duration kLongestLag = 1h;

// The number of a source address. Before a block is weighed, each sighting's is replaced by that of its
// device.
using SenderId = std::uint32_t;

struct Sighting {
  PacketNumber frame = 0;
  CaptureTime time;
  // When the first packet of its batch was stamped, whatever flow that was of.
  CaptureTime batch;
  // Its timestamp, with the wraps counted.
  std::int64_t ticks = 0;
  std::uint32_t witness = 0;
  SenderId sender = 0;
  std::uint16_t sequence = 0;
  // How far into its picture it is, in packets. For a stream, a beat has 0, or 1 in the second segment of
  // PsF.
  std::uint16_t place = 0;
  bool is_beat : 1 = false;
  // Only the packets of streams get a Testimony.
  bool of_stream : 1 = false;
  bool of_anc : 1 = false;
  // It follows missing packets, or is its flow's first. So it may not be the first with its timestamp.
  bool after_gap : 1 = false;

  // time_beats() sets these. They mean nothing unless `timed` is set.
  bool timed : 1 = false;
  // Its lag is far above the usual one, and above that of the beats before and after it.
  bool sudden : 1 = false;
  // Its lag differs from that of the beat before by a good part of a hold.
  bool erratic : 1 = false;

  // find_stalls() sets these. It was held; so was a packet of another sender in its batch; and that batch is
  // the end of a stall.
  bool held : 1 = false;
  bool held_with_another : 1 = false;
  bool in_stall : 1 = false;
  // It was overdue, but not held with the rest: a witness that was due after it was stamped before it.
  bool overtaken : 1 = false;
  // It was held, and nothing at all was stamped from when it was due until its batch.
  bool held_in_silence : 1 = false;

  Duration lag{};
  // The median lag of its flow.
  Duration usual_lag{};
  // How much sooner it may really have been due, since even the quickest beats of its flow may have been
  // delayed.
  Duration schedule_doubt{};

  void forget_conclusions() {
    timed = sudden = erratic = held = held_with_another = in_stall = overtaken = held_in_silence = false;
  }
  CaptureTime due() const { return time - lag; }
  // It cannot have arrived before this.
  CaptureTime surely_after() const { return due() - schedule_doubt; }
};

}  // namespace ancscope
