#include "reports/content/track.hpp"

#include "reports/subtitles.hpp"

namespace ancscope {

void Cuts::add(std::string_view cause, const Place& place) {
  Places& places = by_cause_[cause];
  if (std::exchange(places.last, place.frame) == place.frame) return;
  if (++places.count <= kMostPlaces) places.first.push_back(place);
}

std::vector<std::string> Cuts::sentences() const {
  std::vector<std::string> sentences;
  for (const auto& [cause, places] : by_cause_) {
    std::vector<std::string> parts;
    for (const Place& place : places.first)
      parts.push_back(fmt::format("{} (frame {})", cue_time(place.time, '.'), place.frame));
    const std::uint64_t more = places.count - parts.size();
    sentences.push_back(fmt::format(
        "Text or messages may be missing or wrong where {}: at {}{}.", cause, join(parts, ", "),
        more == 0 ? "" : fmt::format(", and {} up to frame {}", counted(more, "more place"), places.last)));
  }
  return sentences;
}

}  // namespace ancscope
