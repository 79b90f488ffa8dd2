// The extracted files of the open capture, until the user exports them. They wait in a temporary file, so
// that a user who exports nothing spends little memory on them. Nothing here calls epan.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "platform/files.hpp"
#include "reports/content/extraction.hpp"

namespace ancscope::plugin {

// Wireshark holds all that is exported in memory. Text has room of its own, so that S-ADM, which comes with
// every frame of video, cannot crowd out the captions.
struct ExportLimits {
  std::uint64_t text_bytes = std::uint64_t{64} << 20;
  std::uint64_t object_bytes = std::uint64_t{256} << 20;
  std::size_t objects = 20'000;
};

class FileStore final : public FileSink {
 public:
  struct File {
    Endpoint destination;
    // The one that completes an object. For text it is the stream's first, so that a list in the order of
    // packets has the captions at the top, and not among thousands of objects.
    PacketNumber packet = 0;
    std::size_t size = 0;
    // Its bytes are these parts of the temporary file, and then `tail`.
    std::vector<Extent> parts;
    std::string tail;
  };

  explicit FileStore(ExportLimits limits = {}) : limits_(limits) {}

  void append(const std::string& name, std::string_view text, const FileSource& source) override;
  bool add(const std::string& name, std::string_view contents, const FileSource& source) override;
  std::string limit_text() const override;

  // By name.
  const std::map<std::string, File>& files() const { return files_; }
  // `bytes` has the size of the file. False if it cannot be read back.
  bool read(const File& file, std::span<std::uint8_t> bytes) const;
  // The packet from which the text files are cut short, or 0.
  PacketNumber cut_at() const { return cut_at_; }

 private:
  void spill(File& file);

  ExportLimits limits_;
  std::map<std::string, File> files_;
  ScratchFile scratch_;
  // Then what is left stays in memory, within the same limits.
  bool scratch_failed_ = false;
  std::uint64_t text_bytes_ = 0;
  std::uint64_t object_bytes_ = 0;
  std::size_t objects_ = 0;
  PacketNumber cut_at_ = 0;
};

}  // namespace ancscope::plugin
