// From a captured link-layer frame to the UDP datagram in it.
#pragma once

#include <cstdint>

#include "core/bytes.hpp"
#include "core/net/address.hpp"
#include "core/time.hpp"

namespace ancscope {

// The packet number that Wireshark shows, from 1.
using PacketNumber = std::uint64_t;

enum class LinkType : std::uint8_t { unknown, ethernet, raw_ip, loopback, linux_cooked, linux_cooked2 };

constexpr std::uint16_t kRawIpLinkType = 101;

// From a LINKTYPE_ value of the pcap and pcapng formats.
LinkType link_type_of(std::uint32_t linktype);

// What took a frame's time, where its capture says.
enum class Stamper : std::uint8_t { unknown, software, hardware };

constexpr std::string_view to_text(Stamper stamper) {
  return stamper == Stamper::software ? "software" : stamper == Stamper::hardware ? "hardware" : "unknown";
}

// pcapng has no field for it, so the description of an interface ends in these words.
constexpr std::string_view stamper_remark(Stamper stamper) {
  return stamper == Stamper::software   ? "(software timestamps)"
         : stamper == Stamper::hardware ? "(hardware timestamps)"
                                        : "";
}

constexpr Stamper stamper_in(std::string_view description) {
  for (const Stamper stamper : {Stamper::software, Stamper::hardware}) {
    if (description.ends_with(stamper_remark(stamper))) return stamper;
  }
  return Stamper::unknown;
}

// What the packets around one packet show of how the capturing host treated it, in microseconds.
struct Testimony {
  static constexpr std::uint32_t kUnknown = UINT32_MAX;

  // The host held it for no longer than the first, and for at least the second.
  std::uint32_t most_held = kUnknown;
  std::uint32_t least_held = 0;
  // Of the last packet of any stream before it: how long ago that was stamped, and the most that it was held.
  std::uint32_t clear_for = kUnknown;
  std::uint32_t ahead_held = kUnknown;

  bool operator==(const Testimony&) const = default;
};

struct CapturedFrame {
  PacketNumber number = 0;
  CaptureTime time;
  Duration resolution = 1ns;
  // Tells a recorder's ports apart. Only equality matters.
  std::uint32_t interface = 0;
  LinkType link = LinkType::ethernet;
  Bytes bytes;
  // Tells apart files that were recorded separately. Those of one ring buffer have the same.
  std::uint32_t recorder = 0;
  // The recorder says that it came with an error of the link, such as a wrong CRC.
  bool damaged = false;
  Stamper stamper = Stamper::unknown;
  // The file's own number for `link`, for writing it out again.
  std::uint16_t linktype = 0;
  // Its size on the wire. Where this is less than `bytes` has, the frame is taken to be whole.
  std::uint32_t sent_size = 0;
  // Where the capture is an excerpt: StreamPacket::host_silence and its testimony, as the whole showed them.
  std::uint32_t host_silence = kUnknownSilence;
  Testimony testimony;

  static constexpr std::uint32_t kUnknownSilence = UINT32_MAX;
};

// Whether the epb_flags of pcapng say so: a wrong CRC, alignment, delimiter, preamble or symbol. The errors
// of size and spacing leave the bytes as they were sent.
constexpr bool flags_link_error(std::uint32_t flags) { return (flags & 0xF1000000) != 0; }

enum class Carries : std::uint8_t { udp, layer2_ptp, later_fragment, closed_tunnel, damaged_frame, other };

// What was passed on the way to a datagram. The bytes are the frame's, and last no longer.
struct Wrapping {
  // The innermost Ethernet frame, with anything that trails it.
  Bytes ethernet;
  // The innermost headers that hold a switch's timestamp, each with all that follows it.
  Bytes arista;
  Bytes erspan;
  // The name of a tunnel that cannot be opened.
  std::string_view closed_tunnel;
  std::uint8_t tunnels = 0;
};

struct Datagram {
  enum class Piece : std::uint8_t { whole, first, later };

  FlowKey flow;
  // What was captured after the UDP header (or of the layer-2 PTP message).
  Bytes payload;
  // The UDP header's Length: the header and the whole payload, captured or not.
  std::uint16_t udp_length = 0;
  std::uint16_t udp_checksum = 0;
  // By how much the IP header's length falls short of `udp_length`.
  std::uint16_t ip_shortfall = 0;
  // By how much the IP header's length exceeds what was captured.
  std::uint16_t ip_uncaptured = 0;
  bool wrong_ip_checksum = false;
  bool first_fragment = false;
  // Of a tunnel around it.
  bool in_tunnel_fragment = false;
  // Its place among datagrams that offload had joined. The frame's time is that of the first.
  Piece piece = Piece::whole;
  // Tells apart the VLANs, mirror sessions and cooked interfaces within one capture interface.
  std::uint32_t path = 0;
  // What was captured of the whole frame.
  std::uint32_t frame_size = 0;
  // 0 where the link has none.
  std::uint64_t destination_mac = 0;
  Wrapping wrapping;

  constexpr std::size_t sent_size() const { return udp_length - std::size_t{8}; }
  constexpr bool whole() const { return payload.size() == sent_size(); }
};

// By how much the IP header's length exceeds what the frame had room for on the wire.
constexpr std::size_t ip_overrun(const CapturedFrame& frame, const Datagram& datagram) {
  const std::size_t cut_off = std::max(frame.sent_size, datagram.frame_size) - datagram.frame_size;
  return std::max<std::size_t>(datagram.ip_uncaptured, cut_off) - cut_off;
}

// Fills `datagram` as far as the returned kind needs.
Carries parse_frame(LinkType link, Bytes frame, Datagram& datagram);

}  // namespace ancscope
