// `ancscope annotate`: what any Wireshark shows of its file, and that the file is judged as the original is.
#include <fcntl.h>

#include <filesystem>
#include <random>

#include "analyzer/annotate/remarks.hpp"
#include "analyzer/capture/capture_file.hpp"
#include "analyzer/commands.hpp"
#include "analyzer/record/descriptor.hpp"
#include "analyzer/tests/reports.hpp"
#include "core/text.hpp"
#include "synth/video.hpp"
#include "testdata/forms.hpp"
#include "testdata/lan.hpp"
#include "testdata/plant_rigs.hpp"

using namespace ancscope;
using namespace ancscope::testdata;
using namespace std::string_literals;

namespace {

// All that does not depend on frame numbers, file names or other traffic.
Json judgement_in(const Json& report) {
  const auto brief = [](const Json& findings) {
    std::set<std::string> rules;
    for (const Json& finding : findings) {
      // Frames that were left out no longer stand between the two that it is about.
      if (finding["rule"] != "capture.time")
        rules.insert(Json{finding["rule"], finding["severity"], finding["count"]}.dump());
    }
    return Json(rules);
  };
  Json all = {{"verdict", report["verdict"]}, {"findings", brief(report["findings"])}};
  for (const Json& stream : report["streams"]) {
    Json& kept = all["streams"].emplace_back(Json{{"findings", brief(stream["findings"])}});
    for (const char* key :
         {"destination", "verdict", "packets", "passed", "timing", "ncm", "video", "redundancy"})
      kept[key] = stream.value(key, Json());
  }
  return all;
}

// By the frame's number in the original.
std::map<PacketNumber, std::string> comments_in(const std::string& path) {
  std::map<PacketNumber, std::string> comments;
  CaptureFile file(open_bytes(path), path);
  for (CapturedFrame frame; file.next(frame);) {
    const std::string text = join(file.format()->frame_comments(), "\n");
    comments[std::stoull(text.substr(text.rfind("Frame ") + 6))] = text;
  }
  return comments;
}

// As with_json(), but in this process: under the sanitizers, starting thousands would take minutes.
Checked judge_here(const Command& command) {
  const Folder folder;
  Arguments a{.json = "-"};
  const std::map<std::string_view, std::string*> single = {{"--clock", &a.clock},
                                                           {"--clock-offset", &a.clock_offset},
                                                           {"--time-source", &a.time_source},
                                                           {"--video-format", &a.video_format},
                                                           {"--model", &a.model},
                                                           {"--frame-delay", &a.frame_delay},
                                                           {"--profile", &a.profile},
                                                           {"--out", &a.out}};
  const std::map<std::string_view, std::vector<std::string>*> repeated = {
      {"--sdp", &a.sdp}, {"--video", &a.videos}, {"--annex-a", &a.annex_a}};
  for (const std::string& word : std::span(command).subspan(1)) {
    const auto [name, value] = cut(word, '=');
    if (!word.starts_with("--")) {
      a.captures.push_back(word);
    } else if (word == "--all") {
      a.all = true;
    } else if (single.contains(name)) {
      *single.at(name) = value;
    } else {
      repeated.at(name)->emplace_back(value);
    }
  }
  std::fflush(stdout);
  const Descriptor ours(dup(STDOUT_FILENO));
  const Descriptor report(creat((folder / "report").c_str(), 0666));
  const auto restore = [](const Descriptor* to) { dup2(to->get(), STDOUT_FILENO); };
  const std::unique_ptr<const Descriptor, decltype(restore)> restorer(&ours);
  dup2(report.get(), STDOUT_FILENO);
  const int code = command.front() == "annotate" ? run_annotate(a) : run_check(a);
  return {code, Json::parse(contents_of(folder / "report"))};
}

// `arguments` are those of `check`. Returns the report of the original.
Json check_annotated(const Command& arguments, const std::string& out, bool all = false) {
  Command annotate = arguments;
  annotate.front() = "annotate";
  annotate.push_back("--out=" + out);
  if (all) annotate.emplace_back("--all");
  const Checked original = judge_here(annotate);
  // The SDP is in the file now.
  Command again = {"check", out};
  std::ranges::copy_if(arguments, std::back_inserter(again), [](const std::string& word) {
    return word.starts_with("--") && !word.starts_with("--sdp");
  });
  const Checked excerpt = judge_here(again);
  CHECK(excerpt.code == original.code);
  CHECK(Json::diff(judgement_in(original.report), judgement_in(excerpt.report)) == Json::array());

  auto comments = comments_in(out);
  for (const Json& finding : findings_in(original.report)) {
    for (const Json& example : finding["examples"]) {
      if (example.value("frame", Json()).is_null() || finding["rule"] == "capture.time") continue;
      INFO(finding["rule"] << " at frame " << example["frame"]);
      CHECK(contains(comments[example["frame"]],
                     fmt::format("{} {}: {} (", finding["severity"].get<std::string>(),
                                 finding["rule"].get<std::string>(), example["message"].get<std::string>())));
    }
  }
  return original.report;
}

// Audio of another sender, each millisecond from before `streams` until `longer` after them.
Capture audio_around(const Capture& streams, std::int64_t longer) {
  const std::int64_t start = streams.front().time - 5'000'000;
  Capture audio = other_rtp(flow_of("192.0.2.77:5004", "239.1.30.1:5004"),
                            static_cast<int>((streams.back().time + longer - start) / 1'000'000), 1'000'000,
                            48, [](int) { return Buffer(288, 0x11); });
  for (Packet& packet : audio) packet.time += start - kStart * kNanosPerSecond;
  return audio;
}

std::string tshark_on(const std::string& path, Command arguments) {
  arguments.insert(arguments.begin(), {"tshark", "-n", "-r", path});
  const Outcome outcome = run(arguments);
  REQUIRE(outcome.code == 0);
  return outcome.out;
}

}  // namespace

TEST_CASE("each scenario keeps its judgement when it is annotated, and each finding is on its packet") {
  for (const Scenario& scenario : all_scenarios()) {
    INFO(scenario.rule << ": " << scenario.name);
    const Folder folder;
    check_annotated(check_arguments(write_setup(scenario.setup(), folder)), folder / "out.pcapng");
  }
}

TEST_CASE("noisy rigs keep their judgement when the other traffic is left out") {
  for (std::uint64_t seed = 0; seed < 44; ++seed) {
    Trial trial = draw_trial(seed);
    INFO(seed << ": " << trial.description);
    std::mt19937_64 random(seed);
    Capture& packets = trial.setup.packets;
    for (std::size_t i = packets.size(); i > 20; i -= 20) {
      Packet stranger = lan_flow(random, 0, false).front();
      stranger.time = packets[i - 1].time -
                      static_cast<std::int64_t>(seed % 2) * (packets[i - 1].time - packets[i - 2].time) / 3;
      packets.insert(packets.begin() + static_cast<std::ptrdiff_t>(i - 1), stranger);
    }
    const Folder folder;
    auto options = write_setup(trial.setup, folder);
    options["capture"] =
        folder.write("rig.pcap", as_pcap(packets, {.resolution = trial.resolution == 1ns ? 9 : 6}));
    check_annotated(check_arguments(options), folder / "out.pcapng");
  }
}

TEST_CASE("plants keep their judgement when the video and audio that witnessed for them are left out") {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const PlantTrial trial = draw_plant_trial(seed);
    INFO(seed << ": " << trial.description);
    const Folder folder;
    check_annotated(check_arguments(write_setup(trial.setup, folder)), folder / "out.pcapng");
  }
}

TEST_CASE("what only the other traffic proves is still proved") {
  const Folder folder;
  const std::string out = folder / "out.pcapng";
  const auto annotate = [&](const Capture& capture, const Command& more = {}) {
    Command arguments = {"check", folder.write("in.pcap", as_pcap(capture))};
    arguments.insert(arguments.end(), more.begin(), more.end());
    return check_annotated(arguments, out);
  };
  Capture capture = AncSender{.frames = 50}.packets();
  SECTION("that a stream stopped") {
    merge(capture, audio_around(capture, 3 * kNanosPerSecond));
    CHECK(findings_of(annotate(capture), "warning") == "rtp.stopped x 1");
    // Of the audio, there are only two times.
    CHECK(comments_in(out).size() == 200 + 2);
    CHECK(tshark_on(out, {"-Y", "!(udp.dstport == 50040)", "-Tfields", "-eframe.cap_len"}) == "0\n0\n");
  }
  SECTION("that the host did not stall while a packet was held up") {
    const std::int64_t until = capture[100].time + 75'000'000;
    for (std::size_t i = 100; capture[i].time < until; ++i)
      capture[i].time = until + static_cast<std::int64_t>(i);
    merge(capture, audio_around(capture, 0));
    CHECK(contains(findings_of(annotate(capture, {"--clock=unlocked"}), "error"), "timing.late"));
  }
  SECTION("that the host did stall") {
    merge(capture, audio_around(capture, 0));
    const std::int64_t stall = capture[1000].time;
    for (Packet& packet : capture)
      packet.time = packet.time > stall ? std::max(packet.time, stall + 150'000'000) : packet.time;
    CHECK(annotate(capture)["verdict"] == "incomplete");
  }
}

TEST_CASE("the faults of the original's files go with the excerpt, and through a second annotate") {
  const Folder folder;
  Capture capture = AncSender{.frames = 100}.packets();
  capture.erase(capture.begin() + 50);
  capture[50].drops_before = 1;
  const Buffer whole = as_pcapng(capture);
  Buffer damaged = whole;
  std::fill_n(damaged.begin() + 20'000, 2000, 0xEE);
  Capture other = AncSender{.flow = flow_of("192.0.2.11:50040", "239.1.40.2:50040")}.packets();
  merge(other, PtpLeader{}.packets(other));
  skew_clock(other, 9 * kNanosPerSecond);
  const std::string second = folder.write("other-host.pcap", as_pcap(other, {.resolution = 6}));
  for (const Buffer& bytes : {whole, damaged, Buffer(whole.begin(), whole.end() - 9)}) {
    const std::string in = folder.write("in.pcapng", bytes);
    const Json report =
        check_annotated({"check", in, second, folder.write("empty.pcap", "")}, folder / "once.pcapng");
    CHECK(report["verdict"] == (bytes == damaged ? "incomplete" : "pass"));
    CHECK(judgement_in(check_annotated({"check", folder / "once.pcapng"}, folder / "twice.pcapng")) ==
          judgement_in(report));
    CHECK(comments_in(folder / "twice.pcapng").at(1) == comments_in(folder / "once.pcapng").at(1));
  }
}

TEST_CASE("every link type and switch timestamp survives annotate") {
  const Folder folder;
  Capture capture = AncSender{}.packets();
  capture[7].time += 3'000'000;
  merge(capture, VideoSender{}.packets());
  merge(capture, audio_around(capture, 0));
  std::vector<Form> forms = link_forms();
  std::ranges::move(stamped_forms(), std::back_inserter(forms));
  forms.push_back({"1/1024 s", {.resolution = 0x8A}});
  forms.push_back({"2^-30 s", {.resolution = 0x9E}});
  for (const Form& form : forms) {
    INFO(form.name);
    Command arguments = {"check", folder.write("in.pcapng", as_pcapng(capture, {form.interface}))};
    if (!form.time_source.empty()) arguments.push_back("--time-source=" + form.time_source);
    CHECK(check_annotated(arguments, folder / "out.pcapng")["streams"][0].contains("video"));
  }
}

TEST_CASE("Wireshark without the plugin finds the findings, the content and the summary") {
  const Folder folder;
  Capture capture = AncSender{}.packets();
  capture[7].time += 3'000'000;
  capture[7].anc[0].checksum ^= 1;
  merge(capture, VideoSender{}.packets());
  merge(capture, VideoSender{.flow = flow_of("192.0.2.66:50020", "239.1.20.66:50020")}.packets());
  const auto late =
      std::ranges::find(capture, 1007U, [](const Packet& p) { return p.anc.empty() ? 0 : p.sequence; }) -
      capture.begin() + 1;
  const std::string plain = folder.write("plain.pcap", as_pcap(capture));
  const std::string in = folder / "in.pcapng";
  REQUIRE(run({"editcap", "-a", std::to_string(late) + ":Look at this one", "--capture-comment", "Studio 2",
               plain, in})
              .code == 0);
  const std::string out = folder / "out.pcapng";
  const Outcome outcome = run_analyzer({"annotate", in, "--out", out});
  CHECK(outcome.code == 1);
  CHECK(outcome.out.starts_with(run_analyzer({"check", in}).out));

  const std::string found =
      tshark_on(out, {"-Y", "frame.comment contains \"timing.late\"", "-Tfields", "-eframe.comment"});
  CHECK(std::ranges::count(found, '\n') == 1);
  for (const std::string& part : {"error timing.late: "s, "after the CTM deadline. (ST 2110-40:2023 6."s,
                                  "error anc.checksum: "s, "ST 2110-40 #1007: Field 2, AFD 8"s, "| Margin -"s,
                                  fmt::format("| Frame {} of the original.", late), "Look at this one"s})
    CHECK(contains(found, part));
  CHECK(tshark_on(
            out,
            {"-Y", "!frame.comment || ip.src == 192.0.2.66 || (udp.dstport == 50020 && frame.cap_len > 256)"})
            .empty());
  const std::string properties = run({"capinfos", "-k", out}).out;
  for (const char* part : {"Annotated by ancscope", "FAIL  1 stream failed", "Studio 2"})
    CHECK(contains(properties, part));

  check_annotated({"check", in}, out, true);
  const Command frames = {"-oframe.generate_md5_hash:TRUE", "-Tfields", "-eframe.time_epoch", "-eframe.len",
                          "-eframe.md5_hash"};
  CHECK(tshark_on(out, frames) == tshark_on(in, frames));
}

TEST_CASE("annotate takes pipes, and writes whole or not at all") {
  const Folder folder;
  const std::string in = folder.write("in.pcap", as_pcap(AncSender{}.packets()));
  const std::string out = folder / "out.pcapng";
  CHECK(run_shell(R"(gzip < "$1" | TMPDIR=$3 "$0" annotate - --out - > "$2")", {in, out, folder / ""}).code ==
        0);
  CHECK(comments_in(out).size() == 48);
  const std::string before = contents_of(out);
  CHECK(contains(run_analyzer({"annotate", in, "--out", in}).err, "it is an input"));
  CHECK(contains(run_analyzer({"annotate", in, "--out", out, "--html", out}).err, "named for two outputs"));
  CHECK(run_analyzer({"annotate", folder.write("text", "no capture"), "--out", out}).code == 2);
  CHECK(contains(run_shell(R"(ulimit -f 4; "$0" annotate "$1" --out "$2")", {in, out}).err,
                 "cannot be written"));
  CHECK(contents_of(out) == before);
  CHECK(files_in(folder / "").size() == 3);
}

TEST_CASE("each public capture keeps its judgement when it is annotated") {
  const auto root = corpus("captures");
  if (!root) return;
  const Folder folder;
  int captures = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(*root)) {
    if (!contains(entry.path().extension().string(), "cap")) continue;
    INFO(entry.path());
    check_annotated({"check", entry.path().string()}, folder / "out.pcapng");
    ++captures;
  }
  CHECK(captures > 12);
}

TEST_CASE("remarks come back by frame and in their order, however many runs they fill") {
  std::mt19937 random(1);
  Remarks remarks(3000);
  std::map<PacketNumber, std::vector<std::string>> expected;
  for (int i = 0; i < 5000; ++i) {
    const PacketNumber frame = 1 + random() % 700;
    const std::string text = std::to_string(i) + std::string(i % 500 == 0 ? 9000 : random() % 40, 'x');
    remarks.add({.frame = frame, .text = text});
    expected[frame].push_back(text);
  }
  std::vector<Remark> taken;
  for (PacketNumber frame = 1; frame <= 701; frame += 1 + frame % 2) {
    remarks.take(frame, taken);
    REQUIRE(std::ranges::equal(taken, expected[frame], {}, &Remark::text));
  }
}

TEST_CASE("an excerpt tells nothing of other traffic, and its first packet has the faults of the SDP") {
  const Folder folder;
  const AncSender sender{.flow = flow_of("192.0.2.10:50040", "192.0.2.20:50040")};
  Capture strangers;
  for (const char* to : {"192.0.2.20:319", "192.0.2.20:9875", "192.0.2.20:2049"}) {
    Packet& packet = strangers.emplace_back(
        Packet{kStart * kNanosPerSecond + 50'000'000, flow_of("10.0.0.9:700", to), Packet::Body::raw_udp});
    packet.raw = from_text("SECRET SECRET SECRET SECRET SECRET SECRET SECRET");
  }
  // The last is a later fragment.
  strangers.back().tamper_ip = [](Buffer& ip) { ip[7] = 100, seal_ipv4(ip); };
  Capture capture = sender.packets();
  merge(capture, strangers);
  folder.write("sdp/ours.sdp", sender.sdp("SSN=ST2110-40:2018"));
  folder.write("sdp/SECRET.sdp", AncSender{}.sdp());
  const std::string out = folder / "out.pcapng";
  CHECK(run_analyzer(
            {"annotate", folder.write("in.pcap", as_pcap(capture)), "--sdp", folder / "sdp", "--out", out})
            .code == 1);
  CHECK_FALSE(contains(contents_of(out), "SECRET"));
  CHECK_FALSE(contains(contents_of(out), "10.0.0.9"));
  CHECK(tshark_on(out, {"-Y", "frame.comment matches \"^error sdp.*ours.sdp:9\"", "-Tfields",
                        "-eframe.number"}) == "1\n");
  CHECK(run_analyzer({"annotate", folder.write("in.pcap", as_pcap(strangers)), "--out", out}).code == 3);
  CHECK(contains(run_analyzer({"check", out}).out, "excerpt"));
}
