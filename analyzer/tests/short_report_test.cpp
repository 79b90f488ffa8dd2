// The terminal report gives the answer first, and fits on the screen.
#include <fmt/format.h>

#include "analyzer/tests/reports.hpp"
#include "core/text.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

std::string short_report_of(const Setup& setup) {
  const Folder folder;
  return run_analyzer(check_arguments(write_setup(setup, folder))).out;
}

std::size_t lines_in(const std::string& text) {
  return static_cast<std::size_t>(std::ranges::count(text, '\n'));
}

}  // namespace

TEST_CASE("the short report of the demo starts with the caption outage and gives a pair one row") {
  const std::string text = run_analyzer({"check", ANCSCOPE_SOURCE_DIR "/testdata/demo/demo.pcap"}).out;
  CHECK(lines_in(text) <= 24);
  CHECK(split(text, '\n').at(2) == "1. Warning: Captions were missing for 3.0 s.");
  CHECK(contains(text, "time code 18:00:03;29"));
  CHECK(contains(text, "Look at: the source of the content"));
  CHECK(contains(text, "\nPASS  3 streams passed. But see problem 1: Captions were missing"));
  CHECK(contains(text, "2. Warning: One packet was lost on one leg."));
  CHECK(contains(text, "\n239.1.40.1, 239.2.40.1  pass"));
}

TEST_CASE(
    "with 200 streams and many problems the short report fits on two screens and shows the bad streams") {
  Setup setup{Capture{}};
  for (int device = 1; device <= 200; ++device) {
    const FlowKey flow =
        flow_of(fmt::format("192.0.2.{}:50040", device), fmt::format("239.1.40.{}:50040", device));
    Capture packets =
        AncSender{.format = "1080p25", .flow = flow, .ssrc = static_cast<std::uint32_t>(device)}.packets();
    if (device > 196) packets[5].anc[0].words.back() ^= 1;
    if (device > 192 && device <= 196) packets[5].marker = false;
    if (device > 188 && device <= 192) packets[5].time += 3'000'000;
    if (device > 184 && device <= 188) packets.erase(packets.begin() + 5);
    merge(setup.packets, packets);
  }
  setup.options["clock"] = "tai";
  const std::string text = short_report_of(setup);
  CHECK(lines_in(text) <= 80);
  CHECK(contains(text, "\n239.1.40.200  fail"));
  CHECK_FALSE(contains(text, "\n239.1.40.1 "));
  CHECK(contains(text, "And 188 more streams, which passed."));
  CHECK(contains(text, "\nFAIL  12 streams failed; 188 streams passed."));
}

TEST_CASE("text from an SDP cannot reach the terminal as an escape code through a problem") {
  Setup setup;
  setup.sdp = AncSender{}.sdp("exactframerate=25; SSN=\x1B[2J");
  const std::string text = short_report_of(setup);
  CHECK(contains(text, "Look at: the SDP"));
  CHECK_FALSE(contains(text, "\x1B"));
}
