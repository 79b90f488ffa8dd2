// Collects the problems of a comparison, and tells each which streams it is about.
#pragma once

#include "compare/comparison.hpp"

namespace ancscope {

// What a problem does to the verdict, and how grave it is.
enum class Gravity : std::uint8_t { note, warning, incomplete, fails };

class ProblemList {
 public:
  explicit ProblemList(Comparison& comparison) : comparison_(comparison) {}

  // The problems that follow are about this one of Comparison::pairs, or about none.
  void about(std::optional<std::size_t> pair) { pair_ = pair; }
  // The reference lasts until the next call.
  ComparedProblem& add(std::string_view cause, Gravity gravity, std::string headline);

  // If the pair has lost or altered the type that this rule is about, adds the rule to that problem and is
  // true.
  bool explains(std::string_view rule_id);

  // "192.0.2.20", the sender of the pair's output.
  std::string device() const;

 private:
  Comparison& comparison_;
  std::optional<std::size_t> pair_;
};

// "2 frames", "2 to 6 frames".
std::string frames_text(FrameRange frames);
// "a, b and 3 more".
std::string some_of(std::vector<std::string> names);

}  // namespace ancscope
