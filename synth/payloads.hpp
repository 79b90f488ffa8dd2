// Encoders for what ANC packets and Data Items carry.
#pragma once

#include "synth/packet.hpp"

namespace ancscope::synth {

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
Buffer time_code(const TimeCode& time, int kind, std::uint64_t flag_bits = 0);

// The three bytes of each cc_data triplet.
using Triplets = std::vector<std::array<std::uint8_t, 3>>;

// A CEA-608 character with its odd parity.
std::uint8_t odd_parity(int character);
// An ST 334-2 packet, padded to the cc_count of its rate code. `sections` come after the caption data.
Buffer caption_packet(int rate_code, int counter, Triplets triplets = {}, const Buffer& sections = {});
// Sets the last byte so that all sum to zero.
void seal_sum(Buffer& bytes);

Buffer afd(int code);

// CEA-608 pairs.
using Pairs = std::vector<std::array<std::uint8_t, 2>>;
// "{142C}" stands for that control code, sent twice; all else is text.
Pairs line21_pairs(std::string_view script);
// The pairs of an XDS packet of the class "current", with its checksum.
Pairs xds_pairs(int type, std::string data);
// One CEA-708 packet with one service block.
Triplets dtvcc_packet(int sequence, int service, const Buffer& block);

// A multiple operation message. Each operation is its opID and its data.
Buffer scte104_message(const std::vector<std::pair<int, Buffer>>& operations, const Buffer& timestamp = {0},
                       int number = 0xAA);
Buffer splice_request(int insert_type, std::uint32_t event, int pre_roll_ms = 8000, int break_tenths = 300);
// The user data of ST 2010 packets for a message, of at most `size` message bytes each.
std::vector<Buffer> st2010_packets(const Buffer& message, std::size_t size = 254);

// `page` is as shown, such as 0x801; `national_option` has C12 as its highest bit.
Buffer teletext_header(int page, bool subtitle = true, bool erase = true, int national_option = 0);
Buffer teletext_row(int magazine, int row, std::string_view text);
// A packet X/26, X/28 or M/29 with these 18-bit values. It is filled up with termination markers.
Buffer teletext_triplets(int magazine, int row, int designation_code, std::vector<unsigned> triplets);
constexpr unsigned enhancement(unsigned address, unsigned mode, unsigned data) {
  return address | mode << 6 | data << 11;
}
// X/28/0 or M/29/0, with the designation codes of the first and second G0 set.
Buffer teletext_designation(int magazine, int row, unsigned first, unsigned second = 0x7F);
Buffer op47_packet(int counter, const std::vector<Buffer>& teletext);
Buffer st2031_packet(const Buffer& teletext);

Buffer sadm_object(const Buffer& data, bool zipped);
// The packages of ST 2110-41 Annex A, of at most `words` segment words each.
std::vector<Package> segments_of(std::uint32_t type, const Buffer& object, std::size_t words);

}  // namespace ancscope::synth
