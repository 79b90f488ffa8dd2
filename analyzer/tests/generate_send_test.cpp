// `ancscope generate --send` on the real kernel. Every run of it is inside the network that rig.bash makes.
#include <fmt/format.h>

#include <filesystem>

#include "analyzer/tests/live_rig.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// `overhear` captures all UDP that reaches this host on either network, until `heard` has seen it all
// written. Every route of the sender leads to blue.
const std::string kOverhearing = R"sh(
    ip address add 2001:db8:1::20/64 dev red nodad; ip address add 2001:db8:2::20/64 dev blue nodad
    far ip route add default via 198.51.100.20; far ip -6 route add default via 2001:db8:2::20
    overhear() {
      dumpcap -q -f udp -i red -i blue -w wire.pcapng 2> dumpcap.log & dumpcap=$!
      await grep -q ^File dumpcap.log
    }
    heard() {
      far bash -c 'echo last-on-red > /dev/udp/192.0.2.20/9; echo last-on-blue > /dev/udp/198.51.100.20/9'
      await grep -q last-on-red wire.pcapng; await grep -q last-on-blue wire.pcapng
      kill $dumpcap; wait $dumpcap
    }
)sh";
const std::string kNotTheLast = "udp.dstport != 9";

// `start` runs it in the background as $sending, and `said` waits for its words.
const std::string kInBackground = R"sh(
    said() { await grep -q "$1" said.log; }
    start() {
      : > said.log
      ip netns exec far ancscope generate --send "$@" 2>> said.log & sending=$!
      said '^PTP time'
    }
)sh";

}  // namespace

TEST_CASE("generate --send into record and check passes at 1080p23.98") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  // With software timestamps, ptp4l serves the system clock as it is.
  const Outcome outcome = rig.run(R"sh(
      rm -f sent.sdp; leader red; follower
      identity=$(grep -om1 '[0-9a-f]*\.fffe\.[0-9a-f]*' leader-red.log)
      generate --interface red --video-format 1080p23.98 --clock tai --grandmaster $identity:127 --duration 3.4 \
        --sdp-out sent.sdp &
      await test -e sent.sdp
      ancscope record --interface red --sdp sent.sdp --duration 3 --out run.pcapng && wait $! &&
        ancscope check run.pcapng --sdp sent.sdp --fail-on warning)sh");
  CHECK(outcome.code == 0);
  CHECK(contains(outcome.err,
                 "Sending a test signal in 1080p23.98 for 3.4 s, with a TTL of 1:\n"
                 "  ST 2110-40 from 192.0.2.10 to 233.252.0.40:5004 on red\n"
                 "PTP time is taken from the system clock as it is."));
  for (const char* words : {"Fit for timing", "Sent 82 packets in ", "Left their window  0\n",
                            "not times on the wire", "The schedule was kept."})
    CHECK(contains(outcome.out, words));
  const Checked checked = with_json({"check", rig / "run.pcapng"});
  CHECK(checked.report["capture"]["clock"]["source"] == "ptp");
  CHECK(checked.stream()["packets"] >= 60);
  CHECK(contains(rig.text("sent.sdp"), "a=ts-refclk:ptp=IEEE1588-2008:"));
}

TEST_CASE("generate --send uses only the interface, addresses and TTL that it names, with no privilege") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(kOverhearing + R"sh(
      far ip link set red address 00:00:5e:00:53:0a
      far ip route add 192.0.2.21 via 198.51.100.20; far ip -6 route add 2001:db8:1::21 via 2001:db8:2::20
      ip address add 192.0.2.21/24 dev red; ip address add 2001:db8:1::21/64 dev red nodad
      send() { far setpriv --bounding-set=-all ancscope generate --send --duration 0.2 "$@" & senders+=($!); }
      overhear
      send --interface red --sdp-out plain.sdp
      send --interface red --ttl 5 --destination 233.252.0.5:6000 --sdp-out ttl.sdp --grandmaster traceable
      for each in 192.0.2.21 2001:db8:1::21 ff3e::db8:0:40; do send --interface red --destination $each; done
      wait "${senders[@]}"; heard)sh");
  CHECK(rig.fields(
            "wire.pcapng", kNotTheLast,
            {"frame.interface_name", "ip.src", "ip.dst", "ip.ttl", "ipv6.src", "ipv6.dst", "ipv6.hlim"}) ==
        Rows{"red 192.0.2.10 233.252.0.40 1", "red 192.0.2.10 233.252.0.5 5", "red 192.0.2.10 192.0.2.21 1",
             "red    2001:db8:1::10 2001:db8:1::21 1", "red    2001:db8:1::10 ff3e::db8:0:40 1"});
  for (const char* line : {"c=IN IP4 233.252.0.40/1\r", "incl IN IP4 233.252.0.40 192.0.2.10\r",
                           "a=ts-refclk:localmac=00-00-5E-00-53-0A\r"})
    CHECK(contains(rig.text("plain.sdp"), line));
  for (const char* line : {"c=IN IP4 233.252.0.5/5\r", "a=ts-refclk:ptp=IEEE1588-2008:traceable\r"})
    CHECK(contains(rig.text("ttl.sdp"), line));
  CHECK(run_analyzer({"sdp", rig / "plain.sdp", rig / "ttl.sdp"}).code == 0);
  CHECK(contains(outcome.err, "the system clock plus "));
}

TEST_CASE("generate --send puts each leg on its own interface, and stamps it from UTC plus 37 s") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(kOverhearing + R"sh(
      far ip address flush blue; far ip address add 198.51.100.77/24 dev blue; overhear
      generate --interface red --interface blue --dup --kind both --awkward one-per-packet --clock utc \
        --video-format 1080p23.98 --grandmaster traceable --duration 1 --sdp-out pair.sdp; code=$?
      heard; exit $code)sh");
  CHECK(outcome.code == 0);
  CHECK(rig.fields("wire.pcapng", kNotTheLast, {"frame.interface_name", "ip.src", "ip.dst"}) ==
        Rows{"red 192.0.2.10 233.252.0.40", "red 192.0.2.10 233.252.0.41", "blue 198.51.100.77 233.252.0.140",
             "blue 198.51.100.77 233.252.0.141"});
  CHECK(contains(rig.text("pair.sdp"), "incl IN IP4 233.252.0.140 198.51.100.77\r"));
  const Checked checked = with_json({"check", rig / "wire.pcapng", "--clock=utc", "--sdp", rig / "pair.sdp",
                                     "--sdp", rig / "pair.st2110-41.sdp"});
  CHECK(findings_of(checked.report, "error").empty());
  CHECK(std::ranges::count_if(checked.report["streams"],
                              [](const Json& stream) { return stream.contains("redundancy"); }) == 4);
}

TEST_CASE("generate --send breaks a rule live") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(kOverhearing + R"sh(
      overhear
      generate --interface red --fault anc.checksum --video-format 1080p23.98 --duration 1 --sdp-out sent.sdp; code=$?
      heard; exit $code)sh");
  REQUIRE(outcome.code == 0);
  CHECK(contains(outcome.err, "\nanc.checksum: "));
  const Checked checked =
      with_json({"check", rig / "wire.pcapng", "--clock=unlocked", "--sdp", rig / "sent.sdp"});
  CHECK(findings_of(checked.report, "error") == "anc.checksum x 1");
}

TEST_CASE("generate --send goes on without a burst after it was suspended, and reports on Ctrl-C") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(kOverhearing + kInBackground + R"sh(
      overhear; start --interface red --video-format 1080p23.98 --clock tai --grandmaster traceable --sdp-out sent.sdp
      sleep 0.4; kill -STOP $sending; sleep 0.6; kill -CONT $sending; said 'held up'; sleep 0.5
      kill -INT $sending; wait $sending; code=$?
      [[ $(grep -c 'held up' said.log) == 1 ]] && ! grep -q 'left its window' said.log || echo missed >> sender.log
      heard; exit $code)sh");
  CHECK(outcome.code == 3);
  CHECK(contains(rig.text("said.log"), "1080p23.98 until Ctrl-C"));
  CHECK(contains(outcome.out, "  Lateness           median "));
  CHECK(contains(outcome.out, "The schedule was not kept: sending was held up 1 time."));
  const Checked checked = with_json({"check", rig / "wire.pcapng", "--clock=tai", "--sdp", rig / "sent.sdp"});
  CHECK(contains(outcome.out, fmt::format("Sent {} packets", checked.stream()["packets"].get<int>())));
  const std::string findings = findings_of(checked.report, "error") + findings_of(checked.report, "warning");
  CHECK(findings.starts_with("anc.keep-alive x "));
  for (const char* family : {"timing.", "rtp."}) CHECK_FALSE(contains(findings, family));
}

TEST_CASE("generate --send reports a link that goes down, and ends when its interface is gone") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(kInBackground + R"sh(
      start --interface red --interface blue --dup
      ip link set red down; said 'red: its link is down'; ip link set red up; said 'red: its link is back'
      far ip link set blue down; said 'on blue could not be sent'; said 'blue: its link is down'
      kill $sending; wait $sending; echo "code $?"
      start --interface red; ip link delete red; wait $sending; echo "code $?")sh");
  const std::string first = outcome.out.substr(0, outcome.out.find("code 3\n"));
  CHECK(first != outcome.out);
  CHECK(contains(first, "could not be sent"));
  CHECK(contains(first, "red was down"));
  CHECK(outcome.out.ends_with("code 2\n"));
  CHECK(contains(rig.text("said.log"), "red: the interface is gone"));
}

TEST_CASE("generate --send refuses with what to do, and then has sent and written nothing") {
  if (!LiveRig::is_allowed()) return;
  const std::pair<const char*, const char*> refusals[] = {
      {"", "--send needs --interface"},
      {"--interface reed", "reed: there is no such interface. Did you mean 'red'?"},
      {"--interface ''", ": there is no such interface."},
      {"--interface lo", "lo: it is down"},
      {"--interface bare", "bare: it has no IPv4 address"},
      {"--interface red --interface blue", "there is only one leg; add --dup"},
      {"--interface={red,blue,red} --dup", "at most two legs"},
      {"--interface red --out run.pcap", "--out has no meaning with --send"},
      {"--interface red --no-ptp", "--no-ptp has no meaning with --send"},
      {"--interface red --awkward window-deadline", "window-deadline cannot be sent"},
      {"--interface red --ttl 0", "--ttl is '0'"},
      {"--interface red --ttl 256", "--ttl is '256'"},
      {"--interface red --clock gps", "--clock is 'gps'"},
      {"--interface red --grandmaster 00-00-5E-FF-FE-00-53-01", "--grandmaster is '00-"},
      {"--interface red --destination 224.0.1.129:319", "--destination is '224.0.1.129:319'"},
      {"--interface red --destination 192.0.2.255",
       "red: it cannot send from 192.0.2.10 to 192.0.2.255:5004"},
      {"--interface red --destination 2001:db8:9::1", "to [2001:db8:9::1]:5004: Network is unreachable"},
      {"--interface red --sdp-out no/such.sdp", "no/such.sdp: "},
  };
  std::string script = kOverhearing + "far ip link add bare up type veth; overhear\n", codes;
  for (const auto& [options, message] : refusals) {
    script += fmt::format("generate --duration 0.1 --sdp-out sent.sdp {}; echo $?\n", options);
    codes += "2\n";
  }
  const LiveRig rig;
  const Outcome outcome = rig.run(script + "heard");
  CHECK(outcome.out == codes);
  for (const auto& [options, message] : refusals) {
    INFO(options);
    CHECK(contains(outcome.err, message));
  }
  CHECK(rig.fields("wire.pcapng", "frame", {"udp.dstport"}) == Rows{"9"});
  CHECK_FALSE(std::filesystem::exists(rig / "sent.sdp"));
}
