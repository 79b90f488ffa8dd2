// Events and whole captions on their packets.
#include <fmt/format.h>

#include "analyzer/tests/reports.hpp"
#include "plugin/tests/tshark.hpp"
#include "synth/payloads.hpp"
#include "synth/video.hpp"
#include "testdata/captions.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

const Command kAllOccurrences = {"-E", "aggregator=~", "-Y", "ancscope.event"};

// The packet, kind and text of each event.
template <class Input>
std::multiset<Row> events_by_tshark(const Tshark& tshark, const Input& capture, bool two_passes) {
  Command arguments = kAllOccurrences;
  if (two_passes) arguments.emplace_back("-2");
  std::multiset<Row> events;
  for (const Row& row :
       tshark.fields(capture, {"frame.number", "ancscope.event", "ancscope.event.text"}, arguments)) {
    const auto kinds = split(row.at(1), '~'), texts = split(row.at(2), '~');
    for (std::size_t i = 0; i < kinds.size(); ++i)
      events.insert({row[0], std::string(kinds[i]), std::string(texts.at(i))});
  }
  return events;
}

std::multiset<Row> events_by_analyzer(const std::string& capture) {
  std::multiset<Row> events;
  const Json report = with_json({"check", capture}).report;
  for (const Json& stream : report.at("streams")) {
    for (const Json& event : stream.at("events"))
      events.insert({event.at("frame").dump(), event.at("kind"), event.at("text")});
  }
  return events;
}

std::vector<Row> captions_of(const Capture& capture) {
  return Tshark().fields(capture, {"frame.number", "ancscope.caption.channel", "ancscope.caption"},
                         {"-2", "-Y", "ancscope.caption"});
}

// The packet that has the CDP of this frame of CaptionScripts.
std::string cdp_of(int frame) { return std::to_string(2 * frame + 2); }

}  // namespace

TEST_CASE("every event of the analyzer is on its packet and has an expert item") {
  const Tshark tshark;
  // Each of these has a change of its own kind, and the last stops long before the others.
  Capture changes = carrying(0x41, 0x05, {afd(8), afd(8), afd(8), afd(8), afd(9), afd(9)});
  Capture vpids = carrying(0x41, 0x01, {{0x85, 0x05, 0, 1}, {0x85, 0x05, 0, 1}, {0x85, 0x05, 0x80, 1}});
  for (Packet& packet : vpids) packet.flow = kBlue;
  merge(changes, vpids);
  std::vector<std::string> captures = {source_file("testdata/demo/demo.pcap"),
                                       tshark.folder().write("changes.pcap", as_pcap(changes))};
  for (const char* rule : {"rtp.stopped", "timecode.jump"}) {
    const Scenarios& scenarios = all_scenarios();
    const auto found = std::ranges::find(scenarios, rule, &Scenario::rule);
    REQUIRE(found != scenarios.end());
    captures.push_back(tshark.folder().write(rule, as_pcap(found->setup().packets)));
  }
  std::set<std::string> seen;
  const std::vector<std::string> kinds = {"scte104",  "vpid",   "afd",    "captions",
                                          "timecode", "stream", "routine"};
  std::vector<std::string> experts;
  experts.reserve(kinds.size());
  for (const std::string& kind : kinds) experts.push_back("ancscope.expert.event." + kind);
  for (const std::string& capture : captures) {
    INFO(capture);
    CHECK(events_by_tshark(tshark, capture, true) == events_by_analyzer(capture));
    for (const Row& row : tshark.fields(capture, experts, {"-2", "-Y", "ancscope.event"})) {
      for (std::size_t i = 0; i < kinds.size(); ++i) {
        if (!row.at(i).empty()) seen.insert(kinds[i]);
      }
    }
  }
  CHECK(seen == std::set(kinds.begin(), kinds.end()));
}

TEST_CASE("a single pass shows an event at once or names the packet that it has passed") {
  const Tshark tshark;
  const std::string demo = source_file("testdata/demo/demo.pcap");
  const auto all = events_by_analyzer(demo);
  const auto at_once = events_by_tshark(tshark, demo, false);
  CHECK(std::ranges::includes(all, at_once));
  CHECK(std::ranges::count(at_once, "scte104", [](const Row& row) { return row[1]; }) == 2);
  const auto stop = std::ranges::find_if(all, [](const Row& row) { return contains(row[2], "stops"); });
  REQUIRE(stop != all.end());
  const std::string belated = fmt::format("{} (packet {})", stop->at(2), stop->at(0));
  CHECK(contains(tshark.read(demo, {}).out, belated));
  CHECK_FALSE(contains(tshark.read(demo, {"-2"}).out, belated));
}

TEST_CASE("a pop-on caption is on the packet that shows it") {
  // The commands are sent twice, so End of Caption is the 13th pair.
  const CaptionScripts scripts{.field1 = {{10, "{1420}{1440}KITE{1460}FLYING!!{142F}"}},
                               .service1 = {{10, "98 00 46 00 01 1F 09 'KITE' 0D 'FLYING'"}, {30, "89 01"}}};
  CHECK(captions_of(scripts.packets()) ==
        std::vector<Row>{{cdp_of(22), "cc1", "KITE / FLYING!!"}, {cdp_of(30), "service1", "KITE / FLYING"}});
}

TEST_CASE("each roll-up row is told once where it ends") {
  const CaptionScripts line21{
      .field1 = {{0, "{1425}{142D}{1470}NO"}, {20, "{1425}{142D}{1470}NO"}, {40, "{1425}{142D}{1470}LAST"}}};
  CHECK(captions_of(line21.packets()) ==
        std::vector<Row>{{cdp_of(22), "cc1", "NO"}, {cdp_of(42), "cc1", "NO"}, {cdp_of(47), "cc1", "LAST"}});
  // The window is defined again in the middle of a row, as encoders do.
  const std::string window = "98 20 46 00 01 1F 21 ";
  const CaptionScripts dtvcc{
      .service1 = {{2, window + "'ON'"}, {4, window + "'E'"}, {9, "0D 'TWO'"}, {20, "8C 01"}}};
  CHECK(captions_of(dtvcc.packets()) == std::vector<Row>{{cdp_of(9), "service1", "ONE / TWO"}});
}

TEST_CASE("paint-on captions and text services are told by the row") {
  const CaptionScripts scripts{.field1 = {{0, "{1429}{1440}UP{1460}DOWN"}, {30, "{142C}"}},
                               .field2 = {{40, "{152A}NEWS{152D}"}}};
  CHECK(captions_of(scripts.packets()) ==
        std::vector<Row>{{cdp_of(4), "cc1", "UP"}, {cdp_of(8), "cc1", "DOWN"}, {cdp_of(44), "t3", "NEWS"}});
}

TEST_CASE("a caption that is never shown is not told") {
  const CaptionScripts scripts{.field1 = {{0, "{1420}{1440}HIDDEN{142E}{1440}SEEN{142F}"}}};
  const auto rows = captions_of(scripts.packets());
  REQUIRE(rows.size() == 1);
  CHECK(rows[0][2] == "SEEN");
}

TEST_CASE("a subtitle is on the packet with its last row and is not told again") {
  const auto page = [](unsigned counter) {
    return op47_packet(counter, {teletext_header(0x888, true, true), teletext_row(8, 22, "\x0B\x0BHello")});
  };
  const Capture capture =
      carrying(0x43, 0x02, {page(0), page(1), page(2), op47_packet(3, {teletext_header(0x8FF)})});
  CHECK(captions_of(capture) == std::vector<Row>{{"2", "page888", "Hello"}});
}

TEST_CASE("captions are whole when their packets are out of order beside video") {
  Capture capture = CaptionScripts{.field1 = {{10, "{1420}{1440}IN GOOD ORDER!{142F}"}}}.packets();
  std::swap(capture[31], capture[33]);
  std::swap(capture[31].time, capture[33].time);
  merge(capture, VideoSender{}.packets());
  const auto rows = captions_of(capture);
  REQUIRE(rows.size() == 1);
  CHECK(rows[0][2] == "IN GOOD ORDER!");
}

TEST_CASE("a single pass tells a caption that waited for its packets to be put in order") {
  const Capture capture = CaptionScripts{.field1 = {{4, "{1420}{1440}HI{142F}"}}}.packets();
  CHECK(contains(Tshark().read(capture, {}).out, "CC1 \"HI\" (packet " + cdp_of(9) + ")"));
}

TEST_CASE("a single pass tells a paint-on caption that nothing ends") {
  const CaptionScripts scripts{.service1 = {{20, "98 20 46 00 01 1F 09 'STAYS'"}}};
  CHECK(
      contains(Tshark().read(scripts.packets(), {}).out, "service 1 \"STAYS\" (packet " + cdp_of(20) + ")"));
}
