// `ancscope record` on the real kernel, with real linuxptp. rig.bash is the network.
#include <fmt/format.h>

#include <filesystem>

#include "analyzer/tests/live_rig.hpp"
#include "synth/video.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

const std::string kGate =
    "ancscope record --interface red --sdp sender.sdp --duration 3 --out run.pcapng && "
    "ancscope check run.pcapng --sdp sender.sdp";

}  // namespace

TEST_CASE("record and check pass a conforming sender, and keep nothing else") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome =
      rig.run(fmt::format("leader red; follower; sender 30 0 {} anc,red,192.0.2.10:50044,239.1.40.2:50040 "
                          "anc,red,192.0.2.10:50046,239.1.40.1:50046; far ip route add 224.0.0.0/4 dev red;"
                          "far bash -c 'while sleep 0.2; do echo > /dev/udp/239.255.255.255/9875; done' & {}",
                          kRedStream, kGate));
  CHECK(outcome.code == 0);
  CHECK(contains(outcome.err, "red has software timestamps: its card cannot stamp every packet."));
  CHECK_FALSE(contains(outcome.err, "arriving"));
  CHECK(contains(outcome.out, "\nFit for timing"));
  CHECK(rig.fields("run.pcapng", "frame", {"ip.dst", "udp.dstport"}) ==
        Rows{"239.1.40.1 50040", "224.0.1.129 319", "224.0.1.129 320", "239.255.255.255 9875"});
  CHECK(rig.fields("run.pcapng", "frame.len == frame.cap_len", {"frame.interface_description"}) ==
        Rows{"red (software timestamps)"});

  const Checked alone = with_json({"check", rig / "run.pcapng"});
  CHECK(alone.code == 0);
  CHECK(alone.stream()["sdp"] == rig / "run.pcapng/sender.sdp:5");
  // Two packets in each of 75 frames, but for the edges.
  CHECK(alone.stream()["packets"] >= 146);
  CHECK(alone.report["capture"]["clock"]["source"] == "ptp");
  CHECK(alone.report["capture"]["clock"]["timestamps"] == "software");
  CHECK(with_json({"check", rig / "run.pcapng", "--sdp", rig / "sender.sdp"}).stream()["sdp"] ==
        rig / "sender.sdp:5");
}

TEST_CASE("record and check fail a sender that is a frame late") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(fmt::format("leader red -2; sender 30 1 {}; {}", kRedStream, kGate));
  CHECK(outcome.code == 1);
  CHECK(contains(outcome.out, "\nFit for timing"));
  CHECK(findings_of(with_json({"check", rig / "run.pcapng"}).report, "error").starts_with("timing.late x "));
}

TEST_CASE("record says within two seconds what is not arriving, exits 3, and sends only its joins") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(
      "far dumpcap -q -i red -w sent.pcapng 2> dumpcap.log & await grep -q ^File dumpcap.log;"
      "ancscope record --interface red --sdp sender.sdp --duration 1.9 --out run.pcapng; code=$?;"
      "sleep 0.6; pkill dumpcap; wait; exit $code");
  CHECK(outcome.code == 3);
  CHECK(contains(outcome.err, "239.1.40.1:50040 on red is not arriving. Look at whether the sender is on"));
  CHECK(contains(outcome.err, "PTP on red is not arriving."));
  CHECK(contains(outcome.err, "239.1.40.1:50040 on red never came."));
  CHECK(contains(outcome.out, "Not fit for timing"));
  // RFC 3376 4.2.12: 5 allows a source, 6 blocks it.
  const Rows reports =
      rig.fields("sent.pcapng", "igmp.maddr == 239.1.40.1 && igmp.saddr == 192.0.2.10", {"igmp.record_type"});
  for (const char* type : {"5", "6"})
    CHECK(std::ranges::any_of(reports, [&](const std::string& row) { return contains(row, type); }));
  // The kernel itself seeks IPv6 routers and neighbours on a new link.
  CHECK(rig.fields("sent.pcapng", "!igmp && !(icmpv6.type in {133, 135, 143})", {"frame.protocols"}).empty());
}

TEST_CASE("record joins each leg on its own network, in IPv4 and IPv6, and leaves") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig(dup_sdp(live(), live(kBlue)));
  write_file(rig / "six.sdp",
             as_bytes(without_grandmaster(live(flow_of("[2001:db8:1::10]:5000", "[ff3e::40]:5000")).sdp())));
  const Outcome outcome = rig.run(fmt::format(
      "leader red; leader blue -6; sender 30 0 {} {} 'anc,red,[2001:db8:1::10]:5000,[ff3e::40]:5000';"
      "ancscope record --interface red --interface blue --sdp sender.sdp --sdp six.sdp --duration 3 --out "
      "run.pcapng "
      "2> record.log & await grep -q Recording record.log;"
      "for each in red blue; do ip maddress show $each > $each.log; done; cat /proc/net/mcfilter{{,6}} > "
      "sources.log;"
      "wait $! && ip maddress > after.log && ancscope check run.pcapng",
      kRedStream, kBlueStream));
  CHECK(outcome.code == 0);
  for (const auto& [name, own, other] :
       {std::tuple{"red.log", "239.1.40.1", "239.2.40.1"}, {"blue.log", "239.2.40.1", "239.1.40.1"}}) {
    for (const char* group :
         {own, "ff3e::40", "224.0.1.129", "224.0.0.107", "ff0e::181", "239.255.255.255"}) {
      CHECK(contains(rig.text(name), group));
      CHECK_FALSE(contains(rig.text("after.log"), group));
    }
    CHECK_FALSE(contains(rig.text(name), other));
  }
  for (const char* filter : {"red 0xef012801 0xc000020a", "blue 0xef022801 0xc633640a",
                             "ff3e0000000000000000000000000040 20010db8000100000000000000000010"})
    CHECK(contains(rig.text("sources.log"), filter));
  CHECK(rig.fields("run.pcapng", "udp.dstport == 50040", {"frame.interface_name", "ip.dst"}) ==
        Rows{"red 239.1.40.1", "blue 239.2.40.1"});
  CHECK(rig.fields("run.pcapng", "frame.time_delta < -0.005", {"frame.number"}).empty());
  const Checked checked = with_json({"check", rig / "run.pcapng"});
  REQUIRE(checked.report["streams"].size() == 3);
  CHECK(std::ranges::count_if(checked.report["streams"],
                              [](const Json& stream) { return stream.contains("redundancy"); }) == 2);
}

TEST_CASE("record needs both legs only where it has both networks") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig(dup_sdp(live(), live(kBlue)));
  const Outcome outcome = rig.run(fmt::format(
      "sender 30 0 {}; record() {{ ancscope record --sdp sender.sdp --duration 0.5 --out /dev/null \"$@\" "
      ">&2; echo $?; }};"
      "record --interface red; record --interface red --interface blue; far ip link set blue down;"
      "await eval 'ip link show blue | grep NO-CARRIER'; record --interface blue",
      kRedStream));
  CHECK(outcome.out == "0\n3\n3\n");
  CHECK(contains(outcome.err, "239.2.40.1:50040 on blue never came. Its other leg is arriving."));
  CHECK(contains(outcome.err, "on blue never came. There is no link"));
}

TEST_CASE("record names a wrong port or source, and takes groups without SDP") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(fmt::format(
      "sender 30 0 {}; record() {{ ancscope record --interface red --duration 0.5 --out /dev/null \"$@\" "
      ">&2; echo $?; }};"
      "record --group 239.1.40.1; record --group 239.1.40.1:5004; record --group 192.0.2.99@239.1.40.1:50040;"
      "record --group 232.1.1.1; record --group=239.1.40.1 --group=239.9.9.{{1..150}} 2> many.log",
      kRedStream));
  CHECK(outcome.out == "0\n3\n3\n3\n3\n");
  CHECK(contains(outcome.err, "Not fit for timing: it has no PTP"));
  CHECK(contains(outcome.err, "Not fit for timing: a stream never came"));
  CHECK(contains(outcome.err, "Packets come to that address, but to port 50040."));
  CHECK(contains(outcome.err, "Packets come from 192.0.2.10, but the source filter names 192.0.2.99."));
  CHECK(contains(outcome.err, "Its group is source-specific"));
  CHECK_FALSE(contains(rig.text("many.log"), "cannot be joined"));
  CHECK_FALSE(contains(rig.text("many.log"), "239.1.40.1 on red never came"));
}

TEST_CASE("record keeps the headers of video only on request") {
  if (!LiveRig::is_allowed()) return;
  const VideoSender video{.format = "1080p25", .flow = flow_of("192.0.2.10:50020", "239.1.40.1:50020")};
  const LiveRig rig(live().sdp() + video.sdp());
  const Outcome outcome = rig.run(
      fmt::format("sender 10 0 {} video,red,192.0.2.10:50020,239.1.40.1:50020;"
                  "ancscope record --interface red --sdp sender.sdp --duration 1 --out without.pcapng &"
                  "ancscope record --interface red --sdp sender.sdp --duration 1 --video-headers --out - > "
                  "with.pcapng && wait $!",
                  kRedStream));
  CHECK(outcome.code == 0);
  CHECK(rig.fields("without.pcapng", "frame", {"udp.dstport"}) == Rows{"50040"});
  CHECK(rig.fields("with.pcapng", "frame.len > frame.cap_len", {"udp.dstport", "frame.cap_len"}) ==
        Rows{"50020 256"});
  CHECK(with_json({"check", rig / "with.pcapng"}).stream()["video"]["destination"] == "239.1.40.1:50020");
}

TEST_CASE("a signal, a full disk and a lost interface each leave a readable capture") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(fmt::format(
      "sender 30 0 {}; set -m; mkdir -p small; mount -t tmpfs -o size=4k none small;"
      "start() {{ ancscope record --interface red --sdp sender.sdp --out $1.pcapng >&2 & await eval \"find "
      "$1.pcapng -size +4 | grep .\"; }};"
      "for signal in INT TERM HUP KILL; do start $signal; kill -$signal $!; wait $!; echo $?; done;"
      "ancscope record --interface red --sdp sender.sdp --out small/full.pcapng; echo $?; cp "
      "small/full.pcapng .;"
      "start lost; ip link delete red; wait $!; echo $?",
      kRedStream));
  CHECK(outcome.out == "0\n0\n0\n137\n2\n2\n");
  CHECK(contains(outcome.err, "small/full.pcapng: cannot be written: No space left on device. Its first "));
  for (const std::string name : {"INT", "TERM", "HUP", "KILL", "full", "lost"}) {
    INFO(name);
    const Checked checked = with_json({"check", rig / (name + ".pcapng"), "--clock=unlocked"});
    CHECK(checked.stream()["packets"] >= 8);
    CHECK_FALSE(contains(checked.report.dump(), "capture.truncated"));
  }
  CHECK(rig.fields("full.pcapng", "frame", {"ip.dst"}) == Rows{"239.1.40.1"});
}

TEST_CASE("record ends on a signal though its pipe is full, and says that PTP stopped") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(fmt::format(
      "leader red; sender 30 0 {}; mkfifo full.log; exec 3<> full.log; head -c 60000 /dev/zero >&3;"
      "ancscope record --interface red --sdp sender.sdp --out full.log & stalled=$!; (sleep 0.8; pkill "
      "ptp4l) &"
      "ancscope record --interface red --sdp sender.sdp --duration 3 --out run.pcapng; kill $stalled; wait "
      "$stalled",
      kRedStream));
  CHECK(outcome.code == 2);
  CHECK(contains(outcome.err, "full.log: nothing is reading it"));
  CHECK(contains(outcome.err, "PTP on red has stopped"));
  CHECK(contains(outcome.out, "Not fit for timing: PTP stopped on red."));
}

TEST_CASE("record counts what its host drops") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(fmt::format(
      "far ip route add 224.0.0.0/4 dev red; sender 30 0 {};"
      "ancscope record --interface red --sdp sender.sdp --group 239.1.40.9 --out run.pcapng 2> record.log &"
      "await grep -q Recording record.log; sleep 0.2; kill -STOP $!;"
      "far bash -c 'dd if=/dev/zero bs=1400 count=60000 > /dev/udp/239.1.40.9/9'; sleep 0.2;"
      "kill -CONT $!; sleep 1; kill $!; wait $!",
      kRedStream));
  CHECK(contains(outcome.out, "Not fit for timing: this host dropped "));
  const Checked checked = with_json({"check", rig / "run.pcapng", "--clock=unlocked"});
  CHECK(contains(findings_of(checked.report, "info"), "capture.drops"));
  CHECK_FALSE(contains(findings_of(checked.report, "warning"), "rtp.loss"));
}

TEST_CASE("record refuses with what to do, and loses no file") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(
      "echo precious > old.pcapng; ip link set blue down; rest='--sdp sender.sdp --duration 0.1 --out "
      "old.pcapng';"
      "ancscope record --interface red $rest; echo $?;"
      "for name in reed any blue 'red --timestamps hardware' 'red --interface red' 'red --video-headers' "
      "'red --group 1.2.3'; do"
      "  ancscope record --interface $name $rest --force; echo $?; done;"
      "setpriv --bounding-set=-net_raw ancscope record --interface red $rest --force; echo $?;"
      "ancscope record --interface red --out new.pcapng; echo $?;"
      "ancscope record --interface red --sdp sender.sdp --duration 0 --out new.pcapng; echo $?;"
      "ancscope record --interface red --sdp sender.sdp --out sender.sdp --force; echo $?;"
      "cat old.pcapng; ancscope record --interface red $rest --force >&2; echo $?");
  CHECK(outcome.out == "2\n2\n2\n2\n2\n2\n2\n2\n2\n2\n2\n2\nprecious\n3\n");
  for (const char* message :
       {"old.pcapng: it exists; add --force",
        "reed: there is no such interface. Did you mean 'red'? This host has lo, ", "blue: it is down",
        "red: there are no hardware timestamps", "red: it is given twice",
        "--video-headers needs the SDP of the video", "--group is '1.2.3'",
        "sudo setcap cap_net_raw,cap_net_admin=ep /", "record needs --sdp or --group", "--duration is '0'",
        "sender.sdp: it is an input"})
    CHECK(contains(outcome.err, message));
  CHECK_FALSE(std::filesystem::exists(rig / "new.pcapng"));
  CHECK(rig.text("old.pcapng").starts_with("\n\r\r\n"));
}

TEST_CASE("record's advice on privilege is valid shell, wherever the program is") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(R"sh(
      sudo() { printf '%s\n' "${3##*/}" $#; }
      for name in "it's(1)" 'a{b,c}' 'a $b'; do
        cp "$(command -v ancscope)" "$name"
        advice=$(setpriv --bounding-set=-net_raw "./$name" record --interface red --sdp sender.sdp --out - 2>&1)
        eval "${advice#*once with: }"
        rm "$name"
      done)sh");
  CHECK(outcome.out == "it's(1)\n3\na{b,c}\n3\na $b\n3\n");
}

TEST_CASE("record warns where rp_filter may drop the queries that keep its joins, and its cure works") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(R"sh(
      try() {
        sysctl -qw net.ipv4.conf.all.rp_filter=$1 net.ipv4.conf.red.rp_filter=$2
        ancscope record --interface red --sdp sender.sdp --duration 0.01 --out /dev/null 2>&1 | grep rp_filter > last.log
        wc -l < last.log; cat last.log >&2
      }
      try 0 0; try 1 0; try 0 1; try 0 2
      ip route add default via 198.51.100.10; try 1 2; try 1 1
      ip -4 address flush red; try 0 0; try 2 1
      sudo() { "$@"; }; eval "$(sed 's/.*or run: //' last.log)" > /dev/null
      cat /proc/sys/net/ipv4/conf/{all,red}/rp_filter)sh");
  CHECK(outcome.out == "0\n1\n1\n1\n0\n1\n0\n1\n0\n0\n");
  CHECK(contains(outcome.err, "red: multicast may stop after about four minutes."));
  CHECK(contains(outcome.err, "has no IPv4 address"));
  CHECK(contains(outcome.err, "an address in the querier's subnet"));
}

TEST_CASE("record names rp_filter again when every group has stopped") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(R"sh(
      sysctl -qw net.ipv4.conf.{all,blue}.rp_filter=0 net.ipv4.conf.red.rp_filter=1
      far ip route add 239.1.0.0/16 dev red; far ip route add 239.2.0.0/16 dev blue
      send() { far bash -c "while [[ ! -e stop-$1.log ]]; do echo > /dev/udp/$1/9; sleep 0.1; done" & }
      send 239.1.0.1; send 239.1.0.2; send 239.2.0.1
      ancscope record --interface red --group=239.1.0.{1,2}:9 --out red.pcapng 2> red.log &
      ancscope record --interface blue --group 239.2.0.1 --out blue.pcapng 2> blue.log &
      for each in red blue; do await eval "find $each.pcapng -size +2 | grep ."; done
      touch stop-239.{1,2}.0.1.log; await grep -q 'has stopped' red.log; await grep -q 'has stopped' blue.log
      grep -c lapsed red.log
      touch stop-239.1.0.2.log; await grep -q lapsed red.log; pkill ancscope; wait
      grep -c lapsed red.log blue.log)sh");
  CHECK(outcome.out.starts_with("0\n"));
  CHECK(outcome.out.ends_with("red.log:1\nblue.log:0\n"));
  CHECK(contains(rig.text("red.log"),
                 "red: every IPv4 group has stopped, so the joins may have lapsed. rp_filter"));
}

TEST_CASE("record widens a filter that the kernel has no room for, and says so") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome =
      rig.run(fmt::format("sender 30 0 {} anc,red,192.0.2.10:50044,239.1.41.2:50040;"
                          "ancscope record --interface red --sdp sender.sdp "
                          "--group=239.1.{{41..50}}.{{1..255..2}} --duration 0.5 "
                          "--out run.pcapng 2>&1 | grep -i kernel",
                          kRedStream));
  CHECK(outcome.out.starts_with(
      "ancscope: red: the kernel's filter has no room for so many addresses, so it passes whole ranges"));
  CHECK(std::ranges::count(outcome.out, '\n') == 1);
  CHECK(rig.fields("run.pcapng", "frame", {"ip.dst"}) == Rows{"239.1.40.1"});
}
