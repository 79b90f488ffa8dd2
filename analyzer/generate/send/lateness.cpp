#include "analyzer/generate/send/lateness.hpp"

namespace ancscope {

void Lateness::add(Duration late) {
  auto digits =
      static_cast<std::size_t>(std::chrono::ceil<std::chrono::microseconds>(std::max(late, 0ns)).count());
  std::size_t decade = 0;
  for (; digits >= kInADecade; ++decade) digits = (digits + 9) / 10;
  ++counts_.at(decade).at(digits);
  ++count_;
  worst_ = std::max(worst_, late);
}

Duration Lateness::percentile(unsigned percent) const {
  std::uint64_t seen = 0;
  Duration unit = 1us;
  for (const auto& decade : counts_) {
    for (std::size_t digits = 0; digits < kInADecade; ++digits) {
      seen += decade.at(digits);
      if (seen * 100 >= count_ * percent) return std::min(unit * static_cast<std::int64_t>(digits), worst_);
    }
    unit *= 10;
  }
  return worst_;
}

}  // namespace ancscope
