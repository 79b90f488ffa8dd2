// The files of one extraction. They are written in a hidden folder, and move into place only when all are
// whole and none would replace a file unasked.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "platform/paths.hpp"
#include "platform/signals.hpp"
#include "reports/content/extraction.hpp"

namespace ancscope {

class OutputFolder final : public FileSink {
 public:
  static constexpr std::size_t kMostFiles = 200'000;

  // These throw InputError.
  OutputFolder(const std::string& path, bool force, std::vector<std::string> inputs);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;

  void append(const std::string& name, std::string_view text, const FileSource& source) override;
  bool add(const std::string& name, std::string_view contents, const FileSource& source) override;
  std::string limit_text() const override;
  void commit();

  std::string path_of(const std::string& name) const { return path_text(path_ / name); }

 private:
  void claim(const std::string& name);
  void write(const std::string& name, std::string_view text) const;
  void flush();

  std::filesystem::path path_;
  std::optional<Temporary> temporary_;
  std::filesystem::path staging_;
  bool force_;
  std::vector<std::string> inputs_;
  // Thousands of streams must not need thousands of open files.
  std::map<std::string, std::string> unwritten_;
  std::size_t unwritten_bytes_ = 0;
  std::size_t files_ = 0;
};

}  // namespace ancscope
