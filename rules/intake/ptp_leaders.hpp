// Sorts PTP messages by capture point and domain and, where two leaders send at once, by leader.
#pragma once

#include <map>

#include "rules/host/witnesses.hpp"
#include "rules/intake/ptp_evidence.hpp"

namespace ancscope {

struct PtpKey {
  PointId point = 0;
  int domain = 0;
  // 0 for the first leader and those that succeed it, which are one clock. Otherwise it tells a rival.
  std::uint64_t rival = 0;

  auto operator<=>(const PtpKey&) const = default;
};

using PtpEvidence = std::map<PtpKey, PtpDomain>;

class PtpLeaders {
 public:
  // Of all capture points together.
  static constexpr std::size_t kMost = 1024;

  PtpLeaders(PtpEvidence& evidence, Witnesses& witnesses) : evidence_(evidence), witnesses_(witnesses) {}

  // For the packet that `point` has just been given. False if the limit kept it from being used.
  bool add(const PtpMessage& message, const CapturePoint& point, std::uint32_t vlan) {
    return hear(message, point.last(), &point, vlan);
  }
  // The same for a message from outside the part that is judged.
  bool overhear(const PtpMessage& message, const Stamp& stamp, std::uint32_t vlan) {
    return hear(message, stamp, nullptr, vlan);
  }

 private:
  struct Reign {
    std::uint64_t leader = 0;
    // Of its last Sync.
    CaptureTime last;
    Duration interval = 2s;
    // Others that have sent Sync. One becomes a rival if the leader sends another after it.
    std::map<std::uint64_t, PtpDomain> challengers;
  };

  bool hear(const PtpMessage& message, const Stamp& stamp, const CapturePoint* point, std::uint32_t vlan);
  PtpDomain* hear_sync(Reign& reign, PtpKey key, CaptureTime time);

  PtpEvidence& evidence_;
  Witnesses& witnesses_;
  std::map<PtpKey, Reign> reigns_;
};

}  // namespace ancscope
