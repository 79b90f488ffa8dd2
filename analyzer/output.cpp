#include "analyzer/output.hpp"

#include <cerrno>
#include <cstdlib>
#include <utility>

#include "platform/files.hpp"
#include "platform/paths.hpp"
#include "rules/inputs.hpp"

namespace ancscope {
namespace {

namespace fs = std::filesystem;

// A link is followed, so that it is the file that is replaced and not the link.
fs::path resolve(const std::string& path) {
  std::error_code error;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(as_path(path), error), error);
  return error ? as_path(path) : resolved;
}

bool same_file(const std::string& output, const std::string& other) {
  if (other == "-") return is_standard_input(output);
  if (is_special_file(output)) return false;
  std::error_code ignored;
  return fs::exists(as_path(output), ignored)
             ? fs::equivalent(as_path(output), as_path(other), ignored)
             : is_same_name(path_text(resolve(output)), path_text(resolve(other)));
}

}  // namespace

OutputFile::OutputFile(const std::string& path)
    : name_(path == "-" ? "standard output" : path), target_(resolve(path)) {
  if (path == "-") {
    file_ = stdout;
  } else if (is_special_file(path)) {
    file_ = open_file(path, Access::replace);
  } else if (!is_write_protected(path)) {
    temporary_.emplace(path_text(target_.parent_path()), Temporary::Kind::file);
    if (temporary_->path().empty()) fail();
    file_ = open_file(temporary_->path(), Access::replace);
    if (file_ != nullptr) permit_like(file_, path);
  }
  if (file_ == nullptr) fail();
}

OutputFile::~OutputFile() {
  if (file_ != nullptr && file_ != stdout) std::fclose(file_);
}

void OutputFile::fail() const {
  throw InputError(name_, std::string("cannot be written: ") + std::strerror(errno));
}

void OutputFile::write(std::string_view text) {
  if (!write_to(file_, text)) fail();
}

void OutputFile::flush() {
  if (std::fflush(file_) != 0) fail();
}

void OutputFile::commit() {
  if (file_ == stdout ? std::fflush(stdout) != 0 : std::fclose(std::exchange(file_, nullptr)) != 0) fail();
  std::error_code error;
  if (temporary_) fs::rename(as_path(temporary_->path()), target_, error);
  if (error) throw InputError(name_, "cannot be written: " + error.message());
  temporary_.reset();
}

void write_output(const std::string& path, std::string_view text) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

void refuse_overwriting(const std::vector<std::string>& outputs, const std::vector<std::string>& inputs) {
  if (std::ranges::count(outputs, "-") > 1) throw InputError("only one report can go to standard output");
  for (auto output = outputs.begin(); output != outputs.end(); ++output) {
    if (output->empty() || *output == "-") continue;
    const auto is_it = [&](const std::string& other) { return !other.empty() && same_file(*output, other); };
    if (std::ranges::any_of(inputs, is_it))
      throw InputError(*output, "it is an input, and will not be overwritten");
    if (std::any_of(outputs.begin(), output, is_it)) throw InputError(*output, "it is named for two outputs");
  }
}

void refuse_terminal(const std::string& path) {
  if (path.empty() || (path == "-" && is_terminal(stdout)))
    throw InputError("a capture is not written to a terminal; give --out a file, or pipe it");
}

bool wants_colour() {
  const char* no_colour = std::getenv("NO_COLOR");
  return is_terminal(stdout) && (no_colour == nullptr || *no_colour == 0);
}

}  // namespace ancscope
