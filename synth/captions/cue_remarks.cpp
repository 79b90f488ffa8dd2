#include "synth/captions/cue_remarks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/text.hpp"

namespace ancscope::synth {

void CueRemarks::add(Kind kind, std::string_view place, std::string_view text) {
  OfAKind& these = kinds_[kind];
  std::string remark = fmt::format("{}: {}: {}.", file_, place, text);
  if (std::ranges::count(these.kept, remark) > 0) return;
  if (these.kept.size() < kMostOfAKind)
    these.kept.push_back(std::move(remark));
  else
    ++these.more;
}

void CueRemarks::append_to(std::vector<std::string>& remarks) const {
  constexpr std::array kSubjects{"how the file was read", "missing characters", "too many rows", "late cues"};
  for (const auto& [kind, these] : kinds_) {
    remarks.insert(remarks.end(), these.kept.begin(), these.kept.end());
    if (these.more > 0)
      remarks.push_back(fmt::format("{}: and {} about {}.", file_, counted(these.more, "more message"),
                                    kSubjects.at(static_cast<std::size_t>(kind))));
  }
}

}  // namespace ancscope::synth
