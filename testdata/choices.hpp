// A run of choices, read from bytes. A fuzzer steers them by changing the bytes, and a test draws the bytes
// from a seed. Past the end, each choice is 0, so list the plainest alternative first.
#pragma once

#include <initializer_list>

#include "testdata/encoders.hpp"

namespace ancscope::testdata {

class Choices {
 public:
  explicit Choices(Bytes bytes) : cursor_(bytes) {}

  bool used_up() const { return cursor_.left() == 0; }
  bool flag() { return below(2) == 1; }
  // From 0 to `count` - 1. Up to 256 alternatives take one byte, up to 65,536 two, and more take four.
  template <class Number>
  Number below(Number count) {
    const auto alternatives = static_cast<std::uint64_t>(count);
    return static_cast<Number>(cursor_.number(alternatives <= 256     ? 1
                                              : alternatives <= 65536 ? 2
                                                                      : 4) %
                               alternatives);
  }
  template <class T>
  T one_of(std::initializer_list<T> alternatives) {
    return alternatives.begin()[below(alternatives.size())];
  }
  template <class Container>
  const auto& among(const Container& alternatives) {
    return alternatives[below(std::size(alternatives))];
  }
  Buffer bytes(std::size_t count) {
    Buffer chosen(count);
    for (std::uint8_t& byte : chosen) byte = cursor_.u8();
    return chosen;
  }

 private:
  Cursor cursor_;
};

}  // namespace ancscope::testdata
