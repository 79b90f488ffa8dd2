// One recognised stream as its packets arrive: the checks of their network and RTP headers, and their place
// in the sequence.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "rules/intake/payload_stage.hpp"
#include "rules/intake/sequence.hpp"
#include "rules/intake/stream_summary.hpp"

namespace ancscope {

class StreamReader {
 public:
  // What all streams of a capture share.
  struct Shared {
    Observer* observer = nullptr;
    std::span<const std::uint32_t> segmented;
    Findings* capture_findings = nullptr;
    PayloadStage* payloads = nullptr;
  };

  // `last_at_destination` is shared by the streams with one destination, and holds the last to have sent.
  StreamReader(StreamSummary& summary, const Shared& shared, const StreamReader** last_at_destination);
  StreamReader(const StreamReader&) = delete;
  StreamReader& operator=(const StreamReader&) = delete;

  // True if the packet is a new one, and so went to the payload stage as `handover`.
  bool feed(const Frame& frame, const CapturePoint& point, const Datagram& datagram, Handover& handover);

  // How far a datagram of another flow is ahead in the sequence of the present sender. Nothing if it is not
  // that sender's.
  std::optional<std::int32_t> lead_of(const Datagram& datagram) const;
  const StreamSummary& summary() const { return summary_; }

 private:
  struct Session {
    SequenceTracker sequence;
    std::uint32_t ssrc = 0;
  };

  void check_network(const Frame& frame, const Datagram& datagram, std::uint16_t payload_sum);
  void report_ip_header(const Place& place, const Datagram& datagram);
  void check_header(FrameNumber frame, const RtpPacket& rtp);
  bool was_relieved(CaptureTime now) const;
  bool choose_session(const RtpPacket& rtp, CaptureTime time);
  bool note_arrival(Arrival arrival, FrameNumber frame, const RtpPacket& rtp, std::uint32_t behind);
  void report_uncounted(FrameNumber frame, std::uint16_t number, std::uint16_t before);
  void count(const Stamp& stamp, const Datagram& datagram, const RtpPacket& rtp);
  void sample(const Stamp& stamp, std::uint32_t timestamp);

  StreamSummary& summary_;
  PayloadCheck payloads_;
  Shared shared_;
  const StreamReader** last_at_destination_;
  std::array<std::unique_ptr<Session>, StreamSummary::kSenders> sessions_;
  std::uint8_t current_ = 0;
  // The packet before this one was from another sender in the flow.
  bool switched_ = false;
  bool in_control_block_ = false;
  bool impossible_source_ = false;
  // 0 for unicast.
  std::uint64_t expected_mac_ = 0;
};

}  // namespace ancscope
