// `ancscope check` and tshark must say the same of the same capture.
#include <fmt/format.h>

#include "analyzer/tests/reports.hpp"
#include "plugin/tests/batches.hpp"
#include "plugin/tests/tshark.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

using Options = std::map<std::string, std::string>;

struct Said {
  std::multiset<std::uint64_t> frames;
  std::uint64_t count = 0;
};

// By rule. A report gives only the first few frames.
std::map<std::string, Said> said_by_analyzer(const Options& options) {
  std::map<std::string, Said> said;
  for (const Json& finding : findings_in(with_json(check_arguments(options)).report)) {
    for (const Json& example : finding.at("examples")) {
      if (example.contains("frame"))
        said[finding.at("rule")].frames.insert(example.at("frame").get<unsigned>());
    }
    if (said.contains(finding.at("rule")))
      said[finding.at("rule")].count += finding.at("count").get<unsigned>();
  }
  return said;
}

Command preferences_for(const Options& options, Command arguments) {
  for (const auto& [name, value] : options) {
    if (name != "capture")
      arguments.insert(arguments.end(), {"-o", fmt::format("ancscope.{}:{}", name, value)});
  }
  return arguments;
}

class Comparison {
 public:
  Comparison() {
    // Undecided packets, events and the problems that have no finding break no rule, and have tests of their
    // own.
    for (const std::string& name : tshark_.registered()) {
      if (name.starts_with("ancscope.expert.") && name != "ancscope.expert.undecided" &&
          name != "ancscope.expert.problem" && !name.starts_with("ancscope.expert.event."))
        columns_.push_back(name);
    }
    unseen_.insert(columns_.begin() + 2, columns_.end());
  }

  const Folder& folder() const { return tshark_.folder(); }
  const std::set<std::string>& unseen_experts() const { return unseen_; }

  void two_passes_agree(const Options& options) {
    const auto ours = said_by_analyzer(options);
    auto theirs = said_by_tshark(options, {"-2"});
    for (const auto& [rule, said] : ours) {
      INFO(rule);
      const auto& frames = theirs[rule];
      CHECK(std::ranges::includes(frames, said.frames));
      // These mark one frame for a run of missing packets, or for all the packets of a stream.
      const std::set<std::string> counts_many = {"rtp.loss",        "dup.loss",     "anc.keep-alive",
                                                 "net.multiplexed", "match.source", "capture.stall",
                                                 "cea608.unseen",   "cea708.unseen"};
      CHECK((counts_many.contains(rule) ? frames.size() <= said.count : frames.size() == said.count));
      theirs.erase(rule);
    }
    CHECK((theirs.empty() ? "" : theirs.begin()->first).empty());
  }

  // Returns how many findings it has.
  std::size_t one_pass_adds_no_error(const Options& options) {
    const auto ours = said_by_analyzer(options);
    std::size_t findings = 0;
    for (const auto& [rule, frames] : said_by_tshark(options, {})) {
      INFO(rule);
      // A packet is missing until it turns up, and the warning says "so far".
      if (rule == "rtp.loss") continue;
      CHECK(frames.size() <= (ours.contains(rule) ? ours.at(rule).count : 0));
      findings += frames.size();
    }
    return findings;
  }

 private:
  std::map<std::string, std::multiset<std::uint64_t>> said_by_tshark(const Options& options,
                                                                     Command arguments) {
    std::map<std::string, std::multiset<std::uint64_t>> said;
    for (const Row& row :
         tshark_.fields(options.at("capture"), columns_, preferences_for(options, std::move(arguments)))) {
      if (row.at(1).empty()) continue;
      for (const std::string_view rule : split(row[1], ','))
        said[std::string(rule)].insert(std::stoul(row[0]));
      for (std::size_t i = 2; i < row.size(); ++i) {
        if (!row[i].empty()) unseen_.erase(columns_[i]);
      }
    }
    return said;
  }

  Tshark tshark_;
  std::vector<std::string> columns_ = {"frame.number", "ancscope.rule"};
  std::set<std::string> unseen_;
};

// A finding about SDP has a frame only if the SDP is announced.
Scenarios with_frames(Scenarios scenarios) {
  for (Scenario& scenario : scenarios) {
    if (!scenario.rule.starts_with("sdp.")) continue;
    scenario.arrange = [arrange = scenario.arrange](Setup& setup) {
      arrange(setup);
      if (setup.sdp.empty()) return;
      setup.packets.insert(setup.packets.begin(),
                           sap_announcement(std::exchange(setup.sdp, {}), setup.packets.front().time));
    };
  }
  return scenarios;
}

}  // namespace

TEST_CASE("two passes agree with the analyzer on every scenario and show every expert item") {
  Comparison comparison;
  for (const Batch& batch : in_batches(with_frames(all_scenarios()))) {
    INFO(batch.names.substr(0, 200));
    comparison.two_passes_agree(write_batch(batch, comparison.folder()));
  }
  Setup regraded;
  regraded[3].anc[0].checksum ^= 1;
  regraded[5].time += 2'000'000;
  regraded.lose(9);
  regraded.profile = R"({"rules": {"anc.checksum": "info", "timing.late": "warning", "rtp.loss": "error"}})";
  comparison.two_passes_agree(write_setup(regraded, comparison.folder()));
  CAPTURE(comparison.unseen_experts());
  CHECK(comparison.unseen_experts().empty());
}

TEST_CASE("a single pass raises no false error") {
  Comparison comparison;
  std::size_t findings = 0;
  for (const Batch& batch : in_batches(with_frames(all_scenarios()))) {
    INFO(batch.names.substr(0, 200));
    findings += comparison.one_pass_adds_no_error(write_batch(batch, comparison.folder()));
  }
  CHECK(findings > 100);
}

TEST_CASE("tshark agrees with the analyzer on every public capture") {
  Comparison comparison;
  for (const std::string folder : {"st2110-40", "st2110-41", "not-ours", "ptp"}) {
    const auto path = corpus("captures/" + folder);
    if (!path) return;
    for (const std::string& capture : files_in(*path)) {
      INFO(capture);
      comparison.two_passes_agree({{"capture", capture}});
      comparison.one_pass_adds_no_error({{"capture", capture}});
    }
  }
}
