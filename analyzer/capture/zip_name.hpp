// The name of a member of a zip, the same in every locale and on every system.
#pragma once

#include <string>

#include "core/bytes.hpp"

namespace ancscope {

// Printable UTF-8, with '/' between folders. `stored` is the name in a header, `marked_utf8` is that header's
// language encoding flag, and `unicode_path` is the data of its Unicode Path extra field, if it has one.
std::string zip_member_name(Bytes stored, bool marked_utf8, Bytes unicode_path);

}  // namespace ancscope
