// Counts findings exactly, and words only the first few.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "rules/catalogue/catalogue.hpp"
#include "rules/observer.hpp"
#include "rules/result.hpp"

namespace ancscope {

struct Tally {
  Rule rule;
  std::uint64_t count = 0;
  std::vector<Example> examples;
  // Replaces the first example's message as the summary.
  std::string summary;
  // As Example::clause.
  std::string_view clause;
  Caveat caveat;
  PacketNumber last_frame = 0;
  Spans frames;
};

struct Place {
  PacketNumber frame = 0;
  // Within the RTP payload.
  Extent where{};
  // How many the rule counts here, such as lost packets.
  std::uint64_t count = 1;
};

class Findings {
 public:
  explicit Findings(Observer* observer = nullptr)
      : observer_(observer != nullptr && observer->wants_findings() ? observer : nullptr) {}

  template <class... Args>
  [[gnu::cold, gnu::noinline]] void add(Rule rule, const Place& place, fmt::format_string<Args...> format,
                                        Args&&... args) {
    if (Tally* tally = count(rule, place)) word(*tally, place, format, fmt::make_format_args(args...));
  }

  void add_formatted(Rule rule, const Place& place, fmt::string_view format, fmt::format_args args) {
    if (Tally* tally = count(rule, place)) word(*tally, place, format, args);
  }

  void add(Rule rule, Example example);
  // Takes in findings that have been reported to the observer already.
  void merge(const Findings& other);

  // From now on the rule is not counted, since another finding has its cause.
  void mute(Rule rule) { muted_.push_back(rule); }
  // Holds for the rule's findings from now on. Of several, that with the lowest ceiling does.
  void qualify(Rule rule, Caveat caveat) { caveats_.emplace_back(rule, caveat); }

  Tally* find(Rule rule);
  const std::vector<Tally>& tallies() const { return tallies_; }

 private:
  Tally& tally_of(Rule rule) {
    for (Tally& tally : tallies_) {
      if (tally.rule == rule) return tally;
    }
    return start_tally(rule);
  }

  // The tally, if the finding is to be worded.
  Tally* count(Rule rule, const Place& place) {
    if (!muted_.empty() && is_muted(rule)) return nullptr;
    Tally& tally = tally_of(rule);
    tally.count += place.count;
    tally.last_frame = place.frame;
    if (place.frame != 0) tally.frames.add(static_cast<std::int64_t>(place.frame));
    return tally.examples.size() < Finding::kExamples || observer_ != nullptr ? &tally : nullptr;
  }

  bool is_muted(Rule rule) const;
  Tally& start_tally(Rule rule);
  void word(Tally& tally, const Place& place, fmt::string_view format, fmt::format_args args);

  std::vector<Tally> tallies_;
  std::vector<Rule> muted_;
  std::vector<std::pair<Rule, Caveat>> caveats_;
  Observer* observer_;
};

// Passes a value to a message so that to_text() is called only if the message is worded.
template <class T>
struct Lazy {
  T value;
};

template <class T>
Lazy<T> lazy(T value) {
  return {value};
}

}  // namespace ancscope

template <class T>
struct fmt::formatter<ancscope::Lazy<T>> : fmt::formatter<std::string> {
  auto format(const ancscope::Lazy<T>& lazy, fmt::format_context& context) const {
    using ancscope::to_text;
    // fmt::format_to would compile all of fmt's formatting into each unit.
    const auto text = to_text(lazy.value);
    return std::copy(text.begin(), text.end(), context.out());
  }
};
