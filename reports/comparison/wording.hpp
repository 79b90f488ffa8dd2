// The wording that the reports of a comparison share. What comes back may hold text from the input.
#pragma once

#include "reports/comparison/comparison_report.hpp"
#include "reports/problem_phrases.hpp"

namespace ancscope {

// "Before" or "After".
std::string_view side_label(Side side);
// "in.pcap: 300 packets in 10 s, from 07:59:22 UTC on 2027-01-15. Its own verdict is pass."
std::string input_text(const ComparedInput& input, const Settings& settings);
// "in.pcap and out.pcap", or the one capture's name.
std::string inputs_text(const Comparison& comparison);
ProblemWording wording_of(const ComparedProblem& problem, const ComparisonReport& report);
// "07:59:24.8, time code 18:00:03;29, packet 528".
std::string place_text(const CapturePlace& place, const TimeZone& zone);

// "239.1.40.1:5004", or "239.1.40.1:5004 + 239.2.40.1:5004" for two legs.
std::string legs_text(const ComparedStream& stream);
// "239.1.40.1:5004 -> 239.1.40.2:5004".
std::string pair_name(const StreamPair& pair);
// "1080i59.94", or "1080i59.94 -> 720p59.94".
std::string formats_text(const StreamPair& pair);
// "45 missing, 2 new findings", for a row that stands for the whole pair.
std::string pair_summary(const StreamPair& pair);
// Indexes in Comparison::pairs, with the worst first.
std::vector<std::size_t> pairs_by_concern(const Comparison& comparison);

struct PairRemark {
  std::string_view label;
  std::string text;
};

// The findings that are new, worse, fixed or not proved, naming at most `most` of each.
std::vector<PairRemark> finding_remarks(const FindingChanges& changes, std::size_t most);
// Those, the splice points, the margins, and the types that only one side carries.
std::vector<PairRemark> pair_remarks(const StreamPair& pair, std::size_t most);
// The streams that have no partner.
std::vector<PairRemark> unpaired_remarks(const Comparison& comparison, std::size_t most);

}  // namespace ancscope
