#include "synth/payloads.hpp"

#include <bitset>
#include <numeric>

namespace ancscope::synth {
namespace {

std::uint8_t hamming(int value) {
  return from_hex("15 02 49 5E 64 73 38 2F D0 C7 8C 9B A1 B6 FD EA").at(static_cast<std::size_t>(value));
}

}  // namespace

TimeCode TimeCode::after(std::int64_t count, int base, bool drop) {
  if (drop) {
    // Ten minutes hold 17982 frames; each of their last nine minutes leaves out two numbers.
    const std::int64_t rest = count % 17982;
    count += 18 * (count / 17982) + (rest < 2 ? 0 : 2 * ((rest - 2) / 1798));
  }
  const auto seconds = static_cast<int>(count / base);
  return {seconds / 3600 % 24, seconds / 60 % 60, seconds % 60, static_cast<int>(count % base), drop};
}

Buffer time_code(const TimeCode& time, int kind, std::uint64_t flag_bits) {
  std::uint64_t codeword = flag_bits | (time.drop ? 1U << 10 : 0);
  int shift = 0;
  for (const int part : {time.frames, time.seconds, time.minutes, time.hours}) {
    codeword |= static_cast<std::uint64_t>(part % 10 | part / 10 << 8) << shift;
    shift += 16;
  }
  Buffer words;
  for (int i = 0; i < 16; ++i)
    put(words, (codeword >> (4 * i) & 15) << 4 | static_cast<unsigned>(kind >> i & 1) << 3, 1);
  return words;
}

std::uint8_t odd_parity(int character) {
  return static_cast<std::uint8_t>(
      std::bitset<7>(static_cast<unsigned>(character)).count() % 2 == 0 ? character | 0x80 : character);
}

Buffer caption_packet(int rate_code, int counter, Triplets triplets, const Buffer& sections) {
  constexpr std::size_t kCounts[] = {0, 25, 25, 24, 20, 20, 12, 10, 10};
  while (triplets.size() < kCounts[rate_code]) triplets.push_back({0xFA, 0, 0});
  const bool services = !sections.empty() && sections[0] == 0x73;
  Buffer cdp = {0x96, 0x69, 0, static_cast<std::uint8_t>(rate_code << 4 | 15),
                static_cast<std::uint8_t>(services ? 0x63 | (sections[1] & 0x70) >> 2 : 0x43)};
  put(cdp, static_cast<unsigned>(counter), 2);
  put(cdp, 0x72E0 | triplets.size(), 2);
  for (const auto& triplet : triplets) put(cdp, triplet);
  put(cdp, sections);
  put(cdp, 0x74, 1);
  put(cdp, static_cast<unsigned>(counter) << 8, 3);
  cdp[2] = static_cast<std::uint8_t>(cdp.size());
  seal_sum(cdp);
  return cdp;
}

void seal_sum(Buffer& bytes) {
  bytes.back() = static_cast<std::uint8_t>(-std::accumulate(bytes.begin(), bytes.end() - 1, 0));
}

Buffer afd(int code) { return {static_cast<std::uint8_t>(code << 3 | 4), 0, 0, 0, 0, 0, 0, 0}; }

Pairs line21_pairs(std::string_view script) {
  Pairs pairs;
  while (!script.empty()) {
    if (script[0] == '{') {
      const Buffer code = from_hex(script.substr(1, 4));
      pairs.resize(pairs.size() + 2, {odd_parity(code[0]), odd_parity(code[1])});
      script.remove_prefix(6);
      continue;
    }
    const bool two = script.size() > 1 && script[1] != '{';
    pairs.push_back({odd_parity(script[0]), odd_parity(two ? script[1] : 0)});
    script.remove_prefix(two ? 2 : 1);
  }
  return pairs;
}

Pairs xds_pairs(int type, std::string data) {
  data.resize((data.size() + 1) / 2 * 2);
  std::string packet = std::string{1, static_cast<char>(type)} + data + '\x0F';
  packet += static_cast<char>(-std::accumulate(packet.begin(), packet.end(), 0) & 0x7F);
  Pairs pairs;
  for (std::size_t at = 0; at < packet.size(); at += 2)
    pairs.push_back({odd_parity(packet[at]), odd_parity(packet[at + 1])});
  return pairs;
}

Triplets dtvcc_packet(int sequence, int service, const Buffer& block) {
  Buffer packet = {0};
  put(packet, static_cast<unsigned>(std::min(service, 7)) << 5 | block.size(), 1);
  if (service >= 7) put(packet, static_cast<unsigned>(service), 1);
  put(packet, block);
  packet.resize((packet.size() + 1) / 2 * 2);
  packet[0] = static_cast<std::uint8_t>(static_cast<unsigned>(sequence % 4) << 6 | packet.size() / 2);
  Triplets triplets;
  for (std::size_t at = 0; at < packet.size(); at += 2)
    triplets.push_back({static_cast<std::uint8_t>(at == 0 ? 0xFF : 0xFE), packet[at], packet[at + 1]});
  return triplets;
}

Buffer scte104_message(const std::vector<std::pair<int, Buffer>>& operations, const Buffer& timestamp,
                       int number) {
  Buffer body = {0, 1, static_cast<std::uint8_t>(number), 0x0F, 0xA0, 0};
  put(body, timestamp);
  put(body, operations.size(), 1);
  for (const auto& [id, data] : operations) {
    put(body, static_cast<std::uint64_t>(id) << 16 | data.size(), 4);
    put(body, data);
  }
  Buffer message;
  put(message, 0xFFFF0000 | (body.size() + 4), 4);
  put(message, body);
  return message;
}

Buffer splice_request(int insert_type, std::uint32_t event, int pre_roll_ms, int break_tenths) {
  Buffer data;
  put(data, static_cast<std::uint64_t>(insert_type) << 32 | event, 5);
  put(data, static_cast<unsigned>(pre_roll_ms), 4);
  put(data, static_cast<unsigned>(break_tenths), 2);
  put(data, from_hex("00 00 01"));
  return data;
}

std::vector<Buffer> st2010_packets(const Buffer& message, std::size_t size) {
  std::vector<Buffer> packets;
  for (std::size_t at = 0; at < message.size(); at += size) {
    put(packets.emplace_back(), 8U | (at + size < message.size() ? 4U : 0) | (at > 0 ? 2U : 0), 1);
    put(packets.back(), slice(message, at, size));
  }
  return packets;
}

Buffer teletext_row(int magazine, int row, std::string_view text) {
  Buffer packet = {hamming((magazine & 7) | (row & 1) << 3), hamming(row >> 1)};
  for (std::size_t i = 0; i < 40; ++i) packet.push_back(odd_parity(i < text.size() ? text[i] : ' '));
  return packet;
}

Buffer teletext_header(int page, bool subtitle, bool erase, int national_option) {
  Buffer packet = teletext_row(page >> 8, 0, "");
  const int option_bits =
      (national_option & 4) >> 1 | (national_option & 2) << 1 | (national_option & 1) << 3;
  std::size_t at = 2;
  for (const int value : {page & 15, page >> 4 & 15, 0, erase ? 8 : 0, 0, subtitle ? 8 : 0, 1, option_bits})
    packet[at++] = hamming(value);
  return packet;
}

Buffer teletext_triplets(int magazine, int row, int designation_code, std::vector<unsigned> triplets) {
  Buffer packet = teletext_row(magazine, row, "");
  packet.resize(2);
  packet.push_back(hamming(designation_code));
  triplets.resize(13, enhancement(63, 31, 127));
  for (unsigned data : triplets) {
    // EN 300 706 8.3: bits 1, 2, 4, 8 and 16 give odd parity to the bits whose number has them, and bit 24 to
    // all.
    std::bitset<25> bits;
    for (std::size_t at = 3; at < 24; ++at) {
      if ((at & (at - 1)) == 0) continue;
      bits[at] = (data & 1) != 0;
      data >>= 1;
    }
    for (std::size_t check = 1; check < 24; check *= 2) {
      bool even = true;
      for (std::size_t at = 1; at < 24; ++at) even ^= (at & check) != 0 && bits[at];
      bits[check] = even;
    }
    bits[24] = bits.count() % 2 == 0;
    for (const int shift : {1, 9, 17}) put(packet, bits.to_ulong() >> shift & 0xFF, 1);
  }
  return packet;
}

Buffer teletext_designation(int magazine, int row, unsigned first, unsigned second) {
  return teletext_triplets(magazine, row, 0, {first << 7 | (second & 15) << 14, second >> 4});
}

Buffer op47_packet(int counter, const std::vector<Buffer>& teletext) {
  Buffer packet = {0x51, 0x15, static_cast<std::uint8_t>(13 + 45 * teletext.size()), 2};
  for (std::size_t i = 0; i < 5; ++i) put(packet, i < teletext.size() ? 0x87 + i : 0, 1);
  for (const Buffer& line : teletext) {
    put(packet, 0x555527, 3);
    put(packet, line);
  }
  put(packet, 0x74000000 | static_cast<unsigned>(counter & 0xFFFF) << 8, 4);
  seal_sum(packet);
  return packet;
}

Buffer st2031_packet(const Buffer& teletext) {
  Buffer packet = from_hex("10 03 2C E7 E4");
  for (const std::uint8_t byte : teletext) {
    unsigned reversed = 0;
    for (int bit = 0; bit < 8; ++bit) reversed = reversed << 1 | (byte >> bit & 1U);
    put(packet, reversed, 1);
  }
  return packet;
}

Buffer sadm_object(const Buffer& data, bool zipped) {
  Buffer object = {2};
  put(object, data.size() + 8, 4);
  put(object, 0x1284, 2);
  put(object, data.size() + 2, 4);
  put(object, zipped ? 1 : 0, 2);
  put(object, data);
  return object;
}

std::vector<Package> segments_of(std::uint32_t type, const Buffer& object, std::size_t words) {
  std::vector<Package> packages;
  for (std::size_t at = 0; at < object.size(); at += 4 * words) {
    Buffer& contents = packages.emplace_back(Package{type, at + 4 * words >= object.size()}).contents;
    put(contents, at / 4, 4);
    put(contents, slice(object, at, 4 * words));
    contents.resize((contents.size() + 3) / 4 * 4);
  }
  return packages;
}

}  // namespace ancscope::synth
