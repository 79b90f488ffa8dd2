#include "synth/captions/screens.hpp"

#include <fmt/format.h>

#include <set>

#include "synth/captions/caption_format.hpp"

namespace ancscope::synth {
namespace {

void trim_slight_overlaps(std::vector<Subtitle>& cues, std::int64_t slight) {
  for (Subtitle& cue : cues) {
    const auto next =
        std::ranges::lower_bound(cues, std::max(cue.end - slight, cue.start + 1), {}, &Subtitle::start);
    if (next != cues.end()) cue.end = std::min(cue.end, next->start);
  }
}

// The cues on the screen, by their places in the list.
class ShownCues {
 public:
  ShownCues(const std::vector<Subtitle>& cues, CueRemarks& remarks) : cues_(cues), remarks_(remarks) {}

  // The oldest make room for it.
  void add(std::size_t cue) {
    shown_.insert(cue);
    while (rows().size() > kMostCaptionRows) {
      const Subtitle& oldest = cues_[shown_.extract(shown_.begin()).value()];
      remarks_.add(
          CueRemarks::Kind::rows, oldest.name,
          fmt::format("with {} there would be over {} rows on the screen, so it {}", cues_[cue].name,
                      kMostCaptionRows,
                      oldest.start < cues_[cue].start ? "ends when that one starts" : "is left out"));
    }
  }

  // False if it had already gone.
  bool remove(std::size_t cue) { return shown_.erase(cue) > 0; }

  TextRows rows() const {
    TextRows all;
    for (const std::size_t cue : shown_)
      all.insert(all.end(), cues_[cue].rows.begin(), cues_[cue].rows.end());
    return all;
  }

  bool all_at_top() const {
    return std::ranges::all_of(shown_, [&](std::size_t cue) { return cues_[cue].top; });
  }

 private:
  const std::vector<Subtitle>& cues_;
  CueRemarks& remarks_;
  std::set<std::size_t> shown_;
};

}  // namespace

std::vector<CaptionScreen> screens_of(std::vector<Subtitle> cues, std::int64_t slight, CueRemarks& remarks) {
  trim_slight_overlaps(cues, slight);
  // A time, whether a cue starts then, and which. At one time, the ends come first.
  std::set<std::tuple<std::int64_t, bool, std::size_t>> changes;
  for (std::size_t i = 0; i < cues.size(); ++i)
    changes.insert({{cues[i].start, true, i}, {std::max(cues[i].end, cues[i].start + 1), false, i}});
  std::vector<CaptionScreen> screens;
  ShownCues shown(cues, remarks);
  for (const auto& [time, starts, cue] : changes) {
    if (starts)
      shown.add(cue);
    else if (!shown.remove(cue))
      continue;
    if (!screens.empty() && screens.back().shown.start == time) screens.pop_back();
    if (!screens.empty()) screens.back().shown.end = std::min(screens.back().shown.end, time);
    TextRows rows = shown.rows();
    if (!rows.empty())
      screens.push_back({{cues[cue].name, time, INT64_MAX, std::move(rows), shown.all_at_top()}, !starts});
  }
  return screens;
}

CaptionScreen counting_screen(std::int64_t second) {
  const std::string text =
      fmt::format("Test signal {:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60);
  return {{"",
           second * kNanosPerSecond,
           (second + 1) * kNanosPerSecond,
           {std::u32string(text.begin(), text.end())}}};
}

}  // namespace ancscope::synth
