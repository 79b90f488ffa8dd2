// The health of PTP at each capture point and in each domain: who leads when, in what state and at what pace.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/net/ptp_metadata.hpp"
#include "rules/host/capture_point.hpp"

namespace ancscope {

// The pace of one type of message from one port.
struct PtpPace {
  void add(const PtpMessage& message, const Stamp& stamp);

  // Each PtpMessage::log_interval that it has stated, and the first message that did.
  std::map<int, PacketNumber> stated;
  // Of the intervals, as the sequence numbers count them: their sum as measured and as stated, in seconds.
  std::uint64_t intervals = 0;
  double measured_sum = 0;
  double stated_sum = 0;
  // Those that are over 30 % from what is stated.
  std::uint64_t strays = 0;
  Stamp last;
  std::uint16_t last_sequence = 0;
};

struct PtpLeaderPort {
  PtpPace syncs;
  PtpPace announces;
  // What its Delay_Resp allows.
  std::optional<std::int8_t> delay_interval;

  // Two-step Syncs that have had time for their Follow_Up, and those that had none.
  std::uint64_t two_step = 0;
  std::uint64_t unfollowed = 0;
  PacketNumber first_unfollowed = 0;
  std::array<std::optional<std::pair<std::uint16_t, PacketNumber>>, 2> awaiting;
  // The numbers of the last few, which need not be in a row.
  std::array<std::optional<std::uint16_t>, 8> follow_ups;
  std::size_t follow_ups_kept = 0;
};

// A time in which one clock leads and announces the same.
struct PtpSpell {
  // What an Announce says.
  struct Claim {
    std::uint64_t grandmaster = 0;
    std::uint8_t clock_class = 0;
    bool arbitrary_timescale = false;
    std::optional<Duration> utc_offset;

    bool operator==(const Claim&) const = default;
  };

  // Followers take about this long to settle after a change.
  static constexpr Duration kSettling = 5s;

  std::uint64_t clock = 0;
  Stamp first;
  Stamp last;
  std::optional<Claim> claim;
  PacketNumber claimed_at = 0;
  // The first of its messages that comes kSettling after its first, or 0.
  PacketNumber settled_at = 0;
  // After so long without a message, it has ended if another leads.
  Duration timeout = 3s;
  // It follows on from the same clock's spell before, with another claim.
  bool continues = false;
};

// When a domain last had one type of message, from whichever leader.
struct PtpPulse {
  struct Outage {
    Stamp from;
    // Nothing if it lasts to the end.
    std::optional<PacketNumber> until;
    Duration length{};
  };

  // The one that lasts until the point's last frame, if any.
  std::optional<Outage> outage_at(const CapturePoint& point) const;

  Stamp last;
  std::uint64_t count = 0;
  Duration timeout = 3s;
  std::vector<Outage> outages;
};

struct WatchedDomain {
  struct Metadata {
    SmpteMetadata values;
    PacketNumber frame = 0;
  };

  std::map<std::pair<std::uint64_t, std::uint16_t>, PtpLeaderPort> ports;
  // In the order of their starts. Only of multicast: unicast leaders rightly serve side by side.
  std::vector<PtpSpell> spells;
  PtpPulse syncs;
  PtpPulse announces;
  // Each time that it changes.
  std::vector<Metadata> metadata;
  // Any message but Sync was seen, so port 320 is in the capture.
  bool has_general = false;
};

class PtpWatch {
 public:
  struct Key {
    PointId point = 0;
    int domain = 0;
    std::uint32_t vlan = 0;

    auto operator<=>(const Key&) const = default;
  };

  static constexpr std::size_t kMostDomains = 1024;
  // In each.
  static constexpr std::size_t kMostPorts = 64, kMostSpells = 256, kMostOutages = 32;
  // Each daily jam changes it once or twice.
  static constexpr std::size_t kMostMetadata = 1024;

  // `whole` is what parse_ptp() makes of the bytes. False if a limit kept it from being used.
  bool add(Bytes bytes, const std::optional<PtpMessage>& whole, const CapturePoint& point,
           std::uint32_t vlan);
  const std::map<Key, WatchedDomain>& domains() const { return domains_; }

 private:
  std::map<Key, WatchedDomain> domains_;
};

}  // namespace ancscope
