#include "reports/text_page.hpp"

#include "reports/phrases.hpp"

namespace ancscope {
namespace {

// So that even a plant of hundreds of streams fits on two screens.
constexpr std::size_t kMostProblemsInFull = 5;
constexpr std::size_t kMostProblemsListed = 12;

}  // namespace

std::size_t TextTable::width_of(std::size_t column) const {
  std::size_t width = 0;
  for (const std::vector<TextCell>& row : rows)
    width = std::max(width, count_characters(printable(row[column].text)));
  return width;
}

std::string TextPage::painted(std::string_view text, std::string_view code) const {
  return code.empty() || text.empty() ? std::string(text) : paint_(text, code);
}

void TextPage::line(std::string_view text, std::string_view code) {
  text_ += painted(printable(text), code) + "\n";
}

void TextPage::wrapped(const std::string& lead, std::string_view text, std::string_view lead_code,
                       std::string_view code) {
  std::string before = painted(lead, lead_code);
  for (const std::string& part : wrap(printable(text), kWidth - lead.size()))
    text_ += std::exchange(before, std::string(lead.size(), ' ')) + painted(part, code) + "\n";
}

void TextPage::field(std::string_view label, const std::string& text) {
  if (!text.empty()) wrapped(fmt::format("   {:<9}", label), text);
}

void TextPage::headline(std::size_t index, const Problem& problem, const std::string& after) {
  wrapped(fmt::format("{}. {}: ", index + 1, level_text(problem)), problem.headline + after,
          Paint::code_of(problem.severity, problem.waived), kBold);
}

void TextPage::problem_in_full(std::size_t index, const ProblemWording& wording) {
  const Problem& problem = wording.problem;
  blank_line();
  headline(index, problem);
  field("Where:", wording.where + (wording.where.empty() || wording.when.empty() ? "" : "; ") + wording.when);
  field("Why:", problem.evidence);
  field(problem.rules.size() > 1 ? "Rules:" : "Rule:", wording.rules);
  if (problem.waived) return field("Waived:", wording.waiver);
  field("Look at:", wording.look_at);
  field("Next:", problem.next_step);
}

void TextPage::problems(std::size_t count, const std::function<ProblemWording(std::size_t)>& wording) {
  for (std::size_t i = 0; i < std::min(count, kMostProblemsInFull); ++i) problem_in_full(i, wording(i));
  if (count <= kMostProblemsInFull) return;
  blank_line();
  for (std::size_t i = kMostProblemsInFull; i < std::min(count, kMostProblemsListed); ++i) {
    const ProblemWording listed = wording(i);
    headline(i, listed.problem, listed.where.empty() ? "" : " (" + listed.where + ")");
  }
  if (count > kMostProblemsListed) line(fmt::format("And {} more.", count - kMostProblemsListed));
  line("--html and --json explain these too.");
}

void TextPage::table(const TextTable& table, std::string_view indent) {
  std::vector<std::size_t> widths(table.rows.front().size());
  for (std::size_t column = 0; column < widths.size(); ++column) widths[column] = table.width_of(column);
  for (const std::vector<TextCell>& row : table.rows) {
    std::string blanks(indent);
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string text = printable(row[column].text);
      if (!text.empty())
        text_ +=
            std::exchange(blanks, {}) + painted(text, &row == table.rows.data() ? kFaint : row[column].code);
      blanks.append(widths[column] + TextTable::kGutter - count_characters(text), ' ');
    }
    blank_line();
  }
}

std::string TextPage::finish(Verdict verdict, std::string_view conclusion) {
  return std::move(text_) + fmt::format("{}  {}\n", paint_.verdict(verdict), printable(conclusion));
}

}  // namespace ancscope
