// Writing files whole or not at all.
#pragma once

#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "platform/console.hpp"
#include "platform/signals.hpp"

namespace ancscope {

// Goes to a temporary file beside its path, which takes the path's name only on commit().
// Each call throws InputError, naming the path, if it fails.
class OutputFile {
 public:
  // "-" is standard output. Devices and pipes are written directly.
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view text);
  // After this, a full disk can no longer make commit() fail.
  void flush();
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::string name_;
  std::filesystem::path target_;
  std::optional<Temporary> temporary_;
  std::FILE* file_ = nullptr;
};

void write_output(const std::string& path, std::string_view text);

// Throws InputError if an output is also an input, or another output. Empty paths are passed over.
void refuse_overwriting(const std::vector<std::string>& outputs, const std::vector<std::string>& inputs);

// Throws InputError unless a capture may be written to `path`.
void refuse_terminal(const std::string& path);

bool wants_colour();

}  // namespace ancscope
