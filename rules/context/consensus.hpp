// The senders' consensus on the time, which stands in for a clock that the capture lacks.
//
// A flow that conforms arrives within a known time of its timestamps. So each flow says how wrong the capture
// clock is, to within that time: its vote is an interval. If all conform, the intervals share a point. Where
// most devices share one and a stream's interval misses them all, no error of the capture clock fits both,
// and that stream is the odd one out. Two that disagree show nothing of who is right.
#pragma once

#include <span>
#include <vector>

#include "core/net/address.hpp"
#include "core/time.hpp"

namespace ancscope {

enum class Standing : std::uint8_t { unknown, agrees, odd };

struct Vote {
  IpAddress device;
  // The errors of the capture clock under which the flow conforms, from any origin that all votes share.
  Duration least{};
  Duration most{};
  // Video and audio are not judged here, and may have a clock of their own. They count only for or against a
  // stream.
  bool is_stream = true;
};

struct Opinion {
  Standing standing = Standing::unknown;
  // For an odd one: how many devices are against it, and how far its timestamps are behind theirs, at least.
  std::size_t against = 0;
  Duration behind{};
};

// One for each vote.
std::vector<Opinion> weigh_votes(std::span<const Vote> votes);

}  // namespace ancscope
