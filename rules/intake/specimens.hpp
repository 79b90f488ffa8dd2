// Copies of the packet with which each stream first broke each rule. The capture is read once, so a report
// can show only what was kept as it went by.
#pragma once

#include <map>

#include "rules/exhibit.hpp"
#include "rules/verdict/tally.hpp"

namespace ancscope {

class Specimens {
 public:
  // In bytes. Past this, no more are kept.
  static constexpr std::size_t kRoom = std::size_t{8} << 20;

  // Keeps the packet, which has just been checked, for each rule of `findings` that it is the first to break.
  // `message` is the one that it completes, or null.
  void offer(const StreamPacket& packet, const Findings& findings, const WholeMessage* message);
  // Null if that packet was not kept for the rule.
  const Specimen* find(StreamId stream, Rule rule, PacketNumber frame) const;

 private:
  std::map<std::pair<StreamId, Rule>, Specimen> kept_;
  std::size_t used_ = 0;
};

}  // namespace ancscope
