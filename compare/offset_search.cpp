#include "compare/offset_search.hpp"

#include <bit>
#include <map>

namespace ancscope {
namespace {

// The search looks at about so many landmarks of each side, however long the captures are.
constexpr std::size_t kSampleSize = 4096;
// A landmark votes for this many of its likes on each side of where it is expected.
constexpr std::ptrdiff_t kNearestLikes = 24;
constexpr std::size_t kMostCandidates = 256;
// An offset is a candidate if it has this share of the most votes that any has.
constexpr double kShareOfVotes = 0.25;
// It is as good as the best if it has this share of the best agreement.
constexpr double kShareOfAgreement = 0.9;
// Text repeats its letters, so most of it must agree. Of values that never repeat, a little is enough.
constexpr double kStrongAgreement = 0.6, kStrongAgreementIfUnique = 0.1;
// Two texts in one language share some rare pairs of letters, but among many more common ones.
constexpr double kShareOfUnique = 0.75;

struct Voter {
  std::uint64_t key;
  Duration time;
  double weight = 1;

  bool operator<(const Voter& other) const { return std::pair(key, time) < std::pair(other.key, other.time); }
};

struct Vote {
  Duration offset;
  double weight;
};

// It goes by the key, so that both sides choose the same ones.
std::vector<Voter> sample_of(Landmarks landmarks, std::uint64_t one_in) {
  std::vector<Voter> sample;
  for (const Landmark& landmark : landmarks) {
    if ((landmark.key >> 32 & (one_in - 1)) == 0) sample.push_back({landmark.key, landmark.time});
  }
  std::sort(sample.begin(), sample.end());
  return sample;
}

std::span<Voter> likes_in(std::span<Voter> voters, std::uint64_t key) {
  const auto first = std::ranges::lower_bound(voters, key, {}, &Voter::key);
  const auto end = std::ranges::upper_bound(first, voters.end(), key, {}, &Voter::key);
  return voters.subspan(static_cast<std::size_t>(first - voters.begin()),
                        static_cast<std::size_t>(end - first));
}

void weigh(Both<std::vector<Voter>>& voters) {
  for (const Side side : kSides) {
    for (std::size_t at = 0; at < voters[side].size();) {
      const std::span<Voter> own = likes_in(voters[side], voters[side][at].key);
      const std::size_t count =
          std::max(own.size(), likes_in(voters[opposite(side)], own.front().key).size());
      for (Voter& voter : own) voter.weight = 1 / static_cast<double>(count);
      at += own.size();
    }
  }
}

// Those within the tolerance of each other are added up. The best come first.
std::vector<Vote> count_votes(Both<std::vector<Voter>>& voters, std::size_t stride, Duration expected,
                              Duration tolerance) {
  std::map<Duration, double> votes;
  for (std::size_t i = 0; i < voters.before.size(); i += stride) {
    const Voter& voter = voters.before[i];
    const std::span<Voter> likes = likes_in(voters.after, voter.key);
    const auto nearest =
        std::ranges::lower_bound(likes, voter.time + expected, {}, &Voter::time) - likes.begin();
    for (auto at = std::max<std::ptrdiff_t>(nearest - kNearestLikes, 0);
         at < std::min(nearest + kNearestLikes, std::ssize(likes)); ++at) {
      const Duration offset = likes[static_cast<std::size_t>(at)].time - voter.time;
      const auto same = votes.lower_bound(offset - tolerance);
      (same != votes.end() && same->first <= offset + tolerance ? same->second : votes[offset]) +=
          voter.weight;
    }
  }
  std::vector<Vote> ranked;
  ranked.reserve(votes.size());
  for (const auto& [offset, weight] : votes) ranked.push_back({offset, weight});
  std::ranges::stable_sort(ranked, std::greater(), &Vote::weight);
  return ranked;
}

double weight_in_overlap(const Both<std::vector<Voter>>& voters, Both<Duration> lengths, Duration offset) {
  Both<double> weights;
  for (const Side side : kSides) {
    for (const Voter& voter : voters[side]) {
      const Duration there = voter.time + (side == Side::before ? offset : -offset);
      if (there >= 0ns && there <= lengths[opposite(side)]) weights[side] += voter.weight;
    }
  }
  return std::min(weights.before, weights.after);
}

std::size_t count_agreeing(Both<Landmarks> landmarks, Duration offset, Duration tolerance) {
  TimeCursor cursor(landmarks.after);
  return static_cast<std::size_t>(std::ranges::count_if(landmarks.before, [&](const Landmark& landmark) {
    const auto [first, end] = cursor.near(landmark.time + offset, tolerance);
    return std::ranges::count(landmarks.after.subspan(first, end - first), landmark.key, &Landmark::key) > 0;
  }));
}

}  // namespace

bool FoundOffset::is_strong() const {
  const bool never_repeats =
      unique >= kManyLandmarks && unique >= kShareOfUnique * static_cast<double>(agreeing);
  return agreeing >= kManyLandmarks &&
         agreement >= (never_repeats ? kStrongAgreementIfUnique : kStrongAgreement);
}

std::size_t landmarks_in_overlap(Both<Landmarks> landmarks, Both<Duration> lengths, Duration offset) {
  const auto count = [](Landmarks all, Duration from, Duration length) {
    return static_cast<std::size_t>(std::ranges::upper_bound(all, from + length, {}, &Landmark::time) -
                                    std::ranges::lower_bound(all, from, {}, &Landmark::time));
  };
  return std::min(count(landmarks.before, -offset, lengths.after),
                  count(landmarks.after, offset, lengths.before));
}

std::optional<FoundOffset> find_offset(Both<Landmarks> landmarks, Both<Duration> lengths, Duration expected,
                                       Duration tolerance) {
  std::uint64_t one_in =
      std::bit_ceil(std::min(landmarks.before.size(), landmarks.after.size()) / kSampleSize + 1);
  Both<std::vector<Voter>> voters;
  // A lane with few different values may have none in a thin sample.
  for (;; one_in /= 2) {
    voters = {sample_of(landmarks.before, one_in), sample_of(landmarks.after, one_in)};
    if (one_in == 1 || std::min(voters.before.size(), voters.after.size()) >= kSampleSize / 8) break;
  }
  weigh(voters);
  const std::size_t stride =
      voters.after.size() <= 2 * kSampleSize ? 1 : voters.before.size() / kSampleSize + 1;
  std::vector<Vote> votes = count_votes(voters, stride, expected, tolerance);
  if (votes.empty()) return {};
  const double most = votes.front().weight;
  std::erase_if(votes, [&](const Vote& vote) { return vote.weight < kShareOfVotes * most; });
  votes.resize(std::min(votes.size(), kMostCandidates));

  std::vector<FoundOffset> candidates;
  for (const Vote& vote : votes) {
    const double weight = vote.weight * static_cast<double>(stride);
    candidates.push_back(
        {.offset = vote.offset,
         .agreement = weight / std::max(weight, weight_in_overlap(voters, lengths, vote.offset)),
         .unique = weight * static_cast<double>(one_in)});
  }
  const double best = std::ranges::max(candidates, {}, &FoundOffset::agreement).agreement;
  const FoundOffset most_voted = candidates.front();
  std::erase_if(candidates, [&](const FoundOffset& each) {
    return each.agreement < kShareOfAgreement * best && each.unique < most_voted.unique;
  });
  FoundOffset found =
      std::ranges::min(candidates, {}, [&](const FoundOffset& each) { return abs(each.offset - expected); });
  found.agreeing = count_agreeing(landmarks, found.offset, tolerance);
  const std::size_t possible =
      std::max(landmarks_in_overlap(landmarks, lengths, found.offset), std::size_t{1});
  found.agreement =
      std::min(found.agreement, static_cast<double>(found.agreeing) / static_cast<double>(possible));
  return found;
}

}  // namespace ancscope
