// What the user can tell the engine.
#pragma once

#include <optional>
#include <vector>

#include "core/capture_part.hpp"
#include "core/net/time_source.hpp"
#include "core/payloads/charset.hpp"
#include "core/payloads/teletext_characters.hpp"
#include "core/sdp/document.hpp"
#include "core/time_zone.hpp"
#include "core/video/deadline.hpp"
#include "rules/catalogue/profile.hpp"

namespace ancscope {

enum class ClockMode : std::uint8_t { automatic, tai, utc, unlocked, measured };

constexpr std::string_view to_text(ClockMode mode) {
  constexpr std::string_view kNames[] = {"auto", "tai", "utc", "unlocked", "measured"};
  return kNames[static_cast<std::size_t>(mode)];
}

// Past this many flows, only those that look like streams are kept.
constexpr std::size_t kMostListedFlows = 16384;
// Past these, the engine throws CaptureError.
constexpr std::size_t kMostFlows = 65536;
constexpr std::size_t kMostStreams = 4096;

struct SdpInput {
  SdpDocument document;
  // Found in a folder, so that it need not describe anything in the capture.
  bool from_folder = false;
};

// The video of an ANC stream. With no stream, it is that of each that has none by its SDP or its sender.
struct VideoChoice {
  std::optional<Endpoint> stream;
  Endpoint video;
};

inline std::string to_text(const VideoChoice& choice) {
  return (choice.stream ? to_text(*choice.stream) + "=" : "") + to_text(choice.video);
}

struct Settings {
  std::vector<SdpInput> sdp;
  ClockMode clock = ClockMode::automatic;
  // PTP time = capture time + offset; with ClockMode::utc, beside the UTC offset.
  std::optional<Duration> clock_offset;
  TimeSource time_source = TimeSource::capture;
  const VideoFormat* video_format = nullptr;
  std::vector<VideoChoice> videos;
  std::optional<Model> model;
  std::optional<int> frame_delay;
  // Data Item Types that the user declares to use ST 2110-41 Annex A.
  std::vector<std::uint32_t> segmented_types;
  TeletextRegion teletext_region = TeletextRegion::western;
  Charset charset = Charset::automatic;
  // For the times of day that people read and give. No verdict depends on it.
  TimeZone time_zone;
  // The front end feeds the engine only this.
  CapturePart part;
  Profile profile;
  std::vector<Rule> ignored;
  Severity fail_on = Severity::error;
  // Keep the thinned series that plots are drawn from.
  bool plots = false;
  // Payloads may be checked on a thread of their own, which changes no result.
  bool payload_thread = false;
  static constexpr std::size_t kMostPlottedStreams = 128;

  bool plots_stream(std::size_t id) const { return plots && id < kMostPlottedStreams; }

  void use(Profile chosen) {
    profile = std::move(chosen);
    segmented_types.insert(segmented_types.end(), profile.segmented_types.begin(),
                           profile.segmented_types.end());
  }

  // The user says what the capture clock is, so nothing in the capture can change that.
  bool clock_is_given() const {
    return clock != ClockMode::measured && (clock != ClockMode::automatic || clock_offset);
  }

  // Nothing if the rule is off.
  std::optional<Severity> severity_of(Rule rule) const {
    if (std::ranges::count(ignored, rule) > 0) return {};
    const auto found = profile.severities.find(rule);
    if (found != profile.severities.end()) return found->second;
    return is_opt_in(rule) ? std::nullopt : std::optional(info(rule).severity);
  }
};

}  // namespace ancscope
