// Views over raw bytes, and the one checked cursor that parsers read through.
//
// A view is a std::span, and a smaller one is cut from it with slice(), a Cursor or the span's own functions.
// The library's assertions stop the program at a read outside a view; CMakeLists.txt says where a release has
// them. The few places that use a bare pointer state their precondition with assert(). The sanitizer and fuzz
// builds check both everywhere.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

namespace ancscope {

using Bytes = std::span<const std::uint8_t>;

// The `Size` bytes from `at` on. They must be there, as for each of the readers below: compare the size
// first.
template <std::size_t Size>
constexpr std::span<const std::uint8_t, Size> bytes_at(Bytes bytes, std::size_t at) {
  assert(at <= bytes.size() && bytes.size() - at >= Size);
  return bytes.subspan(at).first<Size>();
}

constexpr std::uint16_t be16(Bytes bytes, std::size_t at) {
  const auto p = bytes_at<2>(bytes, at);
  return static_cast<std::uint16_t>(p[0] << 8 | p[1]);
}

constexpr std::uint32_t be32(Bytes bytes, std::size_t at) {
  const auto p = bytes_at<4>(bytes, at);
  return std::uint32_t{p[0]} << 24 | std::uint32_t{p[1]} << 16 | std::uint32_t{p[2]} << 8 | p[3];
}

constexpr std::uint32_t le32(Bytes bytes, std::size_t at) { return __builtin_bswap32(be32(bytes, at)); }

constexpr std::uint64_t be64(Bytes bytes, std::size_t at) {
  std::uint64_t value = 0;
#pragma GCC unroll 8
  for (const std::uint8_t byte : bytes_at<8>(bytes, at)) value = value << 8 | byte;
  return value;
}

// A value as this processor holds it in memory.
template <class T>
requires std::is_trivially_copyable_v<T> T read_native(Bytes bytes, std::size_t at) {
  T value;
  std::memcpy(&value, bytes_at<sizeof(T)>(bytes, at).data(), sizeof(T));
  return value;
}

// Copies `from` to the start of `to`, which must have room for it, and returns the rest of `to`.
inline std::span<std::uint8_t> copy_bytes(Bytes from, std::span<std::uint8_t> to) {
  assert(from.size() <= to.size());
  const std::span<std::uint8_t> rest = to.subspan(from.size());
  if (!from.empty()) std::memcpy(to.data(), from.data(), from.size());
  return rest;
}

// The counterpart of read_native(). It returns the rest of `to`.
template <class T>
requires std::is_trivially_copyable_v<T> std::span<std::uint8_t> write_native(const T& value,
                                                                              std::span<std::uint8_t> to) {
  return copy_bytes({reinterpret_cast<const std::uint8_t*>(&value), sizeof(T)}, to);
}

// Where `part` begins in `whole`, of which it must be a view.
constexpr std::size_t offset_in(Bytes whole, Bytes part) {
  assert(part.data() >= whole.data() && part.data() + part.size() <= whole.data() + whole.size());
  return static_cast<std::size_t>(part.data() - whole.data());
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

inline std::span<std::uint8_t> as_writable_bytes(std::string& text) {
  return {reinterpret_cast<std::uint8_t*>(text.data()), text.size()};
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
