// Data of no known layout that plainly is XML, JSON or gzip from its first byte to its last.
#pragma once

#include "core/fields.hpp"

namespace ancscope {

enum class PlainForm : std::uint8_t {
  none,
  xml,
  json,
  gzip,
  gzip_of_xml,
  gzip_of_json,
  // One of those seems to begin after a word of 0, as in the first segment of ST 2110-41 Annex A.
  first_segment,
};

// Such as "gzip of XML". Nothing for PlainForm::none.
std::string_view to_text(PlainForm form);

// Zeros may pad the data. It is never PlainForm::first_segment.
PlainForm plain_form_of(Bytes data);
// The same for the contents of a Data Item, which may be that too.
PlainForm plain_form_of_item(Bytes contents);

// Adds nothing, and returns false, if it is none of those.
bool describe_plain_form(Bytes data, std::string_view name, Describer& out);

}  // namespace ancscope
