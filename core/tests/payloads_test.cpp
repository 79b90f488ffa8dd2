// Each decoder on examples whose meaning is known from elsewhere.
#include <random>

#include "core/payloads/common.hpp"
#include "synth/payloads.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// Feeds payloads to a decoder as the engine and the plugin would, and gathers "key=value" for every field.
class Decoding : public PayloadEvents {
 public:
  explicit Decoding(ContentType type, int rate = 0)
      : decoder_(*find_decoder(type, kPrivate)), tracker_(decoder_.track()), rate_(rate) {}

  Decoding& add(const Buffer& data, std::uint8_t qualifier = 0) {
    const Payload payload{data, qualifier, rate_};
    Tree tree;
    Describer out(tree);
    decoder_.describe(payload, out);
    record(tree, data.size());
    tracker_->feed(payload, {++frame_, 0, {}, true}, *this);
    return *this;
  }

  std::string digest() const { return tracker_->digest(); }

  void expect(std::initializer_list<const char*> parts) const {
    INFO(fields);
    CHECK(faults == 0);
    for (const char* part : parts) {
      INFO(part);
      CHECK(contains(fields, std::string(" ") + part + " "));
    }
  }

  std::string fields = " ";
  int faults = 0;
  bool in_bounds = true;

 private:
  static constexpr std::uint32_t kPrivate[] = {0x2000A1};

  void record(const Tree& tree, std::size_t size) {
    for (const Node& node : tree.nodes) {
      const FieldType type = node.field->type;
      in_bounds = in_bounds && (node.bits.size == 0 || node.bits.at + node.bits.size <= size * 8);
      if (type == FieldType::group) continue;
      const bool textual = type == FieldType::text || type == FieldType::xml;
      fields += fmt::format("{}={} ", cut(node.field->key, '.').second,
                            type == FieldType::bytes ? hex_text(as_bytes(node.text))
                            : textual                ? node.text
                                                     : std::to_string(node.number));
    }
  }

  void fault(const PayloadFault& /*fault*/, Extent /*where*/, fmt::string_view format,
             fmt::format_args args) override {
    fields += fmt::vformat(format, args) + " ";
    ++faults;
  }
  bool wants_messages() const override { return true; }
  void message(Bytes bytes, std::span<const PacketNumber> /*frames*/) override {
    Tree tree;
    Describer out(tree);
    decoder_.describe_message(bytes, out);
    record(tree, bytes.size());
  }

  const PayloadDecoder& decoder_;
  std::unique_ptr<Tracker> tracker_;
  int rate_;
  PacketNumber frame_ = 0;
};

Decoding anc(std::uint32_t type, int rate = 0) { return Decoding({StreamKind::anc, type}, rate); }

}  // namespace

TEST_CASE("time code") {
  anc(0x6060, 50)
      .add(from_hex("90081000000050000000000000008000"))
      .expect({"value=00:00:50:19", "kind=2", "field_mark=1 bgf=0"});
  anc(0x6060, 60)
      .add(from_hex("40086000200090009008300870000000"))
      .expect({"value=07:39:12;24", "drop_frame=1", "field_mark=1", "line_select=10"});
  // Bit 27 is the field mark at 30 frames/s, and BGF0 at 25.
  anc(0x6060, 25)
      .add(time_code({1, 2, 3, 4}, 0, 1U << 27 | 0xA0))
      .expect({"field_mark=0 bgf=1", "user_bits=10"});
  anc(0x6061)
      .add(from_hex("4000A000000000080000080000088000"))
      .expect({"value=00:00:00:24", "super_frame_rate=25 multiple=4 frame=99"});
}

TEST_CASE("caption distribution packets with CEA-608 and CEA-708") {
  Decoding example = anc(0x6101);
  example.add(
      from_hex("96692B7F4348E372EAFCD04FFFC322FE504FFE0000FA0000FA0000FA0000FA0000FA0000FA00007448E378"));
  example.expect({"rate=7", "counter=18659", "cc_count=10", "cc_type=0 pair=53327 text=PO", "padding=6",
                  "sequence=3 size=6 service=1 text=PO"});

  Triplets triplets =
      dtvcc_packet(0, 9, from_hex("98 20 00 00 01 1F 09  92 01 04  10 25 7F E9 18 03A9  89 01"));
  triplets.push_back({0xFD, 0x9D, 0x2C});
  Buffer packet = caption_packet(4, 1, triplets, from_hex("73 D1 E9667261C9FFFF"));
  packet.insert(packet.begin() + 7, {0x71, 0xD0, 0xA3, 0x45, 0x86});
  packet[2] += 5;
  packet[4] |= 0x80;
  seal_sum(packet);
  Decoding made = anc(0x6101);
  made.add(packet).expect({"timecode=10:23:45;06", "channel=4 control=erase displayed memory",
                           "language=fra digital=1 easy_reader=1", "service=9 command=152",
                           "visible=1 rows=2 columns=32", "row=1 column=4", "text=…♪éΩ",
                           "command=137 parameters=01 windows=1"});
  CHECK(made.digest() == "CC4, service 9 (fra)");
  anc(0x6102)
      .add(from_hex("8C 94 F2"))
      .add(from_hex("0C 91 37"))
      .expect({"field=1 line_offset=12", "control=row 15, indent 4", "channel=3 text=♪"});
}

TEST_CASE("AFD and VPID") {
  anc(0x4105).add(from_hex("4400000000000000")).expect({"code=8 aspect=1 meaning=full frame bars=0"});
  anc(0x4105)
      .add(from_hex("50 0000 C0 C03C C1A4"))
      .expect({"code=10 aspect=0 meaning=16:9 letterbox, all protected", "bar_end=60 bar_start=420"});
  anc(0x4101)
      .add(from_hex("85052001"))
      .expect({"code=133", "progressive_picture=0", "rate=25 wide_aspect=1 wide_picture=0 colorimetry=0",
               "depth=1"});
  CHECK(anc(0x4101).add(from_hex("CEEAA001")).digest() == "VPID 206: 2160 lines on 12G p59.94");
  anc(0x4101).add(from_hex("CEEAA001")).expect({"transfer=2 rate=60000/1001", "colorimetry=2"});
}

TEST_CASE("SCTE 104 in one packet or in many") {
  anc(0x4107)
      .add(from_hex("0800030015FFFFFFFF0000F0FFFF0000000000000000"))
      .expect({"message_size=21", "message_number=240", "op=3"});
  anc(0x4107)
      .add(from_hex("08 FFFF001E0001AA0FA00000010101000E010000000100001F400258000000"))
      .expect({"op=257", "insert_type=1 event_id=1", "pre_roll_ms=8000 break_duration=600"});
  const Buffer message = from_hex(
      "FFFF003B0001710FA000020C22380C020104000209C4010B00210012D687000087010C4D595550494431323334353630030514"
      "0101010103010102");
  for (const std::size_t size : {1U, 7U, 58U, 59U}) {
    Decoding decoding = anc(0x4107);
    for (const Buffer& part : st2010_packets(message, size)) decoding.add(part);
    decoding.expect({"timecode=12:34:56:12", "pre_roll_ms=2500", "event_id=1234567 cancel=0 duration_s=135",
                     "upid=MYUPID123456",
                     "segmentation_type=48 segment_num=3 segments_expected=5 duration_frames=20",
                     "sub_segment_num=1 sub_segments_expected=2"});
    CHECK(decoding.digest() == "1 message: time signal, provider advertisement start event 1234567");
  }
}

TEST_CASE("the public SCTE 104 packets have the operations that they are known to have") {
  const auto folder = corpus("captures/anc-packets");
  if (!folder) return;
  const std::vector<std::vector<int>> operations = {{0x101, 0x104, 0x109, 0x10B, 0x102, 0x108},
                                                    {0x101, 0x10F},
                                                    {0x101, 0x109},
                                                    {0x101, 0x10A},
                                                    {0x101, 0x10B},
                                                    {0x101, 0x110},
                                                    {0x102, 0x110}};
  const auto files = files_in(*folder);
  REQUIRE(files.size() == operations.size());
  for (std::size_t i = 0; i < files.size(); ++i) {
    // Little-endian words: three of ADF, then DID, SDID and Data_Count.
    const std::string words = contents_of(files[i]);
    Buffer data;
    for (std::size_t word = 0; word < as_bytes(words)[10]; ++word)
      data.push_back(as_bytes(words)[12 + 2 * word]);
    Decoding decoding = anc(0x4107);
    decoding.add(data).expect({});
    std::vector<int> found;
    for (std::size_t at = 0; (at = decoding.fields.find(" op=", at + 1)) != std::string::npos;)
      found.push_back(std::stoi(decoding.fields.substr(at + 4)));
    CHECK(found == operations[i]);
  }
}

TEST_CASE("teletext by OP-47 and its multipacket and ST 2031") {
  Decoding example = anc(0x4302);
  example.add(
      from_hex("51153A0215000000005555271515021515D015D02F1545D5524FD0C120C1D5D354AE20B0B0B031BAB0B0ADB032202"
               "02020202020202074FA0DAD"));
  example.expect({"field=2 line_number=21 magazine=8 row=0 page=801", "erase=1 subtitle=1", "counter=64013"});
  CHECK(example.digest() == "teletext page 801 (subtitles)");

  // In the German option, { and ~ are ä and ß.
  const std::vector<Buffer> page = {teletext_header(0x150, true, true, 1),
                                    teletext_row(1, 22, "\x0D\x0B\x0BM{~ig\x0A\x0A"), teletext_header(0x1FF)};
  Buffer multipacket = from_hex("01 09 4302 94");
  put(multipacket, op47_packet(1, page));
  Decoding by_st2031 = anc(0x4108);
  for (const Buffer& packet : page) by_st2031.add(st2031_packet(packet));
  by_st2031.expect({"unit=3", "field=1 line_offset=7", "row=22 characters=M{~ig", "page=150 text=Mäßig"});
  anc(0x4302).add(op47_packet(1, page)).expect({"national_option=1", "page=150 text=Mäßig"});
  anc(0x4303).add(multipacket).expect({"priority=1", "page=150 text=Mäßig"});
  anc(0x4108).add(from_hex("99 C5 03 F5 83 43")).expect({"line_offset=21", "text=AB"});
}

TEST_CASE("audio metadata and HDR metadata and KLV") {
  anc(0x4503)
      .add(from_hex("0C CFFC 0102"), 3)
      .expect({"channels=3/4 method=A version=1 split=1 second=0", "sync=53244 metadata=CFFC0102"});
  anc(0x4501).add(from_hex("0000 3FF3"), 1).expect({"channels=none method=B sync=16371"});
  Decoding hdr = anc(0x410C);
  hdr.add(from_hex("00 1A 8918 21349BAA 199608FC 8A483908 3D134042 00989680 00000032  01 06 9004 03E8 0190"));
  hdr.expect({"x=8500 y=39850", "x=15635 y=16450 max_luminance=10000000 min_luminance=50",
              "max_cll=1000 max_fall=400"});
  CHECK(hdr.digest() == "mastered at 0.005 to 1000 cd/m2, MaxCLL 1000 MaxFALL 400");
  for (const auto& [first, second] : {std::pair{"0001", "0002"}, {"0100", "0200"}}) {
    anc(0x4404)
        .add(from_hex(std::string("07") + first + "060E2B34 020B0101 0E010301 01000000 81"))
        .add(from_hex(std::string("07") + second + "03 AABBCC"))
        .expect({"message_id=7 sequence=2", "key=060E2B34.020B0101.0E010301.01000000 length=3 value=AABBCC"});
  }
}

TEST_CASE("Annex A objects and S-ADM") {
  const std::string xml = "<frame><audioProgramme audioProgrammeName=\"Main mix\"/></frame>";
  for (const bool zipped : {false, true}) {
    Decoding decoding({StreamKind::fmx, 0x100});
    for (const Package& package :
         segments_of(0x100, sadm_object(zipped ? gzipped(from_text(xml)) : from_text(xml), zipped), 5)) {
      decoding.add(package.contents, package.k ? 1 : 0);
    }
    decoding.expect({"segment_offset=10", "tag=18", "programmes=Main mix", ("xml=" + xml).c_str()});
  }
  Decoding({StreamKind::fmx, 0x2000A1})
      .add(from_hex("00000000 01020304"))
      .add(from_hex("00000001 05000000"), 1)
      .expect({"object=0102030405000000"});
  CHECK(find_decoder({StreamKind::fmx, 0x2000A1}) == nullptr);
}

TEST_CASE("reassembly stops at its limit and goes on with the next object") {
  for (const std::size_t size : {Reassembly::kLargest, Reassembly::kLargest + 4}) {
    Decoding decoding({StreamKind::fmx, 0x2000A1});
    for (const Package& package : segments_of(0x2000A1, Buffer(size), 65536))
      decoding.add(package.contents, package.k ? 1 : 0);
    decoding.add(from_hex("00000000 01020304"), 1);
    CHECK(decoding.faults == (size > Reassembly::kLargest ? 1 : 0));
    CHECK(decoding.digest().starts_with(size > Reassembly::kLargest ? "1 object" : "2 objects"));
  }
}

TEST_CASE("a bad payload points at no bytes but its own and never disturbs the next") {
  const std::pair<std::uint32_t, Buffer> samples[] = {
      {0x6060, time_code({1, 2, 3, 4}, 0)},
      {0x6101, caption_packet(7, 1, dtvcc_packet(0, 1, from_text("Hi")), from_hex("73 D1 E1656E67C13FFF"))},
      {0x6102, from_hex("8C C1 C1")},
      {0x4105, from_hex("50 0000 C0 C03C C1A4")},
      {0x4101, from_hex("85052001")},
      {0x4107, st2010_packets(scte104_message({{0x101, splice_request(1, 1)},
                                               {0x108, from_hex("01 02 01 FF")},
                                               {0x109, from_hex("05 01 2A")}}))[0]},
      {0x4302, op47_packet(1, {teletext_header(0x801), teletext_row(8, 2, "A"), teletext_header(0x8FF)})},
      {0x4108, st2031_packet(teletext_header(0x801))},
      {0x410C, from_hex("01 06 9004 03E8 0190")},
      {0x4404, from_hex("07 0001 060E2B34 020B0101 0E010301 01000000 01 AA")},
      {0x4502, from_hex("08 CFFC")},
  };
  std::mt19937 random(7);
  for (const auto& [type, good] : samples) {
    const std::string expected = anc(type).add(good).fields;
    for (std::size_t round = 0; round < 300; ++round) {
      Buffer bad = good;
      bad[random() % bad.size()] = static_cast<std::uint8_t>(random());
      if (round < good.size()) bad.resize(round);
      Decoding decoding = anc(type);
      decoding.add(bad).fields = " ";
      decoding.add(good);
      INFO(hex_text(bad) << ":" << decoding.fields);
      REQUIRE(decoding.in_bounds);
      // The good one may have a word to say about what came before, but all of its own fields are there.
      for (const std::string_view field : words(expected)) REQUIRE(contains(decoding.fields, field));
    }
  }
}
