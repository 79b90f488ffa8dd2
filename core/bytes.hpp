// Views over raw bytes, and the one checked cursor that parsers read through.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

namespace ancscope {

using Bytes = std::span<const std::uint8_t>;

// These readers are unchecked: the caller has already compared the size.
constexpr std::uint16_t be16(Bytes bytes, std::size_t at) {
  const std::uint8_t* p = bytes.data() + at;
  return static_cast<std::uint16_t>(p[0] << 8 | p[1]);
}

constexpr std::uint32_t be32(Bytes bytes, std::size_t at) {
  const std::uint8_t* p = bytes.data() + at;
  return std::uint32_t{p[0]} << 24 | std::uint32_t{p[1]} << 16 | std::uint32_t{p[2]} << 8 | p[3];
}

constexpr std::uint32_t le32(Bytes bytes, std::size_t at) { return __builtin_bswap32(be32(bytes, at)); }

constexpr std::uint64_t be64(Bytes bytes, std::size_t at) {
  std::uint64_t value = 0;
#pragma GCC unroll 8
  for (const std::uint8_t byte : bytes.subspan(at).first<8>()) value = value << 8 | byte;
  return value;
}

// The part of [at, at + count) that exists.
constexpr Bytes slice(Bytes bytes, std::size_t at, std::size_t count = std::dynamic_extent) {
  at = std::min(at, bytes.size());
  return bytes.subspan(at, std::min(count, bytes.size() - at));
}

inline std::string_view as_text(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline Bytes as_bytes(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

// A run of bytes within some larger buffer.
struct Extent {
  std::size_t at = 0;
  std::size_t size = 0;
};

// Reads big-endian values in order. A read past the end gives zero and sets overran().
class Cursor {
 public:
  explicit constexpr Cursor(Bytes bytes, std::size_t at = 0)
      : bytes_(bytes), at_(std::min(at, bytes.size())) {}

  constexpr std::size_t position() const { return at_; }
  constexpr std::size_t left() const { return bytes_.size() - at_; }
  constexpr bool overran() const { return overran_; }
  constexpr Bytes rest() const { return bytes_.subspan(at_); }

  constexpr Bytes take(std::size_t count) {
    if (count > left()) {
      overran_ = true;
      at_ = bytes_.size();
      return {};
    }
    at_ += count;
    return bytes_.subspan(at_ - count, count);
  }

  constexpr std::uint64_t number(std::size_t size) {
    std::uint64_t value = 0;
    for (const std::uint8_t byte : take(size)) value = value << 8 | byte;
    return value;
  }

  constexpr std::uint8_t u8() { return static_cast<std::uint8_t>(number(1)); }
  constexpr std::uint16_t u16() { return static_cast<std::uint16_t>(number(2)); }
  constexpr std::uint32_t u32() { return static_cast<std::uint32_t>(number(4)); }

 private:
  Bytes bytes_;
  std::size_t at_;
  bool overran_ = false;
};

}  // namespace ancscope
