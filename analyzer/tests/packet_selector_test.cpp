// What `record` keeps of each frame, and what it says of the capture, without a network.
#include "analyzer/record/packet_selector.hpp"

#include "analyzer/record/fitness.hpp"
#include "rules/tests/judging.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

TEST_CASE("record keeps no foreign traffic on the ports of PTP and SAP, and no foreign fragments") {
  Packet stream = AncSender{.flow = flow_of("192.0.2.10:50040", "192.0.2.20:50040")}.packets().front();
  const std::vector<Wanted> flows = {{stream.flow.destination}};
  PacketSelector selector(flows, 1);
  const auto keeps = [&](const Packet& packet) {
    return selector.select(0, LinkType::ethernet, frame_of(packet)) > 0;
  };
  CHECK(keeps(PtpLeader{}.packets({stream}).front()));
  CHECK(keeps(sap_announcement(AncSender{}.sdp(), 0)));
  for (const char* destination : {"192.0.2.20:319", "192.0.2.20:320", "192.0.2.20:9875"})
    CHECK_FALSE(keeps({.flow = flow_of("192.0.2.99:1234", destination),
                       .body = Packet::Body::raw_udp,
                       .raw = from_text("hello")}));

  stream.fragment_size = 24;
  CHECK(keeps(stream));
  stream.tamper_ip = [](Buffer& datagram) {
    datagram[7] = 3;
    seal_ipv4(datagram);
  };
  CHECK(keeps(stream));
  stream.flow = flow_of("192.0.2.99:2049", "192.0.2.20:2049");
  CHECK_FALSE(keeps(stream));
}

TEST_CASE("a capture with packets that offload joined is not fit for timing, and says why") {
  Setup setup{AncSender{.frames = 50}.packets()};
  Setup joined = setup;
  join_by_offload(joined.packets, 4, 2);
  for (Setup* each : {&setup, &joined}) merge(each->packets, PtpLeader{}.packets(each->packets));
  CHECK(fitness_text(judge(setup), 0).starts_with("Fit for timing"));
  CHECK(contains(fitness_text(judge(joined), 0), "gro off"));
}
