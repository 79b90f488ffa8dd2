#include "core/payloads/common.hpp"

#include <atomic>

namespace ancscope {
namespace {

std::atomic<std::size_t> charged_in_all = 0;

}  // namespace

const PayloadFault too_large_fault{"payload.too-large", "Limit",
                                   "A message is over 4 MiB, or over 16 MiB unzipped, or the unfinished "
                                   "messages of all streams are over 16 MiB. It is not decoded.",
                                   "Check that the sender marks the end of each message."};

bool Reassembly::append(Bytes part, PacketNumber frame, PayloadEvents& events) {
  const std::size_t charge = part.size() + sizeof(PacketNumber);
  const bool alone = bytes_.size() + part.size() > kLargest;
  if (alone || charged_in_all + charge > kLargestInAll) {
    Checker(events, false)
        .fault(too_large_fault, {}, "{} over the limit of {} MiB, so this one is dropped.",
               alone ? "The message is" : "The unfinished messages of all streams are",
               (alone ? kLargest : kLargestInAll) >> 20);
    clear();
    return false;
  }
  charged_ += charge;
  charged_in_all += charge;
  bytes_.insert(bytes_.end(), part.begin(), part.end());
  if (frames_.empty() || frames_.back() != frame) frames_.push_back(frame);
  return true;
}

void Reassembly::clear() {
  if (charged_ == 0) return;
  // Room for an ordinary message is kept, so that the next needs no allocation.
  constexpr std::size_t kKept = 8192;
  if (charged_ > kKept) {
    bytes_ = std::vector<std::uint8_t>();
    frames_ = std::vector<PacketNumber>();
  }
  bytes_.clear();
  frames_.clear();
  charged_in_all -= charged_;
  charged_ = 0;
}

}  // namespace ancscope
