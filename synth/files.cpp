#include "synth/files.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>

namespace ancscope::synth {
namespace {

struct Writer {
  Buffer& buffer;
  bool big_endian;

  void operator()(std::uint64_t value, int size) const {
    put(buffer, value, size);
    if (!big_endian) std::reverse(buffer.end() - size, buffer.end());
  }
};

Buffer whole_frame(const Packet& packet, const Interface& interface) {
  return interface.framing ? interface.framing(packet) : frame_of(packet);
}

Buffer snapped(Buffer frame, const Packet& packet, const Interface& interface) {
  frame.resize(std::min<std::size_t>(frame.size(),
                                     packet.snap_length > 0 ? packet.snap_length : interface.snap_length));
  return frame;
}

void append_block(Buffer& file, bool big_endian, std::uint32_t type, Buffer body) {
  body.resize((body.size() + 3) / 4 * 4);
  const Writer write{file, big_endian};
  write(type, 4);
  write(body.size() + 12, 4);
  put(file, body);
  write(body.size() + 12, 4);
}

std::uint64_t in_units(std::int64_t time, const Interface& interface) {
  __extension__ __int128 scaled = time - interface.offset_seconds * kNanosPerSecond;
  const bool binary = interface.resolution >= 0x80;
  for (int i = 0; i < interface.resolution % 0x80; ++i) scaled *= binary ? 2 : 10;
  // Binary units are rounded up, so that a reader that rounds down gets the same nanosecond.
  return static_cast<std::uint64_t>((scaled + (binary ? kNanosPerSecond - 1 : 0)) / kNanosPerSecond);
}

}  // namespace

Buffer captured_bytes(const Packet& packet, const Interface& interface) {
  return snapped(whole_frame(packet, interface), packet, interface);
}

Buffer pcap_header(const Interface& interface, bool big_endian) {
  Buffer file;
  const Writer write{file, big_endian};
  write(interface.resolution == 9 ? 0xA1B23C4D : 0xA1B2C3D4, 4);
  write(2, 2);
  write(4, 2);
  write(0, 8);
  write(interface.snap_length, 4);
  write(interface.linktype, 4);
  return file;
}

void append_pcap_record(Buffer& file, std::int64_t time, const Buffer& captured, std::size_t sent_size,
                        const Interface& interface, bool big_endian) {
  const Writer write{file, big_endian};
  write(static_cast<std::uint64_t>(time / kNanosPerSecond), 4);
  write(static_cast<std::uint64_t>(time % kNanosPerSecond / (interface.resolution == 9 ? 1 : 1000)), 4);
  write(captured.size(), 4);
  write(sent_size, 4);
  put(file, captured);
}

void append_pcap_packet(Buffer& file, const Packet& packet, const Interface& interface, bool big_endian) {
  Buffer frame = whole_frame(packet, interface);
  const std::size_t sent_size = frame.size();
  append_pcap_record(file, packet.time, snapped(std::move(frame), packet, interface), sent_size, interface,
                     big_endian);
}

Buffer as_pcap(const Capture& capture, const Interface& interface, bool big_endian) {
  Buffer file = pcap_header(interface, big_endian);
  for (const Packet& packet : capture) append_pcap_packet(file, packet, interface, big_endian);
  return file;
}

Buffer pcapng_header(const std::vector<Interface>& interfaces, bool big_endian) {
  Buffer file;
  Buffer body;
  const Writer write{body, big_endian};
  const auto finish = [&](std::uint32_t type) {
    append_block(file, big_endian, type, body);
    body.clear();
  };
  write(0x1A2B3C4D, 4);
  write(1, 2);
  write(0, 2);
  write(UINT64_MAX, 8);
  finish(0x0A0D0D0A);
  for (const Interface& interface : interfaces) {
    write(interface.linktype, 2);
    write(0, 2);
    write(interface.snap_length, 4);
    write(9, 2);
    write(1, 2);
    put(body, static_cast<std::uint64_t>(interface.resolution) << 24, 4);
    write(14, 2);
    write(8, 2);
    write(static_cast<std::uint64_t>(interface.offset_seconds), 8);
    if (!interface.description.empty()) {
      write(3, 2);
      write(interface.description.size(), 2);
      put(body, from_text(interface.description));
      body.resize((body.size() + 3) / 4 * 4);
    }
    write(0, 4);
    finish(1);
  }
  return file;
}

void append_pcapng_packet(Buffer& file, const Packet& packet, const Interface& interface, bool big_endian) {
  Buffer body;
  const Writer write{body, big_endian};
  const Buffer frame = whole_frame(packet, interface);
  const Buffer captured = snapped(frame, packet, interface);
  write(static_cast<std::uint64_t>(packet.interface), 4);
  write(in_units(packet.time, interface) >> 32, 4);
  write(in_units(packet.time, interface), 4);
  write(captured.size(), 4);
  write(frame.size(), 4);
  put(body, captured);
  body.resize((body.size() + 3) / 4 * 4);
  if (packet.flags != 0) write(2, 2), write(4, 2), write(packet.flags, 4);
  if (packet.drops_before != 0) write(4, 2), write(8, 2), write(packet.drops_before, 8);
  append_block(file, big_endian, 6, std::move(body));
}

Buffer as_pcapng(const Capture& capture, const std::vector<Interface>& interfaces, bool big_endian) {
  Buffer file = pcapng_header(interfaces, big_endian);
  for (const Packet& packet : capture)
    append_pcapng_packet(file, packet, interfaces.at(static_cast<std::size_t>(packet.interface)), big_endian);
  return file;
}

Buffer gzipped(const Buffer& bytes) {
  z_stream stream{};
  deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  Buffer zipped(deflateBound(&stream, static_cast<uInt>(bytes.size())));
  // Without a header of its own, zlib names the operating system, and the bytes would differ between systems.
  constexpr int kUnix = 3;
  gz_header header{.os = kUnix};
  deflateSetHeader(&stream, &header);
  stream.next_in = bytes.data();
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = zipped.data();
  stream.avail_out = static_cast<uInt>(zipped.size());
  deflate(&stream, Z_FINISH);
  zipped.resize(stream.total_out);
  deflateEnd(&stream);
  return zipped;
}

}  // namespace ancscope::synth
