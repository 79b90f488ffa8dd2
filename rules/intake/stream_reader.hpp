// One recognised stream as its packets arrive: the checks of their network and RTP headers, and their place
// in the sequence.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "rules/intake/destination.hpp"
#include "rules/intake/payload_stage.hpp"
#include "rules/intake/sequence.hpp"
#include "rules/intake/specimens.hpp"
#include "rules/intake/stream_summary.hpp"
#include "rules/sdp/known_sdp.hpp"

namespace ancscope {

class StreamReader {
 public:
  // What all streams of a capture share.
  struct Shared {
    Observer* observer = nullptr;
    Findings* capture_findings = nullptr;
    PayloadStage* payloads = nullptr;
    const KnownSdp* sdp = nullptr;
    // Null if none are wanted.
    Specimens* specimens = nullptr;
  };

  // What became of a packet.
  enum class Outcome : std::uint8_t {
    // It is a new one, and went to the payload stage.
    handed_over,
    counted,
    // As Arrival::apart. The reader has not taken it.
    apart,
  };

  // `destination` is shared by the streams that send to it.
  StreamReader(StreamSummary& summary, PayloadCheck& payloads, const Shared& shared,
               Destination& destination);
  StreamReader(const StreamReader&) = delete;
  StreamReader& operator=(const StreamReader&) = delete;

  // `handover` is set to what went to the payload stage, if anything did.
  Outcome feed(const CapturedFrame& frame, const CapturePoint& point, const Datagram& datagram,
               Handover& handover);

  // How far a datagram of another flow is ahead in the sequence of the present sender. Nothing if it is not
  // that sender's.
  std::optional<std::int32_t> lead_of(const Datagram& datagram) const;
  const StreamSummary& summary() const { return summary_; }
  Destination& destination() const { return destination_; }
  // These start to fetch what the next packet will need: first the one, and a little later the other.
  void prefetch_summary() const;
  void prefetch_samples() const;

 private:
  struct Session {
    SequenceTracker sequence;
    Spell spell;
    std::uint32_t ssrc = 0;
  };

  // What a packet shows of the other senders to its destination.
  struct Turn {
    // As Record and Handover have them.
    bool relieved = false;
    const Endpoint* replaces = nullptr;
  };

  bool check_network(const CapturedFrame& frame, const Datagram& datagram, std::uint16_t payload_sum);
  void check_copy(const CapturedFrame& frame, const Datagram& datagram, std::uint16_t payload_sum);
  bool check_udp_checksum(const Place& place, const Datagram& datagram, std::uint16_t payload_sum);
  void report_ip_header(const Place& place, const Datagram& datagram);
  void check_header(PacketNumber frame, const RtpPacket& rtp);
  Turn take_turn(const Stamp& stamp, std::uint32_t timestamp, const Session* before, Arrival& arrival);
  bool choose_session(const RtpPacket& rtp, CaptureTime time);
  bool note_arrival(Arrival arrival, PacketNumber frame, const RtpPacket& rtp, std::uint32_t behind);
  void report_uncounted(PacketNumber frame, std::uint16_t number, std::uint16_t before);
  void count(const Stamp& stamp, const Datagram& datagram, const RtpPacket& rtp);
  void tell_observer(const StreamPacket& packet);
  void sample(const Stamp& stamp, std::uint32_t timestamp);

  StreamSummary& summary_;
  // Only to be named in handovers.
  PayloadCheck* payloads_;
  Shared shared_;
  Destination& destination_;
  std::array<std::unique_ptr<Session>, kMostSessions> sessions_;
  std::uint8_t current_ = 0;
  // The packet before this one was from another sender in the flow.
  bool switched_ = false;
  bool in_control_block_ = false;
  bool impossible_source_ = false;
  // 0 for unicast.
  std::uint64_t expected_mac_ = 0;
};

}  // namespace ancscope
