// Hints for the processor's cache, where the state of thousands of streams or files does not fit in it.
#pragma once

#include <cstddef>

namespace ancscope {

// The cache fetches this many bytes at a time. What two threads write is kept this far apart, or each write
// would stall the other.
constexpr std::size_t kCacheLine = 64;

// With fewer streams than this, their state does fit.
constexpr std::size_t kManyStreams = 256;

// Starts to fetch what lies at an address. It reads nothing, so any address will do.
[[gnu::always_inline]] inline void prefetch_at(const void* address) {
  __builtin_prefetch(address);
  // GCC would drop each call of a function that does nothing else.
  asm volatile("");
}

// The same for the whole of an object.
template <class T>
[[gnu::always_inline]] inline void prefetch(const T& object) {
  const auto* bytes = reinterpret_cast<const char*>(&object);
  for (std::size_t at = 0; at < sizeof(T); at += kCacheLine) prefetch_at(bytes + at);
  prefetch_at(bytes + sizeof(T) - 1);
}

}  // namespace ancscope
