// What the short terminal reports are made of: wrapped text, the problems, tables and the verdict's line.
// All text is made printable here.
#pragma once

#include <functional>

#include "reports/paint.hpp"
#include "reports/problem_phrases.hpp"

namespace ancscope {

struct TextCell {
  std::string text;
  // As Paint takes it, or nothing for plain text.
  std::string_view code{};
};

// The first row holds the heads. All rows have as many cells.
struct TextTable {
  static constexpr std::size_t kGutter = 2;

  std::vector<std::vector<TextCell>> rows;

  std::size_t width_of(std::size_t column) const;
};

class TextPage {
 public:
  static constexpr std::size_t kWidth = 110;
  static constexpr std::string_view kBold = "1", kFaint = "2";

  explicit TextPage(bool colour) : paint_(colour) {}

  void blank_line() { text_ += '\n'; }
  // It is not wrapped.
  void line(std::string_view text, std::string_view code = "");
  // Later lines are indented as far as `lead` is long.
  void wrapped(const std::string& lead, std::string_view text, std::string_view lead_code = kFaint,
               std::string_view code = "");
  // Nothing for no text.
  void field(std::string_view label, const std::string& text);
  // The first few in full, and the headlines of a few more.
  void problems(std::size_t count, const std::function<ProblemWording(std::size_t)>& wording);
  void table(const TextTable& table, std::string_view indent = "");
  // Ends the page with one line, however long, so that a script can take the last.
  std::string finish(Verdict verdict, std::string_view conclusion);

 private:
  std::string painted(std::string_view text, std::string_view code) const;
  void headline(std::size_t index, const Problem& problem, const std::string& after = "");
  void problem_in_full(std::size_t index, const ProblemWording& wording);

  Paint paint_;
  std::string text_;
};

}  // namespace ancscope
