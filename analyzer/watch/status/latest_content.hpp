// The latest time code and caption of one flow. It goes on from window to window, as a receiver would.
#pragma once

#include "core/payloads/channel.hpp"
#include "reports/content/content_reader.hpp"

namespace ancscope {

// What one window adds to a stream. To decode one stream after another takes far less than to decode their
// packets as they come, since each decoder then stays in the processor's cache.
struct ContentBatch {
  struct Entry {
    PacketNumber number = 0;
    CaptureTime time;
    // Its payload's bytes are in `bytes`.
    RtpPacket rtp;
    std::size_t size = 0;
    bool starts_session = false;
    bool uncounted = false;
  };

  void add(const StreamPacket& packet);

  std::vector<Entry> entries;
  std::vector<std::uint8_t> bytes;
};

class LatestContent {
 public:
  // The settings must outlive it.
  explicit LatestContent(const Settings& settings) : settings_(settings) {}
  LatestContent(const LatestContent&) = delete;
  LatestContent& operator=(const LatestContent&) = delete;

  // Other flows are passed over, unless this one has stopped.
  void add(const FlowKey& flow, const ContentBatch& batch);

  // Nothing once the stream goes on without it.
  std::optional<TimeAddress> timecode() const;
  const std::string& caption() const { return caption_; }

 private:
  class Reading;

  void read(const ContentBatch::Entry& entry, Bytes payload);
  std::unique_ptr<Track> track_for(ContentType type, const PayloadDecoder& decoder);
  void take_timecode(const TimecodeMark& mark);
  void take_caption(Channel channel, std::string_view text);

  const Settings& settings_;
  std::optional<ContentReader> reader_;
  FlowKey flow_;
  std::uint32_t ssrc_ = 0;
  std::uint32_t sequence_ = 0;
  CaptureTime now_;
  std::optional<TimecodeMark> mark_;
  CaptureTime mark_time_;
  std::string caption_;
  Channel channel_;
  CaptureTime caption_time_;
};

}  // namespace ancscope
