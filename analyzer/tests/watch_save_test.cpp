// What `watch --save` keeps, and what it leaves alone.
#include <fmt/format.h>

#include <filesystem>

#include "analyzer/tests/reports.hpp"
#include "analyzer/watch/save/save_folder.hpp"
#include "core/error.hpp"
#include "synth/tests/generated.hpp"
#include "synth/video.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

using SavedNames = std::vector<std::string>;

double save_second(std::int64_t time) { return static_cast<double>(time - kStart * kNanosPerSecond) / 1e9; }

bool is_anc_within(const Packet& packet, double from, double to) {
  return packet.body == Packet::Body::anc && save_second(packet.time) >= from &&
         save_second(packet.time) < to;
}

// With a wrong checksum at each of those seconds.
Generated stream_to_save(std::int64_t seconds, std::initializer_list<double> faults = {}) {
  Generated made = generated({.raster = &raster_spec("1080p29.97"), .duration = seconds * kNanosPerSecond});
  for (const double at : faults)
    ++std::ranges::find_if(made.packets, [&](const Packet& each) { return is_anc_within(each, at, 1e9); })
          ->anc.back()
          .checksum;
  return made;
}

void add_other_senders(Capture& capture, int senders) {
  Capture others;
  for (int i = 1; i <= senders; ++i) {
    Recipe recipe{.raster = &raster_spec("1080p25"), .duration = 25 * kNanosPerSecond, .ptp = {}};
    recipe.anc_legs[0] = flow_of(fmt::format("192.0.2.{}:5004", 50 + i), fmt::format("233.252.0.{}:5004", i));
    recipe.first_sequence = 5000U * static_cast<unsigned>(i);
    merge(others, generated(recipe).packets);
  }
  merge(capture, others);
}

struct SavingRun {
  Folder folder;
  std::string saved = folder / "saved";
  Outcome outcome;

  void watch(const Capture& capture, Command options = {}) {
    options.insert(options.begin(),
                   {"watch", folder.write("in.pcapng", as_pcapng(capture)), "--log=-", "--save", saved});
    outcome = run_analyzer(options);
  }

  SavedNames captures() const {
    SavedNames paths = files_in(saved);
    std::erase_if(paths, [](const std::string& path) { return !path.ends_with(".pcapng"); });
    return paths;
  }

  std::uint64_t size() const {
    std::uint64_t all = 0;
    for (const std::string& path : files_in(saved)) all += std::filesystem::file_size(path);
    return all;
  }

  // Such as "raised bad-checksum".
  SavedNames events() const {
    SavedNames all;
    for (const std::string_view line : split(outcome.out, '\n')) {
      if (line.empty()) continue;
      const Json event = Json::parse(line);
      all.push_back(event.at("event").get<std::string>() + " " +
                    event.at("problem").at("cause").get<std::string>());
    }
    return all;
  }

  // The one capture is named for that cause, and `check` and the report find it there.
  void check_finds(const std::string& cause) const {
    INFO(outcome.out << outcome.err);
    REQUIRE(captures().size() == 1);
    const std::string path = captures().front();
    CHECK(path.ends_with("Z-" + cause + ".pcapng"));
    CHECK(contains(outcome.err, path));
    const Json problems = with_json({"check", path, "--html", folder / "own.html"}).report.at("problems");
    INFO(problems.dump(1));
    CHECK(std::ranges::any_of(problems, [&](const Json& each) { return each.at("cause") == cause; }));
    const auto body = [](const std::string& html) { return html.substr(html.find("<html")); };
    const bool is_same = body(contents_of(path.substr(0, path.rfind('.')) + ".html")) ==
                         body(contents_of(folder / "own.html"));
    CHECK(is_same);
  }

  std::pair<double, double> span() const {
    const Outcome times = run({"capinfos", "-TraeS", captures().at(0)});
    const std::vector<std::string_view> cells = split(trim(times.out), '\t');
    return {std::stod(std::string(cells.at(1))) - kStart, std::stod(std::string(cells.at(2))) - kStart};
  }
};

}  // namespace

TEST_CASE("a saved capture goes from 10 s before the incident to 5 s after it, as far as there are packets") {
  const double at = GENERATE(3.0, 20.0, 21.3, 28.0);
  SavingRun saving;
  saving.watch(stream_to_save(30, {at}).packets);
  saving.check_finds("bad-checksum");
  CHECK(saving.span().first == Approx(std::max(at - 10, 0.0)).margin(0.3));
  CHECK(saving.span().second == Approx(std::min(at + 5, 30.0)).margin(0.3));
}

TEST_CASE("check finds in the saved capture what watch raised for a generated fault") {
  const std::string rule = GENERATE("timing.late", "rtp.loss", "anc.parity", "dup.leg-down", "sdp.ssn");
  INFO(rule);
  SavingRun saving;
  const std::string sdp = saving.folder / "a.sdp", capture = saving.folder / "a.pcap";
  const Outcome made =
      run_analyzer({"generate", "--fault", rule, "--duration=30", "--out", capture, "--sdp-out", sdp});
  INFO(made.err);
  REQUIRE(made.code == 0);
  saving.outcome = run_analyzer({"watch", "-", "--sdp", sdp, "--log=-", "--save", saving.saved}, capture);
  saving.check_finds(std::string(cut(saving.events().at(0), ' ').second));
}

TEST_CASE("a stream that stops is saved so that the stop shows, also when all else stops") {
  const bool all_stops = GENERATE(false, true);
  Generated made = stream_to_save(50);
  std::erase_if(made.packets, [&](const Packet& each) {
    return (all_stops || each.body == Packet::Body::anc) && save_second(each.time) >= 15 &&
           save_second(each.time) < 40;
  });
  SavingRun saving;
  saving.watch(made.packets);
  saving.check_finds("stream-stopped");
  CHECK(contains(contents_of(saving.captures().at(0)), "was not on the network") == all_stops);
  CHECK(saving.span().first == Approx(5).margin(0.3));
}

TEST_CASE("a caption outage is saved, and so is the whole of a silence that the profile forbids") {
  const bool has_profile = GENERATE(false, true);
  Generated made = stream_to_save(60);
  for (Packet& packet : made.packets) {
    if (is_anc_within(packet, 15, 55)) packet.anc.erase(packet.anc.begin() + 1);
  }
  SavingRun saving;
  if (!has_profile) {
    saving.watch(made.packets);
    return saving.check_finds("caption-outage");
  }
  const Command options = {
      "--profile",
      saving.folder.write(
          "p.json", R"({"expect": [{"stream": "233.252.0.40", "carries": ["cc1"], "max_silence_s": 30}]})")};
  saving.watch(made.packets, options);
  REQUIRE(saving.captures().size() == 2);
  std::filesystem::remove(saving.captures().front());
  // `check` gives the silence as a part of the outage.
  const Json report = with_json({"check", saving.captures().at(0), options[0], options[1]}).report;
  CHECK(findings_of(report, "error") == "expect.content x 1");
}

TEST_CASE("a saved capture has the host's drops, and SDP that was announced long before") {
  Generated made = stream_to_save(50);
  merge(made.packets, {sap_announcement(made.sdps[0], kStart * kNanosPerSecond)});
  const auto first =
      std::ranges::find_if(made.packets, [](const Packet& each) { return is_anc_within(each, 40, 41); });
  made.packets.erase(first, first + 20)->drops_before = 20;
  SavingRun saving;
  saving.watch(made.packets);
  const Json report = with_json({"check", saving.captures().at(0)}).report;
  CHECK(contains(findings_of(report, "info"), "capture.drops x 20"));
  CHECK(report.at("problems").empty());
  CHECK(contains(contents_of(saving.captures().at(0)), "ancscope test signal"));
  CHECK(saving.span().first == Approx(30).margin(1));
}

TEST_CASE("an incident is saved beside video, audio and other senders, which go first if there is no room") {
  Generated made = stream_to_save(25, {15});
  add_other_senders(made.packets, 6);
  VideoSender video = VideoSender::of(raster_spec("1080p25"));
  video.frames = 25 * 25;
  video.flow = flow_of("192.0.2.30:50020", "239.1.20.1:50020");
  Capture others = other_rtp(flow_of("192.0.2.31:50030", "239.1.30.1:50030"), 25'000, 1'000'000, 48,
                             [](int i) { return Buffer(288, static_cast<std::uint8_t>(i)); });
  for (int frame = 1; frame < video.frames; ++frame) {
    for (int i = -1; i < 4; ++i) others.push_back(video.packet(frame * video.packets_per_field() + i));
  }
  merge(made.packets, others);
  SavingRun whole, cut_down, refused;
  whole.watch(made.packets);
  whole.check_finds("bad-checksum");
  CHECK(with_json({"check", whole.captures().at(0)}).report.at("streams").size() == 7);
  cut_down.watch(made.packets, {"--save-limit=400K"});
  cut_down.check_finds("bad-checksum");
  CHECK(cut_down.size() <= 400'000);
  CHECK(contains(cut_down.outcome.err, "cut down"));
  refused.watch(made.packets, {"--save-limit=80K"});
  CHECK(files_in(refused.saved).empty());
  CHECK(std::ranges::count(refused.events(), "raised save-too-large") == 1);
}

TEST_CASE("alarms that are raised together share a file, and an alarm that goes on needs no second") {
  Generated made = stream_to_save(45, {15, 17, 19, 21, 23, 25, 27});
  std::erase_if(made.packets, [](const Packet& each) { return is_anc_within(each, 16.5, 16.6); });
  SavingRun saving;
  saving.watch(made.packets);
  saving.check_finds("bad-checksum");
  CHECK(contains(saving.outcome.err, "alarms #1 and #2"));
}

TEST_CASE("past the limit the oldest go, of an earlier run too, but nothing that watch did not write") {
  namespace fs = std::filesystem;
  const Capture capture = stream_to_save(30, {15}).packets;
  SavingRun saving;
  saving.watch(capture);
  const std::string oldest = saving.captures().at(0), limit = std::to_string(saving.size() * 5 / 2);
  const SavedNames foreign = {
      saving.folder.write("saved/notes.txt", std::string(2'000'000, 'x')),
      saving.folder.write("saved/20200101T000000Z-bad-checksum.pcapng", contents_of(oldest)),
      saving.folder.write("saved/20200101T000000Z-bad-checksum.html", "<!DOCTYPE html>"),
      saving.folder.write("target", SaveFolder::mark_for("20200102T000000Z-link.html")),
      saving.saved + "/20200102T000000Z-link.html"};
  fs::create_symlink(foreign[3], foreign[4]);
  saving.watch(capture, {"--save-limit", limit});
  CHECK(fs::exists(oldest));
  CHECK(contains(saving.outcome.err, "bad-checksum_2.pcapng"));
  saving.watch(capture, {"--save-limit", limit});
  CHECK(contains(saving.outcome.err, "Deleted 1 older incident"));
  CHECK(!fs::exists(oldest));
  CHECK(files_in(saving.saved).size() == 8);
  for (const std::string& path : foreign) CHECK(fs::exists(path));
}

TEST_CASE("a disk that takes no more does not stop the watching, and is left with no part of a file") {
  SavingRun saving;
  const std::string input = saving.folder.write("in.pcap", as_pcap(stream_to_save(60, {15, 40}).packets));
  saving.outcome = run_shell(R"(ulimit -f 50; "$0" watch "$1" --log=- --save "$2")", {input, saving.saved});
  CHECK(saving.outcome.code == 1);
  CHECK(std::ranges::count(saving.events(), "raised bad-checksum") == 2);
  CHECK(std::ranges::count(saving.events(), "raised save-failed") == 1);
  CHECK(std::filesystem::is_empty(saving.saved));
}

TEST_CASE("an incident is saved when its folder is back, which ends the trouble") {
  SavingRun saving;
  const std::string input = saving.folder.write("in.pcap", as_pcap(stream_to_save(200, {15}).packets));
  // The input comes in four parts, each when the one before has had its effect.
  saving.outcome = run_shell(R"(
    await() { for ((i = 0; i < 1000; ++i)); do "$@" && return; sleep 0.01; done; }
    part() { dd if="$1" bs=$(($(stat -c %s "$1") / 4 + 1)) skip="$2" count=1 status=none; }
    has_report() { compgen -G "$1/*.html" > /dev/null; }
    { await rmdir "$2" 2> /dev/null; part "$1" 0; await grep -qs "Could not save" "$3"; part "$1" 1
      mkdir "$2"; part "$1" 2; await has_report "$2"; sleep 0.1; part "$1" 3
    } | "$0" watch - --log=- --save "$2" 2> "$3")",
                             {input, saving.saved, saving.folder / "err"});
  saving.outcome.err = contents_of(saving.folder / "err");
  saving.check_finds("bad-checksum");
  CHECK(std::ranges::count(saving.events(), "raised save-failed") == 1);
  CHECK(saving.events().back() == "cleared save-failed");
}

TEST_CASE("after Ctrl-C, the incident is saved with a report on all of its capture") {
  SavingRun saving;
  const std::string input = saving.folder.write("in.pcap", as_pcap(stream_to_save(19, {15}).packets));
  saving.outcome = run_shell(R"(
    mkfifo "$3.pipe"; "$0" watch "$3.pipe" --log="$3" --save "$2" > /dev/null & exec 3> "$3.pipe"; cat "$1" >&3
    for ((i = 0; i < 1000; ++i)); do grep -qs raised "$3" && break; sleep 0.01; done
    kill -INT $!; wait $!)",
                             {input, saving.saved, saving.folder / "log"});
  saving.check_finds("bad-checksum");
}

TEST_CASE("the option --save-limit takes sizes, and a folder that cannot be made is refused at once") {
  CHECK(parse_save_limit("500M") == 500'000'000);
  CHECK(parse_save_limit("1.5 GB") == 1'500'000'000);
  CHECK(parse_save_limit("64MiB") == 64 << 20);
  CHECK(parse_save_limit("300k") == 300'000);
  CHECK(parse_save_limit("123456") == 123'456);
  for (const char* wrong : {"", "0", "-1G", "M", "1.2.3M", "5 parsecs", "99999999999T"})
    CHECK_THROWS_AS(parse_save_limit(wrong), InputError);
  const Folder folder;
  const std::string input = folder.write("in.pcap", as_pcap(stream_to_save(1).packets));
  CHECK(run_analyzer({"watch", input, "--save", input + "/saved"}).code == 2);
  CHECK(run_analyzer({"watch", input, "--save-limit=1G"}).code == 2);
}

TEST_CASE("hours of traffic with faults leave no more open files, and the folder within its limit") {
  SavingRun saving;
  const std::string log = saving.folder / "log";
  // Saved and temporary files that are still open are counted when the last of the four incidents is saved.
  const Outcome counts = run_shell(R"(
    await() { for ((i = 0; i < 3000; ++i)); do grep -qs "$@" && return; sleep 0.01; done; }
    mkfifo "$2.pipe"; "$0" watch - --log=- --save "$1" --save-limit=700K < "$2.pipe" > "$2" 2> "$2.err" &
    exec 3> "$2.pipe"; "$(dirname "$0")/bench-workload" soak 2 >&3
    await "Saved alarm #4" "$2.err"; find "/proc/$!/fd" -mindepth 1 \( -lname "$1*" -o -lname '*(deleted)' \) | wc -l
    exec 3>&-; wait $!)",
                                   {saving.saved, log});
  saving.outcome.out = contents_of(log);
  CHECK(counts.out == "0\n");
  CHECK(saving.events() == SavedNames{"raised bad-checksum", "cleared bad-checksum", "raised stream-stopped",
                                      "raised packet-loss", "cleared packet-loss", "raised stream-stopped",
                                      "cleared stream-stopped"});
  CHECK(saving.size() <= 700'000);
  CHECK(saving.captures().size() == 2);
}
