// Colour in the terminal.
#pragma once

#include <fmt/format.h>

#include "core/text.hpp"
#include "rules/result.hpp"

namespace ancscope {

class Paint {
 public:
  explicit Paint(bool colour) : colour_(colour) {}

  // `code` holds the parameters of the terminal's SGR sequence, such as "1;31".
  std::string operator()(std::string_view text, std::string_view code) const {
    return colour_ ? fmt::format("\x1B[{}m{}\x1B[0m", code, text) : std::string(text);
  }

  static std::string_view code_of(Verdict verdict) {
    return verdict == Verdict::pass ? "1;32" : verdict == Verdict::fail ? "1;31" : "1;33";
  }
  static std::string_view code_of(Severity severity, bool waived) {
    return waived ? "2" : severity == Severity::error ? "31" : severity == Severity::warning ? "33" : "36";
  }
  std::string verdict(Verdict value) const { return (*this)(upper(to_text(value)), code_of(value)); }

 private:
  bool colour_;
};

}  // namespace ancscope
