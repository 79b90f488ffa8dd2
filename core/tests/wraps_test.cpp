// Timestamps across more time than 32 bits can count.
#include "core/time.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;

TEST_CASE("the wraps in a silence are told by its length, at any clock rate") {
  constexpr std::uint32_t kEarlier = 0xFFFF0000;
  for (const std::int64_t hertz : {1'000, 44'100, 90'000, 27'000'000, 100'000'000}) {
    for (const std::int64_t seconds : {0, 1, 23'861, 47'722, 400 * 86'400}) {
      const auto later = static_cast<std::uint32_t>(kEarlier + hertz * seconds);
      CHECK(ticks_in_silence(later, kEarlier, seconds * 1s + 3ms, hertz) == hertz * seconds);
    }
  }
  // In a day, two clocks drift apart by 60.48 s at most.
  constexpr auto kDayLater = static_cast<std::uint32_t>(kEarlier + std::int64_t{90'000} * 86'400);
  CHECK(ticks_in_silence(kDayLater, kEarlier, 24h + 60s, 90'000) == 7'776'000'000);
  CHECK_FALSE(ticks_in_silence(kDayLater, kEarlier, 24h + 63s, 90'000));
  CHECK_FALSE(ticks_in_silence(kDayLater, kEarlier, -24h, 90'000));
  CHECK_FALSE(ticks_in_silence(kDayLater, kEarlier, kLatestTime, 100'000'000));
}

TEST_CASE("a step of the capture clock is not taken for wraps of the timestamp") {
  CHECK(step_between(1800, 0, 24h * 400).count() == 1800);
  CHECK(step_between(1800, 0, -24h * 400).count() == 1800);
  CHECK(step_between(1800, 0, kLatestTime).count() == 1800);
  // 2^32 + 1800 ticks are 47721.8788 s.
  CHECK(step_between(1800, 0, 47'721'879ms).count() == 0x100000000 + 1800);
}
