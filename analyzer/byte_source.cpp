#include "analyzer/byte_source.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include <cerrno>
#include <csignal>
#include <vector>

#include "rules/inputs.hpp"

namespace ancscope {
namespace {

volatile std::sig_atomic_t interrupted = 0;

class File final : public ByteSource {
 public:
  explicit File(const std::string& path)
      : descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) throw InputError(path, std::strerror(errno));
    struct stat status {};
    regular_ = fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode);
  }
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File() override { close(descriptor_); }

  std::size_t read(std::span<std::uint8_t> buffer) override {
    while (wait_for_bytes()) {
      const ssize_t size = ::read(descriptor_, buffer.data(), buffer.size());
      if (size >= 0) {
        consumed_ += static_cast<std::uint64_t>(size);
        return static_cast<std::size_t>(size);
      }
      if (errno == EINTR || errno == EAGAIN) continue;
      damage_ = std::strerror(errno);
      break;
    }
    return 0;
  }

  std::string damage() const override { return damage_; }
  std::uint64_t consumed() const override { return consumed_; }

 private:
  // Ctrl-C reaches the program that writes to the pipe too, so what it still flushes is read: for a moment.
  bool wait_for_bytes() {
    if (regular_) return interrupted == 0;
    constexpr int kPatienceMs = 200;
    for (pollfd wanted{descriptor_, POLLIN, 0};;) {
      const auto now = std::chrono::steady_clock::now();
      if (interrupted != 0 && !give_up_) give_up_ = now + std::chrono::milliseconds{kPatienceMs};
      if (give_up_ && now > *give_up_) return false;
      if (poll(&wanted, 1, kPatienceMs) > 0) return true;
    }
  }

  int descriptor_;
  bool regular_ = false;
  std::optional<std::chrono::steady_clock::time_point> give_up_;
  std::uint64_t consumed_ = 0;
  std::string damage_;
};

class Unzipper : public ByteSource {
 public:
  explicit Unzipper(std::unique_ptr<ByteSource> source)
      : source_(std::move(source)), buffer_(std::size_t{64} << 10) {}
  Unzipper(const Unzipper&) = delete;
  Unzipper& operator=(const Unzipper&) = delete;

  std::size_t read(std::span<std::uint8_t> out) final {
    while (damage_.empty()) {
      // The decoder may hold more output even when it has no more input.
      if (const std::size_t size = step(input_, out); size > 0) return size;
      if (!input_.empty()) continue;
      input_ = Bytes(buffer_).first(source_->read(buffer_));
      if (!input_.empty()) continue;
      if (!at_boundary_ && damage_.empty()) damage_ = "the compressed data ends early";
      break;
    }
    return 0;
  }

  std::string damage() const final { return source_->damage().empty() ? damage_ : source_->damage(); }
  std::uint64_t consumed() const final { return source_->consumed(); }

 protected:
  // Takes from the front of `in`, and returns how much of `out` it filled.
  virtual std::size_t step(Bytes& in, std::span<std::uint8_t> out) = 0;

  std::string damage_;
  // Between two members or frames, where the data may end.
  bool at_boundary_ = false;

 private:
  std::unique_ptr<ByteSource> source_;
  std::vector<std::uint8_t> buffer_;
  Bytes input_;
};

class Gzip final : public Unzipper {
 public:
  explicit Gzip(std::unique_ptr<ByteSource> source) : Unzipper(std::move(source)) {
    inflateInit2(&stream_, MAX_WBITS + 16);
  }
  ~Gzip() override { inflateEnd(&stream_); }

 private:
  std::size_t step(Bytes& in, std::span<std::uint8_t> out) override {
    if (at_boundary_) {
      // Tape and block devices pad with zeros.
      while (!in.empty() && in.front() == 0) in = in.subspan(1);
      if (in.empty()) return 0;
      inflateReset(&stream_);
    }
    stream_.next_in = const_cast<std::uint8_t*>(in.data());
    stream_.avail_in = static_cast<uInt>(in.size());
    stream_.next_out = out.data();
    stream_.avail_out = static_cast<uInt>(out.size());
    const int status = inflate(&stream_, Z_NO_FLUSH);
    at_boundary_ = status == Z_STREAM_END;
    if (status != Z_OK && status != Z_BUF_ERROR && !at_boundary_) damage_ = "the gzip data is damaged";
    in = in.last(stream_.avail_in);
    return out.size() - stream_.avail_out;
  }

  z_stream stream_{};
};

class Zstd final : public Unzipper {
 public:
  using Unzipper::Unzipper;
  ~Zstd() override { ZSTD_freeDStream(stream_); }

 private:
  std::size_t step(Bytes& in, std::span<std::uint8_t> out) override {
    if (at_boundary_ && in.empty()) return 0;
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const std::size_t status = ZSTD_decompressStream(stream_, &to, &from);
    at_boundary_ = status == 0;
    if (ZSTD_isError(status) != 0) damage_ = std::string("zstd: ") + ZSTD_getErrorName(status);
    in = in.subspan(from.pos);
    return to.pos;
  }

  ZSTD_DStream* stream_ = ZSTD_createDStream();
};

}  // namespace

Peeked::Peeked(std::unique_ptr<ByteSource> source, std::size_t count)
    : source_(std::move(source)), head_(count, 0) {
  std::size_t filled = 0;
  for (std::size_t size = 1; filled < count && size > 0; filled += size)
    size = source_->read(head().subspan(filled));
  head_.resize(filled);
}

std::size_t Peeked::read(std::span<std::uint8_t> buffer) {
  if (head_.empty()) return source_->read(buffer);
  const std::size_t size = std::min(buffer.size(), head_.size());
  std::memcpy(buffer.data(), head_.data(), size);
  head_.erase(0, size);
  return size;
}

std::unique_ptr<ByteSource> open_bytes(const std::string& path) {
  auto file = std::make_unique<Peeked>(std::make_unique<File>(path), 4);
  const std::uint32_t magic = file->head().size() == 4 ? be32(file->head(), 0) : 0;
  if (magic >> 16 == 0x1F8B) return std::make_unique<Gzip>(std::move(file));
  // pzstd starts with a skippable frame.
  if (magic == 0x28B52FFD || (magic & 0xF0FFFFFF) == 0x502A4D18)
    return std::make_unique<Zstd>(std::move(file));
  return file;
}

void stop_reading_on_interrupt() {
  struct sigaction action {};
  action.sa_handler = [](int) { interrupted = 1; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
}

bool reading_was_interrupted() { return interrupted != 0; }

}  // namespace ancscope
