#include "analyzer/unpack/read_ahead.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kAheadBlockSize = std::size_t{256} << 10;
constexpr std::size_t kBlocksAhead = 8;

}  // namespace

ReadAhead::ReadAhead(ByteSource& source)
    : source_(source), spare_(kBlocksAhead), thread_(start_thread([this] { run(); })) {}

ReadAhead::~ReadAhead() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

ReadAhead::Block ReadAhead::take() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return !full_.empty() || error_; });
  if (full_.empty()) std::rethrow_exception(error_);
  Block block = std::move(full_.front());
  full_.pop_front();
  return block;
}

void ReadAhead::give_back(std::vector<std::uint8_t> buffer) {
  std::unique_lock lock(mutex_);
  spare_.push_back(std::move(buffer));
  // Waking the thread costs the checks a system call, so it is woken for several at once.
  const bool worth_it = spare_.size() >= kBlocksAhead * 3 / 4;
  lock.unlock();
  if (worth_it) changed_.notify_all();
}

void ReadAhead::fill(Block& block) {
  block.buffer.resize(kRoom + kAheadBlockSize);
  for (std::size_t got = 1; got > 0 && block.size < kAheadBlockSize / 2; block.size += got)
    got = source_.read(std::span(block.buffer).subspan(kRoom + block.size));
  block.consumed = source_.consumed();
}

void ReadAhead::run() {
  std::unique_lock lock(mutex_);
  for (bool ended = false; !ended; changed_.notify_all()) {
    changed_.wait(lock, [&] { return !spare_.empty() || stopping_; });
    if (stopping_) return;
    Block block{std::move(spare_.back())};
    spare_.pop_back();
    lock.unlock();
    try {
      fill(block);
      lock.lock();
      ended = block.size == 0;
      full_.push_back(std::move(block));
    } catch (const std::exception&) {
      if (!lock.owns_lock()) lock.lock();
      error_ = std::current_exception();
      ended = true;
    }
  }
}

}  // namespace ancscope
