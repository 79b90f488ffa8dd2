// Which video flow each ANC stream belongs to: by SDP, else by sender, else by an option.
#pragma once

#include "rules/context/plan.hpp"
#include "rules/intake/capture_summary.hpp"

namespace ancscope {

struct VideoTie {
  const Flow* flow = nullptr;
  Picture picture;
  TiedBy by = TiedBy::sender;
  bool ambiguous = false;
  // The picture may settle the stream's format.
  bool settles = false;
  // As VideoRelation has them.
  std::vector<FlowKey> candidates;
  // The video's own SDP, or null.
  const Description* description = nullptr;
};

class VideoTies {
 public:
  VideoTies(const CaptureSummary& capture, const Settings& settings);

  bool empty() const { return by_destination_.empty(); }
  // `own` is what the stream shows without its video.
  std::optional<VideoTie> find(const StreamSummary& stream, const Descriptions& versions,
                               const Plan& own) const;

 private:
  using Candidates = std::vector<const VideoTie*>;

  Candidates going_to(const Endpoint& destination) const;
  Candidates by_option(const StreamSummary& stream, bool named) const;
  Candidates by_sender(const StreamSummary& stream, const Plan& own) const;
  bool has_likelier_stream(const Flow& video, const StreamSummary& stream) const;

  const KnownSdp& sdp_;
  const Settings& settings_;
  // Those of ANC, by source.
  std::multimap<IpAddress, FlowKey> streams_;
  std::multimap<Endpoint, VideoTie> by_destination_;
  std::multimap<IpAddress, const VideoTie*> by_source_;
};

}  // namespace ancscope
