// `ancscope record` with hardware timestamps. The socket and the network are real. A virtual link has no
// card, so this program runs itself inside the rig, and records there with a stand-in's times added to each
// packet.
#include <fmt/format.h>
#include <linux/if_packet.h>
#include <linux/net_tstamp.h>
#include <net/if.h>
#include <sys/socket.h>

#include <filesystem>

#include "analyzer/record/descriptor.hpp"
#include "analyzer/record/record.hpp"
#include "analyzer/tests/live_rig.hpp"
#include "analyzer/tests/stand_in_card.hpp"
#include "synth/video.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// It says that it stamps every packet, until a file shows that another program has narrowed that.
struct WillingCard final : Card {
  bool can_stamp_all() override { return true; }
  int read(StampSetting& setting) override {
    setting.receive =
        std::filesystem::exists("narrowed.log") ? HWTSTAMP_FILTER_PTP_V2_EVENT : HWTSTAMP_FILTER_ALL;
    return 0;
  }
  int write(StampSetting& /*setting*/) override { return 0; }
};

class StampedSocket final : public PacketSource {
 public:
  StampedSocket(std::unique_ptr<PacketSource> socket, StandInCard card)
      : socket_(std::move(socket)), card_(card) {}

  int descriptor() const override { return socket_->descriptor(); }
  PcapngBlocks::Statistics statistics() override { return socket_->statistics(); }
  void read(const Taker& take) override {
    socket_->read([&](ReceivedPacket arrival) {
      if (!arrival.outgoing) arrival.times.hardware = card_.stamp(arrival.times.software);
      take(arrival);
    });
  }

 private:
  std::unique_ptr<PacketSource> socket_;
  StandInCard card_;
};

std::string variable(const char* name, const char* otherwise = "") {
  const char* value = std::getenv(name);
  return value != nullptr ? value : otherwise;
}

// Gives a script the commands `stand_in` and `send_tagged`, which are the two hidden cases below.
Outcome run_with_stand_in(const LiveRig& rig, const std::string& script) {
  return rig.run(
      fmt::format("tests='{}'; export IN_RIG=1; stand_in() {{ exec \"$tests\" 'in the rig: record'; }};"
                  "send_tagged() {{ far \"$tests\" 'in the rig: send tagged frames'; }}; {}",
                  std::filesystem::read_symlink("/proc/self/exe").string(), script));
}

Rows interfaces_of(const LiveRig& rig, const std::string& capture) {
  return rig.fields(capture, "frame", {"frame.interface_id", "frame.interface_description"});
}

}  // namespace

// Its variables are the card's quirk and onset, the options of `record`, and the exit code that is expected.
TEST_CASE("in the rig: record", "[.]") {
  if (variable("IN_RIG").empty()) return;
  using enum StandInCard::Quirk;
  const std::map<std::string, StandInCard::Quirk> quirks = {
      {"sound", none}, {"skips", skips}, {"addresses", gives_addresses}, {"stepped", is_stepped}};
  CardAccess access{[](const std::string&) { return std::make_unique<WillingCard>(); }};
  // Without a quirk, the socket is left as it is.
  if (const auto quirk = quirks.find(variable("QUIRK")); quirk != quirks.end()) {
    const StandInCard card(quirk->second, std::chrono::seconds{std::stoi(variable("ONSET", "0"))}, 5s);
    access.socket = [card](const std::string& interface, const std::vector<bpf_insn>& filter) {
      return std::make_unique<StampedSocket>(open_packet_socket(interface, filter), card);
    };
  }
  Arguments arguments;
  arguments.sdp = {"sender.sdp"};
  arguments.interfaces = {"red"};
  arguments.groups = {variable("GROUP", "239.1.40.1:50040")};
  arguments.out = variable("OUT", "run") + ".pcapng";
  arguments.duration = variable("DURATION");
  arguments.timestamps = variable("TIMESTAMPS", "auto");
  arguments.video_headers = !variable("VIDEO").empty();
  int code = kExitUnusable;
  try {
    code = run_record(arguments, access);
  } catch (const InputError& error) {
    warn(error.what());
  }
  CHECK(code == std::stoi(variable("EXPECT", "0")));
}

TEST_CASE("in the rig: send tagged frames", "[.]") {
  if (variable("IN_RIG").empty()) return;
  const Descriptor link(socket(AF_PACKET, SOCK_RAW, 0));
  const sockaddr_ll address{.sll_family = AF_PACKET, .sll_ifindex = static_cast<int>(if_nametoindex("red"))};
  for (const char* tags : {"", "8100 0000", "8100 A00A", "88A8 0014 8100 001E"}) {
    for (const char* destination : {"239.1.40.1:50040", "239.1.20.1:50020", "239.9.9.9:50040"}) {
      Buffer frame = frame_of({.flow = flow_of("192.0.2.10:50040", destination),
                               .body = Packet::Body::raw_udp,
                               .raw = Buffer(958)});
      const Buffer inserted = from_hex(tags);
      frame.insert(frame.begin() + 12, inserted.begin(), inserted.end());
      CHECK(sendto(link.get(), frame.data(), frame.size(), 0, reinterpret_cast<const sockaddr*>(&address),
                   sizeof address) > 0);
    }
  }
}

TEST_CASE("hardware: a sound card's times are written, across a step too, without what the host sends") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = run_with_stand_in(
      rig, fmt::format("leader red; follower; sender 30 0 {}; export DURATION=3 TIMESTAMPS=hardware;"
                       "QUIRK=stepped ONSET=1 OUT=stepped stand_in & (QUIRK=sound stand_in) && wait $!",
                       kRedStream));
  CHECK(outcome.code == 0);
  CHECK(contains(outcome.err, "red has hardware timestamps."));
  for (const char* capture : {"run.pcapng", "stepped.pcapng"}) {
    CHECK(rig.fields(capture, "frame", {"frame.interface_description", "ip.src"}) ==
          Rows{"red (hardware timestamps) 192.0.2.10"});
  }
  CHECK(rig.fields("stepped.pcapng", "frame.time_delta >= 5", {"frame.number"}).size() == 1);
  const Checked checked = with_json({"check", rig / "run.pcapng"});
  CHECK(checked.report["capture"]["clock"]["timestamps"] == "hardware");
  CHECK(checked.stream()["packets"] >= 146);
  CHECK_FALSE(contains(findings_of(checked.report, "warning"), "rtp.loss"));
}

TEST_CASE("hardware: a card that is faulty from the start leaves only software times, or exit 2") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = run_with_stand_in(
      rig, fmt::format("sender 30 0 {}; export DURATION=0.5; (OUT=bare stand_in) &&"
                       "(QUIRK=addresses OUT=addresses stand_in) && (QUIRK=skips OUT=skips stand_in) &&"
                       "touch narrowed.log && (DURATION= TIMESTAMPS=hardware EXPECT=2 stand_in)",
                       kRedStream));
  CHECK(outcome.code == 0);
  for (const char* message :
       {"red has software timestamps now: its card left a packet without a timestamp.",
        "red has software timestamps now: its driver gave a timestamp that is not a time.",
        "red: there are no hardware timestamps: another program has set its card"})
    CHECK(contains(outcome.err, message));
  for (const char* capture : {"bare.pcapng", "addresses.pcapng", "skips.pcapng", "run.pcapng"})
    CHECK(interfaces_of(rig, capture) == Rows{"0 red (software timestamps)"});
}

TEST_CASE("hardware: a card that goes wrong midway loses no packet, and convicts no sender") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = run_with_stand_in(
      rig, fmt::format("leader red; sender 30 0 {}; export QUIRK=skips ONSET=4;"
                       "TIMESTAMPS=hardware EXPECT=2 OUT=ended stand_in & (DURATION=5 stand_in) && wait $!",
                       kRedStream));
  CHECK(outcome.code == 0);
  CHECK(contains(outcome.err, "red: there are no hardware timestamps: its card left a packet without"));
  for (const auto& [capture, fewest] : {std::pair{"run.pcapng", 246}, {"ended.pcapng", 196}}) {
    CHECK(interfaces_of(rig, capture) == Rows{"0 red (hardware timestamps)", "1 red (software timestamps)"});
    // Only the change of clock, from TAI to UTC, goes back.
    CHECK(rig.fields(capture, "frame.time_delta < 0", {"frame.interface_id"}) == Rows{"1"});
    const Checked checked = with_json({"check", rig / capture});
    CHECK(checked.report["streams"].size() == 1);
    CHECK(checked.stream()["packets"] >= fewest);
    CHECK(findings_of(checked.report, "error").empty());
    CHECK(findings_of(checked.report, "warning").empty());
  }
}

TEST_CASE("hardware: the socket keeps VLAN tags and sizes as libpcap does") {
  if (!LiveRig::is_allowed()) return;
  const VideoSender video{.format = "1080p25", .flow = flow_of("192.0.2.10:50020", "239.1.20.1:50020")};
  const LiveRig rig(live().sdp() + video.sdp());
  const Outcome outcome = run_with_stand_in(rig, R"sh(
      export QUIRK=sound VIDEO=1
      stand_in 2> run.log & socket=$!
      TIMESTAMPS=software OUT=ring stand_in 2> ring.log & ring=$!
      await grep -q Recording run.log; await grep -q Recording ring.log
      send_tagged && kill $socket $ring && wait $socket && wait $ring)sh");
  CHECK(outcome.code == 0);
  CHECK(interfaces_of(rig, "run.pcapng") == Rows{"0 red (hardware timestamps)"});
  const Command names = {"ip.dst",        "frame.len", "frame.cap_len", "eth.type",
                         "ieee8021ad.id", "vlan.id",   "vlan.priority"};
  const Rows rows = rig.fields("run.pcapng", "frame", names);
  CHECK(rows == Rows{"239.1.40.1 1000 1000 0x0800", "239.1.20.1 1000 256 0x0800",
                     "239.1.40.1 1004 1004 0x8100  0 0", "239.1.20.1 1004 256 0x8100  0 0",
                     "239.1.40.1 1004 1004 0x8100  10 5", "239.1.20.1 1004 256 0x8100  10 5",
                     "239.1.40.1 1008 1008 0x88a8 20 30 0", "239.1.20.1 1008 256 0x88a8 20 30 0"});
  CHECK(rows == rig.fields("ring.pcapng", "frame", names));
}

TEST_CASE(
    "hardware: the kernel filters for the socket, its drops are counted, and a lost interface ends it") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  // Both are stopped during a flood that only one of them asked for.
  const Outcome outcome = run_with_stand_in(rig, fmt::format(R"sh(
      far ip route add 224.0.0.0/4 dev red; sender 30 0 {}; export QUIRK=sound
      GROUP=239.1.40.9 stand_in &> run.log & flooded=$!
      EXPECT=2 OUT=spared stand_in &> spared.log & spared=$!
      await grep -q Recording run.log; await grep -q Recording spared.log; kill -STOP $flooded $spared
      far bash -c 'dd if=/dev/zero bs=1400 count=60000 > /dev/udp/239.1.40.9/9'
      kill -CONT $flooded $spared; await eval 'find run.pcapng -size +100 | grep .'; kill $flooded
      wait $flooded && ip link set red down && sleep 0.2 && kill -0 $spared && ip link delete red && wait $spared)sh",
                                                             kRedStream));
  CHECK(outcome.code == 0);
  CHECK(contains(rig.text("run.log"), "Not fit for timing: this host dropped "));
  CHECK(contains(rig.text("spared.log"), "red: The interface disappeared"));
  const auto notes = [&](const char* capture) {
    return findings_of(with_json({"check", rig / capture, "--clock=unlocked"}).report, "info");
  };
  CHECK(contains(notes("run.pcapng"), "capture.drops"));
  CHECK_FALSE(contains(notes("spared.pcapng"), "capture.drops"));
}
