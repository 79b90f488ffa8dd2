#include "rules/intake/journal.hpp"

#include <stdexcept>
#include <string>

namespace ancscope {
namespace {

// Holds the largest record, and fits the processor's second-level cache.
constexpr std::size_t kBlockSize = std::size_t{256} << 10;
// A block begins with the count of its bytes in use.
constexpr std::size_t kBlockHeader = sizeof(std::uint64_t);

Bytes contents_of(const std::vector<std::uint8_t>& block) {
  const auto used = read_native<std::uint64_t>(block, 0);
  return slice(block, kBlockHeader, used - kBlockHeader);
}

}  // namespace

Journal::Journal() : buffer_(kBlockSize), used_(kBlockHeader) {}

void Journal::spill() {
  write_native(std::uint64_t{used_}, buffer_);
  used_ = kBlockHeader;
  if (!blocks_in_memory_.empty() || !file_.append(buffer_)) blocks_in_memory_.push_back(buffer_);
}

bool Journal::Reader::load() {
  const std::uint64_t block = next_block_++;
  const std::uint64_t on_disk = journal_->file_.size() / kBlockSize;
  const auto& in_memory = journal_->blocks_in_memory_;
  if (block < on_disk) {
    from_disk_.resize(kBlockSize);
    if (!journal_->file_.read(block * kBlockSize, from_disk_))
      throw std::runtime_error("cannot read back the temporary file in " + temporary_folder());
    rest_ = contents_of(from_disk_);
  } else if (block < on_disk + in_memory.size()) {
    rest_ = contents_of(in_memory[block - on_disk]);
  } else if (block == on_disk + in_memory.size()) {
    rest_ = slice(journal_->buffer_, kBlockHeader, journal_->used_ - kBlockHeader);
  }
  return !rest_.empty();
}

}  // namespace ancscope
