// `ancscope watch --interface` on the real kernel. Every run of it is inside the network that rig.bash makes.
//
// A loaded host makes its senders late, and that raises true alarms. So these tests look for the alarms that
// must be there and for the blame that must not, and pass over the rest.
#include <fmt/format.h>

#include <filesystem>

#include "analyzer/tests/live_rig.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// `send NAME` sends as $sending, with its SDP in NAME.sdp. `watch NAME` watches as $watching, with its alarms
// in NAME.log. `logged NAME EVENT CAUSE [MORE]` waits for an event.
const std::string kWatchSteps = R"sh(
    send() {
      rm -f $1.sdp
      ip netns exec far ancscope generate --send --video-format 1080p23.98 --clock tai --sdp-out $1.sdp \
        --grandmaster ${grandmaster:-traceable} "${@:2}" &> $1.said & sending=$!
      await grep -q '^PTP time' $1.said; await test -s $1.sdp
    }
    watch() {
      ancscope watch --log $1.log "${@:2}" > $1.lines 2> $1.said & watching=$!
      await grep -q ^Watching $1.said
    }
    logged() { await grep -q "\"$2\".*\"cause\": \"$3\".*$4" $1.log; }
    joined() { ip maddress show dev $1 | grep -qw $2; }
    stop() { kill -$1 $2; wait $2; echo "$1 $?"; }
    trap 'tail -n 40 *.lines *.said >&2' EXIT
)sh";

class LoggedAlarms {
 public:
  LoggedAlarms(const LiveRig& rig, const std::string& name) {
    const std::string text = rig.text(name + ".log");
    for (const std::string_view line : split(text, '\n')) {
      if (!line.empty()) events_.push_back(Json::parse(line));
    }
  }

  // As in "raised cleared", for the alarms with that cause whose problem has those words.
  std::string story_of(const std::string& cause, const std::string& words = "") const {
    std::vector<std::string> kinds;
    for (const Json& event : events_) {
      if (event["problem"]["cause"] == cause && contains(event["problem"].dump(), words))
        kinds.push_back(event.value("given_up", false) ? "given-up" : event["event"].get<std::string>());
    }
    return join(kinds, " ");
  }

  // The causes of the alarms with those words that hold missing packets against a sender or the network.
  Rows blame_for_loss(const std::string& words = "") const {
    Rows causes;
    for (const Json& event : events_) {
      const Json& problem = event["problem"];
      const auto is_of_loss = [&](const char* rule) { return contains(problem["rules"].dump(), rule); };
      if (contains(problem.dump(), words) && problem["owner"] != "capture" &&
          std::ranges::any_of(std::array{"rtp.loss", "rtp.stopped", "rtp.restart", "dup.leg-down", "dup.loss",
                                         "stream-missing", "expect.", "cdp.counter"},
                              is_of_loss))
        causes.insert(problem["cause"].get<std::string>());
    }
    return causes;
  }

 private:
  std::vector<Json> events_;
};

// What `check` finds in the captures that have their report beside them.
Rows causes_in_saved(const LiveRig& rig) {
  Rows causes;
  for (const auto& entry : std::filesystem::directory_iterator(rig / "saved")) {
    std::filesystem::path path = entry.path();
    if (path.extension() != ".html") continue;
    const Checked checked =
        with_json({"check", path.replace_extension(".pcapng").string(), "--profile", rig / "plant.json"});
    for (const Json& problem : checked.report["problems"]) causes.insert(problem["cause"].get<std::string>());
  }
  return causes;
}

// Nothing if there is none.
std::string folder_of_prometheus() {
  const Outcome found = run({source_file("scripts/prometheus")});
  if (found.code == 0) return std::string(trim(found.out.substr(0, found.out.find('\n'))));
  skipped = true;
  WARN("skipped in part: there is no Prometheus; run scripts/prometheus --fetch");
  return {};
}

}  // namespace

TEST_CASE("a caption outage and a stopped sender are each raised once, saved, scraped and cleared") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const std::string prometheus = folder_of_prometheus();
  const Outcome outcome = rig.run(kWatchSteps + fmt::format("prometheus='{}'", prometheus) + R"sh(
      ip link set lo up
      echo 'scrape_configs: [{job_name: a, scrape_interval: 500ms, static_configs: [{targets: ["127.0.0.1:9110"]}]}]' > scrape.yml
      [[ ! $prometheus ]] ||
        "$prometheus/prometheus" --config.file scrape.yml --web.listen-address 127.0.0.1:9090 &> prometheus.log &
      leader red; follower
      grandmaster=$(grep -om1 '[0-9a-f]*\.fffe\.[0-9a-f]*' leader-red.log):127
      for second in 0{1..4} {11..58}; do
        printf '%s\n00:00:%s,000 --> 00:00:%s,900\nLine %s\n\n' $second $second $second $second
      done > gap.srt
      echo '{"expect": [{"stream": "233.252.0.1", "carries": ["cc1"], "max_silence_s": 4}]}' > plant.json
      send stopping --interface red --destination 233.252.0.2; stopping=$sending
      send captioned --interface red --destination 233.252.0.1 --captions gap.srt
      watch alarms --interface red --sdp captioned.sdp --sdp stopping.sdp --profile plant.json \
        --save saved --listen 9110
      sleep 5; kill $stopping
      logged alarms raised stream-stopped
      # In a file that has its return too, check finds a restart.
      await eval 'sleep 0.05; grep -q "stream stopped" saved/*.html'
      send stopping --interface red --destination 233.252.0.2
      logged alarms raised expected-text-missing
      logged alarms cleared stream-stopped; logged alarms cleared expected-text-missing
      [[ ! $prometheus ]] ||
        "$prometheus/promtool" query instant http://127.0.0.1:9090 'max_over_time(ancscope_alarms_active[5m])' > scraped
      stop TERM $watching)sh");
  CHECK(outcome.out == "TERM 0\n");
  const LoggedAlarms alarms(rig, "alarms");
  CHECK(alarms.story_of("expected-text-missing", "233.252.0.1:") == "raised cleared");
  CHECK(alarms.story_of("stream-stopped", "233.252.0.2:") == "raised cleared");
  CHECK(alarms.blame_for_loss() == Rows{"expected-text-missing", "stream-stopped"});
  for (const char* cause : {"expected-text-missing", "stream-stopped"}) {
    INFO(cause);
    CHECK(causes_in_saved(rig).contains(cause));
    if (!prometheus.empty()) CHECK(contains(rig.text("scraped"), fmt::format("cause=\"{}\"", cause)));
  }
}

TEST_CASE("watch follows a folder of SDP, and raises alarms when no packet comes at all") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  const Outcome outcome = rig.run(kWatchSteps + R"sh(
      mkdir folder; echo notes > folder/README.txt
      watch quiet --interface blue --group 233.252.0.8 --group 233.252.0.9 --duration 11; quiet=$watching
      send alone --interface blue --destination 233.252.0.8 --duration 3
      watch folder --interface red --sdp folder
      for each in 1 2 3; do send $each --interface red --destination 233.252.0.$each; done
      cp [123].sdp folder; kill -HUP $watching; await joined red 233.252.0.3
      sleep 2.5; kill $sending
      rm folder/2.sdp; head -n 5 1.sdp > folder/1.sdp
      await eval '! joined red 233.252.0.2'
      logged folder raised sdp-unreadable; logged folder raised stream-stopped
      joined red 233.252.0.1 && echo kept
      cp 1.sdp folder; rm folder/3.sdp
      logged folder cleared stream-stopped; logged folder cleared sdp-unreadable
      stop INT $watching; wait $quiet; echo "duration $?")sh");
  CHECK(outcome.out == "kept\nINT 0\nduration 0\n");
  const LoggedAlarms folder(rig, "folder"), quiet(rig, "quiet");
  CHECK(folder.story_of("sdp-unreadable", "1.sdp") == "raised cleared");
  CHECK(folder.story_of("stream-stopped", "233.252.0.3:") == "raised given-up");
  for (const char* stream : {"233.252.0.1:", "233.252.0.2:"}) CHECK(folder.blame_for_loss(stream).empty());
  CHECK(quiet.story_of("stream-stopped", "233.252.0.8:") == "raised");
  CHECK(quiet.blame_for_loss("233.252.0.9").size() == 1);
}

TEST_CASE("watch blames nobody for a link that goes or for its own suspension, and then sees again") {
  if (!LiveRig::is_allowed()) return;
  const LiveRig rig;
  // A flood makes sure that the kernel's buffer overflows. A broken rule shows that packets are seen again.
  const Outcome outcome = rig.run(kWatchSteps + R"sh(
      is_up() { far ip link show $1 | grep -q 'state UP'; }
      spoil() { send spoilt-$1 --interface $1 --destination 233.252.0.7 --fault anc.checksum --throughout; }
      cable green 203.0.113 2001:db8:3; await is_up green
      ip link add wide mtu 65000 up type veth peer name wide mtu 65000 netns far
      far ip address add 192.0.2.99/32 dev wide; far ip link set wide up; await is_up wide
      far ip route add 233.252.0.6 dev wide
      send spoilt --interface red --destination 233.252.0.7 --duration 0.1; mkdir later; cp spoilt.sdp later
      send pair --interface red --interface blue --dup
      send steady --interface wide
      watch legs --interface red --interface blue --sdp pair.sdp; legs=$watching
      watch remade --interface green --sdp later; remade=$watching
      cp steady.sdp later; sed -i /source-filter/d later/*; kill -HUP $remade
      watch suspended --interface wide --sdp later; suspended=$watching
      watch idle --interface wide --group 233.252.0.6; idle=$watching
      sleep 2.5; kill -STOP $suspended $idle
      far bash -c 'dd if=/dev/zero bs=60000 count=1500 status=none > /dev/udp/233.252.0.6/9875'
      far ip link set blue down; ip link delete green
      logged legs raised interface-down; logged remade raised interface-down
      cable green 203.0.113 2001:db8:3; far ip link set blue up; await joined blue 233.252.0.140
      sleep 0.5; ip link set blue down; sleep 1; ip link set blue up; await joined blue 233.252.0.140
      await joined green 233.252.0.7; spoil green
      sleep 2; kill -CONT $suspended $idle; spoil wide
      for each in remade suspended; do logged $each raised '.*' anc.checksum; done
      for each in legs remade; do logged $each cleared interface-down; done
      logged suspended cleared watch-held-up
      for each in $legs $remade $suspended $idle; do stop TERM $each; done)sh");
  CHECK(outcome.out == "TERM 0\nTERM 0\nTERM 0\nTERM 0\n");
  const LoggedAlarms legs(rig, "legs"), suspended(rig, "suspended");
  CHECK(legs.story_of("interface-down", "on blue") == "raised cleared");
  CHECK(legs.story_of("interface-down", "on red").empty());
  CHECK(legs.blame_for_loss().empty());
  CHECK(LoggedAlarms(rig, "remade").story_of("interface-down") == "raised cleared");
  CHECK(suspended.story_of("watch-held-up") == "raised cleared");
  CHECK(suspended.story_of("capture-drops").starts_with("raised"));
  CHECK(suspended.blame_for_loss().empty());
  CHECK(LoggedAlarms(rig, "idle").story_of("capture-drops").starts_with("raised"));
}

TEST_CASE("watch refuses the options that its source has no use for") {
  if (!LiveRig::is_allowed()) return;
  const std::pair<const char*, const char*> refusals[] = {
      {"run.pcap --group 233.252.0.1", "--group needs --interface"},
      {"run.pcap --duration 1", "--duration needs --interface"},
      {"run.pcap --timestamps software", "--timestamps needs --interface"},
      {"run.pcap --video-headers", "--video-headers needs --interface"},
      {"--interface red --sdp sender.sdp --from +1", "--from needs a capture"},
      {"--interface red --sdp sender.sdp --to +1", "--to needs a capture"},
      {"--interface red", "watch needs --sdp or --group"},
      {"--interface reed --sdp sender.sdp", "reed: there is no such interface"},
      {"--interface red --sdp none.sdp", "none.sdp: "},
      {"--interface red --sdp sender.sdp --log sender.sdp", "it is an input"},
  };
  std::string script, codes;
  for (const auto& [options, message] : refusals) {
    script += fmt::format("timeout 10 ancscope watch {}; echo $?\n", options);
    codes += "2\n";
  }
  const Outcome outcome = LiveRig().run(script);
  CHECK(outcome.out == codes);
  for (const auto& [options, message] : refusals) {
    INFO(options);
    CHECK(contains(outcome.err, message));
  }
}
