#include "rules/context/legs.hpp"

#include <numeric>

namespace ancscope {
namespace {

// One packet that is the same may be chance: many senders start with the same empty one.
constexpr std::uint64_t kFewestSamePackets = 2;
// Shares of the packets that may differ between legs. Channels of one device can share SSRC, sequence numbers
// and their empty packets, so nearly all must agree. Channels seldom do so from two addresses, as legs do.
constexpr double kMostDifferingShare = 0.1;
constexpr double kMostDifferingShareOfTwoHosts = 0.5;

// The pairs of streams that are so alike that they are taken for legs.
std::vector<std::pair<StreamId, StreamId>> like_pairs(const CaptureSummary& capture) {
  std::vector<std::pair<StreamId, StreamId>> pairs;
  std::vector<std::pair<StreamId, StreamId>> doubtful;
  std::set<StreamId> paired;
  for (const auto& [pair, agreement] : capture.legs.pairs()) {
    if (agreement.same < kFewestSamePackets) continue;
    const bool two_hosts =
        capture.streams[pair.first].flow.source.address != capture.streams[pair.second].flow.source.address;
    if (agreement.differing_share() <= kMostDifferingShare) {
      pairs.push_back(pair);
      paired.insert({pair.first, pair.second});
    } else if (two_hosts && agreement.differing_share() <= kMostDifferingShareOfTwoHosts) {
      doubtful.push_back(pair);
    }
  }
  // Where each has a closer twin, they are one channel's first leg and another channel's second.
  for (const auto& pair : doubtful) {
    if (!paired.contains(pair.first) || !paired.contains(pair.second)) pairs.push_back(pair);
  }
  return pairs;
}

}  // namespace

const SdpLine* declared_group(const Descriptions& versions) {
  return versions.empty() ? nullptr : duplication_group(*versions.back());
}

std::vector<LegGroup> pair_legs(const CaptureSummary& capture, std::set<StreamId>& too_many) {
  std::vector<Descriptions> versions;
  versions.reserve(capture.streams.size());
  for (const StreamSummary& stream : capture.streams)
    versions.push_back(capture.sdp.in_force(stream.flow).all());
  std::vector<std::size_t> leader(versions.size());
  std::iota(leader.begin(), leader.end(), 0);
  const auto root = [&](std::size_t id) {
    while (leader[id] != id) id = leader[id] = leader[leader[id]];
    return id;
  };
  for (const auto& [a, b] : like_pairs(capture)) {
    const bool declared_apart = !versions[a].empty() && !versions[b].empty() && versions[a] != versions[b];
    const bool declared_together =
        declared_group(versions[a]) != nullptr && declared_group(versions[a]) == declared_group(versions[b]);
    if (!declared_apart || declared_together) leader[root(b)] = root(a);
  }
  // By the root of each group so far: the media sections that its legs answer to alone.
  std::map<std::size_t, std::set<const Description*>> sections;
  for (std::size_t id = 0; id < versions.size(); ++id) {
    if (versions[id].size() == 1) sections[root(id)].insert(versions[id].front());
  }
  std::map<const SdpLine*, std::size_t> declared;
  for (std::size_t id = 0; id < versions.size(); ++id) {
    const SdpLine* line = declared_group(versions[id]);
    if (line == nullptr || capture.streams[id].observation != 0) continue;
    const std::size_t first = root(declared.emplace(line, id).first->second);
    // A second sender to one leg's destination is not another leg.
    const auto is_taken = [&](const Description* section) { return sections[first].contains(section); };
    if (root(id) == first || std::ranges::any_of(sections[root(id)], is_taken)) continue;
    sections[first].merge(sections[root(id)]);
    leader[root(id)] = first;
  }
  std::map<std::size_t, std::vector<StreamId>> members;
  for (std::size_t id = 0; id < versions.size(); ++id) members[root(id)].push_back(static_cast<StreamId>(id));
  std::vector<LegGroup> groups;
  for (auto& [id, legs] : members) {
    if (legs.size() < 2) continue;
    if (legs.size() > kMostLegs) {
      too_many.insert(legs.begin(), legs.end());
      continue;
    }
    std::ranges::sort(legs, {}, [&](StreamId leg) { return capture.streams[leg].flow; });
    groups.push_back({legs, declared_group(versions[legs.front()]) != nullptr});
  }
  return groups;
}

}  // namespace ancscope
