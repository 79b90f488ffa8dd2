// `ancscope generate --send`.
#pragma once

#include "analyzer/generate/request.hpp"

namespace ancscope {

// Returns the exit code. Throws InputError.
int send_generated(const Arguments& arguments, const GenerateRequest& request);

}  // namespace ancscope
