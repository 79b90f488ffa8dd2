// Seeds for the readers of captures.
#pragma once

#include "testdata/forms.hpp"

namespace ancscope::fuzz {

// Each format, container and link type.
std::vector<testdata::Buffer> capture_files();
// Each way in which a frame can carry its own timestamp.
std::vector<testdata::Form> clock_forms();

}  // namespace ancscope::fuzz
