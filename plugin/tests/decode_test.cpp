#include "plugin/tests/tshark.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

std::size_t count_with(const std::vector<Row>& rows, std::string_view part, std::size_t column = 0) {
  return static_cast<std::size_t>(
      std::ranges::count_if(rows, [&](const Row& row) { return contains(row.at(column), part); }));
}

// "pos size" of the first field of that name in PDML.
std::string bytes_of(const std::string& pdml, const std::string& field) {
  const std::size_t at = pdml.find("name=\"" + field + "\"");
  if (at == std::string::npos) return "absent";
  const auto attribute = [&](const std::string& name) {
    return std::to_string(std::stoi(pdml.substr(pdml.find(" " + name + "=\"", at) + name.size() + 3)));
  };
  return attribute("pos") + " " + attribute("size");
}

}  // namespace

TEST_CASE("opening a real capture is enough") {
  const auto folder = corpus("captures/");
  if (!folder) return;
  const Tshark tshark;
  const std::map<std::string, std::size_t> packets = {
      {"st2110-40/ST2110-40-OP47_Teletext.pcap", 1336},
      {"st2110-40/anc_with_some_rtp_padding.pcap", 50},
      {"st2110-40/ST2110-40-Closed_Captions.cap", 3599},
      {"st2110-40/ST2110-40_ancillary_data.pcap", 1000},
      {"st2110-40/ST2110-40_OP47_French_Diacriticals.pcap", 500},
      {"st2110-40/anc_with_timecode+CC+AFD.pcap", 199},
      {"st2110-40/anc_with_wrong_2markers_and_2fields.pcap", 199},
      {"st2110-40/anc_with_1of4_invalid_DID_SDID.pcap", 100},
      {"st2110-40/anc_truncated.pcap.gz", 100},
      {"st2110-41/st2110-41_stereo_cm.pcap", 1536},
      {"st2110-41/st2110-41_51_me_3d_ad.pcap", 3146}};
  for (const auto& [file, count] : packets) {
    INFO(file);
    const auto rows = tshark.fields(
        *folder + file, {"frame.protocols", "_ws.malformed", "ancscope.anc.count", "ancscope.fmx.type"});
    const bool anc = file.starts_with("st2110-40");
    CHECK(count_with(rows, anc ? "rtp:ancscope.anc" : "ancscope.fmx") == count);
    CHECK(count_with(rows, "alformed", 1) == 0);
    CHECK(static_cast<std::size_t>(std::ranges::count_if(
              rows, [&](const Row& row) { return !row.at(anc ? 2 : 3).empty(); })) == count);
  }
  const auto first = tshark.fields(*folder + "st2110-40/ST2110-40-OP47_Teletext.pcap",
                                   {"ancscope.anc.count", "ancscope.anc.line", "ancscope.anc.offset",
                                    "ancscope.anc.did", "ancscope.anc.sdid"},
                                   {"-c", "1"});
  CHECK(first.at(0) ==
        Row{"4", "9,9,10,12", "4094,4093,4094,4093", "0x60,0x53,0x60,0x43", "0x60,0x02,0x60,0x02"});
}

TEST_CASE("no other essence is claimed") {
  const auto folder = corpus("captures/not-ours");
  if (!folder) return;
  const Tshark tshark;
  for (const std::string& file : files_in(*folder)) {
    INFO(file);
    const auto rows = tshark.fields(file, {"frame.protocols"});
    CHECK_FALSE(rows.empty());
    CHECK(count_with(rows, "ancscope") == 0);
    CHECK(count_with(tshark.fields(file, {"frame.protocols"}, {"-2"}), "ancscope") == 0);
  }
}

TEST_CASE("fields and expert items highlight their own bytes") {
  const Tshark tshark;
  Setup setup;
  setup[2].anc[0].checksum ^= 1;
  setup[2].csrcs = 1;
  const std::string pdml = tshark.read(setup.packets, {"-T", "pdml", "-Y", "frame.number == 2"}).out;
  // Ethernet, IP, UDP and RTP with one CSRC take 58 bytes, and the payload header 8 more.
  CHECK(bytes_of(pdml, "ancscope.anc") == "58 28");
  CHECK(bytes_of(pdml, "ancscope.anc.count") == "62 1");
  CHECK(bytes_of(pdml, "ancscope.anc.line") == "66 2");
  CHECK(bytes_of(pdml, "ancscope.anc.offset") == "67 2");
  CHECK(bytes_of(pdml, "ancscope.anc.did") == "70 2");
  CHECK(bytes_of(pdml, "ancscope.anc.sdid") == "71 2");
  // Word 11 is bits 110 to 119 after the location.
  CHECK(bytes_of(pdml, "ancscope.anc.checksum") == "83 2");
  CHECK(bytes_of(pdml, "ancscope.rule") == "83 2");
  CHECK(contains(pdml, "ancscope.expert.anc.checksum"));
  CHECK(contains(pdml, "AFD and bar data, ST 2016-3"));
}

TEST_CASE("a stream is decoded on any port and payload type and after any announcement") {
  const Tshark tshark;
  // Wireshark gives these ports to DNS, DNP3 and TAPA, and these types to telephony.
  Capture capture;
  std::uint32_t ssrc = 0;
  for (const auto& [port, type] : {std::pair{53, 100}, {20000, 99}, {5000, 101}, {5004, 96}}) {
    const AncSender sender{.frames = 3,
                           .flow = flow_of("192.0.2.10:50040", "239.1.40.1:" + std::to_string(port)),
                           .ssrc = ++ssrc};
    Setup setup{sender.packets()};
    setup.each([type = type](Packet& packet) { packet.payload_type = type; });
    merge(capture, setup.packets);
    if (port == 5004)
      merge(capture, {sap_announcement(
                         replaced(replaced(replaced(sender.sdp(), "AVP 100", "AVP 96"), "map:100", "map:96"),
                                  "fmtp:100", "fmtp:96"),
                         1)});
  }
  const auto rows = tshark.fields(capture, {"frame.protocols", "_ws.malformed", "_ws.col.Protocol"}, {"-2"});
  CHECK(count_with(rows, "rtp:ancscope.anc") + count_with(rows, "rtp:ancscope:ancscope.anc") == 48);
  CHECK(count_with(rows, "alformed", 1) == 0);
  CHECK(count_with(rows, "ST 2110-40", 2) == 48);
  CHECK(count_with(tshark.fields(capture, {"ancscope.anc.count"}), "1") == 48);
}

TEST_CASE("empty ST 2110-41 keep-alives are shown and counted") {
  const Tshark tshark;
  Setup setup{FmxSender{}.packets()};
  for (const std::size_t frame : {1U, 2U, 9U}) setup[frame].packages.clear();
  for (const bool announced : {false, true}) {
    if (announced) merge(setup.packets, {sap_announcement(FmxSender{}.sdp(), 1)});
    const auto rows = tshark.fields(
        setup.packets, {"_ws.col.Info", "ancscope.fmx.type", "ancscope.fmx.length"}, {"-Y", "ancscope.fmx"});
    CHECK(rows.size() == 24);
    CHECK(std::ranges::count(words(tshark.read(setup.packets, {}).out), "Keep-alive") == 3);
    CHECK(rows.at(2) == Row{"Seq=502, Private type 0x2000A1", "0x2000a1", "3"});
  }
  const auto table = words(tshark.read(setup.packets, {"-q", "-z", "ancscope"}).out);
  const std::vector<std::string_view> row = {"Empty", "packets", "carried", "3"};
  CHECK(std::search(table.begin(), table.end(), row.begin(), row.end()) != table.end());
}

TEST_CASE("Decode As works on packets that would not be recognised") {
  const Tshark tshark;
  Setup setup;
  setup.each([](Packet& packet) { packet.tamper = [](Buffer& bytes) { bytes.resize(24); }; });
  CHECK(count_with(tshark.fields(setup.packets, {"frame.protocols"}), "ancscope") == 0);
  for (const Command& choice : {Command{"-d", "udp.port==50040,ancscope.anc"},
                                Command{"-d", "udp.port==50040,rtp", "-d", "rtp.pt==100,ancscope.anc"}}) {
    const auto rows = tshark.fields(setup.packets, {"ancscope.anc.count", "ancscope.rule"}, choice);
    CHECK(std::ranges::count(rows, Row{"1", "anc.length"}) == 48);
  }
  setup.packets = FmxSender{}.packets();
  setup.each([](Packet& packet) { packet.packages[0].length = 9; });
  const auto rows = tshark.fields(setup.packets, {"ancscope.fmx.length", "ancscope.rule"},
                                  {"-d", "udp.port==50041,ancscope.fmx"});
  CHECK(std::ranges::count(rows, Row{"9", "fmx.length"}) == 24);
}

TEST_CASE("a snap-length cut is shown as cut and not as malformed") {
  const Tshark tshark;
  Setup setup;
  for (std::size_t frame = 9; frame <= 48; ++frame)
    setup[frame].snap_length = std::min<std::size_t>(34 + frame, 81);
  const auto rows =
      tshark.fields(setup.packets, {"_ws.malformed", "ancscope.anc.cut", "ancscope.rule"}, {"-2"});
  CHECK(count_with(rows, "alformed") == 0);
  CHECK(count_with(rows, "payload bytes were captured", 1) == 29);
  CHECK(count_with(rows, "anc.", 2) == 0);
}

TEST_CASE("a stream is followed inside a tunnel that only Wireshark knows") {
  const Tshark tshark;
  Setup setup;
  setup[6].marker = false;
  setup.each([](Packet& packet) {
    Buffer vxlan = from_hex("08000000 00000100");
    put(vxlan, frame_of(packet));
    packet.body = Packet::Body::raw_udp;
    packet.raw = vxlan;
    packet.flow = flow_of("203.0.113.1:40000", "203.0.113.2:4789");
  });
  const auto rows = tshark.fields(setup.packets, {"ancscope.anc.count", "ancscope.rule"}, {"-2"});
  CHECK(std::ranges::count(rows, Row{"1", ""}) == 47);
  CHECK(rows.at(5) == Row{"1", "anc.marker"});
}
