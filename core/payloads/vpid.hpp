// The fault of a payload identifier that only the whole stream can show.
#pragma once

#include "core/payloads/decoder.hpp"

namespace ancscope {

extern const PayloadFault vpid_mismatch_fault;

}  // namespace ancscope
