// The parts of the result that are about the video of the streams, and about PTP.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/net/address.hpp"
#include "core/net/ptp_metadata.hpp"
#include "core/video/raster.hpp"
#include "rules/series.hpp"

namespace ancscope {

// In nanoseconds.
struct Statistic {
  Range range;
  double sum = 0;
  std::uint64_t count = 0;

  void add(Duration value) {
    range.add(value.count());
    sum += nanoseconds_in(value);
    ++count;
  }
  Duration mean() const { return nearest_duration(count == 0 ? 0 : sum / static_cast<double>(count)); }
};

enum class TiedBy : std::uint8_t { sdp, sender, option };

constexpr std::string_view to_text(TiedBy by) {
  return by == TiedBy::sdp ? "sdp" : by == TiedBy::sender ? "sender" : "option";
}

// An ANC stream against its video, by RP 2110-25. Each measure is of the first packets of a field or frame.
struct VideoRelation {
  FlowKey flow;
  std::string format;
  TiedBy tied_by = TiedBy::sender;
  // It is a guess, as when other video flows would fit as well.
  bool ambiguous = false;
  // All that were weighed, `flow` among them.
  std::vector<FlowKey> candidates;
  Scan scan = Scan::progressive;
  // Arrival less RTP time. These two need PTP time.
  Statistic anc_latency;
  Statistic video_latency;
  // The first of those less the second.
  Statistic differential_latency;
  // RTP time of the video less that of the ANC that arrives with it.
  Statistic relative_rtp_offset;
  Series differential_latencies;
  Series relative_rtp_offsets;
};

// As it last was.
struct PtpDomainState {
  int domain = 0;
  std::optional<std::uint64_t> grandmaster;
  std::optional<int> clock_class;
  // As measured.
  std::optional<Duration> sync_interval;
  std::optional<Duration> announce_interval;
  std::optional<SmpteMetadata> metadata;
};

}  // namespace ancscope
