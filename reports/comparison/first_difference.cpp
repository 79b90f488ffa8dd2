#include "reports/comparison/first_difference.hpp"

#include "reports/comparison/wording.hpp"
#include "reports/html_fields.hpp"
#include "reports/html_parts.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

// Of each side. The work of lining them up grows with the square of this.
constexpr std::size_t kMostFieldsLinedUp = 600;
// Fields that differ are shown beyond the first of these, up to the second.
constexpr std::size_t kMostPlainRows = 32, kMostFieldRows = 96;
constexpr std::size_t kMostBytesInACell = 48;

// One side may have none.
using FieldRow = Both<const Node*>;

// Puts the same field of both sides in one row, by the longest sequence of fields that they have in common.
std::vector<FieldRow> line_up(std::span<const Node> before, std::span<const Node> after) {
  const auto is_same_field = [&](std::size_t i, std::size_t j) {
    return before[i].field == after[j].field && before[i].depth == after[j].depth;
  };
  std::vector common(before.size() + 1, std::vector<int>(after.size() + 1));
  for (std::size_t i = before.size(); i-- > 0;) {
    for (std::size_t j = after.size(); j-- > 0;)
      common[i][j] =
          is_same_field(i, j) ? common[i + 1][j + 1] + 1 : std::max(common[i + 1][j], common[i][j + 1]);
  }
  std::vector<FieldRow> rows;
  for (std::size_t i = 0, j = 0; i < before.size() || j < after.size();) {
    const bool has_both = i < before.size() && j < after.size();
    if (has_both && is_same_field(i, j)) {
      rows.push_back({&before[i++], &after[j++]});
    } else if (has_both ? common[i + 1][j] >= common[i][j + 1] : i < before.size()) {
      rows.push_back({&before[i++], nullptr});
    } else {
      rows.push_back({nullptr, &after[j++]});
    }
  }
  return rows;
}

// The summary of a group only repeats its fields.
bool row_differs(const FieldRow& row) {
  if (row.before == nullptr || row.after == nullptr) return true;
  return row.before->field->type != FieldType::group &&
         (row.before->number != row.after->number || row.before->text != row.after->text);
}

// A long run is cut to the part around the first byte that differs.
std::string compared_bytes_html(Bytes bytes, Bytes other) {
  const auto same = static_cast<std::size_t>(std::ranges::mismatch(bytes, other).in1 - bytes.begin());
  const bool are_equal = same == bytes.size() && same == other.size();
  const std::size_t first = are_equal || same < kMostBytesInACell ? 0 : same - kMostBytesInACell / 2;
  const std::size_t end = std::min(bytes.size(), first + kMostBytesInACell);
  std::string html = first > 0 ? "… " : "";
  for (std::size_t i = first; i < end; ++i) {
    const std::string digits = fmt::format("{:02X}", bytes[i]);
    html += (i < other.size() && bytes[i] == other[i] ? digits : "<mark>" + digits + "</mark>") + " ";
  }
  return "<samp>" + html + (end < bytes.size() ? "…" : "") + "</samp>";
}

std::string field_cell_html(const FieldRow& row, Side side, bool is_marked) {
  const Node* node = row[side];
  if (node == nullptr) return is_marked ? "<td class=\"soft\">not there</td>" : "<td></td>";
  const Node* other = row[opposite(side)] != nullptr ? row[opposite(side)] : node;
  if (node->field->type == FieldType::bytes)
    return "<td>" + compared_bytes_html(as_bytes(node->text), as_bytes(other->text)) + "</td>";
  const std::string value = field_value_html(*node);
  return is_marked && !value.empty() ? "<td><mark>" + value + "</mark></td>" : "<td>" + value + "</td>";
}

std::string field_rows_html(const Difference& difference) {
  Both<std::span<const Node>> fields;
  std::size_t left_out = 0;
  for (const Side side : kSides) {
    const auto& specimen = difference.specimens[side];
    if (!specimen) continue;
    fields[side] = first_few(specimen->fields, kMostFieldsLinedUp);
    left_out = std::max(left_out, specimen->fields.size() - fields[side].size());
  }
  const bool has_both = difference.specimens.before && difference.specimens.after;
  std::string html;
  std::size_t shown = 0;
  std::optional<int> top;
  for (const FieldRow& row : line_up(fields.before, fields.after)) {
    const bool is_marked = has_both && row_differs(row);
    if (shown >= (is_marked ? kMostFieldRows : kMostPlainRows)) {
      ++left_out;
      continue;
    }
    ++shown;
    const Node& node = row.before != nullptr ? *row.before : *row.after;
    top = top.value_or(node.depth);
    html += fmt::format(
        "<tr{}>{}{}{}</tr>\n", is_marked ? " class=\"wrong\"" : "", field_label_html(node, node.depth - *top),
        field_cell_html(row, Side::before, is_marked), field_cell_html(row, Side::after, is_marked));
  }
  if (left_out == 0) return html;
  return html + fmt::format("<tr><td colspan=\"3\" class=\"soft\">And {}.</td></tr>\n",
                            counted(left_out, "more field"));
}

// The words of a caption are quoted, which also keeps the glossary from taking them for ours.
std::string summary_cell_html(const Difference& difference, Side side) {
  const auto& specimen = difference.specimens[side];
  if (!specimen) return "<td><mark>Nothing</mark></td>";
  return "<td><q dir=\"auto\">" + escaped(specimen->summary) + "</q></td>";
}

}  // namespace

std::string first_difference_html(const TypeComparison& type, const TimeZone& zone) {
  if (!type.first_difference) return {};
  const Difference& difference = *type.first_difference;
  std::string places, summaries;
  for (const Side side : kSides) {
    const std::string place = place_text(difference.places[side], zone);
    places += "<td>" + escaped(difference.specimens[side] ? place : "It would be near " + place) + "</td>";
    summaries += summary_cell_html(difference, side);
  }
  const std::string fields = field_rows_html(difference);
  const std::string_view note = difference.outcome == Outcome::missing ? "The output lacks this."
                                : difference.outcome == Outcome::added ? "Only the output has this."
                                : fields.empty()                       ? "The output altered this."
                                                 : "The output altered this. The fields that differ are "
                                                   "boxed, but a new counter or checksum alone is no change.";
  return html::figure(
      "difference", "The first difference in " + type.name, note,
      fmt::format(
          "<table class=\"fields\"><thead><tr><td></td><th scope=\"col\">Before</th><th "
          "scope=\"col\">After</th></tr></thead>\n"
          "<tr><th scope=\"row\">Where</th>{}</tr>\n<tr><th scope=\"row\">What</th>{}</tr>\n{}</table>\n",
          places, summaries, fields));
}

}  // namespace ancscope
