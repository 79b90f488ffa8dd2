// Hears every RTP flow and the Syncs as they are captured, and learns from them what the host did.
//
// Sightings are gathered for about two seconds. Each flow's are then timed against its own schedule
// (witness_schedule), the flows of each capture point are laid side by side to find the stalls
// (stall_finder), and each packet of a stream gets its testimony. The blocks overlap, so that every packet is
// weighed with those before and after it, and memory stays bounded.
#pragma once

#include <deque>
#include <map>

#include "rules/host/capture_point.hpp"
#include "rules/host/clock_line.hpp"
#include "rules/host/senders.hpp"
#include "rules/host/testimony_log.hpp"
#include "rules/host/witness_cursor.hpp"
#include "rules/host/witness_schedule.hpp"
#include "rules/host/witness_summary.hpp"

namespace ancscope {

class Witnesses {
 public:
  // `points` must outlive it.
  explicit Witnesses(const std::deque<CapturePoint>& points) : points_(points) {}

  // For the packet that `point` has just been given. `rtp` must hold an RTP header.
  void hear(WitnessCursor& cursor, const CapturePoint& point, const IpAddress& source, Bytes rtp,
            WitnessKind kind) {
    if (kind != WitnessKind::essence || cursor.point != point.last().point || !cursor.skips(rtp))
      sight(cursor, point, source, rtp, kind);
  }
  // For a Sync whose time of sending has just become known.
  void hear_sync(int domain, const CapturePoint& point, const ClockSample& sync);
  // Weighs what is still gathered. More may be heard afterwards.
  void finish();

  // By PointId. Each is null where nothing was learnt. Those of an excerpt are the ones that it stores.
  std::vector<std::shared_ptr<const HostFacts>> facts() const;
  const TestimonyLog& testimonies() const { return testimonies_; }
  // The Syncs have one address of their own among the senders.
  bool has_several_senders() const { return senders_.count() > (sync_cursors_.empty() ? 1U : 2U); }
  const Senders& senders() const { return senders_; }

 private:
  // What was found at one capture point.
  struct Found {
    HoldSummary stalls;
    HoldSummary batches;
    std::uint64_t blackout_count = 0;
    std::vector<Interruption> blackouts;
  };

  WitnessCursor* cursor_at(WitnessCursor& first, PointId point, const IpAddress& source);
  bool enlist(WitnessCursor& cursor, PointId point, const IpAddress& source, bool is_ptp = false);
  void sight(WitnessCursor& first, const CapturePoint& point, const IpAddress& source, Bytes rtp,
             WitnessKind kind);
  bool wants_sighting_at(PointId point);
  void add(const Sighting& sighting, PointId point);
  bool is_full() const;
  void weigh_block(std::size_t count);
  void weigh_point(PointId point, std::span<Sighting> sightings, PacketNumber until,
                   std::vector<PacketTestimony>& testimonies);

  const std::deque<CapturePoint>& points_;
  Senders senders_;
  std::deque<WitnessSummary> witnesses_;
  // For flows at other points than their first, by their witness at the first and by the other point.
  std::map<std::pair<std::uint32_t, PointId>, WitnessCursor> other_cursors_;
  // For the Syncs, by point and domain.
  std::map<std::pair<PointId, int>, WitnessCursor> sync_cursors_;

  std::vector<Sighting> sightings_;
  // Those up to this packet have been weighed, and are kept only as what came before the others.
  PacketNumber weighed_until_ = 0;
  // By PointId.
  struct Progress {
    // It takes two RTP flows, and two senders of which PTP may be one, for there to be anything to compare.
    std::uint32_t rtp_flows = 0;
    std::optional<SenderId> first_sender;
    bool has_second_sender = false;
    std::uint32_t lone_sightings = 0;
    // The time of its last sighting, and how much time those of one block cover.
    CaptureTime last;
    std::uint64_t block = 0;
    Duration covered{};

    bool can_compare() const { return rtp_flows > 1 && has_second_sender; }
  };
  std::vector<Progress> progress_;
  std::uint64_t block_ = 1;

  std::map<PointId, Found> found_;
  TestimonyLog testimonies_;
};

}  // namespace ancscope
