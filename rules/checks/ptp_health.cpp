#include "rules/checks/ptp_health.hpp"

#include <cmath>
#include <set>

#include "core/text.hpp"

namespace ancscope {
namespace {

std::string clock_name(std::uint64_t identity) { return eui_text(identity, 8); }

std::string_view class_meaning(int clock_class) {
  switch (clock_class) {
    case 6: return "locked";
    case 7: return "in holdover";
    case 13: return "locked, on an arbitrary timescale";
    case 14: return "in holdover, on an arbitrary timescale";
    case 52:
    case 58:
    case 187:
    case 193: return "past holdover";
    case 248: return "free-running";
    default: return "not known to be locked";
  }
}

Duration mean_interval(const PtpPace& pace) {
  return nearest_duration(1e9 * pace.measured_sum / static_cast<double>(pace.intervals));
}

// A time in which one clock leads, whatever it announces.
struct Reign {
  std::vector<const PtpSpell*> spells;

  const Stamp& first() const { return spells.front()->first; }
  const Stamp& last() const { return spells.back()->last; }
  // Beside one another, two end within an interval when the capture does.
  bool outlasts(const Reign& other) const {
    return first().frame > other.last().frame ||
           last().time - other.last().time > other.spells.back()->timeout;
  }
  const PtpSpell& spell_after(PacketNumber frame) const {
    const auto found =
        std::ranges::find_if(spells, [&](const PtpSpell* spell) { return spell->last.frame > frame; });
    return found != spells.end() ? **found : *spells.back();
  }
};

// In the order of their starts.
std::vector<Reign> reigns_of(const std::vector<PtpSpell>& spells) {
  std::vector<Reign> reigns;
  std::map<std::uint64_t, std::size_t> latest;
  for (const PtpSpell& spell : spells) {
    if (!spell.continues) {
      latest[spell.clock] = reigns.size();
      reigns.emplace_back();
    }
    reigns[latest[spell.clock]].spells.push_back(&spell);
  }
  return reigns;
}

class PtpCheck {
 public:
  explicit PtpCheck(Findings& findings) : findings_(findings) {}

  void check(int number, const WatchedDomain& domain, const CapturePoint& point) {
    domain_ = number;
    for (const PtpSpell& spell : domain.spells) check_claim(spell);
    const std::vector<Reign> reigns = reigns_of(domain.spells);
    check_rivals(reigns);
    check_succession(reigns);
    check_outages(domain, point);
    for (const auto& [id, port] : domain.ports) check_port(id.first, port, domain.has_general);
    for (const auto& [values, frame] : domain.metadata) {
      if (values.lock != SmpteMetadata::Lock::not_given && values.lock != SmpteMetadata::Lock::external)
        state(Rule::ptp_metadata, frame,
              fmt::format("the SMPTE metadata gives the grandmaster as {}", to_text(values.lock)));
    }
  }

  std::vector<PtpEvent> events;

 private:
  void report(Rule rule, PacketNumber frame, const std::string& text, std::uint64_t count = 1) {
    findings_.add(rule, {frame, {}, count}, "In domain {}, {}.", domain_, text);
  }

  // What several ports, files or interfaces show is said once.
  void state(Rule rule, PacketNumber frame, const std::string& text) {
    if (said_.emplace(domain_, text).second) report(rule, frame, text);
  }

  void check_claim(const PtpSpell& spell) {
    constexpr CaptureTime kStartOf2017{1'483'228'800s};
    if (!spell.claim) return;
    const PtpSpell::Claim& claim = *spell.claim;
    const std::string name = "grandmaster " + clock_name(claim.grandmaster);
    if (claim.clock_class != 6)
      state(
          Rule::ptp_clock_class, spell.claimed_at,
          fmt::format("{} has clockClass {}: {}", name, claim.clock_class, class_meaning(claim.clock_class)));
    if (claim.arbitrary_timescale) {
      state(Rule::ptp_timescale, spell.claimed_at, name + " announces an arbitrary timescale");
    } else if (claim.utc_offset && *claim.utc_offset < kDefaultUtcOffset &&
               spell.first.time >= kStartOf2017) {
      state(Rule::ptp_timescale, spell.claimed_at,
            fmt::format("{} announces a UTC offset of {} s, which has been 37 s since 2017", name,
                        *claim.utc_offset / 1s));
    }
  }

  // In a changeover, both may lead until each has heard the other.
  void check_rivals(const std::vector<Reign>& reigns) {
    for (const Reign& later : reigns) {
      for (const Reign& earlier : std::span(reigns.data(), &later)) {
        if (earlier.last().frame < later.first().frame) continue;
        const Duration overlap = std::min(earlier.last().time, later.last().time) - later.first().time;
        if (overlap <= (later.outlasts(earlier) ? 3s : 500ms)) continue;
        const PtpSpell &a = *earlier.spells.front(), &b = *later.spells.front();
        const bool shared = a.claim && b.claim && a.claim->grandmaster == b.claim->grandmaster;
        const std::string text =
            fmt::format("{} and {} both lead{}", clock_name(std::min(a.clock, b.clock)),
                        clock_name(std::max(a.clock, b.clock)), shared ? ", for one grandmaster" : "");
        state(Rule::ptp_two_leaders, later.first().frame, text);
        events.push_back(
            {domain_, later.first().frame, std::min(earlier.last().frame, later.last().frame), text});
      }
    }
  }

  void check_succession(const std::vector<Reign>& reigns) {
    const Reign* leader = nullptr;
    for (const Reign& reign : reigns) {
      if (leader == nullptr || reign.outlasts(*leader)) {
        if (leader != nullptr) check_change(*leader->spells.back(), reign.spell_after(leader->last().frame));
        leader = &reign;
      }
      for (std::size_t i = 1; i < reign.spells.size(); ++i)
        check_change(*reign.spells[i - 1], *reign.spells[i]);
    }
  }

  void check_change(const PtpSpell& before, const PtpSpell& spell) {
    if (!before.claim || !spell.claim) return;
    // It has long been a rival, and the change is that the other ends.
    const bool settled = before.last.time - spell.first.time > 3s;
    const PacketNumber from = settled ? before.last.frame : std::min(before.last.frame, spell.first.frame);
    const PacketNumber until = spell.settled_at != 0 ? std::max(spell.settled_at, from) : ~PacketNumber{0};
    if (before.claim->grandmaster != spell.claim->grandmaster) {
      const std::string text =
          fmt::format("the grandmaster changes from {} to {}", clock_name(before.claim->grandmaster),
                      clock_name(spell.claim->grandmaster));
      report(Rule::ptp_grandmaster_change, settled ? before.last.frame : spell.claimed_at, text);
      events.push_back({domain_, from, until, text});
    } else if (before.claim->clock_class != spell.claim->clock_class) {
      events.push_back({domain_, from, until,
                        fmt::format("the grandmaster's clockClass goes from {} to {}",
                                    before.claim->clock_class, spell.claim->clock_class)});
    }
  }

  // Announce is named only where Sync went on.
  void check_outages(const WatchedDomain& domain, const CapturePoint& point) {
    std::vector<PtpEvent> without_sync;
    for (const PtpPulse* pulse : {&domain.syncs, &domain.announces}) {
      std::vector<PtpPulse::Outage> outages = pulse->outages;
      if (const auto last = pulse->outage_at(point)) outages.push_back(*last);
      for (const PtpPulse::Outage& outage : outages) {
        const PtpEvent event{domain_, outage.from.frame, outage.until.value_or(~PacketNumber{0}),
                             fmt::format("no {} comes for {}{}", pulse == &domain.syncs ? "Sync" : "Announce",
                                         outage.until ? "" : "the last ", to_text(outage.length))};
        const auto overlaps = [&](const PtpEvent& other) {
          return other.from < event.until && event.from < other.until;
        };
        if (std::ranges::any_of(without_sync, overlaps)) continue;
        if (pulse == &domain.syncs) without_sync.push_back(event);
        report(Rule::ptp_outage, event.from, event.text);
        events.push_back(event);
      }
    }
  }

  // IEEE 1588-2008 7.7.2.1 allows 30 %. Both the mean and most intervals must be off, so that neither a step
  // nor the coarseness of the capture clock is taken for it.
  void check_pace(std::uint64_t clock, const char* type, const PtpPace& pace, int least, int most) {
    if (pace.stated.empty()) return;
    const auto seconds = [](int exponent) { return to_text(nearest_duration(std::ldexp(1e9, exponent))); };
    for (const auto& [stated, frame] : pace.stated) {
      if (stated >= least && stated <= most) continue;
      state(Rule::ptp_interval, frame,
            fmt::format("{} gives its {} interval as {}; ST 2059-2 allows {} to {}", clock_name(clock), type,
                        seconds(stated), seconds(least), seconds(most)));
    }
    if (pace.intervals >= 3 && 2 * pace.strays > pace.intervals &&
        std::abs(pace.measured_sum / pace.stated_sum - 1) > 0.3 &&
        said_.emplace(domain_, clock_name(clock) + type).second) {
      report(Rule::ptp_interval, pace.stated.begin()->second,
             fmt::format(
                 "{} sends {} every {}, but its header says {}", clock_name(clock), type,
                 to_text(mean_interval(pace)),
                 to_text(nearest_duration(1e9 * pace.stated_sum / static_cast<double>(pace.intervals)))));
    }
  }

  void check_port(std::uint64_t clock, const PtpLeaderPort& port, bool has_general) {
    check_pace(clock, "Sync", port.syncs, -7, -1);
    check_pace(clock, "Announce", port.announces, -3, 1);
    if (const auto& syncs = port.syncs.stated; !syncs.empty() && port.delay_interval) {
      check_pace(clock, "Delay_Req", {{{*port.delay_interval, syncs.begin()->second}}}, syncs.begin()->first,
                 syncs.rbegin()->first + 5);
    }
    if (port.unfollowed == 0) return;
    report(Rule::ptp_follow_up, port.first_unfollowed,
           fmt::format("{} of {} from {} had no Follow_Up{}", port.unfollowed, counted(port.two_step, "Sync"),
                       clock_name(clock), has_general ? "" : "; the capture has nothing from UDP port 320"));
  }

  Findings& findings_;
  int domain_ = 0;
  std::set<std::pair<int, std::string>> said_;
};

bool rests_on_time(Rule rule) {
  return info(rule).family == Family::timing || rule == Rule::rtp_clock_offset ||
         rule == Rule::rtp_timestamp_step || rule == Rule::rtp_timestamp_grid ||
         rule == Rule::anc_keep_alive || rule == Rule::fmx_keep_alive || rule == Rule::fmx_ncm ||
         rule == Rule::video_offset;
}

}  // namespace

std::vector<PtpEvent> check_ptp(const CaptureSummary& capture, Findings& findings) {
  PtpCheck check(findings);
  for (const auto& [key, domain] : capture.ptp_watch.domains())
    check.check(key.domain, domain, capture.points[key.point]);
  return std::move(check.events);
}

std::vector<PtpDomainState> ptp_states(const PtpWatch& watch) {
  std::map<std::pair<int, std::optional<std::uint64_t>>, PtpDomainState> states;
  for (const auto& [key, domain] : watch.domains()) {
    PtpDomainState state{key.domain};
    if (!domain.metadata.empty()) state.metadata = domain.metadata.back().values;
    const auto leader =
        std::ranges::max_element(domain.spells, {}, [](const PtpSpell& spell) { return spell.last.frame; });
    if (leader == domain.spells.end() && !state.metadata) continue;
    if (leader != domain.spells.end() && leader->claim) {
      state.grandmaster = leader->claim->grandmaster;
      state.clock_class = leader->claim->clock_class;
    }
    for (const auto& [id, port] : domain.ports) {
      if (leader == domain.spells.end() || id.first != leader->clock) continue;
      if (port.syncs.intervals > 0) state.sync_interval = mean_interval(port.syncs);
      if (port.announces.intervals > 0) state.announce_interval = mean_interval(port.announces);
    }
    states.insert_or_assign({state.domain, state.grandmaster}, state);
  }
  std::vector<PtpDomainState> list;
  list.reserve(states.size());
  for (const auto& [key, state] : states) list.push_back(state);
  return list;
}

void note_coincidences(const std::vector<PtpEvent>& events, StreamResult& stream) {
  for (Finding& finding : stream.findings) {
    for (const PtpEvent& event :
         rests_on_time(finding.rule) ? std::span(events) : std::span<const PtpEvent>{}) {
      if (stream.clock.ptp && stream.clock.ptp->domain != event.domain) continue;
      const auto during = std::ranges::find_if(finding.examples, [&](const Example& example) {
        return example.frame >= event.from && example.frame <= event.until;
      });
      if (during == finding.examples.end()) continue;
      finding.ptp_event = fmt::format("In domain {}, {}.", event.domain, event.text);
      finding.message += fmt::format(" Packet {} coincides with a PTP event: in domain {}, {}.",
                                     during->frame, event.domain, event.text);
      break;
    }
  }
}

}  // namespace ancscope
