// `ancscope record`, for callers that bring their own card.
#pragma once

#include "analyzer/commands.hpp"
#include "analyzer/record/capture_port.hpp"

namespace ancscope {

int run_record(const Arguments& arguments, const CardAccess& access);

}  // namespace ancscope
