// The SDP that is known: from files, and as announced in the capture.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "core/sdp/media_description.hpp"
#include "rules/result.hpp"
#include "rules/sdp/check.hpp"
#include "rules/sdp/in_force.hpp"
#include "rules/settings.hpp"
#include "rules/verdict/tally.hpp"

namespace ancscope {

class KnownSdp {
 public:
  static constexpr std::size_t kMostAnnouncements = 4096;
  static constexpr std::size_t kMostChanges = 65536;
  static constexpr std::size_t kMostAnnouncedBytes = std::size_t{4} << 20;

  // Enough changes for a question about the present.
  static constexpr std::size_t kRecent = 16;

  explicit KnownSdp(const std::vector<SdpInput>& inputs);

  // As one of the inputs, but for a text that is known already. It must come before any frame.
  void adopt(SdpInput&& input);
  bool has_adopted() const { return !adopted_.empty(); }

  // False if a limit kept it from being used.
  bool announce(Bytes sap, PacketNumber frame, CaptureTime time);
  // Grows with each announcement that changes something.
  std::size_t announcements() const { return changes_; }

  // The sections that describe a flow as ST 2110-40 or -41. Named files come before those of a folder, and
  // those before announcements.
  Descriptions find(const FlowKey& flow) const;
  // Of announcements, only the last `most` changes of each sender count, which bounds the time it takes.
  SdpInForce in_force(const FlowKey& flow, std::size_t most = SIZE_MAX) const;
  // The frames per second that the latest description of a flow, or of its video, gives: rounded, or 0.
  int declared_rate(const FlowKey& flow) const;
  // Reports the files that disagree about a flow.
  void report_conflicts(const FlowKey& flow, std::set<const Description*>& reported,
                        Findings& findings) const;
  // The destinations of the video sections of named files.
  const std::vector<Endpoint>& named_videos() const { return named_videos_; }
  // Those of all video sections that say PsF.
  const std::set<Endpoint>& segmented_videos() const { return segmented_videos_; }
  // The last video section for a destination, of the highest rank; or null.
  const Description* video_at(const Endpoint& destination) const;
  // Whether an a=group:DUP has both of these videos.
  bool are_legs(const Endpoint& a, const Endpoint& b) const;
  // The encoding name that any section gives to a destination, or nothing.
  std::string encoding_at(const Endpoint& destination) const;

  // Judges every section of the named files, and of the rest those that are `used`.
  FaultsBySection check(const DescribedStreams& used, Findings& findings,
                        std::vector<SdpSummary>& summaries) const;
  // Reports the sections of files that are not `used`: to `errors` where the user asked for that very stream.
  void report_missing(const DescribedStreams& used, Findings& errors, Findings& notes) const;

 private:
  enum class Rank : std::uint8_t { named, folder, announced };

  struct Entry {
    std::vector<Description> descriptions;
    Rank rank;
    PacketNumber frame;
  };

  bool note_announced(const Entry& entry, CaptureTime time);
  Descriptions find_in_files(const FlowKey& flow) const;
  std::vector<SdpInForce::Change> find_announced(const FlowKey& flow, std::size_t most) const;
  void add(const SdpDocument& document, Rank rank, PacketNumber frame);

  std::map<std::string, SdpDocument> adopted_;
  std::deque<SdpDocument> announced_;
  std::map<std::string, const Entry*> announced_texts_;
  // What was announced for each destination and source, in order, without repeats in a row.
  std::map<std::pair<Endpoint, IpAddress>, std::vector<SdpInForce::Change>> history_;
  std::size_t changes_ = 0;
  std::size_t announced_bytes_ = 0;
  std::deque<Entry> entries_;
  std::vector<const SdpDocument*> unread_;
  std::vector<Endpoint> named_videos_;
  std::set<Endpoint> segmented_videos_;
  std::map<Endpoint, std::pair<Rank, const Description*>> videos_;
  std::map<Endpoint, const SdpLine*> video_groups_;
  std::map<Endpoint, std::string_view> encodings_;
  // Those of files. A section with no usable address stands under the zero address and its port.
  std::multimap<Endpoint, std::pair<Rank, const Description*>> by_destination_;
};

}  // namespace ancscope
