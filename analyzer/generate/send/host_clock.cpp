#include "analyzer/generate/send/host_clock.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

// Two clocks that are read further apart than this were not read together: the thread was held up between.
constexpr Duration kReadTogether = 100us;
constexpr int kMostClockReads = 10;

std::int64_t nanoseconds_on(clockid_t id) {
  timespec time{};
  clock_gettime(id, &time);
  return time.tv_sec * kNanosPerSecond + time.tv_nsec;
}

// In seconds. It is 0 until a program such as phc2sys or chronyd sets it.
std::int64_t kernel_tai_offset() {
  const std::int64_t system = nanoseconds_on(CLOCK_REALTIME);
  return std::max<std::int64_t>(round_div(nanoseconds_on(CLOCK_TAI) - system, kNanosPerSecond), 0);
}

}  // namespace

HostClock::HostClock(const std::string& base) {
  const bool automatic = equal_ignoring_case(base, "auto");
  if (equal_ignoring_case(base, "tai")) {
    description_ = "the system clock as it is";
  } else if (!automatic && !equal_ignoring_case(base, "utc")) {
    throw InputError(fmt::format("--clock is '{}', but must be one of auto, tai, utc", base));
  } else if (const std::int64_t known = kernel_tai_offset(); automatic && known != 0) {
    id_ = CLOCK_TAI;
    description_ = fmt::format("the kernel's TAI clock, which is the system clock plus {} s", known);
  } else {
    offset_ = kDefaultUtcOffset;
    description_ = fmt::format("the system clock plus {} s{}", offset_ / 1s,
                               automatic ? ", since the kernel has no TAI offset" : "");
  }
}

std::int64_t HostClock::now() const { return nanoseconds_on(id_) + offset_.count(); }

ClockReading HostClock::read() const {
  for (int reads = 1;; ++reads) {
    const std::int64_t before = nanoseconds_on(CLOCK_BOOTTIME), time = now();
    if (Duration{nanoseconds_on(CLOCK_BOOTTIME) - before} < kReadTogether || reads == kMostClockReads)
      return {time, Duration{time - before}};
  }
}

}  // namespace ancscope
