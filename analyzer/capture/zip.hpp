// The captures in a zip, which libarchive unpacks.
#pragma once

#include "analyzer/capture/supply.hpp"

namespace ancscope {

inline bool begins_zip(Bytes head) {
  return as_text(head).starts_with("PK\3\4") || as_text(head).starts_with("PK\5\6");
}

// The members that are captures or are named as such. These throw InputError if there are none.
std::vector<Supply> captures_in_zip(const std::string& path);
// From a pipe, by way of a temporary file, since a zip keeps its index at the end.
std::vector<Supply> captures_in_zip(ByteSource& bytes, const std::string& name);

}  // namespace ancscope
