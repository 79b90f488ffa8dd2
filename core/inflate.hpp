// Unzipping in memory, with a limit on the result.
#pragma once

#include <string>

#include "core/bytes.hpp"

namespace ancscope {

struct Inflated {
  enum class Status : std::uint8_t { ok, corrupt, too_large };

  Status status = Status::ok;
  // What could be read, whatever the status.
  std::string data;
};

// Takes gzip or zlib.
Inflated inflate_bytes(Bytes zipped, std::size_t limit);

}  // namespace ancscope
