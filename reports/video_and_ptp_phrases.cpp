#include "reports/video_and_ptp_phrases.hpp"

#include <fmt/format.h>

#include "core/text.hpp"

namespace ancscope {
namespace {

std::string statistic_text(const Statistic& values) {
  const std::string mean = to_text(values.mean());
  const std::string low = to_text(Duration{values.range.low}), high = to_text(Duration{values.range.high});
  return low == high ? mean : fmt::format("{} ({} to {})", mean, low, high);
}

std::string frames_text(int frames) {
  return frames == 0 ? "equal to"
                     : counted(static_cast<unsigned>(std::abs(frames)), "frame") +
                           (frames > 0 ? " ahead of" : " behind");
}

}  // namespace

std::string video_text(const VideoRelation& video) {
  std::string text = fmt::format("{} {}, tied by {}{}", to_text(video.flow.destination), video.format,
                                 video.tied_by == TiedBy::sdp      ? "the SDP"
                                 : video.tied_by == TiedBy::sender ? "its sender's address"
                                                                   : "--video",
                                 video.ambiguous ? " as a guess" : "");
  for (const auto& [name, values] : {std::pair{"ANC latency", &video.anc_latency},
                                     {"differential latency", &video.differential_latency},
                                     {"relative RTP offset", &video.relative_rtp_offset}}) {
    if (values->count > 0) text += fmt::format("; {} {}", name, statistic_text(*values));
  }
  return text;
}

std::string time_of_day_text(const Content& content) {
  const int first = content.first_offset_from_ptp.value_or(0),
            last = content.last_offset_from_ptp.value_or(first);
  return fmt::format("{} local time by PTP (ST 2059-1){}", frames_text(first),
                     last == first ? "" : fmt::format(" at first, and {} it at the end", frames_text(last)));
}

std::vector<std::string> metadata_texts(const Result& result) {
  constexpr std::size_t kMostDomains = 4;
  std::vector<std::string> texts;
  for (const PtpDomainState& state : result.ptp) {
    if (!state.metadata || texts.size() == kMostDomains) continue;
    const SmpteMetadata& m = *state.metadata;
    texts.push_back(fmt::format(
        "SMPTE metadata of domain {}: {} frames/s{}, {}, local time is PTP time {} {} s{}{}", state.domain,
        m.frame_rate ? short_text(*m.frame_rate) : "unknown", m.drop_frame ? " with drop frame" : "",
        m.lock == SmpteMetadata::Lock::not_given ? "lock not given" : to_text(m.lock),
        m.local_offset < 0 ? '-' : '+', std::abs(m.local_offset),
        m.daylight_saving ? " with daylight saving" : "", m.next_jam != 0 ? ", daily jam" : ""));
  }
  return texts;
}

}  // namespace ancscope
