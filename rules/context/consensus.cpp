#include "rules/context/consensus.hpp"

#include <map>
#include <set>

namespace ancscope {
namespace {

// It takes so many other devices to outvote one.
constexpr std::size_t kFewestToOutvote = 2;

bool allows(const Vote& vote, Duration error) { return vote.least <= error && error <= vote.most; }
bool overlap(const Vote& one, const Vote& other) {
  return one.least <= other.most && other.least <= one.most;
}

// The error that the most devices allow.
Duration likeliest_error(std::span<const Vote> votes) {
  // At one place, intervals open before any close.
  std::multimap<std::pair<Duration, bool>, const Vote*> edges;
  for (const Vote& vote : votes) {
    edges.emplace(std::pair(vote.least, false), &vote);
    edges.emplace(std::pair(vote.most, true), &vote);
  }
  std::map<IpAddress, std::size_t> open;
  std::size_t most = 0;
  Duration best{};
  for (const auto& [edge, vote] : edges) {
    const auto [error, closes] = edge;
    if (!closes) {
      ++open[vote->device];
    } else if (--open[vote->device] == 0) {
      open.erase(vote->device);
    }
    if (open.size() > most) std::tie(most, best) = std::pair(open.size(), error);
  }
  return best;
}

// For a stream that does not allow that error.
Opinion weigh_dissent(const Vote& own, std::span<const Vote> votes, Duration error) {
  std::set<IpAddress> against;
  // Every device whose stream is not against it defends it, and so does essence that agrees only with it.
  std::set<IpAddress> defending;
  Duration behind = Duration::max();
  for (const Vote& vote : votes) {
    if (!allows(vote, error) || overlap(vote, own)) {
      if (vote.is_stream || (overlap(vote, own) && !allows(vote, error))) defending.insert(vote.device);
    } else if (vote.device != own.device) {
      against.insert(vote.device);
      const Duration gap = own.least > vote.most ? own.least - vote.most : own.most - vote.least;
      if (abs(gap) < abs(behind)) behind = gap;
    }
  }
  if (against.size() < kFewestToOutvote || against.size() <= defending.size()) return {};
  return {Standing::odd, against.size(), behind};
}

}  // namespace

std::vector<Opinion> weigh_votes(std::span<const Vote> votes) {
  const Duration error = likeliest_error(votes);
  std::set<IpAddress> agreeing;
  std::set<IpAddress> dissenting;
  for (const Vote& vote : votes) {
    if (allows(vote, error)) {
      agreeing.insert(vote.device);
    } else if (vote.is_stream) {
      dissenting.insert(vote.device);
    }
  }
  std::vector<Opinion> opinions(votes.size());
  if (agreeing.size() <= dissenting.size()) return opinions;
  for (std::size_t i = 0; i < votes.size(); ++i) {
    if (!votes[i].is_stream) continue;
    if (!allows(votes[i], error)) {
      opinions[i] = weigh_dissent(votes[i], votes, error);
    } else if (agreeing.size() > kFewestToOutvote) {
      opinions[i].standing = Standing::agrees;
    }
  }
  return opinions;
}

}  // namespace ancscope
