// Which problems of a result a packet belongs to. Nothing here calls epan.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "rules/observer.hpp"
#include "rules/result.hpp"

namespace ancscope::plugin {

class ProblemMarks {
 public:
  ProblemMarks() = default;
  explicit ProblemMarks(const Result& result);

  // Problems are given by their place in Result::problems.
  // The one that explains a finding on a packet, which may be of no stream.
  std::optional<std::size_t> of_finding(Rule rule, std::optional<StreamId> stream, PacketNumber packet) const;
  // By packet: those that break no rule, where each of their incidents begins and ends.
  const std::multimap<PacketNumber, std::size_t>& incidents() const { return incidents_; }

 private:
  struct Explained {
    // Nothing for a finding about the capture as a whole.
    std::optional<StreamId> stream;
    // The legs of that stream, whose packets may have the findings of the pair.
    std::vector<StreamId> legs;
    std::vector<PacketNumber> examples;
    // Information may be in no problem.
    std::optional<std::size_t> problem;
  };

  std::map<Rule, std::vector<Explained>> findings_;
  std::multimap<PacketNumber, std::size_t> incidents_;
};

}  // namespace ancscope::plugin
