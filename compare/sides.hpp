// The two sides of a comparison.
#pragma once

#include <cstdint>
#include <string_view>

namespace ancscope {

enum class Side : std::uint8_t { before, after };

constexpr Side kSides[] = {Side::before, Side::after};

constexpr Side opposite(Side side) { return side == Side::before ? Side::after : Side::before; }
constexpr std::string_view to_text(Side side) { return side == Side::before ? "before" : "after"; }

template <class T>
struct Both {
  T before = T();
  T after = T();

  T& operator[](Side side) { return side == Side::before ? before : after; }
  const T& operator[](Side side) const { return side == Side::before ? before : after; }
};

// What became of something that a side carries.
enum class Outcome : std::uint8_t {
  // The other capture had not begun, or had ended.
  outside,
  matched,
  // The other side does not show it, but lost packets or a cut may be why.
  unproved,
  added,
  altered,
  missing,
};

constexpr std::string_view to_text(Outcome outcome) {
  constexpr std::string_view kNames[] = {"outside", "matched", "unproved", "added", "altered", "missing"};
  return kNames[static_cast<std::size_t>(outcome)];
}

}  // namespace ancscope
