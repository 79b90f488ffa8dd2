// All that is settled about one stretch of a stream before its packets are judged.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "rules/context/video_format.hpp"
#include "rules/settings.hpp"

namespace ancscope {

// A stretch in one video format.
struct Plan : Inference {
  // The version of the SDP that the format was inferred with. Null without an SDP.
  const Description* description = nullptr;
  std::uint64_t packets = 0;
  // As FormatEvidence::doubt_from.
  PacketNumber doubt_from = 0;
  std::optional<Vpid> vpid;
  // As infer_format() takes it.
  std::optional<Picture> video;
  Duration frame_period{};
  // Ticks from one timestamp to the next; nothing if the rate is unknown.
  std::optional<Ratio> unit_ticks;
  // Of the stretch and of the whole stream, kept if the SDP has other versions to infer with.
  std::shared_ptr<const FormatEvidence> evidence;
  std::shared_ptr<const FormatEvidence> stream_evidence;

  bool has_raster() const {
    return certain && format.rate && !(format.candidates.empty() && interlaced_readings.empty());
  }
};

// What one version of the SDP asks of the packets of a plan.
struct Terms {
  // Null without an SDP.
  const Description* description = nullptr;
  // Its frame rate is not the plan's, though that of another version is.
  bool wrong_rate = false;
  Model model = Model::ctm;
  // TSDELAY, if that and not an option sets the frame delay. Then `frame_delay` is only what it is nearest
  // to.
  std::optional<Duration> preserved_delay;
  int frame_delay = 0;
  // One for each candidate format; none if deadlines cannot be computed.
  std::vector<Schedule> schedules;
};

// A plan for each segment of each sender. `versions` are the descriptions that may apply.
std::vector<std::vector<Plan>> make_plans(std::span<const std::vector<FormatEvidence>> senders,
                                          const Descriptions& versions, const Settings& settings,
                                          const std::optional<Picture>& video = {});

// For each of the descriptions that are `allowed` at some time, or one set if there is none.
std::vector<Terms> make_terms(const Plan& plan, const Descriptions& allowed, const Settings& settings);

}  // namespace ancscope
