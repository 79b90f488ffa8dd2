#include "analyzer/capture/file_hashes.hpp"

#include "analyzer/capture/supply.hpp"
#include "core/text.hpp"
#include "platform/paths.hpp"

namespace ancscope {
namespace {

// Small enough to stay in the processor's cache between its reading and its hashing.
constexpr std::size_t kHashedBlock = std::size_t{128} << 10;

std::string digest_text(Sha256& sha256) {
  std::string text;
  for (const std::uint8_t byte : sha256.finish()) {
    for (const int nibble : {byte >> 4, byte & 15}) text += "0123456789abcdef"[nibble];
  }
  return text;
}

// 0 for a file that is missing, which its reader reports.
std::uint64_t present_size(const std::string& path) {
  std::error_code error;
  const std::uint64_t size = std::filesystem::file_size(as_path(path), error);
  return error ? 0 : size;
}

}  // namespace

class FileHashes::Passing final : public ByteSource {
 public:
  Passing(std::unique_ptr<ByteSource> source, Pipe& pipe, std::uint64_t most_bytes)
      : source_(std::move(source)), pipe_(pipe), most_bytes_(most_bytes) {}

  std::size_t read(std::span<std::uint8_t> buffer) override {
    const std::size_t size = source_->read(buffer);
    pipe_.size += size;
    if (pipe_.size <= most_bytes_) pipe_.sha256.add(buffer.first(size));
    return size;
  }
  Damage damage() const override { return source_->damage(); }
  std::uint64_t consumed() const override { return source_->consumed(); }

 private:
  std::unique_ptr<ByteSource> source_;
  Pipe& pipe_;
  std::uint64_t most_bytes_;
};

FileHashes::FileHashes(const std::vector<std::string>& paths, std::uint64_t most_bytes)
    : most_bytes_(most_bytes) {
  for (const std::string& path : paths) {
    if (!is_pipe(path)) files_.push_back({path, present_size(path)});
  }
  std::uint64_t total = 0;
  for (const FileHash& file : files_) total += file.size;
  abandoned_ = total > most_bytes;
  if (!files_.empty() && !abandoned_ && has_room_for_thread())
    thread_ = start_thread([this] { hash_files(); });
}

FileHashes::~FileHashes() {
  abandoned_ = true;
  if (thread_.joinable()) thread_.join();
}

std::unique_ptr<ByteSource> FileHashes::of_pipe(const std::string& path, std::unique_ptr<ByteSource> bytes) {
  pipes_.emplace_back().path = path;
  return std::make_unique<Passing>(std::move(bytes), pipes_.back(), most_bytes_);
}

void FileHashes::hash_files() {
  for (FileHash& file : files_) {
    if (abandoned_) return;
    try {
      std::vector<std::uint8_t> block(kHashedBlock);
      const auto bytes = open_bytes(file.path);
      Sha256 sha256;
      for (std::size_t size = 0; !abandoned_ && (size = bytes->read(block)) > 0;)
        sha256.add(std::span(block).first(size));
      if (bytes->consumed() == file.size && bytes->damage().cause.empty()) file.sha256 = digest_text(sha256);
    } catch (const std::exception&) {
      // The report says that the file has no hash. Its reader says why it cannot be read.
      file.sha256.clear();
    }
  }
}

std::vector<FileHash> FileHashes::finish() {
  if (thread_.joinable()) {
    thread_.join();
  } else {
    hash_files();
  }
  // What was judged of a file that is still growing is not what was hashed.
  for (FileHash& file : files_) {
    if (present_size(file.path) != file.size) file.sha256.clear();
  }
  for (Pipe& pipe : pipes_)
    files_.push_back({pipe.path, pipe.size, pipe.size <= most_bytes_ ? digest_text(pipe.sha256) : ""});
  std::ranges::sort(files_, {}, [](const FileHash& file) { return display_name(file.path); });
  return std::move(files_);
}

}  // namespace ancscope
