// A 64-bit hash that is the same on every platform. It tells data apart, and is no defence against forgery.
#pragma once

#include "core/bytes.hpp"

namespace ancscope {

class Fingerprint {
 public:
  constexpr Fingerprint& add(std::uint64_t word) {
    // An odd number near 2^64 divided by the golden ratio spreads each bit over the higher ones.
    value_ = (value_ ^ word) * 0x9E3779B97F4A7C15;
    value_ ^= value_ >> 29;
    return *this;
  }

  constexpr Fingerprint& add(Bytes bytes) {
    std::size_t at = 0;
    for (; at + 8 <= bytes.size(); at += 8) add(be64(bytes, at));
    std::uint64_t rest = bytes.size();
    for (const std::uint8_t byte : bytes.subspan(at)) rest = rest << 8 | byte;
    return add(rest);
  }

  constexpr std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 0x243F6A8885A308D3;
};

}  // namespace ancscope
