// The generated streams that break one rule. The engine judges them.
#include <fmt/format.h>

#include <set>

#include "core/error.hpp"
#include "synth/tests/generated.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

using Repeats = Variation::Repeats;

// The rules that have no fault, and why.
const std::map<std::string_view, std::string_view> kLeftOut = {
    {"capture.*", "They are about the capture rig, and the limits of what the tool keeps."},
    {"expect.*", "They are about what a profile expects."},
    {"payload.too-large", "It is a limit of the tool."},
    {"ptp.outage", "It is off unless a profile names it, so a plain check would not report it."},
    {"sdp.tsdelay", "It is off unless a profile names it, and the plain stream breaks it already."},
    {"sdp.conflict", "It is about two files that are given to the tool, each of which may be right."},
    {"sdp.unread", "It is about a stray file in a folder that is given to the tool."},
};

// Of the rule's findings, in whichever stream has the most.
std::uint64_t count_of(const Result& result, std::string_view id) {
  std::uint64_t most = 0;
  for (const Finding& finding : all_findings(result)) {
    if (info(finding.rule).id == id) most = std::max(most, finding.count);
  }
  return most;
}

std::size_t incidents_of(const Result& result, std::string_view id) {
  std::size_t most = 0;
  for (const Problem& problem : result.problems) {
    if (std::ranges::count(problem.rules, find_rules(id).front()) > 0)
      most = std::max(most, problem.incidents.size());
  }
  return most;
}

// How many it adds or takes away.
std::ptrdiff_t packets_changed(const Variation& fault, bool throughout) {
  return std::abs(std::ssize(generated({}, &fault, throughout).packets) - std::ssize(generated({}).packets));
}

// The stream must break its rule, and no other that is not said to follow.
Result check_fault(const Variation& fault, const Recipe& recipe, bool throughout) {
  Result result = judge(generated(recipe, &fault, throughout));
  INFO(fault.id << (throughout ? " throughout in " : " once in ") << recipe.raster->name << ": "
                << fired(result));
  std::string others;
  for (const Finding& finding : all_findings(result)) {
    const std::string_view id = info(finding.rule).id;
    if (id != fault.id && finding.severity > Severity::info && std::ranges::count(fault.follows, id) == 0)
      others += fmt::format("{}: {} ", id, finding.message);
  }
  CHECK(count_of(result, fault.id) > 0);
  INFO(others);
  CHECK(others.empty());
  return result;
}

// Each in the shortest stream that it allows.
void check_every_fault(Recipe recipe) {
  for (const Variation& fault : faults()) {
    recipe.duration = fault.shortest;
    check_fault(fault, recipe, false);
    if (fault.repeats == Repeats::each_frame) check_fault(fault, recipe, true);
  }
}

}  // namespace

TEST_CASE("every rule has a fault, or a reason for having none") {
  std::multiset<std::string_view> covered, rules;
  for (const Variation& fault : faults()) covered.insert(fault.id);
  for (const auto& [pattern, reason] : kLeftOut) {
    for (const Rule rule : find_rules(pattern)) covered.insert(info(rule).id);
  }
  for (const RuleInfo& rule : catalogue()) rules.insert(rule.id);
  std::vector<std::string_view> amiss;
  std::ranges::set_symmetric_difference(covered, rules, std::back_inserter(amiss));
  CAPTURE(amiss);
  CHECK(amiss.empty());
  CHECK(faults().size() >= 100);
  CHECK(std::ranges::is_sorted(faults(), {}, &Variation::id));
}

TEST_CASE("every fault says what it holds, and what is asked of a receiver") {
  for (const Variation& fault : faults()) {
    INFO(fault.id);
    CHECK(fault.holds.ends_with('.'));
    CHECK(fault.receiver.ends_with('.'));
  }
}

TEST_CASE("a fault is one incident, and throughout it is more") {
  for (const Variation& fault : faults()) {
    INFO(fault.id);
    const Result once = check_fault(fault, {}, false);
    for (const std::string_view id : fault.follows) CHECK(count_of(once, id) > 0);
    if (fault.repeats == Repeats::always) continue;
    CHECK((count_of(once, fault.id) == 1 || incidents_of(once, fault.id) == 1));
    if (fault.repeats == Repeats::never) continue;
    const Result throughout = check_fault(fault, {}, true);
    // These are reported once for each leader, however often they happen.
    if (fault.id == "ptp.follow-up" || fault.id == "ptp.two-leaders") {
      CHECK(packets_changed(fault, true) > packets_changed(fault, false));
    } else {
      CHECK(count_of(throughout, fault.id) > count_of(once, fault.id));
    }
  }
}

TEST_CASE("every fault shows in SD, and in segmented frames") {
  check_every_fault({.raster = &raster_spec(GENERATE("625i50", "1080psf23.98"))});
}

TEST_CASE("every fault shows at high frame rates") {
  check_every_fault({.raster = &raster_spec(GENERATE("720p59.94", "2160p120"))});
}

TEST_CASE("every fault shows in a pair under the low-latency model") {
  check_every_fault({.raster = &raster_spec("1080i50"), .dup = true, .model = 'l'});
}

TEST_CASE("every fault brings the stream, the payload and the PTP that it needs") {
  const bool anc = GENERATE(false, true);
  check_every_fault({.raster = &raster_spec("1080p25"),
                     .anc = anc,
                     .fmx = !anc,
                     .ptp = {},
                     .timecode = {},
                     .afd_code = {},
                     .captions = false});
}

TEST_CASE("every fault shows beside all else that a recipe can have") {
  Recipe recipe{.raster = &raster_spec("1080p29.97"), .fmx = true, .vpid = true};
  recipe.breaks = {{kNanosPerSecond * 2 / 5}};
  check_every_fault(recipe);
}

TEST_CASE("a fault that needs multicast refuses a unicast destination") {
  Recipe recipe;
  recipe.anc_legs[0] = flow_of("192.0.2.10:5004", "192.0.2.20:5004");
  for (const char* id : {"match.rtcp", "net.multicast-mac", "sdp.source-filter", "sdp.unreachable"})
    CHECK_THROWS_AS(Generator(recipe, &variation_named(faults(), id)), InputError);
}
