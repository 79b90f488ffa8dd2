// SHA-256, from Nettle on Linux and from the system on Windows.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>

namespace ancscope {

class Sha256 {
 public:
  using Digest = std::array<std::uint8_t, 32>;

  Sha256();
  Sha256(const Sha256&) = delete;
  Sha256& operator=(const Sha256&) = delete;
  ~Sha256();

  void add(std::span<const std::uint8_t> bytes);
  // It can be called only once.
  Digest finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ancscope
