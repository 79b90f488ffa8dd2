// One result, written in each format.
#pragma once

#include <string>
#include <vector>

#include "rules/result.hpp"
#include "rules/settings.hpp"

namespace ancscope {

struct Report {
  const Result& result;
  const Settings& settings;
  // The capture files, as the user named them.
  std::vector<std::string> captures;
};

std::string text_report(const Report& report, bool colour);
std::string json_report(const Report& report);

// An SDP for each stream or redundant pair, with CRLF line ends.
std::string describe_as_sdp(const Result& result);

}  // namespace ancscope
