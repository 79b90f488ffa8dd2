#include "compare/pair_comparer.hpp"

#include "compare/content_problems.hpp"
#include "compare/delay.hpp"
#include "compare/result_changes.hpp"

namespace ancscope {
namespace {

// A finding this near to an end of the overlap may rest on content from beyond it.
constexpr Duration kEdgeOfOverlap = 250ms;

std::string alignment_text(const ProgrammeMatch& match, Duration overlap) {
  constexpr const char* kRest = "so only their findings, margins and types were compared.";
  switch (match.grounds) {
    case ProgrammeMatch::Grounds::content:
      return fmt::format("They were aligned by their {}, and have {} of programme in common.",
                         plain_name(match.type), rough_text(overlap));
    case ProgrammeMatch::Grounds::same_time:
      return fmt::format(
          "Nothing that they share ever changes, so they were aligned by time. They overlap for {}.",
          rough_text(overlap));
    case ProgrammeMatch::Grounds::content_differs:
      return fmt::format("They carry different programmes, or different parts of one, {}", kRest);
    case ProgrammeMatch::Grounds::nothing_in_common: break;
  }
  return fmt::format(
      "They were captured at different times and nothing shows that they carry the same programme, {}",
      kRest);
}

// ST 2110-41 has none of its own, so it takes that which the user names, or which all ANC beside it has.
std::optional<Rate> frame_rate_of(const StoredStream& stream, const InputFacts& input) {
  if (stream.facts.kind == StreamKind::anc) return stream.facts.video.rate;
  if (stream.settings.video_format != nullptr) return stream.settings.video_format->rate;
  std::optional<Rate> rate;
  for (const StreamFacts& other : input.streams) {
    if (!other.video.rate) continue;
    if (rate && rate != other.video.rate) return {};
    rate = other.video.rate;
  }
  return rate;
}

Range packets_in_overlap(const ProgrammePair& pair, Side side, Duration offset) {
  const Programme& programme = pair.programmes[side];
  const Duration from = side == Side::before ? -offset : offset;
  Range numbers;
  for (const Duration time : {from + kEdgeOfOverlap, from + pair.lengths()[opposite(side)] - kEdgeOfOverlap})
    numbers.add(static_cast<std::int64_t>(programme.packets[programme.packet_at(time)].number));
  return numbers;
}

bool meets(const ProgrammeMatch& match, Demand demand) {
  if (demand == Demand::nothing) return true;
  return match.aligned() &&
         (demand == Demand::alignment ? !match.only_timecode_agrees : match.shares_content);
}

// The problems use them first, since they still show one type's delay against another's.
void withdraw_unrelated_delays(std::vector<TypeComparison>& types) {
  for (TypeComparison& type : types) {
    if (type.delay.empty() || is_related(type.delay)) continue;
    type.unrelated_timestamps = true;
    type.delay = {};
    type.delay_frames.reset();
  }
}

void add_unjudged_limit(ProblemList& problems) {
  ComparedProblem& problem = problems.add("delay-unknown", Gravity::incomplete,
                                          "No delay could be measured, so --max-delay was not checked.");
  problem.owner = Owner::capture;
  problem.evidence =
      "A delay shows only where both sides carry the same programme and something in it changes, such as "
      "time code.";
  problem.next_step =
      "Capture the input and the output at the same time, while they carry time code or captions.";
}

}  // namespace

bool add_pair(const PairRequest& request, Comparison& comparison) {
  const bool stored = request.inputs.before->input.is_report || request.inputs.after->input.is_report;
  const std::optional<ProgrammePair> read = stored ? std::nullopt : read_pair(request.streams);
  std::list<TypePlan> plans = read ? plan_types(*read) : std::list<TypePlan>();
  const ProgrammeMatch match =
      read ? match_programmes(*read, plans, comparison.one_capture) : ProgrammeMatch{};
  if (!meets(match, request.demand)) return false;

  const Both<const StreamFacts*> facts{&request.streams.before->facts, &request.streams.after->facts};
  ProblemList problems(comparison);
  problems.about(comparison.pairs.size());
  StreamPair& pair = comparison.pairs.emplace_back();
  pair.streams.before = *static_cast<const ComparedStream*>(facts.before);
  pair.streams.after = *static_cast<const ComparedStream*>(facts.after);
  pair.paired_by = request.way;
  pair.aligned = match.aligned();
  pair.changes_format = read && read->changes_format;
  Both<JudgedSide> judged;
  for (const Side side : kSides)
    judged[side] = {&facts[side]->rules, facts[side]->packet_count, request.inputs[side]->may_lack_rules};
  if (pair.aligned) {
    pair.offset = match.offsets.front();
    pair.overlap = std::max(read->overlap_at(pair.offset), 0ns);
    pair.length = read->lengths();
    for (const Side side : kSides) {
      pair.start[side] = read->programmes[side].place_of(0);
      judged[side].overlap = packets_in_overlap(*read, side, pair.offset);
      judged[side].is_same_stream =
          read->simultaneous && facts.before->legs.front() == facts.after->legs.front();
    }
    const std::optional<Rate> frame_rate = frame_rate_of(*request.streams.before, *request.inputs.before);
    const std::vector<TypeTally> types = tally_types(*read, plans, match, frame_rate);
    add_content_problems(types, {comparison.max_delay_frames, frame_rate}, problems);
    pair.types.assign(types.begin(), types.end());
  }
  pair.alignment = stored
                       ? "A stored report has no packets, so only findings, margins and types were compared."
                       : alignment_text(match, pair.overlap);
  const auto is_measured = [](const TypeComparison& type) {
    return !type.delay.empty() || !type.real_delay.empty();
  };
  if (comparison.max_delay_frames && std::ranges::none_of(pair.types, is_measured))
    add_unjudged_limit(problems);
  withdraw_unrelated_delays(pair.types);
  pair.findings = compare_findings(judged, problems);
  compare_margins(facts, pair, problems);
  compare_carried(facts, pair, problems);
  return true;
}

}  // namespace ancscope
