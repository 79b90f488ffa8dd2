#include "reports/html_fields.hpp"

#include <algorithm>

#include "reports/markup.hpp"

namespace ancscope {

std::string field_label_html(const Node& node, int indent) {
  constexpr int kDeepestIndent = 3;
  return fmt::format(R"(<th scope="row"{}>{}</th>)",
                     indent > 0 ? fmt::format(" class=\"in{}\"", std::min(indent, kDeepestIndent)) : "",
                     escaped(node.field->label));
}

std::string field_value_html(const Node& node) {
  constexpr std::size_t kLongestShownText = 300;
  const Field& field = *node.field;
  const std::string_view name = name_of(field.names, node.number, "");
  const std::string meaning = name.empty() ? "" : " (" + escaped(name) + ")";
  switch (field.type) {
    case FieldType::number: return std::to_string(node.number) + meaning;
    case FieldType::hex: return fmt::format("0x{:0{}X}{}", node.number, (field.bits + 3) / 4, meaning);
    case FieldType::flag: return node.number != 0 ? "1 (yes)" : "0 (no)";
    case FieldType::bytes: return {};
    case FieldType::group:
    case FieldType::text:
    case FieldType::xml: break;
  }
  return escaped(std::string_view(node.text).substr(0, kLongestShownText)) +
         (node.text.size() > kLongestShownText ? "…" : "");
}

}  // namespace ancscope
