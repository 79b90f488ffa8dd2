// Encoders for what ANC packets and Data Items carry.
#pragma once

#include "testdata/packet.hpp"

namespace ancscope::testdata {

struct TimeCode {
  int hours = 0;
  int minutes = 0;
  int seconds = 0;
  int frames = 0;
  bool drop = false;

  // `base` is 24, 25 or 30.
  static TimeCode after(std::int64_t count, int base, bool drop);
};

// ST 12-2. `kind` is DBB1, and `flag_bits` has a bit for each further bit of the codeword to set.
Buffer time_code(const TimeCode& time, int kind, std::uint64_t flag_bits = 0, int dbb2 = 0);

// The three bytes of each cc_data triplet.
using Triplets = std::vector<std::array<std::uint8_t, 3>>;

// A CEA-608 character with its odd parity.
std::uint8_t odd_parity(int character);
// An ST 334-2 packet, padded to the cc_count of its rate code. `sections` come after the caption data.
Buffer caption_packet(int rate_code, int counter, Triplets triplets = {}, const Buffer& sections = {});
// Sets the last byte so that all sum to zero.
void seal_sum(Buffer& bytes);

Buffer afd(int code);

// CEA-608 pairs. "{142C}" stands for that control code, sent twice; all else is text.
std::vector<std::array<std::uint8_t, 2>> line21_pairs(std::string_view script);
// One CEA-708 packet with one service block.
Triplets dtvcc_packet(int sequence, int service, const Buffer& block);

// A multiple operation message. Each operation is its opID and its data.
Buffer scte104_message(const std::vector<std::pair<int, Buffer>>& operations, const Buffer& timestamp = {0});
Buffer splice_request(int insert_type, std::uint32_t event);
// The user data of ST 2010 packets for a message, of at most `size` message bytes each.
std::vector<Buffer> st2010_packets(const Buffer& message, std::size_t size = 254);

// `page` is as shown, such as 0x801; `national_option` has C12 as its highest bit.
Buffer teletext_header(int page, bool subtitle = true, bool erase = true, int national_option = 0);
Buffer teletext_row(int magazine, int row, std::string_view text);
Buffer op47_packet(int counter, const std::vector<Buffer>& teletext);
Buffer st2031_packet(const Buffer& teletext);

Buffer sadm_object(const Buffer& data, bool zipped);
// The packages of ST 2110-41 Annex A, of at most `words` segment words each.
std::vector<Package> segments_of(std::uint32_t type, const Buffer& object, std::size_t words);

}  // namespace ancscope::testdata
