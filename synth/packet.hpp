// Packets to order, right or wrong. The encoders here are written from the standards' figures, and share
// no code with the parsers, so that each is a test of the other.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/net/address.hpp"
#include "core/time.hpp"

namespace ancscope::synth {

// Streams start about here, in seconds of PTP time.
constexpr std::int64_t kStart = 1'800'000'000;

using Buffer = std::vector<std::uint8_t>;

// Appends the low `size` bytes of `value`, the highest first.
void put(Buffer& buffer, std::uint64_t value, int size);
void put(Buffer& buffer, Bytes bytes);
// Appends `size` bytes of `pattern` repeated without end, from its byte `from` on.
void put_repeated(Buffer& buffer, Bytes pattern, std::size_t from, std::size_t size);
Buffer from_hex(std::string_view hex);
Buffer from_text(std::string_view text);

struct Anc {
  bool chroma = false;
  int line = 0;
  int offset = 0;
  std::optional<int> stream;
  // DID, SDID, Data_Count and the user data words, of ten bits each.
  std::vector<int> words;
  int checksum = 0;
  std::uint32_t align = 0;

  // Makes the checksum right for the words.
  void seal();
};

Anc make_anc(int did, int sdid, const Buffer& data, int line, int offset = 0);

struct Package {
  std::uint32_t type = 0;
  bool k = false;
  // A multiple of four bytes.
  Buffer contents;
  std::optional<int> length;
};

struct Packet {
  enum class Body : std::uint8_t { anc, fmx, raw_rtp, raw_udp, layer2_ptp };

  // Capture time in nanoseconds.
  std::int64_t time = 0;
  FlowKey flow;
  Body body = Body::anc;

  bool marker = false;
  int payload_type = 100;
  // ST 2110-40 sends the high half as the Extended Sequence Number.
  std::uint32_t sequence = 0;
  std::uint32_t timestamp = 0;
  std::uint32_t ssrc = 0x5EED0001;
  int csrcs = 0;
  // With its profile and length.
  Buffer extension;
  int padding = 0;

  int field = 0;
  std::vector<Anc> anc;
  std::vector<Package> packages;
  Buffer raw;
  // Has the last word on the bytes of the UDP payload.
  std::function<void(Buffer&)> tamper;

  std::optional<std::uint16_t> udp_checksum;
  std::optional<std::uint64_t> destination_mac;
  // If not 0, only this much of the datagram is sent, as a first fragment.
  std::size_t fragment_size = 0;
  // If not 0, only this much of the frame is captured.
  std::size_t snap_length = 0;
  // Has the last word on the bytes of the IP datagram.
  std::function<void(Buffer&)> tamper_ip;
  // The epb_flags and epb_dropcount of pcapng.
  std::uint32_t flags = 0;
  std::uint64_t drops_before = 0;
  int interface = 0;
  int recorder = 0;
};

using Capture = std::vector<Packet>;

Buffer udp_payload_of(const Packet& packet);
// The IP datagram.
Buffer datagram_of(const Packet& packet);
// The Ethernet frame, whole.
Buffer frame_of(const Packet& packet);
// Makes the checksum of an IPv4 header right.
void seal_ipv4(Buffer& datagram);
// Raises the Total Length of an IPv4 datagram, or the Payload Length of an IPv6 one, and adds no bytes.
void overstate_ip_length(Buffer& datagram, int excess);
// The UDP checksum as Linux hands it to a network card.
std::uint16_t unfinished_checksum(const Packet& packet);
// As receive offload joins packets `first` to `first + count - 1`, counting from 0.
void join_by_offload(Capture& capture, std::size_t first, std::size_t count);
// An Ethernet frame with an IPv4 datagram of any protocol in it.
Buffer ipv4_frame(int protocol, const Buffer& body);
Buffer ipv6_frame(int protocol, const Buffer& body);

FlowKey flow_of(std::string_view source, std::string_view destination);
// Appends `more`, and sorts by time.
void merge(Capture& capture, const Capture& more);

}  // namespace ancscope::synth
