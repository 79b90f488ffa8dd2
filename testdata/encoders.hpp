// The tests make their input with the encoders of `ancscope generate`.
#pragma once

#include "core/net/frame.hpp"
#include "synth/files.hpp"
#include "synth/payloads.hpp"

namespace ancscope::testdata {

using namespace synth;

void write_file(const std::string& path, Bytes bytes);

}  // namespace ancscope::testdata
