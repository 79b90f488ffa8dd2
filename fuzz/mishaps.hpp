// What senders, networks and capturing hosts do to a capture, as the fuzzer chooses.
#pragma once

#include "testdata/choices.hpp"
#include "testdata/scenario.hpp"

namespace ancscope::fuzz {

// Lets one thing go wrong, for one packet or a run of them. The capture must not be empty, and is not left
// so.
void suffer_mishap(testdata::Setup& setup, testdata::Choices& choices);

}  // namespace ancscope::fuzz
