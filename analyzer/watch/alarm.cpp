#include "analyzer/watch/alarm.hpp"

#include "core/text.hpp"

namespace ancscope {

std::vector<Endpoint> SeenProblem::destinations() const {
  std::vector<Endpoint> all;
  all.reserve(flows.size());
  for (const FlowKey& flow : flows) all.push_back(flow.destination);
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

std::string destinations_text(const std::vector<Endpoint>& destinations) {
  constexpr std::size_t kNamed = 3;
  std::vector<std::string> names;
  for (const Endpoint& destination : std::span(destinations).first(std::min(destinations.size(), kNamed)))
    names.push_back(destination.port == 0 ? to_text(destination.address) : to_text(destination));
  return list_text(names, destinations.size());
}

}  // namespace ancscope
