#include "analyzer/watch/own_troubles.hpp"

#include "core/text.hpp"
#include "rules/settings.hpp"

namespace ancscope {
namespace {

// The kernel counts a drop while older packets still wait in its buffer, so the gap may come this much later.
constexpr Duration kDropsLead = 10s;
// The interface of a stream that has been gone for longer than this no longer matters.
constexpr Duration kInterfaceMemory = 2h;

WindowSighting sighting_of(const OwnTrouble& trouble, Duration now) {
  return {{.problem = {.cause = trouble.cause,
                       .owner = Owner::capture,
                       .effect = Problem::Effect::incomplete,
                       .headline = trouble.headline,
                       .evidence = trouble.evidence,
                       .next_step = trouble.next_step},
           .where = trouble.subject,
           .began = now,
           .ended = now,
           .subject = trouble.subject},
          true};
}

}  // namespace

void OwnTroubles::begin(OwnTrouble trouble) {
  std::pair key(trouble.cause, trouble.subject);
  standing_.insert_or_assign(std::move(key), Standing{std::move(trouble)});
}

void OwnTroubles::end(std::string_view cause, const std::string& subject) {
  if (const auto found = standing_.find({cause, subject}); found != standing_.end())
    found->second.has_ended = true;
}

void OwnTroubles::note_dropped(const KeptPacket& next_packet) {
  const CapturedFrame& frame = next_packet.frame;
  if (dropped_ == dropped_reported_) drops_ = {.first_frame = frame.number, .time = frame.time};
  drops_.last_frame = frame.number;
  drops_.length = std::max(frame.time - drops_.time, 0ns);
  dropped_ += next_packet.dropped;
  last_drop_ = next_packet.at;
}

void OwnTroubles::note_left(const std::set<Endpoint>& destinations, Duration at) {
  for (const Endpoint& destination : destinations) left_[destination] = at;
}

void OwnTroubles::revise(const JudgedWindow& window, std::vector<WindowSighting>& sightings) {
  note_interfaces(window);
  leave_out_left(window, sightings);
  std::erase_if(sightings, [&](const WindowSighting& seen) { return could_have_caused(seen, window.end); });
  for (const auto& [key, standing] : standing_)
    sightings.push_back(sighting_of(standing.trouble, window.end));
  std::erase_if(standing_, [](const auto& entry) { return entry.second.has_ended; });
  add_drops(window, sightings);
}

void OwnTroubles::note_interfaces(const JudgedWindow& window) {
  for (const auto& [key, standing] : standing_) {
    if (standing.trouble.blind_interface) blind_until_[*standing.trouble.blind_interface] = window.end;
  }
  std::erase_if(blind_until_, [&](const auto& entry) { return entry.second < window.start; });
  for (const StreamResult& stream : window.result.streams) {
    const KeptPacket* first = window.history.find(stream.first_frame);
    if (first != nullptr && (streams_.size() < kMostFlows || streams_.contains(stream.flow.destination)))
      streams_[stream.flow.destination] = {first->frame.interface, window.end};
  }
  std::erase_if(streams_, [&](const auto& entry) {
    return window.end - entry.second.at > kInterfaceMemory && !blind_until_.contains(entry.second.interface);
  });
}

void OwnTroubles::leave_out_left(const JudgedWindow& window, std::vector<WindowSighting>& sightings) {
  std::erase_if(left_, [&](const auto& entry) { return entry.second < window.start; });
  const auto was_left = [&](const FlowKey& flow) { return left_.contains(flow.destination); };
  std::vector<WindowSighting> kept;
  for (WindowSighting& seen : sightings) {
    if (std::erase_if(seen.flows, was_left) > 0) {
      if (seen.flows.empty()) continue;
      seen.where.clear();
    }
    kept.push_back(std::move(seen));
  }
  sightings = std::move(kept);
}

bool OwnTroubles::could_have_caused(const WindowSighting& seen, Duration now) const {
  // What is expected may have come unseen.
  if (std::ranges::count(seen.problem.rules, Rule::expect_content) > 0 && is_blind_to(seen)) return true;
  if (!may_follow_from_loss(seen.problem)) return false;
  // Drops take packets of every stream alike, so they cannot silence one while others go on.
  const bool is_gone = is_absence(seen.problem) && now - seen.ended > kWindowStep;
  if (last_drop_ && now - *last_drop_ <= kWindowLength + kDropsLead && !is_gone &&
      !(seen.is_state && !seen.problem.rules.empty()))
    return true;
  return is_blind_to(seen);
}

bool OwnTroubles::is_blind_to(const Endpoint& destination) const {
  const auto known = streams_.find(destination);
  return known != streams_.end() ? blind_until_.contains(known->second.interface) : !blind_until_.empty();
}

bool OwnTroubles::is_blind_to(const WindowSighting& seen) const {
  return !blind_until_.empty() &&
         std::ranges::all_of(seen.flows, [&](const FlowKey& flow) { return is_blind_to(flow.destination); });
}

void OwnTroubles::add_drops(const JudgedWindow& window, std::vector<WindowSighting>& sightings) {
  const std::uint64_t fresh = dropped_ - std::exchange(dropped_reported_, dropped_);
  if (fresh == 0) return;
  WindowSighting& seen = sightings.emplace_back(
      sighting_of({.cause = "capture-drops",
                   .headline = fmt::format("The capturing host dropped {}.", counted(fresh, "packet")),
                   .evidence = "The host counted them itself. Loss at about that time is not reported, since "
                               "it cannot be told from this.",
                   .next_step = "Watch fewer streams on this host, or take other work off it. Its warnings "
                                "at the start may name a setting."},
                  window.end));
  drops_.utc = window.result.clock.utc_at(drops_.time);
  seen.is_state = false;
  seen.began = window.history.time_of(drops_.first_frame);
  seen.problem.rules = {Rule::capture_drops};
  seen.problem.incidents = {drops_};
}

}  // namespace ancscope
