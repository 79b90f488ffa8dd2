// All that one reading of a capture gathers, and that its verdict is made from.
#pragma once

#include <deque>

#include "rules/intake/flow_table.hpp"
#include "rules/intake/leg_evidence.hpp"
#include "rules/intake/ptp_leaders.hpp"
#include "rules/intake/ptp_watch.hpp"
#include "rules/intake/specimens.hpp"
#include "rules/intake/stream_summary.hpp"
#include "rules/sdp/known_sdp.hpp"

namespace ancscope {

struct CaptureSummary {
  CaptureSummary(const Settings& settings, Observer* observer) : sdp(settings.sdp), findings(observer) {}

  std::uint64_t frames = 0;
  CaptureTime first_time = CaptureTime::max();
  CaptureTime last_time = CaptureTime::min();
  // Frames that belong to no flow in the table.
  std::uint64_t layer2_ptp = 0;
  std::uint64_t later_fragments = 0;
  std::uint64_t not_udp = 0;
  std::uint64_t unknown_link = 0;
  std::uint64_t unlisted = 0;
  // Without a timestamp of the chosen source.
  std::uint64_t unstamped = 0;
  // On the link, as the recorder or a mirror says.
  std::uint64_t damaged = 0;
  // By the tunnel's name.
  std::map<std::string_view, std::uint64_t> closed_tunnels;

  // How many packets each recorder is known to have missed, or got damaged. Any stream may have lost them.
  std::map<std::uint32_t, std::uint64_t> missed;
  // The first reason why the capture may hold packets that were not judged, or nothing.
  std::string unread;
  // As RecordingNotes has them.
  bool has_cut_file = false;
  bool corrupt = false;
  bool out_of_order = false;
  bool hides_streams = false;
  // By recorder and interface.
  std::map<std::pair<std::uint32_t, std::uint32_t>, PointFacts> wholes;
  // Of timestamps in the frames of a stream, which were not asked for.
  TimeSource unused_stamps = TimeSource::capture;

  std::set<Endpoint> rtcp_destinations;

  // By PointId.
  std::deque<CapturePoint> points;
  Witnesses witnesses{points};
  // Those that the packets of an excerpt bring along.
  TestimonyLog stored_testimonies;
  FlowTable flows;
  // Both by StreamId. Each of the first refers to its own of the second.
  std::deque<StreamSummary> streams;
  std::deque<PayloadSummary> payloads;
  KnownSdp sdp;
  PtpEvidence ptp;
  LegEvidence legs;
  Journal journal;
  // By VideoReader::id. `pictures` has a record for the first packet of each of their fields or frames.
  std::vector<const Flow*> videos;
  std::unique_ptr<Journal> pictures;
  PtpWatch ptp_watch;
  // About the capture itself.
  Findings findings;
  Specimens specimens;
};

}  // namespace ancscope
