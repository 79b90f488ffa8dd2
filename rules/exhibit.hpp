// The packets that show a problem, for a report that has to stand without the capture.
#pragma once

#include <optional>
#include <vector>

#include "core/net/frame.hpp"
#include "core/st2110/registry.hpp"
#include "rules/problem.hpp"

namespace ancscope {

// When a packet came, and what its RTP header says.
struct PacketHeading {
  PacketNumber frame = 0;
  CaptureTime time;
  std::uint32_t timestamp = 0;
  std::uint32_t ssrc = 0;
  std::uint16_t sequence = 0;
  bool marker = false;
};

// A message that was put together from the payloads of one or more packets.
struct WholeMessage {
  ContentType type;
  std::vector<std::uint8_t> bytes;
  TextReading reading;
};

// A copy of one packet.
struct Specimen {
  PacketHeading heading;
  // The destination address alone, or nothing where the link has none.
  std::vector<std::uint8_t> ethernet;
  std::vector<std::uint8_t> udp;
  // What was captured of the RTP packet, and its size on the wire.
  std::vector<std::uint8_t> rtp;
  std::size_t sent_size = 0;
  // As Payload::nominal_rate.
  int nominal_rate = 0;
  // The one that it completes.
  std::optional<WholeMessage> message;
  // The packet had gone by when its fault was found, so `rtp` is rebuilt from the journal. It has the RTP
  // header from the marker on and the fields for which is_in_outline() holds; all other bits are zero.
  bool is_outline = false;
};

struct Exhibit {
  // So many problems get one, and so many packets are kept on each side of the one at fault.
  static constexpr std::size_t kMostProblems = 50;
  static constexpr std::size_t kNeighbours = 6;

  // In Result::problems.
  std::size_t problem = 0;
  // In Result::streams, and in that stream's findings. It shows the finding's first example.
  std::size_t stream = 0;
  std::size_t finding = 0;
  Specimen packet;
  // Of the same stream, in the order of arrival.
  std::vector<PacketHeading> before;
  std::vector<PacketHeading> after;
};

}  // namespace ancscope
