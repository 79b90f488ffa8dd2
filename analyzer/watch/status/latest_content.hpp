// The latest time code and caption of one flow. It goes on from window to window, as a receiver would.
#pragma once

#include "core/payloads/channel.hpp"
#include "reports/content/content_reader.hpp"

namespace ancscope {

class LatestContent {
 public:
  // The settings must outlive it.
  LatestContent(const StreamPacket& first, const Settings& settings);
  LatestContent(const LatestContent&) = delete;
  LatestContent& operator=(const LatestContent&) = delete;

  // Each packet once. Those of other flows are passed over, unless this one has stopped.
  void add(const StreamPacket& packet);

  // Nothing once the stream goes on without it.
  std::optional<TimeAddress> timecode() const;
  const std::string& caption() const { return caption_; }

 private:
  class Reading;

  void take_timecode(const TimecodeMark& mark);
  void take_caption(Channel channel, std::string_view text);

  ContentReader reader_;
  FlowKey flow_;
  std::uint32_t ssrc_;
  std::uint32_t sequence_;
  CaptureTime now_;
  std::optional<TimecodeMark> mark_;
  CaptureTime mark_time_;
  std::string caption_;
  Channel channel_;
  CaptureTime caption_time_;
};

}  // namespace ancscope
