// What a flow that is not ours carries, by a glance at some of its packets.
#pragma once

#include <array>

#include "core/net/frame.hpp"
#include "core/net/rtp.hpp"
#include "core/video/video_headers.hpp"

namespace ancscope {

// RFC 4175: the lengths in the chain of line headers add up to the payload.
bool is_video(const PayloadView& payload);
// Whether a packet's size and the step of its timestamp are those of an AES67 packet time.
bool is_audio(std::size_t size, std::uint32_t step);

// Pixels can be anything, so one packet of video can look like one of ours. A run of them cannot: the headers
// of video move on through the picture from packet to packet, where ours have a type, a length and reserved
// bits.
class PictureProgress {
 public:
  // Whether this packet goes on from the one before, as ST 2110-20 video or as JPEG XS.
  bool goes_on_with(const RtpPacket& rtp);

 private:
  std::optional<RowHeaders> rows_;
  // The first word of the payload.
  std::optional<std::uint32_t> word_;
  std::uint32_t timestamp_ = 0;
};

// It is only ever used as a name.
enum class Essence : std::uint8_t { transport_stream, video, audio, sdi, cut_short };

class EssenceGuess {
 public:
  void add(const Datagram& datagram, const RtpPacket& rtp);
  // That of over half the packets.
  std::optional<Essence> essence() const;

 private:
  std::optional<Essence> essence_of(const Datagram& datagram, const RtpPacket& rtp) const;

  std::array<std::uint8_t, 5> votes_{};
  std::uint8_t packets_ = 0;
  std::uint16_t sequence_ = 0;
  std::uint32_t timestamp_ = 0;
};

std::string_view to_text(Essence essence);
// The protocol that is known by one of a flow's ports, or nothing.
std::string_view protocol_of(const FlowKey& flow);

}  // namespace ancscope
