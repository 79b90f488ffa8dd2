#include "core/payloads/packet_tree.hpp"
#include "core/st2110/anc_words.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

Buffer payload_of(const std::vector<Anc>& packets) {
  Packet packet;
  packet.anc = packets;
  const Buffer rtp = udp_payload_of(packet);
  return {rtp.begin() + 12, rtp.end()};
}

Buffer counting(std::size_t size, std::size_t from) {
  Buffer data;
  for (std::size_t i = 0; i < size; ++i) put(data, from + i * 37, 1);
  return data;
}

}  // namespace

TEST_CASE("the layout of RFC 8331 Figure 1 is read") {
  // The words are 161 102 104, 101 102 203 104, 271; then 241 205 205, 101 102 203 104 205, 15A.
  const Buffer bytes = from_hex(
      "0001 0020 02 800000"
      "00900000 58502411 0140A034 12710000"
      "80A12383 90605815 0140A034 12055680");
  const AncPayload payload(PayloadView::of(bytes));
  CHECK(payload.extended_sequence == 1);
  CHECK(payload.length == 32);
  CHECK(payload.field == FieldBits::first);
  CHECK(payload.framing == Framing::exact);
  REQUIRE(payload.packets().size() == 2);
  const AncPacket& second = payload.packets()[1];
  CHECK(payload.packets()[0].type() == 0x6102);
  CHECK(payload.packets()[0].count_word() == 0x104);
  CHECK(second.location.chroma());
  CHECK(second.location.line() == 10);
  CHECK(second.location.offset() == 0x123);
  CHECK(second.location.has_stream());
  CHECK(second.location.stream() == 3);
  CHECK(second.count_word() == 0x205);
  for (const AncPacket& packet : payload.packets()) {
    AncWords words;
    unpack_words(WholeAncPacket::in(bytes, packet.at).value(), words);
    CHECK(packet.parity_ok());
    CHECK(words.expected_checksum == (&packet == &second ? 0x15A : 0x271));
    CHECK(words.checksum_ok());
    CHECK(words.align_is_zero);
    CHECK(words.user_data()[3] == 4);
  }
}

TEST_CASE("parity is as in ST 291-1") {
  for (const auto& [value, word] :
       {std::pair{0x00, 0x200}, {0x01, 0x101}, {0x03, 0x203}, {0x41, 0x241}, {0x60, 0x260}, {0x61, 0x161}}) {
    CHECK(with_parity(static_cast<std::uint8_t>(value)) == word);
  }
}

TEST_CASE("every Data_Count parses at any place in a packet") {
  for (std::size_t count = 0; count <= 255; ++count) {
    for (std::size_t place = 0; place < 3; ++place) {
      std::vector<Anc> sent(2, make_anc(0x51, 0x02, counting((count * 7 + place) % 41, 5), 9));
      sent.insert(sent.begin() + static_cast<std::ptrdiff_t>(place),
                  make_anc(0x50, 0x03, counting(count, count), 10));
      const Buffer bytes = payload_of(sent);
      const AncPayload payload(PayloadView::of(bytes));
      INFO("Data_Count " << count << " in place " << place);
      REQUIRE(payload.framing == Framing::exact);
      REQUIRE(payload.length_ok);
      AncWords words;
      unpack_words(WholeAncPacket::in(bytes, payload.packets()[place].at).value(), words);
      REQUIRE(std::ranges::equal(words.user_data(), counting(count, count)));
      REQUIRE(words.checksum_ok());
      REQUIRE(words.align_is_zero);
      REQUIRE_FALSE(words.has_protected_value);
    }
  }
}

TEST_CASE("an ANC packet is read from its own bytes alone, and only if they are all there") {
  static_assert(!std::is_constructible_v<WholeAncPacket, Bytes, std::uint8_t>);
  for (std::size_t count = 0; count <= 255; ++count) {
    INFO("Data_Count " << count);
    const Buffer payload = payload_of({make_anc(0x50, 0x03, counting(count, 1), 10)});
    // Nothing lies before it or after it, so the sanitizers catch a read of either.
    const Buffer alone(payload.begin() + 8, payload.end());
    for (const auto unpack : {unpack_words, unpack_words_portably}) {
      AncWords words;
      unpack(WholeAncPacket::in(alone, 0).value(), words);
      REQUIRE(std::ranges::equal(words.user_data(), counting(count, 1)));
      REQUIRE(words.faultless());
    }
    REQUIRE_FALSE(WholeAncPacket::in(Bytes(alone).first(alone.size() - 1), 0));
    for (const std::size_t at : {alone.size() - 11, alone.size(), alone.size() + 1, SIZE_MAX - 3})
      REQUIRE_FALSE(WholeAncPacket::in(alone, at));
  }
}

TEST_CASE("255 ANC packets fit one payload") {
  const Buffer bytes = payload_of(std::vector<Anc>(255, make_anc(0x50, 0x03, {}, 10)));
  CHECK(AncPayload(PayloadView::of(bytes)).packets().size() == 255);
}

TEST_CASE("a payload that the capture cuts is never malformed and one that was sent short always is") {
  const Buffer whole =
      payload_of({make_anc(0x50, 0x03, counting(20, 0), 9), make_anc(0x50, 0x03, counting(3, 0), 10)});
  for (std::size_t size = 0; size < whole.size(); ++size) {
    const Buffer start(whole.begin(), whole.begin() + static_cast<std::ptrdiff_t>(size));
    INFO(size << " bytes");
    CHECK_FALSE(AncPayload({start, whole.size()}).framing_broken());
    CHECK(AncPayload({start, whole.size()}).length_ok);
    CHECK(AncPayload(PayloadView::of(start)).framing_broken());
  }
}

TEST_CASE("each field is described at its own bits") {
  const Buffer bytes = payload_of({make_anc(0x50, 0x03, {1, 2, 3, 4}, 9), make_anc(0xC0, 7, {5}, 10)});
  Tree tree;
  describe_stream_payload(StreamKind::anc, PayloadView::of(bytes), {}, tree);
  std::string layout;
  for (const Node& node : tree.nodes)
    layout += fmt::format("{}@{}+{} ", node.field->key, node.bits.at, node.bits.size);
  CHECK(contains(layout,
                 "anc.count@32+8 anc.f@40+2 anc.reserved@42+22 anc.packet@64+128 anc.c@64+1 anc.line@65+11 "
                 "anc.offset@76+12"));
  CHECK(contains(layout, "anc.did@96+10 anc.sdid@106+10"));
  CHECK(contains(layout, "anc.data_count@116+10 anc.udw@126+40 anc.checksum@166+10"));
  CHECK(contains(layout, "anc.word_align@176+16 anc.packet@192+96"));
  CHECK(contains(layout, "anc.dbn@234+10"));
}

TEST_CASE("the register names every type of the public list") {
  const auto path = corpus("facts/did-registry.csv");
  if (!path) return;
  const std::string text = contents_of(*path);
  int rows = 0;
  for (std::size_t at = text.find("\n0x"); at != std::string::npos; at = text.find("\n0x", at + 1), ++rows) {
    const std::string row = text.substr(at + 1, text.find('\n', at + 1) - at - 1);
    const auto type =
        parse_content_type(row.substr(0, 4) + "/" + (row[5] == ',' ? "0" : row.substr(5, 4))).value();
    INFO(row);
    CHECK(content_name(type) != "Unregistered");
    const bool audio_or_edh =
        contains(row, ",audio,") || contains(row, ",audio_control,") || contains(row, ",edh,");
    CHECK((anc_class(static_cast<AncType>(type.code)) == AncClass::audio_or_edh) == audio_or_edh);
  }
  CHECK(rows >= 81);
}

TEST_CASE("Data Item Types in known use are named, but only registered ones vouch for a stream") {
  const auto name = [](std::uint32_t code) { return content_name({StreamKind::fmx, code}); };
  CHECK(name(0x100100) == "HDMI InfoFrames (IPMX)");
  CHECK(name(0x10010F) == "Held by VSF for IPMX");
  CHECK(name(0x100110) == "Other organisation's type");
  CHECK(contains(name(0x200001), "SCTE 104"));
  CHECK(name(0x200002) == "Private type");
  CHECK(name(0x3FF000).ends_with("?)"));
  CHECK(is_registered_item(0x100100));
  CHECK_FALSE(is_registered_item(0x200001));
}
