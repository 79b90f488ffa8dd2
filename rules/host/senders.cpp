#include "rules/host/senders.hpp"

#include <utility>

namespace ancscope {
namespace {

// Enough to span the skew between two legs among some hundreds of flows.
constexpr int kSampleBits = 12;
// Locked senders share their timestamps, and many have an SSRC of 0, so their sequence numbers may cross
// once. It takes a second match within so many ticks, which is a second or two.
constexpr std::int32_t kSecondMatchTicks = 96'000;
constexpr std::size_t kMostMatches = 4096;

}  // namespace

SenderId Senders::add(const IpAddress& address) {
  const auto [at, is_new] = ids_.try_emplace(address, static_cast<SenderId>(links_.size()));
  if (is_new) {
    addresses_.push_back(address);
    links_.push_back(at->second);
  }
  return at->second;
}

// For two devices.
void Senders::note_match(SenderId one, SenderId other, std::uint32_t timestamp) {
  if (one == other) return;
  if (matches_.size() >= kMostMatches) matches_.clear();
  const auto match = matches_.try_emplace(std::minmax(one, other), timestamp).first;
  const std::int32_t since = wrapped_difference(timestamp, std::exchange(match->second, timestamp));
  if (since > 0 && since <= kSecondMatchTicks) links_[std::max(one, other)] = std::min(one, other);
}

void Senders::compare(SenderId from, const Header& header) {
  recent_.resize(std::size_t{1} << kSampleBits);
  const std::uint64_t key =
      (std::uint64_t{header.ssrc} << 32 | header.timestamp) ^ std::uint64_t{header.sequence} << 20;
  Sample& sample = recent_[key * 0x9E3779B97F4A7C15 >> (64 - kSampleBits)];
  if (sample.from && sample.header == header)
    note_match(device_of(from), device_of(*sample.from), header.timestamp);
  sample = {header, from};
}

SenderId Senders::device_of(SenderId id) const {
  while (links_[id] != id) id = links_[id];
  return id;
}

IpAddress Senders::device_of(const IpAddress& address) const {
  const auto found = ids_.find(address);
  return found != ids_.end() ? addresses_[device_of(found->second)] : address;
}

}  // namespace ancscope
