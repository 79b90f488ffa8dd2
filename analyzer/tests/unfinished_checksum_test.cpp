// A capture on the sending host, where the network card has yet to finish each UDP checksum.
#include "analyzer/tests/reports.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

TEST_CASE("unfinished checksums trip no gate, are not passed, and hide no wrong one") {
  for (const FlowKey& flow : {AncSender{}.flow, flow_of("[2001:db8::10]:50040", "[ff3e::40:1]:50040")}) {
    Capture capture = AncSender{.flow = flow}.packets();
    for (Packet& packet : capture) packet.udp_checksum = unfinished_checksum(packet);
    const auto gated = [&] {
      return with_json(
          {"check", Folder().write("capture", as_pcap(capture)), "--fail-on=warning", "--profile=strict"});
    };
    const Checked unfinished = gated();
    CHECK(unfinished.code == 0);
    CHECK(findings_of(unfinished.report, "info") == "capture.checksum-offload x 48");
    const Json& passed = unfinished.stream().at("passed");
    CHECK(std::count(passed.begin(), passed.end(), "net.udp-checksum") == 0);
    capture[9].udp_checksum = 0x1234;
    CHECK(findings_of(gated().report, "error") == "net.udp-checksum x 1");
  }
}

TEST_CASE("unfinished checksums are the sum of the pseudo-header of RFC 768") {
  // 192.0.2.10, 239.1.40.1, protocol 17 and 48 octets: C000 + 020A + EF01 + 2801 + 0011 + 0030, with the
  // carry.
  Capture capture = AncSender{}.packets();
  REQUIRE(udp_payload_of(capture[1]).size() == 40);
  capture[1].udp_checksum = 0xD94E;
  const Checked checked = with_json({"check", Folder().write("capture", as_pcap(capture))});
  CHECK(findings_of(checked.report, "info") == "capture.checksum-offload x 1");
}
