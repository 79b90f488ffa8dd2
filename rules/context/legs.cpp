#include "rules/context/legs.hpp"

#include <numeric>

namespace ancscope {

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
  std::map<const SdpLine*, std::size_t> declared;
  for (std::size_t id = 0; id < versions.size(); ++id) {
    const SdpLine* line = declared_group(versions[id]);
    if (line == nullptr) continue;
    // A second sender to one leg's destination is not another leg.
    const std::size_t first = declared.emplace(line, id).first->second;
    if (versions[first] != versions[id] || versions[id].size() > 1) leader[id] = first;
  }
  for (const auto& [a, b] : capture.legs.pairs()) {
    const bool declared_apart = !versions[a].empty() && !versions[b].empty() && versions[a] != versions[b];
    if (!declared_apart) leader[root(b)] = root(a);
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
