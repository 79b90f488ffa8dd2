#include "analyzer/extract/folder.hpp"

#include <cerrno>
#include <cstdlib>

#include "analyzer/output.hpp"
#include "platform/files.hpp"
#include "rules/inputs.hpp"

namespace ancscope {

namespace fs = std::filesystem;

OutputFolder::OutputFolder(const std::string& path, bool force, std::vector<std::string> inputs)
    : path_(as_path(path)), force_(force), inputs_(std::move(inputs)) {}

// The folder is made only once there is something to put in it.
void OutputFolder::claim(const std::string& name) {
  std::error_code error;
  if (staging_.empty()) {
    fs::create_directories(path_, error);
    if (!error) staging_ = as_path(temporary_.emplace(path_text(path_), Temporary::Kind::folder).path());
    if (staging_.empty())
      throw InputError(path_text(path_),
                       "cannot be written: " + (error ? error.message() : std::strerror(errno)));
  }
  ++files_;
  if (!fs::exists(fs::symlink_status(path_ / name, error))) return;
  if (!force_) throw InputError(path_of(name), "it exists, so nothing was written; --force replaces it");
  refuse_overwriting({path_of(name)}, inputs_);
}

void OutputFolder::write(const std::string& name, std::string_view text) const {
  std::FILE* file = open_file(path_text(staging_ / name), Access::append);
  const bool written = file != nullptr && std::fwrite(text.data(), 1, text.size(), file) == text.size();
  if (file == nullptr || std::fclose(file) != 0 || !written)
    throw InputError(path_of(name), std::string("cannot be written: ") + std::strerror(errno));
}

void OutputFolder::append(const std::string& name, std::string_view text, const FileSource& /*source*/) {
  constexpr std::size_t kMostUnwritten = std::size_t{1} << 20;
  if (!unwritten_.contains(name)) claim(name);
  unwritten_[name] += text;
  unwritten_bytes_ += text.size();
  if (unwritten_bytes_ > kMostUnwritten) flush();
}

bool OutputFolder::add(const std::string& name, std::string_view contents, const FileSource& /*source*/) {
  if (files_ >= kMostFiles) return false;
  claim(name);
  write(name, contents);
  return true;
}

std::string OutputFolder::limit_text() const {
  return fmt::format("One run writes at most {} files; choose with --stream.", kMostFiles);
}

void OutputFolder::flush() {
  for (auto& [name, text] : unwritten_) {
    if (!text.empty()) write(name, text);
    std::string().swap(text);
  }
  unwritten_bytes_ = 0;
}

void OutputFolder::commit() {
  flush();
  if (staging_.empty()) return;
  // Reading a folder while it changes may pass over entries, so it is read until it is empty.
  while (!fs::is_empty(staging_)) {
    for (const auto& entry : fs::directory_iterator(staging_)) {
      std::error_code error;
      fs::rename(entry.path(), path_ / entry.path().filename(), error);
      if (error)
        throw InputError(path_of(path_text(entry.path().filename())),
                         "cannot be written: " + error.message());
    }
  }
}

}  // namespace ancscope
