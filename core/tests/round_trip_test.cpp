// Seeded properties: what the test encoders build, the parsers read back.
#include <random>

#include "core/net/checksum.hpp"
#include "core/st2110/anc_words.hpp"
#include "core/st2110/fmx.hpp"
#include "testdata/forms.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

class Dice {
 public:
  int operator()(int sides) { return static_cast<int>(random_() % static_cast<unsigned>(sides)); }
  std::uint32_t word() { return static_cast<std::uint32_t>(random_()); }
  Buffer bytes(int size) {
    Buffer made(static_cast<std::size_t>(size));
    for (std::uint8_t& byte : made) byte = static_cast<std::uint8_t>(random_());
    return made;
  }

  Packet packet() {
    Packet made;
    made.flow = AncSender{}.flow;
    made.marker = (*this)(2) == 0;
    made.payload_type = 96 + (*this)(32);
    made.sequence = word();
    made.timestamp = word();
    made.ssrc = word();
    made.csrcs = (*this)(3) == 0 ? (*this)(16) : 0;
    made.padding = (*this)(3) == 0 ? (*this)(256) : 0;
    if ((*this)(3) == 0) made.extension = from_hex("BEDE 0001 12 AABBCC");
    return made;
  }

 private:
  std::mt19937 random_{2110};
};

// Builds the packet in one of the link layers, and returns the RTP payload that parsing finds.
Buffer through_the_wire(const Packet& packet, Dice& dice) {
  static const std::vector<Form> forms = link_forms();
  const Interface& interface = forms[dice.word() % forms.size()].interface;
  const Buffer frame = captured_bytes(packet, interface);
  Datagram datagram;
  REQUIRE(parse_frame(link_type_of(interface.linktype), frame, datagram) == Carries::udp);
  CHECK(FlowKey{datagram.flow.destination, datagram.flow.source} == packet.flow);
  CHECK(udp_checksum_for(datagram.flow, datagram.udp_length, sum_payload(datagram.payload).internet) ==
        datagram.udp_checksum);
  const RtpPacket rtp = parse_rtp(datagram.payload, datagram.sent_size());
  CHECK(rtp.fault == RtpFault::none);
  CHECK(std::tuple(rtp.marker, int{rtp.payload_type}, rtp.sequence, rtp.timestamp, rtp.ssrc) ==
        std::tuple(packet.marker, packet.payload_type, static_cast<std::uint16_t>(packet.sequence),
                   packet.timestamp, packet.ssrc));
  return {rtp.payload.bytes.begin(), rtp.payload.bytes.end()};
}

void check_words(Bytes payload, const AncPacket& found, const Anc& built) {
  for (const auto unpack : {unpack_words, unpack_words_portably}) {
    AncWords words;
    unpack(WholeAncPacket::in(payload, found.at).value(), words);
    CHECK(std::ranges::equal(words.user_data(), Buffer(built.words.begin() + 3, built.words.end())));
    CHECK(words.checksum == built.checksum);
    CHECK(words.checksum_ok());
    CHECK(words.align_is_zero);
    CHECK(words.has_protected_value ==
          std::ranges::any_of(built.words, [](int word) { return word <= 3 || word >= 0x3FC; }));
  }
}

}  // namespace

TEST_CASE("ANC packets of any words come back from the vector path and the portable one") {
  Dice dice;
  for (int round = 0; round < 1024; ++round) {
    Packet packet = dice.packet();
    for (int count = dice(3); count >= 0; --count) {
      // The last has each Data_Count in turn, since the end of the payload is the vector path's hard case.
      Anc anc = make_anc(1 + dice(255), dice(256), dice.bytes(count == 0 ? round % 256 : dice(256)),
                         dice(2048), dice(4096));
      constexpr int kEdges[] = {0, 3, 4, 0x3FB, 0x3FC, 0x3FF};
      if (anc.words.size() > 3) anc.words[3 + dice.word() % (anc.words.size() - 3)] = kEdges[dice(6)];
      anc.seal();
      packet.anc.push_back(anc);
    }
    const Buffer bytes = through_the_wire(packet, dice);
    const AncPayload payload(PayloadView::of(bytes));
    CHECK(payload.framing == Framing::exact);
    CHECK(payload.extended_sequence == packet.sequence >> 16);
    REQUIRE(payload.found == packet.anc.size());
    for (std::size_t i = 0; i < payload.found; ++i) {
      const AncPacket& found = payload.packets()[i];
      CHECK(static_cast<int>(found.location.line()) == packet.anc[i].line);
      CHECK(static_cast<int>(found.location.offset()) == packet.anc[i].offset);
      check_words(bytes, found, packet.anc[i]);
    }
  }
}

TEST_CASE("Data Item Packages come back") {
  Dice dice;
  for (int round = 0; round < 500; ++round) {
    Packet packet = dice.packet();
    packet.body = Packet::Body::fmx;
    for (int count = dice(4); count > 0; --count)
      packet.packages.push_back({dice.word() >> 10, dice(2) == 0, dice.bytes(4 * (1 + dice(511)))});
    const Buffer bytes = through_the_wire(packet, dice);
    DataItems items(PayloadView::of(bytes));
    for (const Package& package : packet.packages) {
      const DataItem item = items.next().value_or(DataItem{});
      CHECK(std::pair(item.type, item.k) == std::pair(package.type, package.k));
      CHECK(std::ranges::equal(item.contents, package.contents));
    }
    CHECK_FALSE(items.next());
    CHECK(items.fault() == ItemFault::none);
  }
}
