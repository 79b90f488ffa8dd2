// A progress bar on standard error, which appears only once the work has taken a while.
#pragma once

#include <fmt/format.h>

#include <chrono>
#include <cstdint>
#include <cstdio>

namespace ancscope {

class Progress {
 public:
  explicit Progress(bool enabled) : enabled_(enabled) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    if (drawn_) std::fputs("\r\x1B[K", stderr);
  }

  bool is_due() const { return enabled_ && std::chrono::steady_clock::now() >= next_; }

  // `total` is 0 when the size is not known.
  void update(std::uint64_t packets, std::uint64_t bytes, std::uint64_t total) {
    if (!is_due()) return;
    next_ = std::chrono::steady_clock::now() + std::chrono::milliseconds{100};
    drawn_ = true;
    const std::uint64_t percent = total == 0 ? 0 : std::min<std::uint64_t>(100 * bytes / total, 100);
    const std::string bar =
        total == 0 ? "" : fmt::format("[{:<25}] {:>3}%  ", std::string(percent / 4, '#'), percent);
    std::fputs(fmt::format("\r{}{} packets, {} MB\x1B[K", bar, packets, bytes / 1'000'000).c_str(), stderr);
  }

 private:
  bool enabled_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point next_ =
      std::chrono::steady_clock::now() + std::chrono::milliseconds{500};
};

}  // namespace ancscope
