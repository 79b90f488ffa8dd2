// However tshark is told to read a capture, the plugin judges the same packets.
#include "plugin/numbering.hpp"
#include "plugin/tests/tshark.hpp"
#include "testdata/forms.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// On a clock that only its PTP relates to the stream, with one wrong checksum in the stream's 21st packet.
Capture needing_ptp() {
  Capture capture = AncSender{}.packets();
  capture[20].anc[0].checksum ^= 1;
  merge(capture, PtpLeader{}.packets(capture));
  skew_clock(capture, 3'000'000);
  return capture;
}

// That the statistics are those of the whole of needing_ptp().
void check_summary(const Outcome& outcome) {
  INFO(outcome.out << outcome.err);
  CHECK(contains(outcome.out, "measured from PTP"));
  CHECK(contains(outcome.out, "anc.checksum"));
  CHECK(contains(outcome.out, " 48  1080i50"));
  CHECK_FALSE(contains(outcome.out, "rtp.loss"));
  CHECK_FALSE(contains(outcome.out, "timing.late"));
}

}  // namespace

TEST_CASE("a read filter changes which frames are shown and not what is found") {
  const Tshark tshark;
  check_summary(tshark.read(needing_ptp(), {"-2", "-R", "rtp.marker == 0", "-q", "-z", "ancscope"}));
  const auto rows =
      tshark.fields(needing_ptp(), {"ancscope.rule", "ancscope.previous"}, {"-2", "-R", "udp.port == 50040"});
  REQUIRE(rows.size() == 48);
  for (std::size_t i = 1; i < rows.size(); ++i)
    CHECK(rows[i] == Row{i == 20 ? "anc.checksum" : "", std::to_string(i)});
}

TEST_CASE("the summary covers the whole capture when the session is reset") {
  const Tshark tshark;
  for (const std::size_t every : {std::size_t{7}, needing_ptp().size()})
    check_summary(tshark.read(needing_ptp(), {"-M", std::to_string(every), "-q", "-z", "ancscope"}));
  CHECK(trim(tshark.read(needing_ptp(), {"-M", "7", "-T", "fields", "-e", "ancscope.rule"}).out) ==
        "anc.checksum");
}

TEST_CASE("PTP is heard in tunnels and in ERF") {
  const Tshark tshark;
  std::vector<Interface> interfaces = {{.linktype = 197, .framing = erf_record}};
  for (const Form& form : link_forms()) {
    if (form.name == "VXLAN" || form.name == "Geneve" || form.name == "MPLS")
      interfaces.push_back(form.interface);
  }
  REQUIRE(interfaces.size() == 4);
  // Only Wireshark opens GTP-U.
  interfaces.push_back({.framing = [](const Packet& packet) {
    Packet outer{0, flow_of("203.0.113.1:2152", "203.0.113.2:2152"), Packet::Body::raw_udp};
    put(outer.raw, 0x30FF0000 + datagram_of(packet).size(), 4);
    put(outer.raw, 1, 4);
    put(outer.raw, datagram_of(packet));
    return frame_of(outer);
  }});
  for (const Interface& interface : interfaces) {
    const std::string path = tshark.folder().write("tunnel", as_pcap(needing_ptp(), interface));
    check_summary(tshark.read(path, {"-2", "-q", "-z", "ancscope", "-o", "udp.try_heuristic_first:TRUE"}));
    check_summary(tshark.read(path, {"-q", "-z", "ancscope"}));
  }
}

TEST_CASE("drops that a packet tells of excuse the loss before it") {
  Setup setup;
  setup.lose(9, 4);
  setup[9].drops_before = 4;
  const std::string out = Tshark().read(setup.packets, {"-q", "-z", "ancscope"}).out;
  CHECK(contains(out, "capture.drops"));
  CHECK(contains(out, "missed as many itself"));
}

TEST_CASE("frames keep their place in the file past rejected and ignored ones") {
  plugin::Numbering numbering;
  // Rejected twice, kept, kept, two ignored, kept, and the last dissected again.
  const std::tuple<PacketNumber, std::int64_t, PacketNumber> frames[] = {
      {1, 24, 1}, {1, 100, 2}, {1, 200, 3}, {2, 300, 4}, {5, 600, 7}, {5, 600, 0}};
  for (const auto& [shown, offset, place] : frames) CHECK(numbering.admit(shown, offset) == place);
  CHECK(numbering.place_of(1) == 3);
  CHECK(numbering.shown_as(2) == 0);
  CHECK(numbering.shown_as(7) == 5);
  numbering.start_again();
  CHECK(numbering.admit(1, 700) == 8);
  CHECK(numbering.shown_as(4) == 0);
  CHECK(numbering.shown_as(8) == 1);
}

TEST_CASE("the plugin knows software timestamps by the description of the interface") {
  const Tshark tshark;
  Capture capture = AncSender{}.packets();
  capture[21].time += 3'000'000;
  for (const std::string kind : {"software", "hardware"}) {
    const Interface interface { .description = "eth1 (" + kind + " timestamps)" };
    const std::string path = tshark.folder().write("kind.pcapng", as_pcapng(capture, {interface}));
    const Outcome outcome = tshark.read(path, {"-2", "-Y", "ancscope.rule == \"timing.late\""});
    CHECK(outcome.code == 0);
    CHECK(outcome.out.empty() == (kind == "software"));
  }
}
