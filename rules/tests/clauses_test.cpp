// The conformance statement.
#include "rules/clauses.hpp"

#include <set>

#include "core/text.hpp"
#include "rules/tests/company.hpp"
#include "rules/verdict/clause_table.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

struct Stated {
  explicit Stated(const Setup& setup, const std::vector<Rule>& ignored = {}) : settings(settings_of(setup)) {
    settings.ignored = ignored;
    Engine engine(settings);
    feed(engine, setup.packets);
    result = engine.finish();
  }

  std::vector<ClauseResult> of(std::size_t stream) const {
    return judge_clauses(result.streams.at(stream), result, settings);
  }

  // The first requirement of a clause that has the rule.
  ClauseResult at(Standard standard, std::string_view number, Rule rule, std::size_t stream = 0) const {
    for (const ClauseResult& each : of(stream)) {
      const Clause& clause = *each.clause;
      if (clause.standard == standard && clause.number == number &&
          std::ranges::count(clause.rules, rule) > 0)
        return each;
    }
    throw std::invalid_argument("no such clause");
  }

  std::string listed(ClauseOutcome outcome, std::size_t stream = 0) const {
    std::vector<std::string> names;
    for (const ClauseResult& each : of(stream)) {
      if (each.outcome == outcome)
        names.push_back(fmt::format("{} {} {}", cut(to_text(each.clause->standard), ':').first,
                                    each.clause->number, to_text(each.clause->level)));
    }
    return join(names, ", ");
  }

  Settings settings;
  Result result;
};

Setup described_in_company(const std::function<void(Setup&)>& spoil = [](Setup&) {}) {
  const AncSender sender{"1080i50", 60};
  Setup setup{sender.packets(), sender.sdp()};
  spoil(setup);
  setup.packets = in_company(setup.packets);
  return setup;
}

void spoil_a_checksum(Setup& setup) { setup[9].anc.front().checksum ^= 1; }

}  // namespace

TEST_CASE("a conforming stream passes its clauses on measured evidence") {
  const Setup setup = described_in_company();
  const Stated stated(setup);
  CHECK(stated.listed(ClauseOutcome::fail).empty());
  // Its rule is off by default.
  CHECK(stated.listed(ClauseOutcome::undecided) == "ST 2110-10 7.8 should");
  std::size_t largest = 0;
  // Less the headers of Ethernet and IPv4.
  for (const Packet& packet : AncSender{"1080i50", 60}.packets())
    largest = std::max(largest, captured_bytes(packet).size() - 34);
  CHECK(stated.at(Standard::st2110_10, "6.3", Rule::net_udp_size).evidence ==
        fmt::format("The largest of 240 packets had {} octets.", largest));
  CHECK(contains(stated.at(Standard::st2110_40, "5.4", Rule::rtp_timestamp_step).evidence, "by 3600 ticks"));
  CHECK(contains(stated.at(Standard::st2110_40, "6.5", Rule::timing_late).evidence, "in a window of 40 ms"));
  CHECK(stated.at(Standard::st2110_40, "6.4", Rule::timing_late).outcome == ClauseOutcome::not_applicable);
  CHECK(stated.at(Standard::st2110_10, "8.3", Rule::sdp_mediaclk).evidence ==
        "The SDP has a=mediaclk:direct=0.");
  // The other sender has no SDP.
  CHECK(stated.at(Standard::st2110_10, "8.3", Rule::sdp_mediaclk, 1).outcome ==
        ClauseOutcome::not_observable);
}

TEST_CASE("the longest wait of an ST 2110-41 stream is measured") {
  Setup setup{FmxSender{300}.packets(), FmxSender{}.sdp()};
  setup.omit(20, 4);
  setup.packets = in_company(setup.packets);
  const Stated stated(setup);
  const ClauseResult alive = stated.at(Standard::st2110_41, "5.1", Rule::fmx_keep_alive);
  CHECK(alive.outcome == ClauseOutcome::pass);
  CHECK(alive.evidence == "The longest wait among 296 packets was 200 ms.");
  CHECK(stated.at(Standard::st2110_41, "7", Rule::fmx_ncm).outcome == ClauseOutcome::pass);
  CHECK(stated.at(Standard::st2110_41, "Annex A", Rule::fmx_segment).outcome ==
        ClauseOutcome::not_applicable);
}

TEST_CASE("no profile turns a broken clause into a pass") {
  Setup setup = described_in_company(spoil_a_checksum);
  const std::string broken = "ST 2110-40 5.2.1 shall, RFC 8331 2.1 shall";
  CHECK(Stated(setup).listed(ClauseOutcome::fail) == broken);
  CHECK(Stated(setup).listed(ClauseOutcome::fail, 1).empty());
  CHECK(Stated(setup, {Rule::anc_checksum}).listed(ClauseOutcome::undecided) ==
        broken + ", ST 2110-10 7.8 should");
  const std::pair<std::string, std::string> profiles[] = {
      {R"("rules": {"anc.checksum": "info"})", "lowers this to information"},
      {R"("waivers": [{"rule": "anc.checksum", "reason": "known"}])", "waives this (known)"}};
  for (const auto& [profile, remark] : profiles) {
    setup.profile = R"({"schema": 1, "name": "mild", )" + profile + "}";
    const Stated stated(setup);
    CHECK(stated.result.verdict == Verdict::pass);
    CHECK(stated.listed(ClauseOutcome::fail) == broken);
    CHECK(contains(stated.at(Standard::rfc8331, "2.1", Rule::anc_checksum).evidence, remark));
  }
}

TEST_CASE("a broken should is told from a broken shall") {
  const Stated stated(described_in_company(
      [](Setup& setup) { setup.sdp = replaced(setup.sdp, "a=source-filter", "a=x-filter"); }));
  CHECK(stated.result.verdict == Verdict::pass);
  CHECK(stated.listed(ClauseOutcome::fail) == "ST 2110-10 8.4 should");
}

TEST_CASE("a declared transmission delay passes though its rule is off") {
  const Stated stated(described_in_company([](Setup& setup) {
    setup.sdp = replaced(setup.sdp, "VPID_Code", "TSMODE=NEW; TSDELAY=200; VPID_Code");
  }));
  CHECK(stated.listed(ClauseOutcome::undecided).empty());
  CHECK(stated.at(Standard::st2110_10, "7.8", Rule::sdp_tsdelay).evidence ==
        "The SDP has TSMODE=NEW and TSDELAY=200.");
}

TEST_CASE("without a clock the clauses about time are undecided") {
  Setup setup{AncSender{"1080i50", 60}.packets()};
  skew_clock(setup.packets, 1'234'567'000'000);
  CHECK(Stated(setup).listed(ClauseOutcome::undecided) ==
        "ST 2110-40 5.3 shall, ST 2110-40 6.5 shall, ST 2110-10 7.3 shall, ST 2110-10 7.6.3 should");
}

TEST_CASE("what two legs share counts for both") {
  const AncSender red{"1080i50", 60};
  const AncSender blue{"1080i50", 60, kBlue};
  Setup setup{red.packets(), replaced(dup_sdp(red, blue), "t=0 0", "t=0")};
  Capture other = blue.packets();
  other[30].anc.front() = make_anc(0x41, 0x05, Buffer(8, 0), other[30].anc.front().line);
  merge(setup.packets, other);
  setup.packets = in_company(setup.packets);
  const Stated stated(setup);
  for (const std::size_t leg : {0U, 1U}) {
    CHECK(stated.at(Standard::st2110_10, "6.2", Rule::dup_mismatch, leg).outcome == ClauseOutcome::fail);
    CHECK(stated.at(Standard::st2110_10, "8.1", Rule::sdp_syntax, leg).outcome == ClauseOutcome::fail);
  }
}

TEST_CASE("in every scenario the clauses agree with the findings") {
  for (const Scenario& scenario : all_scenarios()) {
    INFO(scenario.rule << ": " << scenario.name);
    const Stated stated(scenario.setup());
    std::set<Rule> failing;
    bool breaks_a_shall = false;
    for (std::size_t i = 0; i < stated.result.streams.size(); ++i) {
      const StreamResult& stream = stated.result.streams[i];
      for (const ClauseResult& each : stated.of(i)) {
        const std::vector<Rule>& rules = each.clause->rules;
        const auto is_in_question = [&](Rule rule) {
          return std::ranges::count(stream.findings, rule, &Finding::rule) > 0 ||
                 !reason_for(stream, rule).empty();
        };
        if (!each.evidence.ends_with('.') || (each.outcome == ClauseOutcome::pass &&
                                              (rules.empty() || std::ranges::any_of(rules, is_in_question))))
          FAIL_CHECK(each.clause->title << ": " << each.evidence);
        if (each.outcome != ClauseOutcome::fail) continue;
        failing.insert(rules.begin(), rules.end());
        breaks_a_shall |= each.clause->level == Obligation::shall;
      }
    }
    if (stated.settings.profile.name == "default" && breaks_a_shall)
      CHECK(stated.result.verdict == Verdict::fail);
    for (const Finding& finding : all_findings(stated.result)) {
      // These are about what the user asked for, and not about a clause.
      const bool is_of_user =
          info(finding.rule).family == Family::expect || finding.rule == Rule::match_stream_missing ||
          (finding.rule == Rule::match_frame_rate && stated.settings.video_format != nullptr);
      INFO(info(finding.rule).id);
      if (finding.severity == Severity::error && info(finding.rule).severity == Severity::error &&
          !is_of_user)
        CHECK(failing.contains(finding.rule));
    }
  }
}

TEST_CASE("the page of coverage and the table of clauses agree") {
  // The text of the page's rows, by standard and clause.
  std::map<std::pair<std::string, std::string>, std::string> page;
  const std::string text = contents_of(source_file("docs/conformance.md"));
  std::string standard;
  for (std::string_view line : split(text, '\n')) {
    if (consume(line, "## ")) standard = consume(line, "SMPTE ") || line.starts_with("RFC") ? line : "";
    if (standard.empty() || !line.starts_with("| ") || line.starts_with("| Clause")) continue;
    for (const std::string_view number : split(split(line, '|').at(1), ','))
      page[{standard, std::string(trim(number))}] += line;
  }
  std::set<std::pair<std::string, std::string>> in_table;
  for (const ClauseRow& row : clause_table()) {
    const Clause& clause = row.clause;
    const auto key = *in_table.emplace(to_text(clause.standard), clause.number).first;
    INFO(key.first << " " << key.second);
    REQUIRE(page.contains(key));
    CHECK(clause.rules.empty() == row.otherwise.has_value());
    CHECK((clause.rules.empty() || row.measure != nullptr || !row.quotes.empty()));
    for (const std::vector<Rule>* rules : {&clause.rules, &clause.hints}) {
      for (const Rule rule : *rules) {
        INFO(info(rule).id);
        CHECK(contains(page[key], fmt::format("`{}`", info(rule).id)));
      }
    }
  }
  std::vector<std::string> left_out;
  for (const auto& [key, rows] : page) {
    if (!in_table.contains(key))
      left_out.push_back(std::string(cut(key.first, ':').first) + " " + key.second);
  }
  // They say how to read the document, define terms, or bind audio or the registry.
  CHECK(join(left_out, ", ") ==
        "ST 2110-10 2, ST 2110-10 7.7.1, ST 2110-10 7.7.2, ST 2110-10 7.7.3, ST 2110-10 7.7.4, ST 2110-10 "
        "7.7.5, "
        "ST 2110-40 2, ST 2110-40 6.2.1, ST 2110-40 6.2.2, ST 2110-41 2, ST 2110-41 8.1, ST 2110-41 8.2, "
        "ST 2110-41 8.3, ST 2110-41 8.4");
}

TEST_CASE("a clause is not failed for what the path may have done and does not pass on nothing") {
  Setup setup;
  setup[6].anc[0].words.back() ^= 1;
  CHECK(Stated(setup).at(Standard::rfc8331, "2.1", Rule::anc_checksum).outcome == ClauseOutcome::fail);
  setup[6].udp_checksum = 1;
  CHECK(Stated(setup).at(Standard::rfc8331, "2.1", Rule::anc_checksum).outcome == ClauseOutcome::undecided);
  Setup empty;
  empty.each([](Packet& packet) { packet.anc.clear(); });
  CHECK(Stated(empty).at(Standard::rfc8331, "2.1", Rule::anc_checksum).outcome ==
        ClauseOutcome::not_applicable);
}
