// The receiver test kit: a folder of captures with their SDP, and a page that says what each is.
#pragma once

#include "analyzer/generate/request.hpp"

namespace ancscope {

// Each capture is a variation of the request's recipe. Throws InputError.
void write_kit(const GenerateRequest& request, const std::string& folder, bool force);

}  // namespace ancscope
