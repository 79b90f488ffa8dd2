// Finds the spells in which a sender goes on sending frames while its RTP timestamp stands still. It is fed
// one sender's packets in sequence order.
//
// A spell is known only once it has lasted, and by then its first frames look like faults of the marker and
// of the order. So the first replay only notes where each spell began, and the second knows that from its
// start.
#pragma once

#include <vector>

#include "rules/context/plan.hpp"
#include "rules/intake/journal.hpp"
#include "rules/verdict/tally.hpp"

namespace ancscope {

class StuckCheck {
 public:
  enum class Timestamp : std::uint8_t {
    own,
    // It is that of an earlier frame or field, and this packet starts a new one or goes on with it.
    stale_in_new_unit,
    stale
  };

  // `known` is as Hindsight::stuck_from.
  StuckCheck(const std::vector<PacketNumber>& known, Findings& findings)
      : known_(known), findings_(findings) {}

  // The next packet is not compared with the last.
  void restart() { run_ = {}; }

  Timestamp add(const Record& record, Items items, const Plan& plan) {
    Timestamp timestamp = Timestamp::own;
    if (run_.first_frame == 0 || record.timestamp != run_.timestamp) {
      run_ = {record.frame, record.timestamp, record.arrival, record.arrival};
    } else if (record.arrival - run_.unit_time >= kLeastBetweenUnits && starts_unit(record, items, plan)) {
      timestamp = repeat(record, plan);
    } else if (run_.stuck) {
      timestamp = Timestamp::stale;
    }
    run_.marker = record.marker;
    if (!items.empty()) run_.location = items.back().location;
    return timestamp;
  }

  // The first packet with the timestamp of each spell.
  const std::vector<PacketNumber>& found() const { return found_; }

 private:
  // Half a frame at 120 frames/s. Packets that are closer belong together, whatever their markers say.
  static constexpr Duration kLeastBetweenUnits = 4ms;

  // The packets in a row that have one timestamp.
  struct Run {
    PacketNumber first_frame = 0;
    std::uint32_t timestamp = 0;
    // When its first packet came, and the first of its latest frame or field.
    CaptureTime first_time;
    CaptureTime unit_time;
    // The frames or fields after the first.
    std::uint64_t repeats = 0;
    bool stuck = false;
    // Of the packet before, and of the last ANC packet.
    bool marker = false;
    Location location{};
  };

  bool starts_unit(const Record& record, Items items, const Plan& plan) const;
  Timestamp repeat(const Record& record, const Plan& plan);

  const std::vector<PacketNumber>& known_;
  Findings& findings_;
  Run run_;
  std::vector<PacketNumber> found_;
};

}  // namespace ancscope
