// What tells one capture file from any other.
#pragma once

#include <cstdint>
#include <string>

namespace ancscope {

struct FileHash {
  // As the user named it.
  std::string path;
  std::uint64_t size = 0;
  // In lower-case hexadecimal. Empty if the file changed meanwhile, could not be read to its end, or was too
  // large to hash unasked.
  std::string sha256;
};

}  // namespace ancscope
