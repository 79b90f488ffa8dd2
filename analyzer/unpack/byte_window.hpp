// A look at the next bytes of a source, as many as a record needs.
#pragma once

#include <utility>
#include <vector>

#include "analyzer/unpack/read_ahead.hpp"

namespace ancscope {

class ByteWindow {
 public:
  ByteWindow(std::unique_ptr<ByteSource> source, std::size_t usual_size)
      : source_(std::move(source)), buffer_(usual_size) {}

  // Brings at least `size` bytes into view, or else all that are left. Views from before no longer hold.
  bool fill(std::size_t size) { return end_ - at_ >= size || refill(size); }
  Bytes view() const {
    assert(at_ <= end_ && end_ <= buffer_.size());
    return {buffer_.data() + at_, end_ - at_};
  }
  // That many must be in view.
  void skip(std::size_t size) {
    assert(size <= end_ - at_);
    at_ += size;
    // Records mostly repeat their size, and a block that was read ahead is in the other core's cache.
    if (const std::size_t ahead = at_ + 6 * size; ahead + 256 < end_) {
      __builtin_prefetch(&buffer_[ahead]);
      __builtin_prefetch(&buffer_[ahead + 64]);
      if (size < 512) {
        __builtin_prefetch(&buffer_[ahead + 128]);
        __builtin_prefetch(&buffer_[ahead + 192]);
      }
    }
  }
  // Of the view, from the start of the source.
  std::uint64_t offset() const { return dropped_ + at_; }
  // As ByteSource has them. Damage is known only once a fill() has failed.
  Damage damage() const { return ahead_ ? Damage{} : source_->damage(); }
  std::uint64_t consumed() const { return ahead_ ? consumed_ : source_->consumed(); }
  // If the source proves long, a second thread is to read it. It must be no pipe.
  void allow_reading_ahead() { may_read_ahead_ = true; }

 private:
  bool refill(std::size_t size);
  bool read_here(std::size_t size);
  bool take_block();
  void drop_what_is_passed();

  std::unique_ptr<ByteSource> source_;
  std::vector<std::uint8_t> buffer_;
  std::uint64_t dropped_ = 0;
  std::size_t at_ = 0;
  std::size_t end_ = 0;
  bool ended_ = false;
  bool may_read_ahead_ = false;
  std::unique_ptr<ReadAhead> ahead_;
  std::uint64_t consumed_ = 0;
};

}  // namespace ancscope
