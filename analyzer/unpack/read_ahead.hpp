// Reads and unzips on a second thread, a few blocks ahead of the checks.
#pragma once

#include <exception>
#include <vector>

#include "analyzer/unpack/byte_source.hpp"
#include "platform/blocking_queue.hpp"

namespace ancscope {

class ReadAhead {
 public:
  // Each block leaves this much room before its bytes, for the end of the block before.
  static constexpr std::size_t kRoom = std::size_t{16} << 10;

  struct Block {
    std::vector<std::uint8_t> buffer;
    // Of the bytes after kRoom. The last block has none.
    std::size_t size = 0;
    // As ByteSource has it.
    std::uint64_t consumed = 0;
  };

  // Nobody else may use `source` until the last block has been taken, and it must never wait for long. Throws
  // std::system_error if there can be no thread.
  explicit ReadAhead(ByteSource& source);
  ReadAhead(const ReadAhead&) = delete;
  ReadAhead& operator=(const ReadAhead&) = delete;
  ~ReadAhead();

  // Throws what the source threw. Each block is paid for with some buffer, before the next is taken.
  Block take();
  void give_back(std::vector<std::uint8_t> buffer) { spare_.put(std::move(buffer)); }

 private:
  void run();
  void fill(Block& block);

  ByteSource& source_;
  BlockingQueue<std::vector<std::uint8_t>> spare_;
  BlockingQueue<Block> full_;
  std::exception_ptr error_;
  std::thread thread_;
};

}  // namespace ancscope
