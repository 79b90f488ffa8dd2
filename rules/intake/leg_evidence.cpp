#include "rules/intake/leg_evidence.hpp"

#include <algorithm>

namespace ancscope {

[[gnu::noinline]] void LegEvidence::sample(const Record& record, std::uint16_t stride) {
  constexpr std::size_t kMostPairs = 32768;
  const auto sequence = static_cast<std::uint16_t>(record.sequence);
  const std::uint64_t key = (std::uint64_t{record.ssrc} << 32 | record.timestamp) ^ std::uint64_t{sequence}
                                                                                        << 20;
  auto& ways = table_[(key * 0x9E3779B97F4A7C15 >> 40) % table_.size()];
  std::size_t matches = 0;
  for (const Sample& other : ways) {
    if (other.age == 0 || other.ssrc != record.ssrc || other.timestamp != record.timestamp ||
        other.sequence != sequence)
      continue;
    ++matches;
    const std::pair<StreamId, StreamId> pair = std::minmax(other.stream, record.stream);
    if (other.stream == record.stream || (pairs_.size() >= kMostPairs && !pairs_.contains(pair))) continue;
    Agreement& agreement = pairs_[pair];
    const std::uint16_t weight = std::max(stride, other.stride);
    agreement.weight += weight;
    if (other.fingerprint == record.fingerprint) {
      ++agreement.same;
    } else {
      agreement.differing_weight += weight;
    }
  }
  if (matches == ways.size()) return;
  *std::ranges::min_element(ways, {}, &Sample::age) = {
      record.ssrc, record.timestamp, record.fingerprint, sequence, record.stream, ++inserted_, stride};
}

}  // namespace ancscope
