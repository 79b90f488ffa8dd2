#include "synth/payloads.hpp"
#include "testdata/scenario.hpp"

namespace ancscope::testdata {
namespace {

Buffer every_scte104_operation(const char* timestamp) {
  const Buffer message =
      scte104_message({{0x101, from_hex("01 00000001 0000 1F40 0258 00 00 00 00")},
                       {0x10B, from_hex("0012D687 00 0087 01 02 4142 30 03 05 14 01 01 01 01 03 01 01 02")},
                       {0x108, from_hex("01 F0 01 AA")},
                       {0x109, from_hex("0A 02 312A")},
                       {0x10A, from_hex("01 00000007")},
                       {0x10C, from_hex("00000001")},
                       {0x10F, from_hex("0FFF")},
                       {0x110, from_hex("000000000001 00000002 0025")},
                       {0x111, from_hex("01 01 656E67 000000")},
                       {0x113, from_hex("00007530")}},
                      from_hex(timestamp));
  return st2010_packets(message).front();
}

}  // namespace

Capture rare_payloads() {
  Buffer captions =
      caption_packet(3, 1, dtvcc_packet(0, 1, from_hex("92 01 04 89 01")), from_hex("75 01 AA"));
  captions.insert(captions.begin() + 7, {0x71, 0xD0, 0xA3, 0x45, 0x86});
  captions[2] += 5;
  captions[4] |= 0x80;
  seal_sum(captions);
  const std::vector<Buffer> page = {teletext_header(0x801), teletext_row(8, 22, "\x0B\x0BText"),
                                    teletext_row(8, 26, ""), teletext_header(0x8FF)};
  Buffer multipacket = from_hex("01 09 4302 3A");
  put(multipacket, op47_packet(1, {page[0]}));
  const std::vector<std::pair<int, Buffer>> payloads = {
      {0x4105, from_hex("50 0000 C0 C03C C1A4")},
      {0x4101, from_hex("85052001")},
      {0x4101, from_hex("CEEAA001")},
      {0x4107, from_hex("0800030015FFFFFFFF0000F0FFFF0000000000000000")},
      {0x4107, every_scte104_operation("02 0C22380C")},
      {0x4107, every_scte104_operation("03 01 01")},
      {0x4108, st2031_packet(page[0])},
      {0x4108, from_hex("10 C3 03 F5 83 43")},
      {0x410C,
       from_hex("00 1A 8918 21349BAA 199608FC 8A483908 3D134042 00989680 00000032 01 06 9004 03E8 0190")},
      {0x410C, from_hex("02 02 AABB")},
      {0x4302, op47_packet(1, page)},
      {0x4303, multipacket},
      {0x4404, from_hex("07 0001 060E2B34 020B0101 0E010301 01000000 03 AABBCC")},
      {0x4503, from_hex("0C CFFC 0102")},
      {0x6061, from_hex("4000A000000000080000080000088000")},
      {0x6101, captions},
      {0x6102, from_hex("8C 94 F2")},
      {0xC001, from_hex("01 02")}};
  Capture capture = AncSender{"1080p50", 20}.packets();
  for (std::size_t i = 0; i < payloads.size(); ++i) {
    Anc& anc = capture[2 * i + 1].anc[0];
    anc = make_anc(payloads[i].first >> 8, payloads[i].first & 0xFF, payloads[i].second, anc.line);
  }
  capture[38].anc[0].words[3] = 0;
  capture[39].snap_length = 72;

  Capture metadata = carrying(segments_of(0x2000A1, Buffer(40, 1), 2));
  metadata.resize(10, metadata.back());
  renumber(metadata);
  metadata[5].packages = {{0x2000A2, false, Buffer(4, 1)}};
  metadata[6].packages.clear();
  metadata[7].snap_length = 60;
  metadata[8].packages = {{0x200000, true, from_text("<a>b</a>")}};
  metadata[9].packages = {{0x200001, true, from_text(R"({"a": 1})")}};
  merge(capture, metadata);
  return capture;
}

}  // namespace ancscope::testdata
