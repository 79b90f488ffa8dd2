#include "rules/host/statistics.hpp"

#include <algorithm>
#include <cmath>

namespace ancscope {
namespace {

double log_likelihood(Share share) {
  const auto term = [&](std::uint64_t count) {
    return count == 0 ? 0 : static_cast<double>(count) * std::log(Share{count, share.all}.value());
  };
  return term(share.some) + term(share.all - share.some);
}

}  // namespace

double quantile(std::vector<double> values, double share) {
  const auto at = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

double surprise_of(Share one, Share other) {
  const Share together{one.some + other.some, one.all + other.all};
  return 2 * (log_likelihood(one) + log_likelihood(other) - log_likelihood(together));
}

}  // namespace ancscope
