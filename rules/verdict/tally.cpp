#include "rules/verdict/tally.hpp"

#include <algorithm>

namespace ancscope {

bool Findings::is_muted(Rule rule) const {
  return std::find(muted_.begin(), muted_.end(), rule) != muted_.end();
}

Tally& Findings::start_tally(Rule rule) {
  Tally& tally = tallies_.emplace_back(Tally{rule});
  for (const auto& [about, caveat] : caveats_) {
    if (about == rule && caveat.ceiling <= tally.caveat.ceiling) tally.caveat = caveat;
  }
  return tally;
}

void Findings::word(Tally& tally, const Place& place, const Mark& mark, fmt::string_view format,
                    fmt::format_args args) {
  Example example;
  example.frame = place.frame;
  example.mark = mark;
  example.message = fmt::vformat(format, args);
  if (observer_ != nullptr)
    observer_->finding(place.frame, tally.rule, place.where, example.message, tally.caveat);
  if (tally.examples.size() < Finding::kExamples) tally.examples.push_back(std::move(example));
}

void Findings::add(Rule rule, Example example) {
  Tally& tally = tally_of(rule);
  ++tally.count;
  if (observer_ != nullptr && example.frame != 0)
    observer_->finding(example.frame, rule, {}, example.message, tally.caveat);
  if (tally.examples.size() < Finding::kSdpExamples) tally.examples.push_back(std::move(example));
}

void Findings::merge(const Findings& other) {
  for (const Tally& theirs : other.tallies_) {
    Tally& ours = tally_of(theirs.rule);
    ours.count += theirs.count;
    for (const Range& span : theirs.frames.all()) ours.frames.add(span);
    ours.examples.insert(ours.examples.end(), theirs.examples.begin(), theirs.examples.end());
  }
}

Tally* Findings::find(Rule rule) {
  const auto found = std::ranges::find(tallies_, rule, &Tally::rule);
  return found != tallies_.end() ? &*found : nullptr;
}

}  // namespace ancscope
