#include "rules/intake/ptp_leaders.hpp"

namespace ancscope {

// `key.rival` is the sender, which is no rival so far.
PtpDomain* PtpLeaders::hear_sync(Reign& reign, PtpKey key, CaptureTime time) {
  constexpr std::size_t kMostChallengers = 4;
  const PtpKey main{key.point, key.domain};
  if (key.rival == reign.leader) {
    for (auto& [rival, heard] : reign.challengers) {
      if (evidence_.size() < kMost) evidence_.emplace(PtpKey{key.point, key.domain, rival}, std::move(heard));
    }
    // A copy of a Sync tells nothing of their rate.
    if (time - reign.last > 1ms) reign.interval = std::min<Duration>(time - reign.last, 2s);
  } else if (reign.leader != 0 && time - reign.last <= reign.interval * 5 / 2) {
    const bool room = reign.challengers.size() < kMostChallengers || reign.challengers.contains(key.rival);
    return room ? &reign.challengers[key.rival] : nullptr;
  }
  reign.challengers.clear();
  reign.leader = key.rival;
  reign.last = time;
  return &evidence_[main];
}

// `point` is null for a message that is no witness of the capturing host.
bool PtpLeaders::hear(const PtpMessage& message, const Stamp& stamp, const CapturePoint* point,
                      std::uint32_t vlan) {
  using enum PtpMessage::Type;
  const PtpKey main{stamp.point, message.domain};
  const std::uint64_t sender = (message.source.clock * 31 + message.source.number) * 4099 + vlan;
  const PtpKey own{stamp.point, message.domain, std::max<std::uint64_t>(sender, 1)};
  if (message.type == delay_req || message.type == pdelay_req) {
    for (auto at = evidence_.lower_bound(main);
         at != evidence_.end() && at->first.point == main.point && at->first.domain == main.domain; ++at)
      at->second.add(message, stamp);
    return true;
  }
  if (!evidence_.contains(main)) {
    // Delay messages alone show no domain.
    if (message.type != sync && message.type != follow_up && message.type != announce) return true;
    if (evidence_.size() >= kMost) return false;
  }
  Reign& reign = reigns_[main];
  PtpDomain* heard = &evidence_[main];
  if (const auto rival = evidence_.find(own); rival != evidence_.end()) {
    heard = &rival->second;
  } else if (message.type == sync) {
    heard = hear_sync(reign, own, stamp.time);
  } else if (const auto challenger = reign.challengers.find(own.rival);
             challenger != reign.challengers.end()) {
    heard = &challenger->second;
  }
  if (heard == nullptr) return true;
  heard->add(message, stamp);
  if (const auto& completed = heard->completed_sync();
      completed && point != nullptr && heard == &evidence_[main])
    witnesses_.hear_sync(message.domain, *point, *completed);
  return true;
}

}  // namespace ancscope
