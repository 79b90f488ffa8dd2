// A capture of 400 days, through each report and the subtitles.
#include <fmt/format.h>

#include "analyzer/tests/reports.hpp"
#include "testdata/long_capture.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

TEST_CASE("long: every report gives the count of 400 days, and the late packet of the last") {
  const LongCapture plan{21};
  const RasterSpec& raster = raster_spec("1080p119.88");
  const std::int64_t last_frame = raster.frame_at(plan.start_of(20)) + plan.length - 1;
  Capture capture = plan.anc(raster.name);
  const std::int64_t sent = 2 * (last_frame - raster.frame_at(kStart) + 1), lost = sent - std::ssize(capture);
  REQUIRE(lost > 0xFFFFFFFF);
  const Capture ptp = plan.ptp(capture);
  capture.back().time = time_of(raster, {last_frame, 11}) + 250'000;
  merge(capture, ptp);
  merge(capture, plan.fmx(48'000));

  const Folder folder;
  const Outcome outcome =
      run_analyzer({"check", folder.write("c.pcap", as_pcap(capture)), "--details", "--json",
                    folder / "r.json", "--junit", folder / "r.xml", "--html", folder / "r.html"});
  CHECK(outcome.code == 1);
  const Json report = Json::parse(contents_of(folder / "r.json"));
  CHECK(findings_of(report, "error") == "timing.late x 1");
  CHECK(report.at("capture").at("last_time_ns") == capture.back().time);
  const std::string html = contents_of(folder / "r.html");
  for (const std::string& text : {outcome.out, report.dump(), contents_of(folder / "r.xml"), html}) {
    CHECK(contains(text, fmt::format("{} packets never arrived, of {} sent", lost, sent)));
    CHECK(contains(text, "Up to 250 µs after the CTM deadline"));
  }
  // The axis of time goes to 9588 hours.
  CHECK(contains(html, "Time into the capture (h)"));
  CHECK(contains(html, ">8000<"));
}

TEST_CASE("long: a caption on day 399 has its time in the subtitles") {
  // A whole number of frames at 29.97: 1033590000 of them.
  constexpr std::int64_t kLater = 34'453 * 1001;
  Capture capture =
      captioned({{0, line21_pairs("{1420}{1470}FIRST {142F}")}, {20, line21_pairs("{142C}")}}, 30);
  for (Packet& packet :
       captioned({{0, line21_pairs("{1420}{142E}{1470}LAST{142F}")}, {20, line21_pairs("{142C}")}}, 30)) {
    packet.time += kLater * kNanosPerSecond;
    packet.timestamp += static_cast<std::uint32_t>(kLater * 90'000);
    capture.push_back(packet);
  }
  renumber(capture);
  const Folder folder;
  REQUIRE(run_analyzer({"extract", folder.write("c.pcap", as_pcap(capture)), "--out", folder / "out"}).code ==
          0);
  // 34487453 s, and then 8 frames until the caption is shown and 20 until it is erased.
  const Files files = extracted_files(folder / "out");
  CHECK(std::ranges::any_of(files, [](const auto& file) {
    return contains(file.second, "9579:50:53,266 --> 9579:50:53,667\nLAST");
  }));
}
