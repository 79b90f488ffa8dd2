// What the command line of `ancscope generate` asks for.
#pragma once

#include "analyzer/commands.hpp"
#include "synth/generator.hpp"

namespace ancscope {

struct GenerateRequest {
  synth::Recipe recipe;
  // Null for the plain stream.
  const synth::Variation* variation = nullptr;
  bool throughout = false;
};

// Throws InputError.
GenerateRequest read_request(const Arguments& arguments);
// The files that it reads.
std::vector<std::string> files_read_by(const Arguments& arguments);

// Null if no stream breaks that rule.
const synth::Variation* find_fault(std::string_view rule_id);

}  // namespace ancscope
