// Tells ST 2110-40 and ST 2110-41 from other RTP by the payload alone. A faulty stream must still be
// recognised, so this weighs evidence and never demands that a packet be right in every way.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/net/frame.hpp"
#include "core/net/rtp.hpp"
#include "core/st2110/registry.hpp"
#include "rules/intake/essence.hpp"

namespace ancscope {

struct Likeness {
  // Faint is a registered type about where one should be, or a known mistake, and nothing else.
  enum class Strength : std::uint8_t { none, faint, credible, certain };

  StreamKind kind = StreamKind::anc;
  Strength strength = Strength::none;

  explicit operator bool() const { return strength != Strength::none; }
};

inline bool says_rtp(const Datagram& datagram) {
  return datagram.payload.size() >= kRtpHeaderSize && has_rtp_version(datagram.payload);
}

// Nothing for what is not RTP version 2.
Likeness likeness_of(const RtpPacket& rtp);
// Also finds ANC behind a header that wrongly claims padding, CSRCs or an extension.
Likeness likeness_of(const Datagram& datagram, const RtpPacket& rtp);
// Whatever the version, for a packet in a flow that is a stream already. It must have a payload.
Likeness payload_likeness(const RtpPacket& rtp);

// Weighs the first packets of a flow, and holds them so that none is lost to the analysis.
class Probe {
 public:
  static constexpr int kPackets = 8;

  struct Held {
    CapturedFrame frame;
    Datagram datagram;
    std::vector<std::uint8_t> payload;
  };

  // A flow that was once turned down gets no benefit from one packet that looks right, or from a faint
  // likeness: in time, its counters pass through every value.
  explicit Probe(bool first_try) : first_try_(first_try) {}

  void add(const CapturedFrame& frame, const Datagram& datagram, const RtpPacket& rtp, Likeness likeness,
           bool keep);
  bool decided() const { return (certain_ && !may_be_video_) || packets_ >= kPackets; }
  // What the flow is, on the evidence so far.
  std::optional<StreamKind> kind() const;
  // What every packet so far has looked like.
  std::optional<StreamKind> unanimous() const;

  // As StreamReader::lead_of.
  std::optional<std::int32_t> lead_of(const Datagram& datagram) const;
  std::vector<Held>& held() { return held_; }
  std::size_t held_bytes() const { return held_bytes_; }

 private:
  bool paced_like_audio() const;
  bool scans_like_video() const;
  void note_progress(const RtpPacket& rtp);
  void note_picture(const RtpPacket& rtp);

  bool first_try_;
  std::optional<StreamKind> certain_;
  int packets_ = 0;
  int anc_votes_ = 0;
  int fmx_votes_ = 0;
  int empty_ = 0;
  CaptureTime first_time_;
  CaptureTime last_time_;
  // The last packet of each of two senders, the more recent first.
  struct Sender {
    bool heard = false;
    std::uint32_t ssrc = 0;
    std::uint32_t timestamp = 0;
    std::uint16_t sequence = 0;
  };
  std::array<Sender, 2> senders_;
  // Packets that follow on from one of those as RTP does.
  int in_step_ = 0;
  // Of the votes, those that are only faint.
  int faint_ = 0;
  // Well formed, and of a dynamic payload type.
  int sound_headers_ = 0;
  std::uint32_t last_timestamp_ = 0;
  int audio_steps_ = 0;
  PictureProgress picture_;
  int video_steps_ = 0;
  // Every packet so far could be ST 2110-20 video, and has a fault as ANC. Then none settles it alone.
  bool may_be_video_ = true;
  std::vector<Held> held_;
  std::size_t held_bytes_ = 0;
};

}  // namespace ancscope
