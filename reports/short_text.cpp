// The terminal report that fits on one screen: the problems, a row for each stream, and the verdict.
#include "core/text.hpp"
#include "reports/paint.hpp"
#include "reports/phrases.hpp"
#include "reports/problem_phrases.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kScreenWidth = 110;
// So that even a plant of hundreds of streams fits on two screens.
constexpr std::size_t kMostProblemsInFull = 5;
constexpr std::size_t kMostProblemsListed = 12;
constexpr std::size_t kMostStreamRows = 12;
// In columns. Below this, the table grows wider than the screen rather than hide what a stream carries.
constexpr std::size_t kNarrowestCarries = 24;

std::string fitted_list(const std::vector<std::string>& names, std::size_t width) {
  if (names.empty()) return "nothing";
  for (std::size_t shown = std::min(names.size(), width);; --shown) {
    std::string text = join({names.begin(), names.begin() + static_cast<std::ptrdiff_t>(shown)}, ", ");
    if (shown < names.size()) text += fmt::format(", {} more", names.size() - shown);
    if (shown == 1 || count_characters(text) <= width) return text;
  }
}

class ShortWriter {
 public:
  ShortWriter(const Report& report, bool colour) : report_(report), result_(report.result), paint_(colour) {}

  std::string write() {
    write_wrapped("", opening_text(report_));
    if (const std::string stamps = stamps_text(result_); !stamps.empty()) write_wrapped("", stamps);
    if (report_.settings.profile.name != "default")
      write_wrapped("", "The profile is " + report_.settings.profile.name + ".");
    write_problems();
    write_streams();
    out_ += "\n";
    if (const std::string hint = legacy_hint(result_); !hint.empty()) write_wrapped("", hint);
    out_ += paint_(closing_hint(), "2") + "\n";
    out_ += fmt::format("{}  {}\n", paint_.verdict(result_.verdict), printable(verdict_text(result_)));
    return std::move(out_);
  }

 private:
  // Later lines are indented as far as `lead` is long.
  void write_wrapped(const std::string& lead, std::string_view text, std::string_view lead_code = "2",
                     std::string_view code = "") {
    std::string before = lead.empty() ? "" : paint_(lead, lead_code);
    for (const std::string& line : wrap(printable(text), kScreenWidth - lead.size()))
      out_ += std::exchange(before, std::string(lead.size(), ' ')) +
              (code.empty() ? line : paint_(line, code)) + "\n";
  }

  void write_field(std::string_view label, const std::string& text) {
    if (!text.empty()) write_wrapped(fmt::format("   {:<9}", label), text);
  }

  void write_headline(std::size_t index, const std::string& after = "") {
    const Problem& problem = result_.problems[index];
    write_wrapped(fmt::format("{}. {}: ", index + 1, level_text(problem)), problem.headline + after,
                  Paint::code_of(problem.severity, problem.waived), "1");
  }

  void write_problem(std::size_t index) {
    const Problem& problem = result_.problems[index];
    out_ += "\n";
    write_headline(index);
    const std::string streams = streams_text(problem, result_),
                      when = when_text(problem, result_, report_.settings.time_zone);
    write_field("Where:", streams + (streams.empty() || when.empty() ? "" : "; ") + when);
    write_field("Why:", problem.evidence);
    write_field(problem.rules.size() > 1 ? "Rules:" : "Rule:", rules_text(problem, result_));
    if (problem.waived)
      return write_field("Waived:", finding_at(problem.findings.front(), result_).waived.value_or(""));
    write_field("Look at:", std::string(owner_text(problem.owner)));
    write_field("Next:", problem.next_step);
  }

  void write_problems() {
    const std::size_t count = result_.problems.size();
    for (std::size_t i = 0; i < std::min(count, kMostProblemsInFull); ++i) write_problem(i);
    if (count > kMostProblemsInFull) out_ += "\n";
    for (std::size_t i = kMostProblemsInFull; i < std::min(count, kMostProblemsListed); ++i) {
      const std::string streams = streams_text(result_.problems[i], result_);
      write_headline(i, streams.empty() ? "" : " (" + streams + ")");
    }
    if (count > kMostProblemsListed) out_ += fmt::format("And {} more.\n", count - kMostProblemsListed);
    if (count > kMostProblemsInFull) out_ += "--html and --json explain these too.\n";
  }

  void write_streams() {
    std::vector<StreamRow> rows = stream_rows(result_);
    if (rows.empty()) return write_other_flows();
    std::size_t passing = 0, others = 0;
    if (rows.size() > kMostStreamRows) {
      std::ranges::stable_sort(rows, {}, [](const StreamRow& row) {
        return std::pair(-static_cast<int>(row.verdict),
                         row.problems.empty() ? SIZE_MAX : row.problems.front());
      });
      for (const StreamRow& row : std::span(rows).subspan(kMostStreamRows))
        (row.verdict == Verdict::pass ? passing : others) += row.legs.size();
      rows.resize(kMostStreamRows);
    }
    write_table(rows);
    if (passing + others == 0) return;
    out_ += fmt::format("And {}, {}.\n", counted(passing + others, "more stream"),
                        others == 0 ? "which passed" : fmt::format("of which {} passed", passing));
  }

  void write_table(const std::vector<StreamRow>& rows) {
    using Cells = std::array<std::string, 5>;
    constexpr std::size_t kResult = 1, kCarries = 3, kGutter = 2;
    std::vector<Cells> table = {{"Stream", "Result", "Format", "Carries", "Timing"}};
    for (const StreamRow& row : rows)
      table.push_back({row.name, std::string(to_text(row.verdict)), row.format, "", row.timing});
    const auto width_of = [&](std::size_t column) {
      std::size_t width = 0;
      for (const Cells& cells : table) width = std::max(width, count_characters(cells[column]));
      return width;
    };
    std::size_t taken = 0;
    for (std::size_t column = 0; column < table.front().size(); ++column)
      taken += column == kCarries ? 0 : width_of(column) + kGutter;
    const std::size_t room = std::max(kScreenWidth - std::min(taken, kScreenWidth), kNarrowestCarries);
    for (std::size_t i = 0; i < rows.size(); ++i) table[i + 1][kCarries] = fitted_list(rows[i].carries, room);
    out_ += "\n";
    for (std::size_t i = 0; i < table.size(); ++i) {
      for (std::size_t column = 0; column < table[i].size(); ++column) {
        const std::string& cell = table[i][column];
        out_ += i == 0              ? paint_(cell, "2")
                : column == kResult ? paint_(cell, Paint::code_of(rows[i - 1].verdict))
                                    : cell;
        out_ += column + 1 == table[i].size()
                    ? "\n"
                    : std::string(width_of(column) + kGutter - count_characters(cell), ' ');
      }
    }
  }

  // With no stream to show, what is there instead helps to find it.
  void write_other_flows() {
    if (result_.other_flows.empty()) return;
    out_ += "\nThe capture has:\n";
    for (const OtherFlow& flow : first_few(result_.other_flows, kMostStreamRows))
      out_ += fmt::format("  {:<24} {}, {}\n", flow.destination, printable(kind_text(flow)),
                          counted(flow.packets, "packet"));
    if (result_.other_flows.size() > kMostStreamRows)
      out_ += fmt::format("  and {} more\n", result_.other_flows.size() - kMostStreamRows);
  }

  std::string closing_hint() const {
    const bool lacks_sdp =
        std::ranges::any_of(result_.streams, [](const StreamResult& s) { return s.sdp.empty(); });
    return std::string("For every measurement, add --details.") +
           (lacks_sdp ? " To check the streams against their SDP, add --sdp." : "");
  }

  const Report& report_;
  const Result& result_;
  Paint paint_;
  std::string out_;
};

}  // namespace

std::string short_report(const Report& report, bool colour) { return ShortWriter(report, colour).write(); }

}  // namespace ancscope
