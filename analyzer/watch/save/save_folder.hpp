// The folder of --save. A file is its own only if the file's first bytes have the mark for its very name, so
// a copy, a link or a look-alike is never counted, replaced or deleted.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>

namespace ancscope {

// "500M", "1.5 GB" or "64MiB". K, M and G count in thousands, and KiB, MiB and GiB in 1024s. Throws
// InputError.
std::uint64_t parse_save_limit(const std::string& text);

class SaveFolder {
 public:
  using Writer = std::function<void(const std::function<void(std::string_view)>&)>;

  static constexpr std::string_view kCapture = ".pcapng", kReport = ".html";

  // Makes it if need be. Throws InputError if it cannot be written.
  SaveFolder(std::string path, std::uint64_t limit);

  static std::string mark_for(const std::string& name);

  const std::string& path() const { return path_; }
  std::uint64_t limit() const { return limit_; }
  std::string path_of(const std::string& name) const;
  // `stem`, with a number if that is needed for both of its files to be new.
  std::string unused_stem(const std::string& stem) const;
  // Deletes the oldest incidents until so many more bytes are within the limit. Returns how many went.
  std::size_t make_room(std::uint64_t bytes, const std::string& spared_stem) const;
  // The file takes its name only when it is whole. Returns its size. Throws std::system_error.
  std::uint64_t write(const std::string& name, const Writer& writer) const;
  void remove(const std::string& name) const;

 private:
  std::string path_;
  std::uint64_t limit_;
};

}  // namespace ancscope
