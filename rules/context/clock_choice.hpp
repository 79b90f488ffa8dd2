// Which clock each stream is judged by at each capture point: the user's word, a PTP domain, the presumption
// of TAI, or none.
#pragma once

#include <map>
#include <set>

#include "rules/context/clock.hpp"
#include "rules/intake/capture_summary.hpp"

namespace ancscope {

class Clocks {
 public:
  // Why the presumption does not hold at a point, where only a replay could show that.
  using Refutations = std::map<PointId, std::string>;

  Clocks(const CaptureSummary& capture, const Settings& settings, const Refutations& refuted = {});

  Clock of(const StreamSummary& stream, PointId point) const;
  // Null if nothing was learnt there.
  std::shared_ptr<const HostFacts> host_at(PointId point) const { return point_at(point).host; }
  // For a capture with no stream.
  ClockSummary summary_without_streams() const;
  // The rate of a stream's RTP clock: by its standard, its SDP or its timestamps.
  std::optional<std::int64_t> hertz_of(const StreamSummary& stream) const {
    return reference_of(stream).hertz;
  }
  // The rate of an ANC stream's timestamps: exactly 90 kHz if crystals explain the difference, and nothing if
  // the capture cannot tell.
  std::optional<double> measured_rate_of(const StreamSummary& stream) const;

 private:
  // What a stream's timestamps are said to follow.
  struct Reference {
    std::optional<std::int64_t> hertz;
    std::uint32_t clock_offset = 0;
    bool follows_ptp = true;
    // By its SDP.
    std::set<int> domains;
    std::set<std::uint64_t> grandmasters;
  };

  struct Domain {
    Clock::Track track;
    PointId point = 0;
    bool on_ptp_timescale = false;
    // An SDP names it, or a stream's timestamps agree with it.
    bool named = false;
    std::size_t agreeing = 0;
    // As it announces.
    std::optional<Duration> utc_offset;
  };

  struct Point {
    std::vector<const StreamSummary*> streams;
    std::vector<const Domain*> domains;
    // Going by the timestamps alone.
    ClockBase likely = ClockBase::unlocked;
    std::string refutation;
    // Separate senders all run at one wrong rate.
    bool runs_wrong = false;
    std::shared_ptr<const HostFacts> host;
  };

  Reference find_reference(const StreamSummary& stream) const;
  // A live replay may ask about a stream or a point that is newer than this.
  Reference reference_of(const StreamSummary& stream) const {
    return stream.id < references_.size() ? references_[stream.id] : find_reference(stream);
  }
  const Point& point_at(PointId id) const { return id < points_.size() ? points_[id] : unknown_point_; }
  void weigh_timestamps(PointId id);
  void weigh_pace(PointId id);
  template <class OffsetAt>
  bool agrees(const StreamSummary& stream, PointId point, OffsetAt offset_at) const;
  bool agrees_with(const StreamSummary& stream, PointId point, const Domain& domain) const;
  std::vector<const Domain*> rank_domains(const StreamSummary& stream, PointId point) const;
  void choose_time(const StreamSummary& stream, PointId point, const std::vector<const Domain*>& domains,
                   Clock& clock) const;
  void take_as_given(Clock& clock) const;
  void follow(const Clock::Track& track, Clock& clock) const;
  void borrow(const Domain& domain, PointId point, Clock& clock) const;
  void presume(PointId point, Clock& clock) const;

  const CaptureSummary& capture_;
  const Settings& settings_;
  // For streams whose own domain announces none.
  Duration utc_offset_ = kDefaultUtcOffset;
  std::vector<Reference> references_;
  std::deque<Domain> domains_;
  std::vector<Point> points_;
  Point unknown_point_;
};

}  // namespace ancscope
