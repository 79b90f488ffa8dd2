// The two statistics that the host model uses.
#pragma once

#include <cstdint>
#include <vector>

namespace ancscope {

// The value that this share of `values` is below. There must be some.
double quantile(std::vector<double> values, double share);

// So many of so many.
struct Share {
  std::uint64_t some = 0;
  std::uint64_t all = 0;

  double value() const { return all == 0 ? 0 : static_cast<double>(some) / static_cast<double>(all); }
};

// How unlikely it is that two shares differ so much by chance, as the G of a likelihood-ratio test. Chance
// passes 16 about once in 15,000 times, and 30 less than once in ten million.
double surprise_of(Share one, Share other);

}  // namespace ancscope
