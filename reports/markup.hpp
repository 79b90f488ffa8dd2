// Text as text, in HTML, SVG and XML.
#pragma once

#include <string>
#include <string_view>

#include "core/text.hpp"

namespace ancscope {

// Safe both between tags and in a quoted attribute.
inline std::string escaped(std::string_view text) {
  std::string result;
  for (const char c : printable(text)) {
    switch (c) {
      case '&': result += "&amp;"; break;
      case '<': result += "&lt;"; break;
      case '>': result += "&gt;"; break;
      case '"': result += "&quot;"; break;
      case '\'': result += "&#39;"; break;
      default: result += c;
    }
  }
  return result;
}

}  // namespace ancscope
