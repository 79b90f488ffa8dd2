// Random draws that are the same on every system, and the units that they are made in.
#pragma once

#include <cmath>
#include <cstdint>
#include <random>

namespace ancscope::testdata {

constexpr std::int64_t kMicro = 1000;
constexpr std::int64_t kMilli = 1'000'000;

// Without the distributions of the standard library, which differ from one to another.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : random(seed) {}

  double unit() { return (static_cast<double>(random() >> 11) + 0.5) / 0x1p53; }
  bool chance(double share) { return unit() < share; }
  std::int64_t between(std::int64_t low, std::int64_t high) {
    return low + static_cast<std::int64_t>(random() % static_cast<std::uint64_t>(high - low + 1));
  }
  std::int64_t exponential(std::int64_t mean) {
    return std::llround(-std::log(unit()) * static_cast<double>(mean));
  }
  template <class T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[random() % choices.size()];
  }

  std::mt19937_64 random;
};

}  // namespace ancscope::testdata
