// PTP time, as far as this host knows it.
#pragma once

#include <ctime>

#include "core/time.hpp"

namespace ancscope {

struct ClockReading {
  // PTP time, in nanoseconds.
  std::int64_t time = 0;
  // How far that is ahead of the time since the host started. Only a step of the clock changes it.
  Duration origin{};
};

class HostClock {
 public:
  // `base` is the value of --clock. Throws InputError.
  explicit HostClock(const std::string& base);

  std::int64_t now() const;
  ClockReading read() const;
  // "the system clock plus 37 s", and why.
  const std::string& description() const { return description_; }

 private:
  clockid_t id_ = CLOCK_REALTIME;
  Duration offset_{};
  std::string description_;
};

}  // namespace ancscope
