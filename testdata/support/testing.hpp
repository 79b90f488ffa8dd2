// What the tests of every folder share.
#pragma once

#if __has_include(<catch2/catch_test_macros.hpp>)
#include <catch2/catch_test_macros.hpp>
#else
#include <catch2/catch.hpp>
#endif

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "synth/files.hpp"
#include "testdata/scenario.hpp"

namespace ancscope::testdata {

// Set when a test could not run. The program then exits with the code that CTest reports as skipped.
extern bool skipped;

// The path of a public file under ANCSCOPE_CORPUS. Without that, nothing, and the test is marked as skipped.
std::optional<std::string> corpus(const std::string& path);
// The files in a folder, sorted.
std::vector<std::string> files_in(const std::string& folder);
std::string source_file(const std::string& path);
std::string contents_of(const std::string& path);

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

// A temporary folder that any user may read, which goes with all that is in it.
class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  std::string operator/(const std::string& name) const { return path_ + "/" + name; }
  // Returns the file's path.
  std::string write(const std::string& name, Bytes bytes) const;
  std::string write(const std::string& name, std::string_view text) const {
    return write(name, as_bytes(text));
  }

 private:
  std::string path_;
};

struct Outcome {
  // The exit code, or 128 plus the signal.
  int code = 0;
  std::string out;
  std::string err;
};

using Command = std::vector<std::string>;

// Runs a program from PATH, with `input` as its standard input.
Outcome run(const Command& command, const std::string& input = "/dev/null");
// Runs a bash script, in which $0 is the analyzer and $1... are `arguments`.
Outcome run_shell(const std::string& script, const Command& arguments = {});
Outcome run_analyzer(Command arguments, const std::string& input = "/dev/null");

// Writes a setup's files, and returns them as the values of options, with the capture under "capture".
std::map<std::string, std::string> write_setup(const Setup& setup, const Folder& folder);
// The arguments of `ancscope check` for those.
Command check_arguments(const std::map<std::string, std::string>& options);

}  // namespace ancscope::testdata
