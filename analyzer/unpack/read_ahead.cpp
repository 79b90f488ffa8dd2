#include "analyzer/unpack/read_ahead.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kAheadBlockSize = std::size_t{256} << 10;
constexpr std::size_t kBlocksAhead = 6;

}  // namespace

ReadAhead::ReadAhead(ByteSource& source) : source_(source), spare_(kBlocksAhead / 2) {
  for (std::size_t i = 0; i < kBlocksAhead; ++i) spare_.put({});
  thread_ = start_thread([this] { run(); });
}

ReadAhead::~ReadAhead() {
  spare_.close();
  thread_.join();
}

ReadAhead::Block ReadAhead::take() {
  std::optional<Block> block = full_.take();
  if (!block) std::rethrow_exception(error_);
  return std::move(*block);
}

void ReadAhead::fill(Block& block) {
  block.buffer.resize(kRoom + kAheadBlockSize);
  for (std::size_t got = 1; got > 0 && block.size < kAheadBlockSize / 2; block.size += got)
    got = source_.read(std::span(block.buffer).subspan(kRoom + block.size));
  block.consumed = source_.consumed();
}

void ReadAhead::run() {
  try {
    while (auto buffer = spare_.take()) {
      Block block{std::move(*buffer)};
      fill(block);
      const bool ended = block.size == 0;
      full_.put(std::move(block));
      if (ended) return;
    }
  } catch (const std::exception&) {
    error_ = std::current_exception();
    full_.close();
  }
}

}  // namespace ancscope
