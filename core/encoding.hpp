// Text files as editors save them.
#pragma once

#include <string>
#include <string_view>

#include "core/bytes.hpp"

namespace ancscope {

struct DecodedText {
  std::string utf8;
  // How it was saved, or nothing if as plain bytes.
  std::string_view encoding;
};

// Drops a byte-order mark, and converts UTF-16 and UTF-32 with or without one.
DecodedText decode_text(Bytes bytes);

}  // namespace ancscope
