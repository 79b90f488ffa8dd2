// The terminal report that fits on one screen: the problems, a row for each stream, and the verdict.
#include "core/text.hpp"
#include "reports/phrases.hpp"
#include "reports/text_page.hpp"

namespace ancscope {
namespace {

// So that even a plant of hundreds of streams fits on two screens.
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
  ShortWriter(const Report& report, bool colour) : report_(report), result_(report.result), page_(colour) {}

  std::string write() {
    page_.wrapped("", opening_text(report_));
    if (const std::string stamps = stamps_text(result_); !stamps.empty()) page_.wrapped("", stamps);
    if (report_.settings.profile.name != "default")
      page_.wrapped("", "The profile is " + report_.settings.profile.name + ".");
    page_.problems(result_.problems.size(), [&](std::size_t index) {
      return wording_of(result_.problems[index], result_, report_.settings.time_zone);
    });
    write_streams();
    page_.blank_line();
    if (const std::string hint = legacy_hint(result_); !hint.empty()) page_.wrapped("", hint);
    page_.line(closing_hint(), TextPage::kFaint);
    return page_.finish(result_.verdict, verdict_text(result_));
  }

 private:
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
    page_.line(fmt::format("And {}, {}.", counted(passing + others, "more stream"),
                           others == 0 ? "which passed" : fmt::format("of which {} passed", passing)));
  }

  void write_table(const std::vector<StreamRow>& rows) {
    constexpr std::size_t kCarries = 3;
    TextTable table;
    table.rows.push_back({{"Stream"}, {"Result"}, {"Format"}, {"Carries"}, {"Timing"}});
    for (const StreamRow& row : rows)
      table.rows.push_back({{row.name},
                            {std::string(to_text(row.verdict)), Paint::code_of(row.verdict)},
                            {row.format},
                            {},
                            {row.timing}});
    std::size_t taken = 0;
    for (std::size_t column = 0; column < table.rows.front().size(); ++column)
      taken += column == kCarries ? 0 : table.width_of(column) + TextTable::kGutter;
    const std::size_t room =
        std::max(TextPage::kWidth - std::min(taken, TextPage::kWidth), kNarrowestCarries);
    for (std::size_t i = 0; i < rows.size(); ++i)
      table.rows[i + 1][kCarries].text = fitted_list(rows[i].carries, room);
    page_.blank_line();
    page_.table(table);
  }

  // With no stream to show, what is there instead helps to find it.
  void write_other_flows() {
    if (result_.other_flows.empty()) return;
    page_.blank_line();
    page_.line("The capture has:");
    for (const OtherFlow& flow : first_few(result_.other_flows, kMostStreamRows))
      page_.line(
          fmt::format("  {:<24} {}, {}", flow.destination, kind_text(flow), counted(flow.packets, "packet")));
    if (result_.other_flows.size() > kMostStreamRows)
      page_.line(fmt::format("  and {} more", result_.other_flows.size() - kMostStreamRows));
  }

  std::string closing_hint() const {
    const bool lacks_sdp =
        std::ranges::any_of(result_.streams, [](const StreamResult& s) { return s.sdp.empty(); });
    return std::string("For every measurement, add --details.") +
           (lacks_sdp ? " To check the streams against their SDP, add --sdp." : "");
  }

  const Report& report_;
  const Result& result_;
  TextPage page_;
};

}  // namespace

std::string short_report(const Report& report, bool colour) { return ShortWriter(report, colour).write(); }

}  // namespace ancscope
