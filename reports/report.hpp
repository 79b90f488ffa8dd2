// One result, written in each format.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "reports/file_hash.hpp"
#include "reports/transcript.hpp"
#include "rules/result.hpp"
#include "rules/settings.hpp"

namespace ancscope {

struct Report {
  const Result& result;
  const Settings& settings;
  // As the user named them.
  std::vector<std::string> captures;
  std::vector<std::string> sdp;
  std::string profile;
  // For the HTML report.
  Transcripts transcripts;
  // Of the captures, if they were worked out.
  std::vector<FileHash> hashes;
};

// The answer, on one screen. It needs a capture.
std::string short_report(const Report& report, bool colour);
// Every finding and measurement.
std::string text_report(const Report& report, bool colour);
// Takes a report piece by piece, since one of thousands of streams is too long to hold.
using Sink = std::function<void(std::string_view)>;
void write_json_report(const Report& report, const Sink& sink);
void write_junit_report(const Report& report, const Sink& sink);

std::string html_report(const Report& report);

// An SDP for each stream or redundant pair, with CRLF line ends.
std::string describe_as_sdp(const Result& result);

}  // namespace ancscope
