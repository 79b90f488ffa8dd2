// The plugin reads mirrors and cut frames as the analyzer does, whatever Wireshark itself makes of them.
#include "plugin/tests/tshark.hpp"
#include "testdata/forms.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

TEST_CASE("mirrors on a GRE device are judged and drawn") {
  std::vector<Interface> interfaces;
  for (const Form& form : gre_device_forms()) interfaces.push_back(form.interface);
  Capture capture = AncSender{}.packets();
  for (std::size_t i = 0; i < capture.size(); ++i) {
    capture[i].interface = static_cast<int>(i % interfaces.size());
    capture[i].anc[0].checksum ^= 1;
  }
  const Tshark tshark;
  const auto rows = tshark.fields(tshark.folder().write("gre", as_pcapng(capture, interfaces)),
                                  {"ancscope.rule", "rtp.seq"}, {"-2"});
  REQUIRE(rows.size() == 48);
  for (std::size_t i = 0; i < rows.size(); ++i)
    CHECK(rows[i] == Row{"anc.checksum", std::to_string(1000 + i)});
}

TEST_CASE("mirrors that count 64 bits of time show a late packet to the plugin") {
  Capture capture = AncSender{}.packets();
  capture[21].time += 3'000'000;
  for (Packet& packet : capture) packet.time += 999'000'000'000;
  const Tshark tshark;
  const std::string path =
      tshark.folder().write("erspan", as_pcap(capture, erspan_stamped({3, 1}, -999'000'000'000).interface));
  const auto rows = tshark.fields(path, {"frame.number", "ancscope.rule"},
                                  {"-2", "-o", "ancscope.time_source:erspan", "-Y", "ancscope.rule"});
  CHECK(rows == std::vector<Row>{{"22", "timing.late"}});
}

TEST_CASE("an IP length is held against the frame on the wire, and not against what Wireshark has of it") {
  Capture capture = AncSender{}.packets();
  for (const int excess : {8, 9}) {
    Packet& packet = capture[static_cast<std::size_t>(excess)];
    packet.snap_length = frame_of(packet).size();
    packet.tamper_ip = [excess](Buffer& ip) { overstate_ip_length(ip, excess), put(ip, 0, 8); };
  }
  const auto rows =
      Tshark().fields(capture, {"frame.number", "ancscope.rule"}, {"-2", "-Y", "ancscope.rule"});
  CHECK(rows == std::vector<Row>{{"10", "net.ip-header"}});
}
