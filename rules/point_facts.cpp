#include "rules/point_facts.hpp"

#include <fmt/format.h>

#include "core/error.hpp"

namespace ancscope {

void insist_on_interface_limit(std::size_t interfaces) {
  // A capture point is numbered in sixteen bits.
  constexpr std::size_t kMostInterfaces = 65536;
  if (interfaces > kMostInterfaces)
    throw CaptureError(fmt::format("it has over {} interfaces and separate recordings, which is the limit",
                                   kMostInterfaces));
}

}  // namespace ancscope
