// Each problem of `ancscope check` is on its packets, and leads the statistics.
#include <fmt/format.h>

#include "analyzer/tests/reports.hpp"
#include "plugin/tests/batches.hpp"
#include "plugin/tests/tshark.hpp"
#include "testdata/video.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// A packet, as tshark shows it without the help of any problem.
struct Shown {
  std::string destination;
  std::set<std::string> rules;
};

std::map<unsigned, Shown> packets_with_findings(const std::vector<Row>& rows) {
  std::map<unsigned, Shown> packets;
  for (const Row& row : rows) {
    const auto last = [](std::string_view values) { return split(values, ',').back(); };
    Shown& shown = packets[static_cast<unsigned>(std::stoul(row.at(0)))];
    if (!row.at(2).empty()) {
      shown.destination = row.at(4).empty() ? fmt::format("{}:{}", last(row.at(3)), last(row.at(5)))
                                            : fmt::format("[{}]:{}", last(row.at(4)), last(row.at(5)));
    }
    for (const std::string_view rule : split(row.at(1), ',')) shown.rules.emplace(rule);
  }
  return packets;
}

bool lists(const Json& array, const std::string& value) { return std::ranges::count(array, Json(value)) > 0; }

std::set<unsigned> packets_of(const Json& problem, const Json& problems,
                              const std::map<unsigned, Shown>& packets) {
  std::set<unsigned> own;
  if (problem.at("rules").empty()) {
    for (const Json& incident : problem.at("incidents"))
      own.insert({incident.at("first_frame").get<unsigned>(), incident.at("last_frame").get<unsigned>()});
    return own;
  }
  for (const auto& [number, shown] : packets) {
    for (const std::string& rule : shown.rules) {
      const auto has_rule = [&](const Json& each) { return lists(each.at("rules"), rule); };
      const bool anywhere = shown.destination.empty() || problem.at("streams").empty();
      if (has_rule(problem) && (lists(problem.at("streams"), shown.destination) ||
                                (anywhere && std::ranges::count_if(problems, has_rule) == 1)))
        own.insert(number);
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
  REQUIRE(outcome.err == "");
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
std::size_t check_filters(const Tshark& tshark, const std::map<std::string, std::string>& options) {
  const Json problems = with_json(check_arguments(options)).report.at("problems");
  if (problems.empty()) return 0;
  Command arguments = {"-2"};
  for (const auto& [name, value] : options) {
    if (name != "capture")
      arguments.insert(arguments.end(), {"-o", fmt::format("ancscope.{}:{}", name, value)});
  }
  Command with_findings = arguments;
  with_findings.insert(with_findings.end(), {"-Y", "ancscope.rule"});
  const auto packets = packets_with_findings(
      tshark.fields(options.at("capture"),
                    {"frame.number", "ancscope.rule", "ancscope.stream", "ip.dst", "ipv6.dst", "udp.dstport"},
                    with_findings));

  std::vector<std::string> filters;
  std::vector<std::size_t> expected;
  for (const Json& problem : problems) {
    INFO(problem.dump().substr(0, 600));
    const std::set<unsigned> own = packets_of(problem, problems, packets);
    const std::string filter = problem.value("filter", Json()).is_string() ? problem.at("filter") : "";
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
    checked += check_filters(tshark, write_batch(batch, tshark.folder()));
  }
  CHECK(checked > 100);
}

TEST_CASE("the filters of problems hold in the demo and beside video") {
  const Tshark tshark;
  CHECK(check_filters(tshark, {{"capture", source_file("testdata/demo/demo.pcap")}}) >= 2);
  Setup setup;
  setup[3].anc[0].checksum ^= 1;
  setup[7].time += 2'000'000;
  merge(setup.packets, VideoSender{}.packets());
  CHECK(check_filters(tshark, write_setup(setup, tshark.folder())) >= 2);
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
  CHECK(contains(opening, "When (UTC) 07:59:27.1"));
}
