#include "synth/packet.hpp"

#include <algorithm>
#include <bitset>

namespace ancscope::synth {
namespace {

int ten_bits(int value) {
  const int odd = static_cast<int>(std::bitset<8>(static_cast<unsigned>(value)).count() % 2);
  return value | odd << 8 | (1 - odd) << 9;
}

class BitWriter {
 public:
  explicit BitWriter(Buffer& buffer) : buffer_(buffer) {}

  // Up to 32 bits. A byte reaches the buffer when it is full.
  void write(std::int64_t value, int bits) {
    pending_ = pending_ << bits | (static_cast<std::uint64_t>(value) & ((std::uint64_t{1} << bits) - 1));
    for (int whole = count_ % 8 + bits; whole >= 8; whole -= 8)
      buffer_.push_back(static_cast<std::uint8_t>(pending_ >> (whole - 8)));
    count_ += bits;
  }
  int short_of_a_word() const { return (32 - count_ % 32) % 32; }

 private:
  Buffer& buffer_;
  std::uint64_t pending_ = 0;
  int count_ = 0;
};

Buffer anc_payload(const Packet& packet) {
  Buffer body;
  BitWriter bits(body);
  for (const Anc& anc : packet.anc) {
    bits.write(anc.chroma ? 1 : 0, 1);
    bits.write(anc.line, 11);
    bits.write(anc.offset, 12);
    bits.write(anc.stream ? 1 : 0, 1);
    bits.write(anc.stream.value_or(0), 7);
    for (const int word : anc.words) bits.write(word, 10);
    bits.write(anc.checksum, 10);
    bits.write(anc.align, bits.short_of_a_word());
  }
  Buffer payload;
  put(payload, packet.sequence >> 16, 2);
  put(payload, body.size(), 2);
  put(payload, packet.anc.size(), 1);
  put(payload, static_cast<std::uint64_t>(packet.field) << 22, 3);
  put(payload, body);
  return payload;
}

Buffer fmx_payload(const Packet& packet) {
  Buffer payload;
  for (const Package& package : packet.packages) {
    BitWriter bits(payload);
    bits.write(package.type, 22);
    bits.write(package.k ? 1 : 0, 1);
    bits.write(package.length.value_or(package.contents.size() / 4), 9);
    put(payload, package.contents);
  }
  return payload;
}

std::uint16_t internet_checksum(const Buffer& bytes) {
  std::uint32_t sum = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) sum += i % 2 == 0 ? bytes[i] * 256U : bytes[i];
  while (sum > 0xFFFF) sum = (sum & 0xFFFF) + (sum >> 16);
  return static_cast<std::uint16_t>(~sum);
}

void put_address(Buffer& buffer, const IpAddress& address) {
  if (!address.is_v4()) put(buffer, address.high, 8);
  put(buffer, address.low, address.is_v4() ? 4 : 8);
}

Buffer pseudo_header(const FlowKey& flow, std::size_t udp_length) {
  Buffer header;
  put_address(header, flow.source.address);
  put_address(header, flow.destination.address);
  put(header, 17 << 16 | udp_length, 4);
  return header;
}

std::uint16_t udp_checksum_of(const FlowKey& flow, const Buffer& udp) {
  Buffer summed = pseudo_header(flow, udp.size());
  put(summed, udp);
  const std::uint16_t checksum = internet_checksum(summed);
  return checksum == 0 ? 0xFFFF : checksum;
}

void set16(Buffer& buffer, std::size_t at, std::uint16_t value) {
  buffer[at] = static_cast<std::uint8_t>(value >> 8);
  buffer[at + 1] = static_cast<std::uint8_t>(value);
}

Buffer ip_datagram(const FlowKey& flow, int protocol, const Buffer& body, bool fragment) {
  Buffer ip;
  const bool v4 = flow.destination.address.is_v4();
  if (v4) {
    put(ip, 0x45000000 + 20 + body.size(), 4);
    put(ip, fragment ? 0x2000 : 0x4000, 4);
    put(ip, 0x40000000U | static_cast<unsigned>(protocol) << 16, 4);
  } else {
    put(ip, 0x60000000, 4);
    put(ip, body.size() + (fragment ? 8 : 0), 2);
    put(ip, static_cast<unsigned>(fragment ? 44 : protocol) << 8 | 64, 2);
  }
  put_address(ip, flow.source.address);
  put_address(ip, flow.destination.address);
  if (v4) set16(ip, 10, internet_checksum(ip));
  if (!v4 && fragment) put(ip, 0x1100000100000007, 8);
  put(ip, body);
  return ip;
}

Buffer ethernet(std::uint64_t destination, unsigned type, const Buffer& body) {
  Buffer frame;
  put(frame, destination, 6);
  put(frame, 0x00005E005301, 6);
  put(frame, type, 2);
  put(frame, body);
  frame.resize(std::max<std::size_t>(frame.size(), 60));
  return frame;
}

}  // namespace

void put(Buffer& buffer, std::uint64_t value, int size) {
  for (int i = size - 1; i >= 0; --i) buffer.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
}

void put(Buffer& buffer, Bytes bytes) { buffer.insert(buffer.end(), bytes.begin(), bytes.end()); }

void put_repeated(Buffer& buffer, Bytes pattern, std::size_t from, std::size_t size) {
  const std::size_t start = buffer.size(), at = from % pattern.size();
  put(buffer, pattern.subspan(at));
  put(buffer, pattern.first(at));
  buffer.resize(start + size);
  for (std::size_t done = pattern.size(); done < size; done *= 2)
    std::copy_n(&buffer[start], std::min(done, size - done), &buffer[start + done]);
}

Buffer from_hex(std::string_view hex) {
  std::string digits(hex);
  std::erase(digits, ' ');
  Buffer bytes;
  for (std::size_t i = 0; i + 1 < digits.size(); i += 2)
    put(bytes, std::stoul(digits.substr(i, 2), nullptr, 16), 1);
  return bytes;
}

Buffer from_text(std::string_view text) { return {text.begin(), text.end()}; }

void Anc::seal() {
  int sum = 0;
  for (const int word : words) sum = (sum + word % 512) % 512;
  checksum = sum < 256 ? sum + 512 : sum;
}

Anc make_anc(int did, int sdid, const Buffer& data, int line, int offset) {
  Anc anc{false, line, offset, {}, {ten_bits(did), ten_bits(sdid), ten_bits(static_cast<int>(data.size()))}};
  for (const std::uint8_t byte : data) anc.words.push_back(ten_bits(byte));
  anc.seal();
  return anc;
}

Buffer udp_payload_of(const Packet& packet) {
  using enum Packet::Body;
  Buffer bytes;
  if (packet.body != raw_udp && packet.body != layer2_ptp) {
    BitWriter bits(bytes);
    bits.write(2, 2);
    bits.write(packet.padding > 0 ? 1 : 0, 1);
    bits.write(packet.extension.empty() ? 0 : 1, 1);
    bits.write(packet.csrcs, 4);
    bits.write(packet.marker ? 1 : 0, 1);
    bits.write(packet.payload_type, 7);
    bits.write(packet.sequence, 16);
    bits.write(packet.timestamp, 32);
    bits.write(packet.ssrc, 32);
    for (int i = 0; i < packet.csrcs; ++i) put(bytes, 0xC5C5C5C5, 4);
    put(bytes, packet.extension);
  }
  put(bytes, packet.body == anc   ? anc_payload(packet)
             : packet.body == fmx ? fmx_payload(packet)
                                  : packet.raw);
  for (int i = 1; i <= packet.padding; ++i) put(bytes, i == packet.padding ? static_cast<unsigned>(i) : 0, 1);
  if (packet.tamper) packet.tamper(bytes);
  return bytes;
}

Buffer datagram_of(const Packet& packet) {
  const Buffer payload = udp_payload_of(packet);
  Buffer udp;
  put(udp, packet.flow.source.port, 2);
  put(udp, packet.flow.destination.port, 2);
  put(udp, (payload.size() + 8) << 16, 4);
  put(udp, payload);
  set16(udp, 6, packet.udp_checksum ? *packet.udp_checksum : udp_checksum_of(packet.flow, udp));
  if (packet.fragment_size > 0) udp.resize(packet.fragment_size);
  Buffer datagram = ip_datagram(packet.flow, 17, udp, packet.fragment_size > 0);
  if (packet.tamper_ip) packet.tamper_ip(datagram);
  return datagram;
}

void seal_ipv4(Buffer& datagram) {
  set16(datagram, 10, 0);
  set16(datagram, 10, internet_checksum(Buffer(datagram.begin(), datagram.begin() + 20)));
}

void overstate_ip_length(Buffer& datagram, int excess) {
  const bool v4 = datagram[0] >> 4 == 4;
  const std::size_t at = v4 ? 2 : 4;
  set16(datagram, at, static_cast<std::uint16_t>(datagram[at] * 256 + datagram[at + 1] + excess));
  if (v4) seal_ipv4(datagram);
}

std::uint16_t unfinished_checksum(const Packet& packet) {
  return static_cast<std::uint16_t>(
      ~internet_checksum(pseudo_header(packet.flow, udp_payload_of(packet).size() + 8)));
}

void join_by_offload(Capture& capture, std::size_t first, std::size_t count) {
  Buffer more;
  for (std::size_t i = 1; i < count; ++i) {
    put(more, udp_payload_of(capture.at(first + 1)));
    capture.erase(capture.begin() + static_cast<std::ptrdiff_t>(first) + 1);
  }
  capture[first].tamper = [more](Buffer& bytes) { put(bytes, more); };
  capture[first].udp_checksum = 0x1234;
}

Buffer frame_of(const Packet& packet) {
  if (packet.body == Packet::Body::layer2_ptp)
    return ethernet(0x011B19000000, 0x88F7, udp_payload_of(packet));
  const IpAddress& to = packet.flow.destination.address;
  const std::uint64_t group_mac =
      to.is_v4() ? 0x01005E000000 + to.low % (1 << 23) : 0x333300000000 + (to.low & 0xFFFFFFFF);
  Buffer frame = ethernet(packet.destination_mac.value_or(to.is_multicast() ? group_mac : 0x00005E005302),
                          to.is_v4() ? 0x0800 : 0x86DD, datagram_of(packet));
  Buffer tag;
  if (packet.flow.vlan != 0) put(tag, 0x81000000 | packet.flow.vlan, 4);
  frame.insert(frame.begin() + 12, tag.begin(), tag.end());
  return frame;
}

Buffer ipv4_frame(int protocol, const Buffer& body) {
  return ethernet(0x00005E005303, 0x0800,
                  ip_datagram(flow_of("203.0.113.1", "203.0.113.2"), protocol, body, false));
}

Buffer ipv6_frame(int protocol, const Buffer& body) {
  return ethernet(0x00005E005303, 0x86DD,
                  ip_datagram(flow_of("[2001:db8::a]:1", "[2001:db8::b]:1"), protocol, body, false));
}

FlowKey flow_of(std::string_view source, std::string_view destination) {
  return {parse_endpoint(destination).value(), parse_endpoint(source).value()};
}

void merge(Capture& capture, const Capture& more) {
  capture.insert(capture.end(), more.begin(), more.end());
  // A packet is slow to move, so each is moved only once.
  std::vector<std::pair<std::int64_t, std::size_t>> order;
  order.reserve(capture.size());
  for (const Packet& packet : capture) order.emplace_back(packet.time, order.size());
  if (std::ranges::is_sorted(order)) return;
  std::ranges::stable_sort(order, [](const auto& a, const auto& b) { return a.first < b.first; });
  Capture sorted;
  sorted.reserve(capture.size());
  for (const auto& [time, index] : order) sorted.push_back(std::move(capture[index]));
  capture = std::move(sorted);
}

}  // namespace ancscope::synth
