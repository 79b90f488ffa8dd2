#include "compare/pairing.hpp"

#include <bit>
#include <unordered_map>

#include "compare/caption_lanes.hpp"

namespace ancscope {
namespace {

// A stream's sketch has the prints of about so many of its packets.
constexpr std::uint64_t kSketchSize = 4096;
// A print that more streams than this share tells too little to be worth counting.
constexpr std::size_t kMostSharing = 16;
// So many inputs are tried for each output.
constexpr std::size_t kMostCandidatesEach = 3;
// A print of captions is of four changes in a row, since any single pair of bytes is in every programme.
constexpr int kBitsPerChange = 16;
// Time code counts for so little beside anything else.
constexpr double kTimecodeWeight = 1e-4;

// What a stream carries, thinned out in a way that keeps the same prints in any stream that has them.
struct Sketch {
  std::set<std::uint64_t> timecode;
  std::set<std::uint64_t> content;
};

class Sketcher final : public ItemReader {
 public:
  explicit Sketcher(std::uint64_t one_in) : one_in_(one_in) {}

  Sketch sketch;

 private:
  struct Recent {
    std::uint64_t last = 0;
    std::uint64_t changes = 0;
  };

  void item(const ReadItem& read) override {
    const ContentType type = read.carried.type;
    const auto [at, is_first] = recent_.try_emplace(std::pair(type.code, read.meaning.series));
    Recent& recent = at->second;
    if (read.item.idle || std::exchange(recent.last, read.item.print) == read.item.print) return;
    recent.changes = recent.changes << kBitsPerChange ^ (read.item.print >> (64 - kBitsPerChange));
    const bool text = carries_text(type);
    const std::uint64_t print =
        Fingerprint().add(type.code).add(text ? recent.changes : read.item.print).value();
    // Values that never change, and triggers, are few enough to keep.
    if ((print >> 32 & (one_in_ - 1)) == 0 || is_first || read.trigger != nullptr)
      (read.meaning.address ? sketch.timecode : sketch.content).insert(print);
  }

  std::uint64_t one_in_;
  std::map<std::pair<std::uint32_t, std::uint8_t>, Recent> recent_;
};

Sketch sketch_of(const StoredStream& stream, std::uint64_t one_in, bool with_text) {
  Sketcher sketcher(one_in);
  walk(stream, sketcher);
  if (!with_text) return std::move(sketcher.sketch);
  const Programme programme = read_programme(stream);
  for (const auto& [code, lanes] : programme.types) {
    if (!carries_text({stream.facts.kind, code})) continue;
    for (const auto& [channel, lane] : read_captions(stream, programme, {stream.facts.kind, code})) {
      for (const LaneItem& item : lane.items) sketcher.sketch.content.insert(item.print);
    }
  }
  return std::move(sketcher.sketch);
}

// Across a change of rate, only the words of captions are the same.
bool has_several_rates(const Both<std::vector<StoredStream>>& streams) {
  std::set<Duration> periods;
  for (const Side side : kSides) {
    for (const StoredStream& stream : streams[side]) {
      if (stream.facts.video.rate) periods.insert(stream.facts.video.rate->period());
    }
  }
  return periods.size() > 1;
}

struct Scored {
  Candidate candidate;
  double score = 0;
};

}  // namespace

std::vector<Candidate> candidates_by_content(const Both<std::vector<StoredStream>>& streams) {
  std::uint64_t most_packets = 0;
  for (const Side side : kSides) {
    for (const StoredStream& stream : streams[side])
      most_packets = std::max(most_packets, stream.facts.packet_count);
  }
  const std::uint64_t one_in = std::bit_ceil(most_packets / kSketchSize + 1);
  const bool with_text = has_several_rates(streams);
  std::unordered_map<std::uint64_t, std::vector<std::uint16_t>> inputs_with;
  for (std::size_t i = 0; i < streams.before.size(); ++i) {
    Sketch sketch = sketch_of(streams.before[i], one_in, with_text);
    sketch.content.merge(sketch.timecode);
    for (const std::uint64_t print : sketch.content) {
      std::vector<std::uint16_t>& inputs = inputs_with[print];
      if (inputs.size() <= kMostSharing) inputs.push_back(static_cast<std::uint16_t>(i));
    }
  }
  // The same destination settles a tie, and then the order of the streams does.
  const auto is_likelier = [&](const Scored& a, const Scored& b) {
    const auto rank = [&](const Scored& each) {
      const auto [before, after] = each.candidate.streams;
      return std::tuple(
          -each.score, streams.before[before].facts.destination() != streams.after[after].facts.destination(),
          before != after, before, after);
    };
    return rank(a) < rank(b);
  };
  std::vector<Scored> all;
  for (std::size_t j = 0; j < streams.after.size(); ++j) {
    const Sketch sketch = sketch_of(streams.after[j], one_in, with_text);
    std::map<std::size_t, Scored> scores;
    const auto add = [&](std::uint64_t print, bool is_content) {
      const auto inputs = inputs_with.find(print);
      if (inputs == inputs_with.end() || inputs->second.size() > kMostSharing) return;
      for (const std::size_t i : inputs->second) {
        Scored& scored = scores.try_emplace(i, Scored{{{i, j}}}).first->second;
        scored.score += (is_content ? 1 : kTimecodeWeight) / static_cast<double>(inputs->second.size());
      }
    };
    for (const std::uint64_t print : sketch.content) add(print, true);
    for (const std::uint64_t print : sketch.timecode) add(print, false);
    std::vector<Scored> own;
    for (const auto& [i, scored] : scores) {
      if (streams.before[i].facts.kind == streams.after[j].facts.kind) own.push_back(scored);
    }
    std::ranges::sort(own, is_likelier);
    // All that tie with the best stay, so that each of several like streams can have a partner.
    for (std::size_t k = 0; k < own.size() && (k < kMostCandidatesEach || own[k].score == own.front().score);
         ++k)
      all.push_back(own[k]);
  }
  std::ranges::sort(all, is_likelier);
  std::vector<Candidate> candidates;
  candidates.reserve(all.size());
  for (const Scored& scored : all) candidates.push_back(scored.candidate);
  return candidates;
}

std::vector<Candidate> candidates_by_address(const Both<std::vector<StoredStream>>& streams) {
  std::vector<Candidate> candidates;
  std::multimap<std::pair<StreamKind, Endpoint>, std::size_t> by_destination;
  std::map<std::pair<StreamKind, IpAddress>, Both<std::vector<std::size_t>>> by_sender;
  for (const Side side : kSides) {
    for (std::size_t i = 0; i < streams[side].size(); ++i) {
      const StreamFacts& facts = streams[side][i].facts;
      by_sender[{facts.kind, facts.legs.front().source.address}][side].push_back(i);
      for (const FlowKey& leg : facts.legs) {
        const std::pair key(facts.kind, leg.destination);
        if (side == Side::before) by_destination.emplace(key, i);
        for (auto [at, end] = by_destination.equal_range(key); side == Side::after && at != end; ++at)
          candidates.push_back({{at->second, i}, PairedBy::destination});
      }
    }
  }
  for (const auto& [sender, own] : by_sender) {
    if (own.before.size() == 1 && own.after.size() == 1)
      candidates.push_back({{own.before.front(), own.after.front()}, PairedBy::source});
  }
  return candidates;
}

}  // namespace ancscope
