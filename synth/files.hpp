// Captures as the bytes of pcap and pcapng files.
#pragma once

#include "synth/packet.hpp"

namespace ancscope::synth {

struct Interface {
  std::uint32_t linktype = 1;
  std::uint32_t snap_length = 262144;
  // As pcapng's if_tsresol: decimal places, or binary ones from 0x80. pcap takes 6 or 9.
  int resolution = 9;
  std::int64_t offset_seconds = 0;
  // Makes the frame, if it is not plain Ethernet.
  std::function<Buffer(const Packet&)> framing;
  // As pcapng's if_description.
  std::string description;
};

// What `interface` captures of a packet.
Buffer captured_bytes(const Packet& packet, const Interface& interface = {});

Buffer pcap_header(const Interface& interface = {}, bool big_endian = false);
void append_pcap_record(Buffer& file, std::int64_t time, const Buffer& captured, std::size_t sent_size,
                        const Interface& interface = {}, bool big_endian = false);
void append_pcap_packet(Buffer& file, const Packet& packet, const Interface& interface = {},
                        bool big_endian = false);
Buffer as_pcap(const Capture& capture, const Interface& interface = {}, bool big_endian = false);
Buffer pcapng_header(const std::vector<Interface>& interfaces, bool big_endian = false);
void append_pcapng_packet(Buffer& file, const Packet& packet, const Interface& interface = {},
                          bool big_endian = false);
// One section. Packet::interface chooses among `interfaces`.
Buffer as_pcapng(const Capture& capture, const std::vector<Interface>& interfaces = {{}, {}},
                 bool big_endian = false);

Buffer gzipped(const Buffer& bytes);

}  // namespace ancscope::synth
