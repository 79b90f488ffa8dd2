#include "rules/host/testimony_log.hpp"

#include <stdexcept>

namespace ancscope {
namespace {

// How many go to the file at a time.
constexpr std::size_t kEntriesInBlock = 8192;
constexpr std::size_t kBytesInBlock = kEntriesInBlock * sizeof(PacketTestimony);

std::span<std::uint8_t> bytes_of_block(std::vector<PacketTestimony>& entries) {
  assert(entries.size() == kEntriesInBlock);
  return {reinterpret_cast<std::uint8_t*>(entries.data()), kBytesInBlock};
}

}  // namespace

void TestimonyLog::append(const PacketTestimony& entry) {
  in_memory_.push_back(entry);
  if (in_memory_.size() == kEntriesInBlock && file_.append(bytes_of_block(in_memory_))) in_memory_.clear();
}

bool TestimonyLog::Reader::load() {
  if (ended_) return false;
  if (bytes_read_ + kBytesInBlock > log_->file_.size()) {
    ended_ = true;
    rest_ = log_->in_memory_;
    return !rest_.empty();
  }
  from_disk_.resize(kEntriesInBlock);
  if (!log_->file_.read(bytes_read_, bytes_of_block(from_disk_)))
    throw std::runtime_error("cannot read back the temporary file in " + temporary_folder());
  bytes_read_ += kBytesInBlock;
  rest_ = from_disk_;
  return true;
}

}  // namespace ancscope
