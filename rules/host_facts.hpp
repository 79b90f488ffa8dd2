// What the flows at one capture point show of the host that stamped them. rules/host gathers it, and
// sighting.hpp there explains the terms. An excerpt, which is the file that `annotate` writes, carries it
// along.
#pragma once

#include <array>
#include <vector>

#include "core/net/frame.hpp"

namespace ancscope {

// A sample of the delays with which a host stamped packets, each counted from the least that it showed.
struct DelayProfile {
  // Delays are counted against a ladder of limits. It starts at 16 µs and doubles every four rungs, to 55 ms.
  static constexpr std::size_t kRungs = 48;
  static constexpr Duration kFirstRungs[] = {16us, 19us, 23us, 27us};
  static constexpr Duration rung(std::size_t number) {
    return kFirstRungs[number % 4] * (std::int64_t{1} << number / 4);
  }
  // The first rung that is not below a delay, or else the last.
  static constexpr std::size_t rung_for(Duration delay) {
    std::size_t number = 0;
    while (number + 1 < kRungs && rung(number) < delay) ++number;
    return number;
  }

  std::uint64_t samples = 0;
  // Those that were far out of line with the rest. Each is a hiccup of the host.
  std::uint64_t slow = 0;
  Duration median{};
  // The longest delay that was no hiccup.
  Duration longest_usual{};
  // The most that any packet is taken to have been delayed, which is well beyond the longest that was seen.
  Duration allowance{};
  // How many samples were above each rung.
  std::array<std::uint64_t, kRungs> above{};
};

// A time in which the host, or a path that several senders share, held their packets up or lost them.
struct Interruption {
  // The first packet after it, and that packet's time. The number is 0 in an excerpt.
  PacketNumber frame = 0;
  CaptureTime end;
  Duration length{};
  // How many independent senders it hit.
  std::uint32_t senders = 0;
};

// What time it was by a sender of video or audio: a packet with this timestamp arrived promptly at `time`.
struct TimeOfSender {
  IpAddress sender;
  CaptureTime time;
  std::uint32_t timestamp = 0;
  std::int64_t hertz = 0;
};

struct HostFacts {
  // How many of each are kept. Blackouts are needed to judge loss, while holds are only examples.
  static constexpr std::size_t kMostHolds = 5;
  static constexpr std::size_t kMostBlackouts = 1024;
  static constexpr std::size_t kMostTimes = 32;

  // The stalls or, on a host that stamps in batches, the batches: how many, the longest, and the first few.
  std::uint64_t hold_count = 0;
  Duration longest_hold{};
  std::vector<Interruption> holds;
  // Holding packets is this host's normal way: it stamps them in batches.
  bool stamps_in_batches = false;
  // When it holds one packet, it is seen to hold all those behind it too. It has one receive queue.
  bool keeps_order = false;
  std::uint64_t blackout_count = 0;
  std::vector<Interruption> blackouts;

  // A flow's delays are its sender's and the host's together, so the steadiest flow bounds the host's. Where
  // none is clearly steadier than the middle one, that stands in for it. The steadier half of the flows show
  // how often the host delays a packet. Both are empty with only one sender.
  DelayProfile steadiest;
  DelayProfile steadier_half;

  std::vector<TimeOfSender> times;
};

}  // namespace ancscope
