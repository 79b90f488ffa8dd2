// What `watch` shows of its streams: the status, the metrics, the page and the table.
#include <fmt/format.h>

#include "analyzer/tests/watching.hpp"
#include "analyzer/watch/status/metrics.hpp"
#include "analyzer/watch/status/status_outputs.hpp"
#include "analyzer/watch/status/status_page.hpp"
#include "analyzer/watch/status/status_table.hpp"
#include "synth/video.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// Keeps the status of each window.
struct StatusesKept : WatchListener {
  explicit StatusesKept(const Settings& settings) : keeper(settings) {}

  Observer* observer_for(const WatchWindow& window) override { return keeper.observer_for(window); }
  void alarm(const AlarmEvent& event) override { keeper.alarm(event); }
  void judged(const JudgedWindow& window, Watcher& watcher) override {
    keeper.judged(window, watcher);
    all.push_back(*keeper.status());
  }

  StatusKeeper keeper;
  std::vector<WatchStatus> all;
};

std::vector<WatchStatus> statuses_of(const Generated& made) {
  const Settings settings = settings_for(made);
  StatusesKept kept(settings);
  watch_with(kept, made.packets, settings);
  return kept.all;
}

Generated stream_for_status(std::int64_t seconds, std::string_view format = "1080p29.97") {
  return generated({.raster = &raster_spec(std::string(format)), .duration = seconds * kNanosPerSecond});
}

std::vector<Packet*> anc_packets_in(Generated& made) {
  std::vector<Packet*> packets;
  for (Packet& packet : made.packets) {
    if (packet.body == Packet::Body::anc) packets.push_back(&packet);
  }
  return packets;
}

template <class Predicate>
std::uint64_t lose_anc_packets(Generated& made, Predicate is_lost) {
  std::size_t place = 0;
  Capture kept;
  for (const Packet& packet : made.packets) {
    if (packet.body != Packet::Body::anc || !is_lost(place++)) kept.push_back(packet);
  }
  return std::exchange(made.packets, kept).size() - kept.size();
}

// `serve OPTION...` starts a watch whose input is descriptor 3, and sets `url` and `watch`.
constexpr std::string_view kServingScript = R"sh(
  set -eu -o pipefail
  cd "$1"
  PATH=$PATH:$("$2/prometheus" || true)
  trap 'kill $(jobs -p) 2> /dev/null || true; wait' EXIT
  await() {
    for _ in {1..600}; do "$@" &> /dev/null && return; sleep 0.05; done
    echo "gave up waiting for: $*" >&2
    exit 99
  }
  serve() {
    mkfifo input
    "$0" watch - --listen 0 "$@" < input > lines 2> messages &
    watch=$!
    exec 3> input
    await grep -q http messages
    url=$(grep -o 'http://127.0.0.1:[0-9]*' messages)
  }
  get() { curl -q --noproxy '*' -sS --max-time 5 "$@"; }
  has_metric() { grep -q "^ancscope_$1" <<< "$(get "$url/metrics")"; }
)sh";

std::string while_serving(const Folder& folder, std::string_view script) {
  const Outcome outcome =
      run_shell(std::string(kServingScript) + std::string(script), {folder / "", source_file("scripts")});
  INFO(outcome.out << outcome.err);
  REQUIRE(outcome.code == 0);
  return outcome.out;
}

bool lacks_prometheus() {
  if (run({source_file("scripts/prometheus")}).code == 0) return false;
  skipped = true;
  WARN("skipped: there is no Prometheus; run scripts/prometheus --fetch");
  return true;
}

}  // namespace

TEST_CASE("each packet and each loss is counted once, wherever the windows end") {
  Generated made = stream_for_status(41);
  std::uint32_t sequence = 65000;
  for (Packet* packet : anc_packets_in(made)) packet->sequence = sequence++;
  const std::size_t sent = anc_packets_in(made).size();
  // A window has 60 more packets than the one before, so the gaps fall on each side of an edge and across it.
  const std::size_t period = GENERATE(7U, 59U, 61U);
  const std::uint64_t lost =
      lose_anc_packets(made, [&](std::size_t i) { return i > 20 && i < sent - 20 && i % period < 2; });
  const WatchStatus last = statuses_of(made).back();
  REQUIRE(last.streams.size() == 1);
  CHECK(last.windows >= 20);
  CHECK(last.streams[0].packets == sent - lost);
  CHECK(last.streams[0].lost == lost);
}

TEST_CASE("what is overtaken, restarted or dropped by the host does not add to a stream's loss") {
  Generated made = stream_for_status(21);
  const std::vector<Packet*> packets = anc_packets_in(made);
  std::uint64_t lost = 1;
  SECTION("overtaken") {
    for (std::size_t i = 20; i + 20 < packets.size(); i += 7) {
      std::swap(*packets[i], *packets[i + 1]);
      std::swap(packets[i]->time, packets[i + 1]->time);
    }
  }
  SECTION("restarted") {
    for (std::size_t i = 290; i < packets.size(); ++i) packets[i]->sequence += 20000;
  }
  SECTION("dropped") {
    packets[305]->drops_before = 1;
    lost = 0;
  }
  lose_anc_packets(made, [](std::size_t i) { return i == 304; });
  const WatchStatus last = statuses_of(made).back();
  CHECK(last.streams.at(0).packets == packets.size() - 1);
  CHECK(last.streams.at(0).lost == lost);
  CHECK(last.dropped == 1 - lost);
}

TEST_CASE("the status follows the captions and the time code from window to window") {
  Generated made = stream_for_status(25, GENERATE("1080p29.97", "1080i50"));
  std::uint32_t sequence = 65400;
  for (Packet* packet : anc_packets_in(made)) packet->sequence = sequence++;
  const std::vector<WatchStatus> statuses = statuses_of(made);
  for (std::size_t i = 0; i + 1 < statuses.size(); ++i) {
    const StreamStatus& stream = statuses[i].streams.at(0);
    const int second = 3 + 2 * static_cast<int>(i);
    CHECK(stream.health == StreamHealth::ok);
    CHECK(stream.caption == fmt::format("Test signal 00:00:{:02}", second));
    CHECK(stream.timecode.value_or(TimeAddress{}).seconds == second);
    CHECK(stream.margin.value_or(0ns) > 0ns);
  }
}

TEST_CASE("a stream that stops stays in the status, and goes on counting when it is back") {
  Generated made = stream_for_status(60);
  lose_anc_packets(made, [](std::size_t i) { return i >= 300 && i < 1200; });
  const std::vector<WatchStatus> statuses = statuses_of(made);
  const WatchStatus& gone = statuses.at(15);
  CHECK(gone.streams.at(0).health == StreamHealth::down);
  CHECK(gone.streams.at(0).packets == 300);
  CHECK(gone.alarms.size() == 1);
  CHECK(contains(metrics_text(gone), "ancscope_stream_up{destination=\"233.252.0.40:5004\"} 0\n"));
  const WatchStatus& back = statuses.back();
  CHECK(back.streams.at(0).health == StreamHealth::ok);
  CHECK(back.streams.at(0).packets == anc_packets_in(made).size());
  CHECK(contains(back.streams.at(0).caption, "00:00:59"));
  CHECK(back.events.size() == 2);
}

TEST_CASE("the metrics have a limit, and say what is beyond it") {
  WatchStatus status{.alarms = {{.kind = {"late-sender"}}}};
  for (std::uint32_t i = 0; i < kMostAlarmSeries + 3; ++i)
    status.alarms[0].destinations.push_back({IpAddress::v4(0xE9FC0000 + i), 5004});
  CHECK(contains(metrics_text(status), "\nancscope_alarms_left_out 3\n"));

  Generated made = stream_for_status(1);
  lose_anc_packets(made, [](std::size_t i) { return i >= 12; });
  Generated many;
  for (const Packet* packet : anc_packets_in(made)) {
    for (std::uint32_t i = 0; i < StatusKeeper::kMostDestinations + 5; ++i)
      many.packets.emplace_back(*packet).flow.destination.address = IpAddress::v4(0xEF010000 + i);
  }
  const std::string metrics = metrics_text(statuses_of(many).back());
  CHECK(contains(metrics, "\nancscope_streams 1000\n"));
  CHECK(contains(metrics, "\nancscope_streams_left_out 5\n"));
}

TEST_CASE("text from packets stays text in the page and the table, and is in no metric") {
  const std::string text = "<script>\"&\x1B[2J\xFF";
  const WatchStatus status{.windows = 1,
                           .streams = {{.caption = text}},
                           .alarms = {{.headline = text, .where = text, .next_step = text}},
                           .events = {text}};
  const std::string page = status_page_html(status);
  CHECK(contains(page, "&lt;script&gt;&quot;&amp;\\x1B"));
  CHECK_FALSE(contains(page, "<script"));
  CHECK_FALSE(contains(metrics_text(status), "script"));
  CHECK(status_table_lines(status, {200, 10}, Paint(false)).at(2).ends_with(printable(text)));
}

TEST_CASE("the table fits a terminal of any size") {
  WatchStatus status;
  status.streams.assign(30, {.caption = "안녕하세요 안녕하세요 안녕하세요 안녕하세요"});
  for (const TerminalSize room : {TerminalSize{1, 0}, {10, 3}, {67, 12}, {80, 40}}) {
    const std::vector<std::string> lines = status_table_lines(status, room, Paint(false));
    CHECK(lines.size() == std::clamp<std::size_t>(room.rows, 1, 32));
    for (const std::string& line : lines) {
      const std::size_t wide = (line.size() - count_characters(line)) / 2;
      CHECK(count_characters(line) + wide <= room.columns);
      CHECK(printable(line) == line);
    }
  }
}

TEST_CASE("the server is on loopback unless it is given an address") {
  CHECK(to_text(parse_listen_address("9110")) == "127.0.0.1:9110");
  CHECK(to_text(parse_listen_address("192.0.2.7:80")) == "192.0.2.7:80");
  CHECK(to_text(parse_listen_address("[::1]:9110")) == "[::1]:9110");
  for (const char* wrong :
       {"65536", "-1", ":9110", "192.0.2.7", "::1", "::1:9110", "host:9110", "239.1.1.1:80"})
    CHECK_THROWS_AS(parse_listen_address(wrong), InputError);
}

TEST_CASE("the server is read-only, shows captions as text, and a busy port is an error") {
  const Folder folder;
  folder.write("film.srt", "1\n00:00:02,000 --> 00:00:09,000\n<script>go(\"a\")</script> &amp;\n");
  const std::string out = while_serving(folder, R"sh(
    serve
    get "$url/" | grep -c WAITING
    "$0" generate --captions film.srt --duration 9 --out - >&3
    await has_metric 'windows_total 3'
    get -i "$url/" > page
    get -I "$url/metrics"
    for method in POST PUT DELETE; do get -o body -w '%{http_code} ' -X $method "$url/metrics"; done
    get -o body -w '%{http_code}\n' "$url/other"
    "$0" watch - --listen "${url##*:}" 2>&1 || echo "code $?"
    exec 3>&-
    wait $watch
  )sh");
  INFO(out);
  CHECK(contains(out, "Content-Type: text/plain; version=0.0.4"));
  CHECK(contains(out, "405 405 405 404\n"));
  CHECK(contains(out, "Address already in use. Give --listen another port, or 0 for any\ncode 2"));
  const std::string page = contents_of(folder / "page");
  CHECK(contains(page, "Refresh: 2"));
  CHECK(contains(page, "&lt;script&gt;go(&quot;a&quot;)&lt;/script&gt; &amp;"));
  CHECK_FALSE(contains(page, "<script"));
}

TEST_CASE("clients that stall hold up neither the watching, nor other clients, nor the end") {
  const Folder folder;
  const std::string out = while_serving(folder, R"sh(
    serve
    exec 4<> "/dev/tcp/127.0.0.1/${url##*:}" 5<> "/dev/tcp/127.0.0.1/${url##*:}"
    printf 'GET /metr' >&4
    printf 'GET / HTTP/1.1\r\nHost: here\r\n\r\n' >&5
    "$0" generate --duration 61 --fault rtp.loss --at 30 --out - >&3
    await has_metric 'windows_total 29'
    get "$url/metrics"
    read -t 0 -u 4 || echo "it still waits"
    exec 3>&-
    wait $watch
  )sh");
  CHECK(contains(out, "ancscope_stream_lost_packets_total{destination=\"233.252.0.40:5004\"} 1\n"));
  CHECK(contains(out, "it still waits"));
  CHECK(contains(contents_of(folder / "lines"), "CLEARED"));
}

TEST_CASE("promtool accepts the alert rules, and they fire when they should") {
  if (lacks_prometheus()) return;
  while_serving(Folder(), R"sh(
    promtool check rules --lint-fatal "$2/../analyzer/watch/monitoring/alerts.yml"
    promtool test rules "$2/../analyzer/tests/watch_alerts.yml"
  )sh");
}

TEST_CASE("a real Prometheus scrapes an alarm, and fires its alerts") {
  if (lacks_prometheus()) return;
  const std::string out = while_serving(Folder(), R"sh(
    serve
    get "$url/metrics" | promtool check metrics
    cat > prometheus.yml <<END
global: {scrape_interval: 200ms, evaluation_interval: 200ms}
rule_files: ["$2/../analyzer/watch/monitoring/alerts.yml"]
scrape_configs: [{job_name: ancscope, static_configs: [{targets: ["${url#http://}"]}]}]
END
    prometheus --config.file prometheus.yml --storage.tsdb.path data --web.listen-address 127.0.0.1:0 \
      &> prometheus.log 3>&- &
    "$0" generate --duration 21 --dup --fault dup.leg-down --out - >&3
    await has_metric 'windows_total 9'
    get "$url/metrics" | promtool check metrics
    await grep -q 'Listening on.*127.0.0.1:[1-9]' prometheus.log
    own=$(grep -o -m1 '127.0.0.1:[1-9][0-9]*' <(grep 'Listening on' prometheus.log))
    alerts() { get "http://$own/api/v1/alerts" > alerts && grep AncscopeStreamDown alerts | grep AncscopeAlarm; }
    await alerts
    cat alerts
  )sh");
  INFO(out);
  CHECK(contains(out, R"("cause":"leg-down")"));
  CHECK(contains(out, R"("state":"firing")"));
}

TEST_CASE("on a terminal the table is redrawn below the events, and the end leaves it clean") {
  const bool is_killed = GENERATE(false, true);
  const Folder folder;
  folder.write("ending", is_killed ? "kill $(< pid)" : "exec 3>&-");
  const std::string out = while_serving(folder, R"sh(
    terminal() { tmux -f /dev/null -S socket "$@" 3>&-; }
    trap 'terminal kill-server' EXIT
    shows() { terminal capture-pane -p -J -S - > screen && grep -q "$1" screen; }
    mkfifo input
    terminal new-session -d -x 90 -y 12 \
      bash -c '"$0" watch - < input & echo $! > pid; wait; echo "the prompt"; sleep 60' "$0"
    exec 3> input
    "$0" generate --duration 21 --dup --fault dup.leg-down --out - >&3
    await shows 'signal 00:00:19'
    cat screen
    source ./ending
    await shows 'the prompt'
  )sh");
  INFO(out);
  CHECK(out.find("RAISED") < out.find("2 streams, 1 down; 1 alarm"));
  CHECK(out.find("Health") == out.rfind("Health"));
  CHECK(out.find("\nDOWN ") < out.find("1080i59.94"));
  const std::string after = contents_of(folder / "screen");
  INFO(after);
  CHECK(contains(after, "RAISED"));
  CHECK(contains(after, "Health") == !is_killed);
  CHECK(trim(after.substr(0, after.find_last_not_of('\n') + 1)).ends_with("the prompt"));
}
