// What SCTE 104 messages ask for and when, and whether an injector can do it.
#pragma once

#include "core/payloads/scte104_message.hpp"

namespace ancscope {

// That of its first operation which has one. `stamp_comes` is false for a VITC stamp that is no legal
// address.
std::optional<SplicePoint> splice_point(const Scte104Message& message, bool stamp_comes);

class TriggerWatcher {
 public:
  struct Carriage {
    // ST 2010 flags it as a duplicate.
    bool duplicate = false;
    // A packet of it, or one between them, was damaged.
    bool in_doubt = false;
    // As Payload::nominal_rate.
    int nominal_rate = 0;
    std::uint32_t timestamp = 0;
  };

  void add(Bytes bytes, const Carriage& carriage, PayloadEvents& events);
  std::string digest() const;
  std::optional<Tracker::Unjudged> unjudged() const;

 private:
  struct Announced {
    Scte104Event event;
    std::uint32_t timestamp = 0;
    unsigned pre_roll_ms = 0;
  };

  void check_pre_roll(const Scte104Operation& operation, std::uint32_t timestamp, Checker& out,
                      const PayloadEvents& events);
  bool check_stamp(TimeAddress stamp, int nominal_rate, Checker& out, const PayloadEvents& events);

  std::uint64_t messages_ = 0;
  FewValues<Scte104Event> seen_;
  std::vector<std::uint8_t> previous_;
  std::uint32_t previous_at_ = 0;
  // The last few splices that were asked for and have not yet come.
  std::vector<Announced> announced_;
  const char* unjudged_ = nullptr;
};

}  // namespace ancscope
