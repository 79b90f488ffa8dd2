// A decoded field, as a row of a table of class "fields" has it.
#pragma once

#include <string>

#include "core/fields.hpp"

namespace ancscope {

// The cell that heads the row.
std::string field_label_html(const Node& node, int indent);
// Nothing for a field of bytes, which each table marks in its own way.
std::string field_value_html(const Node& node);

}  // namespace ancscope
