// Explains each term of the trade once, under the first part of the HTML report that uses it.
#pragma once

#include <set>
#include <string>
#include <string_view>

namespace ancscope {

class Glossary {
 public:
  // The meanings of the terms in `html` that have not been explained yet, or nothing.
  std::string explain(std::string_view html);

 private:
  std::set<std::string_view> explained_;
};

}  // namespace ancscope
