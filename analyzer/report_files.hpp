// The reports that the command line asks for.
#pragma once

#include <array>

#include "analyzer/commands.hpp"
#include "analyzer/output.hpp"
#include "reports/comparison/comparison_report.hpp"

namespace ancscope {

Report report_of(const Result& result, const Settings& settings, const Arguments& arguments,
                 Transcripts transcripts = {});

// The largest capture that the reports which are asked for name by its hash. It is 0 if none does.
std::uint64_t most_hashed_bytes(const Arguments& arguments);

// Judges the captures as `check` does. The report lasts only for the call of `use`. Throws InputError.
void check_captures(const Arguments& arguments, const Settings& settings, bool progress,
                    const std::function<void(const Report&)>& use);

// Opens the reports before the work, so that a bad path fails at once, and names them only when all are
// whole.
class ReportFiles {
 public:
  ReportFiles(const Arguments& arguments, const Settings& settings);

  // `other` is a file that takes its name together with them. Returns the exit code.
  int write(const Report& report, OutputFile* other = nullptr);
  int write(const ComparisonReport& report);
  // Whether the summary goes to standard output.
  bool has_text() const { return text_; }

 private:
  // In the order of JSON, JUnit and HTML.
  template <class AnyReport>
  using Writers = std::array<void (*)(const AnyReport&, const Sink&), 3>;

  template <class AnyReport>
  void write_files(const AnyReport& report, const Writers<AnyReport>& writers, OutputFile* other);

  std::array<std::optional<OutputFile>, 3> files_;
  bool details_;
  bool text_ = true;
  bool clauses_ = false;
};

}  // namespace ancscope
