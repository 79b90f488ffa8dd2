// What several decoders need.
#pragma once

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "core/payloads/decoder.hpp"
#include "core/text.hpp"

namespace ancscope {

// The sum of all bytes, modulo 256.
inline std::uint8_t byte_sum(Bytes bytes) {
  // Eight at a time, in four 16-bit lanes, which the 255 bytes of an ANC packet cannot overflow.
  constexpr std::uint64_t kEven = 0x00FF00FF00FF00FF;
  const auto lanes_of = [](std::uint64_t word) { return (word & kEven) + (word >> 8 & kEven); };
  if (bytes.size() < 8) return std::accumulate(bytes.begin(), bytes.end(), std::uint8_t{0});
  // The first word gives only the bytes that the others leave over.
  const std::size_t odd = (bytes.size() - 1) % 8 + 1;
  std::uint64_t lanes = lanes_of(be64(bytes, 0) >> (64 - 8 * odd));
  for (std::size_t at = odd; at < bytes.size(); at += 8) lanes += lanes_of(be64(bytes, at));
  return static_cast<std::uint8_t>(lanes * 0x0001000100010001 >> 48);
}

// The last byte that would make the sum zero, where the bytes have `sum`.
inline ShouldBe right_checksum(Bytes bytes, std::uint8_t sum) {
  return {static_cast<std::uint8_t>(bytes.back() - sum)};
}

constexpr bool has_odd_parity(std::uint8_t byte) { return __builtin_parity(byte) != 0; }
// With its top bit set or cleared to that end.
constexpr unsigned with_odd_parity(std::uint8_t byte) { return has_odd_parity(byte) ? byte : byte ^ 0x80U; }

// The length of a KLV item (ST 336). Nothing if it is cut short or has no definite value.
inline std::optional<std::uint64_t> read_ber_length(Cursor& cursor) {
  const std::uint8_t first = cursor.u8();
  if (first == 0x80 || first > 0x88) return {};
  const std::uint64_t length = first < 0x80 ? first : cursor.number(first & 0x7FU);
  return cursor.overran() ? std::nullopt : std::optional(length);
}

// The first few distinct values, for a digest.
template <class T>
class FewValues {
 public:
  void add(const T& value) {
    if (std::ranges::find(values_, value) != values_.end()) return;
    more_ = values_.size() == kMost;
    if (!more_) values_.push_back(value);
  }

  bool empty() const { return values_.empty(); }

  template <class ToText>
  std::string list(ToText to_text) const {
    std::vector<std::string> texts;
    texts.reserve(values_.size() + 1);
    for (const T& value : values_) texts.emplace_back(to_text(value));
    if (more_) texts.emplace_back("...");
    return join(texts, ", ");
  }

 private:
  static constexpr std::size_t kMost = 8;

  std::vector<T> values_;
  bool more_ = false;
};

// Tells of the first value of something, and of each change.
template <class T, class ToText>
void follow_value(std::optional<T>& last, T value, EventKind kind, ToText to_text, PayloadEvents& events) {
  if (last == value) return;
  const std::optional<T> before = std::exchange(last, value);
  if (!events.has_room_for(kind, !before)) return;
  events.happened(
      {kind, before ? fmt::format("{} changes to {}", to_text(*before), to_text(value)) : to_text(value),
       !before});
}

// Follows a counter that should rise by one, to tell a skip from one that never counts.
class CounterWatch {
 public:
  // True if packets were left out before this one. `modulus` is a power of two.
  bool skips(unsigned value, unsigned modulus) {
    const unsigned step = (value - last_) & (modulus - 1);
    const bool skipped = counting_ && step > 1;
    counting_ = known_ && (step == 1 || (step == 0 && counting_));
    known_ = true;
    last_ = value;
    return skipped;
  }
  void reset() { known_ = counting_ = false; }

 private:
  unsigned last_ = 0;
  bool known_ = false;
  bool counting_ = false;
};

// A message being put together from several payloads, within limits on its own size and on that of all such.
class Reassembly {
 public:
  static constexpr std::size_t kLargest = std::size_t{4} << 20;
  static constexpr std::size_t kLargestInAll = std::size_t{16} << 20;

  Reassembly() = default;
  Reassembly(const Reassembly&) = delete;
  Reassembly& operator=(const Reassembly&) = delete;
  ~Reassembly() { clear(); }

  bool open() const { return !frames_.empty(); }
  Bytes bytes() const { return bytes_; }
  std::span<const PacketNumber> frames() const { return frames_; }

  // Past a limit, it reports that, drops the message and returns false.
  bool append(Bytes part, PacketNumber frame, PayloadEvents& events);
  void clear();

 private:
  std::vector<std::uint8_t> bytes_;
  std::vector<PacketNumber> frames_;
  std::size_t charged_ = 0;
};

// A message is past one of the limits of reassembly or unzipping.
extern const PayloadFault too_large_fault;

}  // namespace ancscope
