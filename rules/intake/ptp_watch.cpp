#include "rules/intake/ptp_watch.hpp"

#include <cmath>
#include <utility>

namespace ancscope {
namespace {

using PtpType = PtpMessage::Type;

bool has_followed(const PtpLeaderPort& port, std::uint16_t sequence) {
  return std::ranges::count(port.follow_ups, std::optional(sequence)) > 0;
}

// A Follow_Up may be captured before its Sync, or after the next.
void pair_steps(PtpLeaderPort& port, const PtpMessage& message, PacketNumber frame) {
  if (message.type == PtpType::follow_up) {
    // A mirror may copy it.
    if (!has_followed(port, message.sequence))
      port.follow_ups[port.follow_ups_kept++ % port.follow_ups.size()] = message.sequence;
    return;
  }
  if (!message.two_step || (port.awaiting[1] && port.awaiting[1]->first == message.sequence)) return;
  const auto due =
      std::exchange(port.awaiting[0], std::exchange(port.awaiting[1], {{message.sequence, frame}}));
  if (!due) return;
  ++port.two_step;
  if (!has_followed(port, due->first) && port.unfollowed++ == 0) port.first_unfollowed = due->second;
}

// After which followers give a leader up, by default.
Duration three_intervals(const PtpMessage& message) {
  return nearest_duration(std::ldexp(3e9, std::clamp<int>(message.log_interval.value_or(0), -7, 7)));
}

bool extend_spell(std::vector<PtpSpell>& spells, const PtpMessage& message, bool has_claim,
                  const Stamp& stamp) {
  std::optional<PtpSpell::Claim> claim;
  if (has_claim)
    claim = {message.grandmaster, message.clock_class, message.arbitrary_timescale, message.utc_offset};
  const auto latest = std::find_if(spells.rbegin(), spells.rend(), [&](const PtpSpell& spell) {
    return spell.clock == message.source.clock;
  });
  PtpSpell* spell = latest != spells.rend() ? &*latest : nullptr;
  // A pause in which nobody else led may be a step of the capture clock, and is no new spell.
  const bool lapsed = spell != nullptr && stamp.time - spell->last.time > spell->timeout &&
                      std::ranges::any_of(spells, [&](const PtpSpell& other) {
                        return other.last.frame > spell->last.frame;
                      });
  if (spell == nullptr || lapsed || (claim && spell->claim && claim != spell->claim)) {
    if (spells.size() == PtpWatch::kMostSpells) return false;
    PtpSpell next{message.source.clock, stamp};
    if (spell != nullptr && !lapsed) std::tie(next.timeout, next.continues) = std::pair(spell->timeout, true);
    spell = &spells.emplace_back(next);
  }
  spell->last = stamp;
  if (claim && !spell->claim) std::tie(spell->claim, spell->claimed_at) = std::pair(claim, stamp.frame);
  if (spell->settled_at == 0 && stamp.time - spell->first.time >= PtpSpell::kSettling)
    spell->settled_at = stamp.frame;
  // By the most frequent of its messages.
  const Duration timeout = std::max<Duration>(three_intervals(message), 1s);
  spell->timeout =
      spell->first.frame == stamp.frame && !spell->continues ? timeout : std::min(spell->timeout, timeout);
  return true;
}

bool beat(PtpPulse& pulse, const PtpMessage& message, const CapturePoint& point) {
  auto outage = pulse.outage_at(point);
  pulse.last = point.last();
  ++pulse.count;
  pulse.timeout = std::max<Duration>(three_intervals(message), 3s);
  if (!outage || pulse.outages.size() == PtpWatch::kMostOutages) return !outage;
  outage->until = pulse.last.frame;
  pulse.outages.push_back(*outage);
  return true;
}

}  // namespace

void PtpPace::add(const PtpMessage& message, const Stamp& stamp) {
  constexpr unsigned kLongestLoss = 16;
  constexpr double kHalfOfTheNumbers = 32768;
  const unsigned steps = static_cast<std::uint16_t>(message.sequence - last_sequence);
  constexpr std::size_t kMostStated = 8;
  if (message.log_interval && stated.size() < kMostStated) stated.emplace(*message.log_interval, stamp.frame);
  // A copy from a mirror.
  if (last.frame != 0 && steps == 0) return;
  if (last.frame != 0 && steps <= kLongestLoss && message.log_interval) {
    const double due = std::ldexp(steps, *message.log_interval),
                 took = nanoseconds_in(stamp.time - last.time) / 1e9;
    // In a longer silence the sequence number may have gone round, so it does not count the intervals.
    if (took < std::ldexp(kHalfOfTheNumbers, *message.log_interval)) {
      intervals += steps;
      stated_sum += due;
      measured_sum += took;
      strays += std::abs(took - due) > 0.3 * due ? steps : 0;
    }
  }
  last = stamp;
  last_sequence = message.sequence;
}

// A step of the capture clock, or a hole in the capture, is a silence of all traffic.
std::optional<PtpPulse::Outage> PtpPulse::outage_at(const CapturePoint& point) const {
  const Duration length = point.last().time - last.time;
  if (count < 2 || length <= timeout ||
      length - point.longest_silence(last.time, {.time = point.last().time}) <= timeout)
    return {};
  return Outage{last, {}, length};
}

bool PtpWatch::add(Bytes bytes, const std::optional<PtpMessage>& whole, const CapturePoint& point,
                   std::uint32_t vlan) {
  const Stamp& stamp = point.last();
  const auto header = whole ? whole : parse_ptp_header(bytes);
  if (!header) return true;
  const PtpType type = header->type;
  const auto metadata = parse_smpte_metadata(bytes);
  const bool leads = type == PtpType::sync || type == PtpType::announce;
  if (!leads && !metadata && type != PtpType::follow_up && type != PtpType::delay_resp) return true;
  const Key key{stamp.point, header->domain, vlan};
  if (domains_.size() == kMostDomains && !domains_.contains(key)) return false;
  WatchedDomain& domain = domains_[key];
  domain.has_general |= type != PtpType::sync;
  if (metadata && (domain.metadata.empty() || domain.metadata.back().values != *metadata)) {
    // A plant in transition sends both forms in turn, which is no change.
    SmpteMetadata other_form = *metadata;
    other_form.in_announce = !other_form.in_announce;
    if (domain.metadata.size() == kMostMetadata) domain.metadata.pop_back();
    if (domain.metadata.empty() || domain.metadata.back().values != other_form)
      domain.metadata.push_back({*metadata, stamp.frame});
  }
  if (type == PtpType::management) return true;

  const std::pair id{header->source.clock, header->source.number};
  if (domain.ports.size() == kMostPorts && !domain.ports.contains(id)) return false;
  PtpLeaderPort& port = domain.ports[id];
  // A unicast leader numbers the messages to each follower apart.
  if (header->unicast) return true;
  if (type == PtpType::delay_resp) port.delay_interval = header->log_interval;
  if (type == PtpType::sync || type == PtpType::follow_up) pair_steps(port, *header, stamp.frame);
  if (!leads) return true;
  (type == PtpType::sync ? port.syncs : port.announces).add(*header, stamp);
  const bool kept = beat(type == PtpType::sync ? domain.syncs : domain.announces, *header, point);
  return extend_spell(domain.spells, *header, whole && type == PtpType::announce, stamp) && kept;
}

}  // namespace ancscope
