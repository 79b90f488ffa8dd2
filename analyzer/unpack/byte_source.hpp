// The bytes of a capture, wherever they come from.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "core/bytes.hpp"
#include "platform/signals.hpp"

namespace ancscope {

// Why bytes ended early.
struct Damage {
  enum class Kind : std::uint8_t {
    // More is there than was read.
    stopped,
    // All that is there has been read.
    cut,
    // A check failed, so even what was read may be false.
    corrupt,
  };

  // Empty if they did not.
  std::string cause;
  Kind kind = Kind::stopped;
};

constexpr const char* kInterrupted = "the reading was interrupted";

class ByteSource {
 public:
  ByteSource() = default;
  ByteSource(const ByteSource&) = delete;
  ByteSource& operator=(const ByteSource&) = delete;
  virtual ~ByteSource() = default;

  // Some bytes, or none at the end.
  virtual std::size_t read(std::span<std::uint8_t> buffer) = 0;
  virtual Damage damage() const = 0;
  // How much of the file itself has been read.
  virtual std::uint64_t consumed() const = 0;
};

// Lets the first bytes be looked at before they are read.
class Peeked final : public ByteSource {
 public:
  Peeked(std::unique_ptr<ByteSource> source, std::size_t count);

  // Fewer than were asked for only if the source has no more.
  Bytes head() const { return as_bytes(head_); }
  std::size_t read(std::span<std::uint8_t> buffer) override;
  Damage damage() const override { return source_->damage(); }
  std::uint64_t consumed() const override { return source_->consumed(); }

 private:
  std::unique_ptr<ByteSource> source_;
  std::string head_;
};

// "-" is standard input. Throws InputError.
std::unique_ptr<ByteSource> open_bytes(const std::string& path);

// For a pipe that must be read more than once. Throws InputError.
std::unique_ptr<Temporary> copy_to_temporary(ByteSource& bytes, const std::string& name);

// The same bytes, decompressed if they are gzip, zstd, xz, bzip2 or lz4. Throws InputError, naming `name`.
std::unique_ptr<Peeked> decompressed(std::unique_ptr<ByteSource> source, const std::string& name);

// While there is one, Ctrl-C does not end the reading of plain files, on any thread.
class ReadingPastInterrupt {
 public:
  ReadingPastInterrupt();
  ReadingPastInterrupt(const ReadingPastInterrupt&) = delete;
  ReadingPastInterrupt& operator=(const ReadingPastInterrupt&) = delete;
  ~ReadingPastInterrupt();
};

}  // namespace ancscope
