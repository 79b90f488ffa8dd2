// Each problem of `ancscope check` is on its packets, and leads the statistics.
#include <fmt/format.h>

#include "analyzer/tests/reports.hpp"
#include "plugin/tests/batches.hpp"
#include "plugin/tests/tshark.hpp"
#include "reports/problem_phrases.hpp"
#include "synth/video.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// A finding, as tshark shows it without the help of any problem.
struct ShownFinding {
  PacketNumber packet;
  std::string rule;
  std::string stream;
};

std::set<PacketNumber> packets_of(const Problem& problem, const Result& result,
                                  const std::vector<ShownFinding>& shown) {
  std::set<PacketNumber> own;
  if (problem.findings.empty()) {
    for (const Incident& incident : problem.incidents)
      own.insert({incident.first_frame, incident.last_frame});
  }
  for (const FindingPlace& place : problem.findings) {
    const Rule rule = finding_at(place, result).rule;
    // The legs of a pair share one finding of each of these rules.
    const auto is_its_stream = [&](const std::string& id) {
      if (!place.stream) return true;
      const StreamResult& stream = result.streams[*place.stream];
      if (id == std::to_string(stream.id)) return true;
      const bool of_pair = rule == Rule::dup_mismatch || rule == Rule::dup_loss;
      return of_pair && stream.redundancy &&
             std::ranges::any_of(result.streams, [&](const StreamResult& other) {
               return id == std::to_string(other.id) &&
                      std::ranges::count(stream.redundancy->legs, other.flow, &Redundancy::Leg::flow) > 0;
             });
    };
    for (const ShownFinding& finding : shown) {
      if (finding.rule == info(rule).id && is_its_stream(finding.stream)) own.insert(finding.packet);
    }
  }
  return own;
}

// How many packets each filter shows. One run of tshark counts them all.
std::map<std::string, std::size_t> count_packets(const Tshark& tshark, const std::string& capture,
                                                 const std::vector<std::string>& filters, Command arguments) {
  arguments.emplace_back("-q");
  for (const std::string& filter : filters) arguments.insert(arguments.end(), {"-z", "io,phs," + filter});
  const Outcome outcome = tshark.read(capture, arguments);
  REQUIRE(outcome.err.empty());
  std::map<std::string, std::size_t> counts;
  std::size_t* count = nullptr;
  for (const std::string_view line : split(outcome.out, '\n')) {
    if (line.starts_with("Filter: ")) count = &counts[std::string(line.substr(8))];
    // The protocols that are not indented are the outermost.
    if (count != nullptr && contains(line, " frames:") && !line.starts_with(' '))
      *count += std::stoul(std::string(line.substr(line.find(" frames:") + 8)));
  }
  return counts;
}

// Returns how many filters it has checked.
std::size_t check_filters(const Tshark& tshark, const Batch& batch) {
  Settings settings = settings_of(batch.setup);
  for (const std::string& sdp : batch.sdp)
    settings.sdp.push_back({parse_sdp(std::to_string(settings.sdp.size()), as_bytes(sdp)), true});
  Engine engine(settings);
  feed(engine, batch.setup.packets);
  const Result result = engine.finish();
  if (result.problems.empty()) return 0;
  const auto options = write_batch(batch, tshark.folder());
  Command arguments = {"-2"};
  for (const auto& [name, value] : options) {
    if (name != "capture")
      arguments.insert(arguments.end(), {"-o", fmt::format("ancscope.{}:{}", name, value)});
  }
  Command with_findings = arguments;
  with_findings.insert(with_findings.end(), {"-Y", "ancscope.rule"});
  std::vector<ShownFinding> shown;
  for (const Row& row : tshark.fields(options.at("capture"),
                                      {"frame.number", "ancscope.rule", "ancscope.stream"}, with_findings)) {
    for (const std::string_view rule : split(row.at(1), ','))
      shown.push_back({std::stoul(row[0]), std::string(rule), row.at(2)});
  }

  std::vector<std::string> filters;
  std::vector<std::size_t> expected;
  for (const Problem& problem : result.problems) {
    INFO(problem.headline << " " << problem.filter);
    const std::set<PacketNumber> own = packets_of(problem, result, shown);
    const std::string& filter = problem.filter;
    CHECK(filter.empty() == own.empty());
    if (filter.empty() || own.empty()) continue;
    // The filter shows as many packets as the problem has, and as many again when it is limited to those.
    filters.insert(filters.end(),
                   {filter, fmt::format("({}) && frame.number in {{{}}}", filter, fmt::join(own, ","))});
    expected.insert(expected.end(), 2, own.size());
  }
  if (filters.empty()) return 0;
  const auto counts = count_packets(tshark, options.at("capture"), filters, arguments);
  for (std::size_t i = 0; i < filters.size(); ++i) {
    INFO(filters[i].substr(0, 300));
    CHECK(counts.at(filters[i]) == expected[i]);
  }
  return filters.size() / 2;
}

}  // namespace

TEST_CASE("the filter of each problem of each scenario shows its packets and no others") {
  const Tshark tshark;
  std::size_t checked = 0;
  for (const Batch& batch : in_batches(all_scenarios())) {
    INFO(batch.names.substr(0, 200));
    checked += check_filters(tshark, batch);
  }
  CHECK(checked > 100);
}

TEST_CASE("the filters of problems hold beside video") {
  const Tshark tshark;
  Setup setup;
  setup[3].anc[0].checksum ^= 1;
  setup[7].time += 2'000'000;
  merge(setup.packets, VideoSender{}.packets());
  CHECK(check_filters(tshark, {"", setup}) >= 2);
}

TEST_CASE("a problem that breaks no rule is a warning where it begins and ends") {
  const Tshark tshark;
  const std::string demo = source_file("testdata/demo/demo.pcap");
  const Json problem = with_json({"check", demo}).report.at("problems").at(0);
  REQUIRE(problem.at("rules").empty());
  const std::vector<std::string> fields = {"frame.number", "ancscope.problem.headline",
                                           "ancscope.problem.owner"};
  std::vector<Row> expected;
  for (const char* end : {"first_frame", "last_frame"})
    expected.push_back({problem.at("incidents").at(0).at(end).dump(), problem.at("headline"), "content"});
  CHECK(tshark.fields(demo, fields, {"-2", "-Y", "ancscope.expert.problem"}) == expected);
  // It takes the whole capture to name a cause.
  CHECK(tshark.fields(demo, fields, {"-Y", "ancscope.problem"}).empty());
}

TEST_CASE("the Info column tells of each incident once") {
  const auto rows = Tshark().fields(source_file("testdata/demo/demo.pcap"), {"frame.number", "_ws.col.Info"},
                                    {"-2", "-Y", "ancscope.problem"});
  std::vector<Row> told;
  for (const Row& row : rows) {
    if (row.at(1).starts_with("Problem ")) told.push_back({row[0], row[1].substr(0, 9)});
  }
  CHECK(told == std::vector<Row>{{"528", "Problem 2"}, {"1233", "Problem 1"}});
}

TEST_CASE("the statistics begin with the problems") {
  const std::string demo = source_file("testdata/demo/demo.pcap");
  const std::string table = Tshark().read(demo, {"-q", "-z", "ancscope"}).out;
  // Long sentences go on in further rows.
  std::string opening;
  for (const std::string_view line :
       split(std::string_view(table).substr(0, table.find("\nCapture ")), '\n')) {
    for (const std::string_view word : words(line)) opening.append(word).append(" ");
  }
  const Json problems = with_json({"check", demo}).report.at("problems");
  REQUIRE(problems.size() >= 2);
  std::size_t at = 0;
  for (const Json& problem : problems) {
    for (const char* key : {"headline", "evidence", "next_step", "filter"}) {
      INFO(problem.at(key));
      at = opening.find(problem.at(key).get<std::string>(), at);
      REQUIRE(at != std::string::npos);
    }
  }
  CHECK(contains(opening, "Look at the source of the content"));
  CHECK(contains(opening, "When (UTC) 07:59:26.9"));
  CHECK(contains(table, "\n                  Look at"));
}
