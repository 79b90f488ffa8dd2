#include "compare/compare.hpp"

#include "compare/conclusion.hpp"
#include "compare/pair_comparer.hpp"
#include "compare/problem_list.hpp"
#include "core/error.hpp"

namespace ancscope {
namespace {

// Each output gets one input at most. One input may feed several outputs.
class Pairer {
 public:
  Pairer(Both<const ComparisonInput*> inputs, const Settings& settings, Comparison& comparison)
      : inputs_{&inputs.before->facts(), &inputs.after->facts()}, comparison_(comparison) {
    for (const Side side : kSides) {
      for (const StreamFacts& facts : inputs_[side]->streams)
        streams_[side].push_back({inputs[side]->packets(), facts, settings});
      paired_[side].resize(streams_[side].size());
    }
  }

  void pair_as_named(const Both<Endpoint>& named) {
    const Both<std::size_t> streams{find(Side::before, named.before), find(Side::after, named.after)};
    const std::string option = fmt::format("--pair names {} and {}", name_of(Side::before, streams.before),
                                           name_of(Side::after, streams.after));
    if (streams_.before[streams.before].facts.kind != streams_.after[streams.after].facts.kind)
      throw InputError(option + ", but one is ST 2110-40 and the other ST 2110-41");
    if (comparison_.one_capture && streams.before == streams.after)
      throw InputError(
          option +
          ", which are one stream or the legs of one ST 2022-7 pair; 'ancscope check' compares legs");
    try_pair({streams, PairedBy::option}, Demand::nothing);
  }

  void pair_all() {
    for (const StreamKind kind : {StreamKind::anc, StreamKind::fmx}) pair_the_only(kind);
    const bool has_content = !inputs_.before->input.is_report && !inputs_.after->input.is_report;
    const std::vector<Candidate> by_content =
        has_content && has_unpaired(Side::after) && !streams_.before.empty() ? candidates_by_content(streams_)
                                                                             : std::vector<Candidate>();
    for (const Candidate& candidate : by_content) {
      if (!is_paired(candidate, Side::after))
        try_pair(candidate, is_paired(candidate, Side::before) ? Demand::shared_content : Demand::alignment);
    }
    for (const Candidate& candidate : candidates_by_address(streams_)) {
      if (!is_paired(candidate, Side::before) && !is_paired(candidate, Side::after))
        try_pair(candidate, Demand::nothing);
    }
    for (const Side side : kSides) {
      for (std::size_t i = 0; i < streams_[side].size(); ++i) {
        if (!paired_[side][i])
          comparison_.unpaired[side].push_back(static_cast<const ComparedStream&>(streams_[side][i].facts));
      }
    }
  }

 private:
  bool is_paired(const Candidate& candidate, Side side) const {
    return paired_[side][candidate.streams[side]];
  }
  bool has_unpaired(Side side) const { return std::ranges::count(paired_[side], false) > 0; }
  std::string name_of(Side side, std::size_t stream) const {
    return to_text(streams_[side][stream].facts.destination());
  }

  void try_pair(const Candidate& candidate, Demand demand) {
    const Both<const StoredStream*> streams{&streams_.before[candidate.streams.before],
                                            &streams_.after[candidate.streams.after]};
    if (!add_pair({streams, inputs_, candidate.way, demand}, comparison_)) return;
    for (const Side side : kSides) paired_[side][candidate.streams[side]] = true;
  }

  void pair_the_only(StreamKind kind) {
    Both<std::vector<std::size_t>> own;
    for (const Side side : kSides) {
      for (std::size_t i = 0; i < streams_[side].size(); ++i) {
        if (streams_[side][i].facts.kind == kind) own[side].push_back(i);
      }
    }
    if (own.before.size() == 1 && own.after.size() == 1)
      try_pair({{own.before.front(), own.after.front()}, PairedBy::elimination}, Demand::nothing);
  }

  // Of several senders to one destination, the one that sent most.
  std::size_t find(Side side, const Endpoint& wanted) const {
    std::optional<std::size_t> best;
    std::vector<std::string> all;
    for (std::size_t i = 0; i < streams_[side].size(); ++i) {
      const StreamFacts& facts = streams_[side][i].facts;
      all.push_back(name_of(side, i));
      if (std::ranges::none_of(facts.legs,
                               [&](const FlowKey& leg) { return selects(wanted, leg.destination); }))
        continue;
      if (best && wanted.port == 0 &&
          streams_[side][*best].facts.destination().port != facts.destination().port)
        throw InputError(
            inputs_[side]->input.name,
            fmt::format("--pair needs a port, since there are streams to {} and {}", all[*best], all[i]));
      if (!best || facts.packet_count > streams_[side][*best].facts.packet_count) best = i;
    }
    if (best) return *best;
    throw InputError(
        inputs_[side]->input.name,
        fmt::format("--pair names {}, but there is no stream to it; {}",
                    wanted.port == 0 ? to_text(wanted.address) : to_text(wanted),
                    all.empty() ? "there is no stream at all" : "the streams are " + some_of(all)));
  }

  Both<const InputFacts*> inputs_;
  Comparison& comparison_;
  Both<std::vector<StoredStream>> streams_;
  Both<std::vector<bool>> paired_;
};

}  // namespace

ComparisonInput::ComparisonInput(std::string name)
    : packets_(std::make_unique<PacketStore>()), facts_(std::make_unique<InputFacts>()) {
  facts_->input.name = std::move(name);
}

ComparisonInput::~ComparisonInput() = default;

void ComparisonInput::packet(const StreamPacket& packet) { packets_->add(packet); }

void ComparisonInput::conclude(const Result& result, bool unread) {
  packets_->finish();
  read_result(result, *facts_);
  facts_->unread = unread;
}

void ComparisonInput::read_report(std::string_view json) { read_stored_report(json, *facts_); }

Comparison compare(const ComparisonInput& before, const ComparisonInput& after, const Settings& settings,
                   const CompareOptions& options) {
  Comparison comparison{.inputs = {before.facts().input, after.facts().input},
                        .one_capture = &before == &after,
                        .max_delay_frames = options.max_delay_frames};
  Pairer pairer({&before, &after}, settings, comparison);
  for (const Both<Endpoint>& named : options.pairs) pairer.pair_as_named(named);
  if (options.pairs.empty()) pairer.pair_all();
  conclude({&before.facts(), &after.facts()}, comparison);
  return comparison;
}

}  // namespace ancscope
