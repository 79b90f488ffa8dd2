// The packets of a stream against its SDP. Where several versions are in force, a packet need fit only one.
#pragma once

#include <bitset>

#include "rules/context/plan.hpp"
#include "rules/intake/ptp_leaders.hpp"
#include "rules/intake/stream_summary.hpp"

namespace ancscope {

class MatchCheck {
 public:
  MatchCheck(const StreamSummary& stream, Findings& findings) : stream_(stream), findings_(findings) {}

  // Those in force from now on.
  void describe(const Descriptions& versions);
  // The packets from this frame on have another rate than the version in force.
  void note_wrong_rate(PacketNumber frame, const Plan& plan, const Description& sdp);
  void add(const Record& record, Items items);
  // `versions` are all that were ever in force.
  void finish(const Descriptions& versions, const std::vector<const Plan*>& plans, const PtpEvidence& ptp,
              StreamResult& result);

 private:
  static constexpr unsigned kAnyStream = 128;

  bool is_listed(std::size_t content);
  void check_source();
  void check_vpid_code(const Plan& plan);
  void check_grandmaster(const PtpEvidence& ptp, StreamResult& result);

  const StreamSummary& stream_;
  Findings& findings_;
  Descriptions versions_;
  std::bitset<128> payload_types_ = std::bitset<128>().set();
  // Every version of the SDP lists types.
  bool lists_content_ = false;
  std::vector<bool> listed_;
  unsigned most_streams_ = kAnyStream;
  // The first packet that proposes an exact line or data stream.
  PacketNumber first_exact_ = 0;
  const Description* wrong_rate_ = nullptr;
};

}  // namespace ancscope
