// How late any number of packets were, in fixed memory.
#pragma once

#include <array>

#include "core/time.hpp"

namespace ancscope {

class Lateness {
 public:
  void add(Duration late);

  std::uint64_t count() const { return count_; }
  Duration worst() const { return worst_; }
  // What that share of the packets did not exceed, rounded up to two digits of microseconds.
  Duration percentile(unsigned percent) const;

 private:
  static constexpr std::size_t kInADecade = 100, kDecades = 16;

  // By the power of ten, and then by the first two digits.
  std::array<std::array<std::uint64_t, kInADecade>, kDecades> counts_{};
  std::uint64_t count_ = 0;
  Duration worst_{};
};

}  // namespace ancscope
