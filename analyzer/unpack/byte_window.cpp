#include "analyzer/unpack/byte_window.hpp"

#include <system_error>

namespace ancscope {

bool ByteWindow::refill(std::size_t size) {
  constexpr std::uint64_t kWorthAThread = std::uint64_t{1} << 20;
  if (may_read_ahead_ && !ended_ && offset() >= kWorthAThread) {
    may_read_ahead_ = false;
    consumed_ = source_->consumed();
    try {
      ahead_ = std::make_unique<ReadAhead>(*source_);
    } catch (const std::system_error&) {
      // One thread does it all.
      ahead_.reset();
    }
  }
  while (!ended_ && end_ - at_ < size) ended_ = !(ahead_ ? take_block() : read_here(size));
  if (ended_) ahead_.reset();
  return end_ - at_ >= size;
}

void ByteWindow::drop_what_is_passed() {
  if (at_ == 0) return;
  std::ranges::copy(view(), buffer_.begin());
  end_ -= at_;
  dropped_ += std::exchange(at_, 0);
}

bool ByteWindow::read_here(std::size_t size) {
  drop_what_is_passed();
  // With room to spare, so that a search byte by byte does not move them all each time.
  if (buffer_.size() < 2 * end_ + 1) buffer_.resize(std::min(4 * end_ + 1, 2 * size + 1));
  const std::size_t got = source_->read(std::span(buffer_).subspan(end_));
  end_ += got;
  return got > 0;
}

// Mostly the block becomes the buffer, and only the start of one record is copied.
bool ByteWindow::take_block() {
  ReadAhead::Block block = ahead_->take();
  consumed_ = block.consumed;
  const Bytes left = view();
  if (left.size() <= ReadAhead::kRoom) {
    const std::size_t start = ReadAhead::kRoom - left.size();
    copy_bytes(left, std::span(block.buffer).subspan(start));
    dropped_ = offset() - start;
    std::swap(buffer_, block.buffer);
    at_ = start;
    end_ = ReadAhead::kRoom + block.size;
  } else {
    if (buffer_.size() < end_ + block.size) drop_what_is_passed();
    buffer_.resize(std::max(buffer_.size(), 2 * left.size() + block.size));
    copy_bytes(Bytes(block.buffer).subspan(ReadAhead::kRoom, block.size), std::span(buffer_).subspan(end_));
    end_ += block.size;
  }
  ahead_->give_back(std::move(block.buffer));
  return block.size > 0;
}

}  // namespace ancscope
