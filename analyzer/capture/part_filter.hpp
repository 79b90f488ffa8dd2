// Lets through the part of a recording that --from and --to choose.
#pragma once

#include <array>
#include <map>

#include "analyzer/capture/companions.hpp"
#include "analyzer/capture/recording.hpp"
#include "rules/settings.hpp"

namespace ancscope {

// Packets keep their numbers. From outside the part, the sink hears all PTP, the last announcement of each
// session before the part and, after it, the first of a session that had none so far.
class PartFilter final : public RecordingSink {
 public:
  // Without `whole`, the part is placed by the first packet.
  PartFilter(RecordingSink& sink, const Settings& settings, const std::optional<CaptureSpan>& whole);

  void take(const CapturedFrame& frame, const FileFormat& file) override;
  void note(const RecordingFault& fault) override;
  void comment(const std::string& text, const std::string& file) override { sink_.comment(text, file); }
  void stands_for(const PointFacts& whole) override { sink_.stands_for(whole); }

  // Throws InputError, naming `file`, if there were packets and none was in the part.
  void finish(const std::string& file) const;

 private:
  enum class Where : std::uint8_t { before, inside, after };

  struct Announcement {
    CapturedFrame frame;
    std::vector<std::uint8_t> bytes;
  };

  void place(CaptureTime time);
  CaptureTime steadied(CaptureTime time, std::uint32_t interface);
  // Whether a packet belongs to the part, where it may have been overtaken at an edge.
  bool keeps_order(CaptureTime time, bool inside);
  void take_announcement(const CapturedFrame& frame);
  void release_announcements();

  RecordingSink& sink_;
  const Settings& settings_;
  FrameStamps stamps_;
  Datagram datagram_;
  bool placed_ = false;
  CaptureSpan span_;
  CaptureInterval interval_;
  // Of the last packet.
  Where where_ = Where::before;
  bool begun_ = false;
  // By interface.
  std::map<std::uint32_t, CaptureTime> latest_;
  // The highest RTP sequence number of each flow just before the start of the part, and just before its end.
  std::array<std::map<FlowKey, std::uint16_t>, 2> at_edges_;
  // Both by what names a session.
  std::map<std::string, Announcement> waiting_;
  std::set<std::string> announced_;
  std::size_t waiting_bytes_ = 0;
};

}  // namespace ancscope
