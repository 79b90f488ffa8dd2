// The bytes of a capture: from a file or standard input, and unzipped if they are gzip or zstd.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "core/bytes.hpp"

namespace ancscope {

class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // Some bytes, or none at the end.
  virtual std::size_t read(std::span<std::uint8_t> buffer) = 0;
  // Why the bytes ended early, or nothing.
  virtual std::string damage() const = 0;
  // How much of the file itself has been read.
  virtual std::uint64_t consumed() const = 0;
};

// Lets the first bytes be looked at, and changed, before they are read.
class Peeked final : public ByteSource {
 public:
  Peeked(std::unique_ptr<ByteSource> source, std::size_t count);

  // Fewer than were asked for only if the source has no more.
  std::span<std::uint8_t> head() { return {reinterpret_cast<std::uint8_t*>(head_.data()), head_.size()}; }
  std::size_t read(std::span<std::uint8_t> buffer) override;
  std::string damage() const override { return source_->damage(); }
  std::uint64_t consumed() const override { return source_->consumed(); }

 private:
  std::unique_ptr<ByteSource> source_;
  std::string head_;
};

// "-" is standard input. Throws InputError.
std::unique_ptr<ByteSource> open_bytes(const std::string& path);

// From now on, a first Ctrl-C ends the reading as if the input had ended, and a second ends the program.
void stop_reading_on_interrupt();
bool reading_was_interrupted();

}  // namespace ancscope
