#include "analyzer/unpack/byte_source.hpp"

#include <atomic>
#include <cerrno>
#include <chrono>
#include <optional>

#include "core/error.hpp"
#include "platform/files.hpp"
#include "platform/signals.hpp"

namespace ancscope {
namespace {

std::atomic<int> readings_past_interrupt = 0;

class File final : public ByteSource {
 public:
  explicit File(const std::string& path) : file_(path) {
    if (!file_.is_open()) throw InputError(path, std::strerror(errno));
    regular_ = file_.is_regular();
  }

  std::size_t read(std::span<std::uint8_t> buffer) override {
    while (wait_for_bytes()) {
      const std::int64_t size = file_.read(buffer);
      if (size >= 0) {
        consumed_ += static_cast<std::uint64_t>(size);
        // A pipe ends wherever Ctrl-C finds it, but a file that was not read to its end must say so.
        if (size > 0 && regular_ && reading_was_interrupted() && readings_past_interrupt == 0)
          damage_ = kInterrupted;
        if (!damage_.empty()) break;
        return static_cast<std::size_t>(size);
      }
      if (errno == EINTR || errno == EAGAIN) continue;
      damage_ = std::strerror(errno);
      break;
    }
    return 0;
  }

  Damage damage() const override { return {damage_}; }
  std::uint64_t consumed() const override { return consumed_; }

 private:
  // Ctrl-C reaches the program that writes to the pipe too, so what it still flushes is read: for a moment.
  bool wait_for_bytes() {
    if (regular_) return true;
    constexpr int kPatienceMs = 200;
    while (true) {
      const auto now = std::chrono::steady_clock::now();
      if (reading_was_interrupted() && !give_up_) give_up_ = now + std::chrono::milliseconds{kPatienceMs};
      if (give_up_ && now > *give_up_) return false;
      if (file_.wait(kPatienceMs)) return true;
    }
  }

  InputFile file_;
  bool regular_ = false;
  std::optional<std::chrono::steady_clock::time_point> give_up_;
  std::uint64_t consumed_ = 0;
  std::string damage_;
};

}  // namespace

ReadingPastInterrupt::ReadingPastInterrupt() { ++readings_past_interrupt; }
ReadingPastInterrupt::~ReadingPastInterrupt() { --readings_past_interrupt; }

Peeked::Peeked(std::unique_ptr<ByteSource> source, std::size_t count)
    : source_(std::move(source)), head_(count, 0) {
  std::size_t filled = 0;
  for (std::size_t size = 1; filled < count && size > 0; filled += size)
    size = source_->read(as_writable_bytes(head_).subspan(filled));
  head_.resize(filled);
}

std::size_t Peeked::read(std::span<std::uint8_t> buffer) {
  if (head_.empty()) return source_->read(buffer);
  const std::size_t size = std::min(buffer.size(), head_.size());
  copy_bytes(as_bytes(head_).first(size), buffer);
  head_.erase(0, size);
  return size;
}

std::unique_ptr<ByteSource> open_bytes(const std::string& path) { return std::make_unique<File>(path); }

std::unique_ptr<Temporary> copy_to_temporary(ByteSource& bytes, const std::string& name) {
  auto copy = std::make_unique<Temporary>(temporary_folder(), Temporary::Kind::file);
  std::FILE* file = open_file(copy->path(), Access::replace);
  std::vector<std::uint8_t> buffer(std::size_t{256} << 10);
  bool written = file != nullptr;
  for (std::size_t size = 0; written && (size = bytes.read(buffer)) > 0;)
    written = std::fwrite(buffer.data(), 1, size, file) == size;
  if (file == nullptr || std::fclose(file) != 0 || !written)
    throw InputError(
        name, "from a pipe, it needs room for a copy in " + temporary_folder() + "; give it as a file");
  return copy;
}

}  // namespace ancscope
