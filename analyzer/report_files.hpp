// The reports that the command line asks for.
#pragma once

#include <list>

#include "analyzer/commands.hpp"
#include "analyzer/output.hpp"
#include "reports/report.hpp"

namespace ancscope {

Report report_of(const Result& result, const Settings& settings, const Arguments& arguments,
                 Transcripts transcripts = {});

// The largest capture that the reports which are asked for name by its hash. It is 0 if none does.
std::uint64_t most_hashed_bytes(const Arguments& arguments);

// Opens the reports before the work, so that a bad path fails at once, and names them only when all are
// whole.
class ReportFiles {
 public:
  ReportFiles(const Arguments& arguments, const Settings& settings);

  // `other` is a file that takes its name together with them. Returns the exit code.
  int write(const Report& report, OutputFile* other = nullptr);
  // Whether the summary goes to standard output.
  bool has_text() const { return text_; }

 private:
  using Writer = void (*)(const Report&, const Sink&);

  std::list<std::pair<OutputFile, Writer>> files_;
  bool details_;
  bool text_ = true;
  bool clauses_ = false;
};

}  // namespace ancscope
