// Video beside the streams, and Data Items of no known layout, as the reports show them.
#include <fmt/format.h>

#include "analyzer/tests/reports.hpp"
#include "synth/payloads.hpp"
#include "synth/video.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// Black video from ffmpeg's RTP muxer, which writes its packets to a file one after another.
Capture sent_by_ffmpeg(const std::string& source, const std::string& coding) {
  const Outcome outcome = run_shell(fmt::format(
      "ffmpeg -v error -f lavfi -i color=black:{} -frames:v 4 {} -strict experimental -ssrc 1094861636 "
      "-rtpflags skip_rtcp -packetsize 1428 -sdp_file /dev/null -f rtp pipe:1",
      source, coding));
  REQUIRE(outcome.code == 0);
  const std::string_view all = outcome.out;
  Capture capture;
  for (std::size_t at = 0; at < all.size();) {
    const std::size_t ssrc = all.find("ABCD", at + 20);
    const std::size_t end = ssrc == std::string_view::npos ? all.size() : ssrc - 8;
    Packet& packet = capture.emplace_back();
    packet.flow = VideoSender{}.flow;
    packet.time = kStart * kNanosPerSecond + static_cast<std::int64_t>(at);
    packet.body = Packet::Body::raw_udp;
    packet.raw = from_text(all.substr(at, end - at));
    packet.snap_length = 96;
    at = end;
  }
  return capture;
}

std::string digest_of(const std::vector<Package>& packages, const Command& options = {}) {
  const Folder folder;
  Command command = {"check", folder.write("items.pcap", as_pcap(carrying(packages)))};
  command.insert(command.end(), options.begin(), options.end());
  return with_json(command).stream()["content"][0]["digest"];
}

Buffer padded(Buffer data) {
  data.resize((data.size() + 3) / 4 * 4);
  return data;
}

std::string digest_of(const Buffer& data) {
  return digest_of(std::vector<Package>(8, {0x2000A2, true, padded(data)}));
}

}  // namespace

TEST_CASE("video from ffmpeg has its format") {
  const Folder folder;
  const auto format_of = [&](const std::string& source, const std::string& coding) {
    const std::string file = folder.write("video.pcap", as_pcap(sent_by_ffmpeg(source, coding)));
    return with_json({"check", file}).report["other_flows"][0]["format"];
  };
  const std::string ten_bits = "-pix_fmt yuv422p10 -c:v bitpacked", eight_bits = "-c:v rawvideo -pix_fmt ";
  CHECK(format_of("s=1280x720:r=60000/1001", ten_bits) == "720p59.94");
  CHECK(format_of("s=1920x1080:r=50", eight_bits + "uyvy422") == "1080p50");
  CHECK(format_of("s=1920x1080:r=24000/1001", eight_bits + "rgb24") == "1080p23.98");
  CHECK(format_of("s=640x360:r=25", eight_bits + "yuv420p") == "640x360p25");
}

TEST_CASE("the measures against the video are in every report and are plotted") {
  const Folder folder;
  Capture capture = AncSender{}.packets();
  merge(capture, VideoSender{}.packets());
  const std::string file = folder.write("both.pcap", as_pcap(capture));
  const Outcome outcome =
      run_analyzer({"check", file, "--details", "--html", folder / "a.html", "--json", folder / "a.json"});
  for (const std::string& text : {outcome.out, contents_of(folder / "a.html")})
    CHECK(contains(text, "239.1.20.1:50020 1080i50, tied by its sender"));
  CHECK(contains(contents_of(folder / "a.html"), "Differential latency"));
  CHECK(contains(contents_of(folder / "a.html"), "Relative RTP offset"));
  const Json video = Json::parse(contents_of(folder / "a.json"))["streams"][0]["video"];
  CHECK(video["video_latency_ns"]["mean"] == VideoSender::kLatency);
  CHECK(video["relative_rtp_offset_ns"]["max"] == 0);
  CHECK(validate(source_file("reports/report.schema.json"), {folder / "a.json"}).code == 0);
}

TEST_CASE("an unknown item is called XML or JSON or gzip only when it plainly is") {
  const Buffer xml = from_text("<?xml version=\"1.0\"?><a>b</a>\n"), json = from_text(R"({"a": [1, 2]})");
  CHECK(digest_of(xml) == "looks like XML");
  CHECK(digest_of(json) == "looks like JSON");
  CHECK(digest_of(gzipped(xml)) == "looks like gzip of XML");
  CHECK(digest_of(gzipped(Buffer(40, 7))) == "looks like gzip");
  for (const char* near_miss : {"<a>b", "<1>2</3>", "<a>\x01</a>", R"({"a": })", "[]", "12345678", "x<a/>"})
    CHECK(digest_of(from_text(near_miss)).empty());
  Buffer spoilt = gzipped(xml);
  spoilt[spoilt.size() - 6] ^= 1;
  CHECK(digest_of(spoilt).empty());
  std::vector<Package> mixed(8, {0x2000A2, true, padded(json)});
  mixed[3].contents.assign(8, 1);
  CHECK(digest_of(mixed).empty());

  const std::vector<Package> segments = segments_of(0x2000A2, padded(xml), 2);
  CHECK(contains(digest_of(segments), "try --annex-a"));
  CHECK(contains(digest_of(segments, {"--annex-a", "2000A2"}), "looks like XML"));
}
