#include "analyzer/watch/silences.hpp"

#include "core/text.hpp"

namespace ancscope {
namespace {

// What is expected with no limit is missing if it has not come after this long. Triggers may take any time.
constexpr Duration kFirstSightWithin = 60s;
constexpr ContentType kExpectedTriggers{StreamKind::anc, 0x4107};

// The packets that a window has of what is expected.
struct Appearances {
  PacketNumber first = 0;
  PacketNumber last = 0;
  // The longest time between two of them, and the packet before that.
  Silence longest;

  void add(PacketNumber from, PacketNumber to) {
    first = first == 0 ? from : std::min(first, from);
    last = std::max(last, to);
  }
};

Appearances appearances_in(const StreamResult& stream, const std::optional<Channel>& channel,
                           ContentType type, bool needs_text) {
  Appearances found;
  int channels = 0;
  for (const Content& content : stream.content) {
    if (!channel && content.type != type) continue;
    if (!needs_text) found.add(content.first_frame, content.last_frame);
    for (const ChannelActivity& activity : content.channels) {
      if (!needs_text || activity.shown.characters == 0 ||
          activity.channel != channel.value_or(activity.channel))
        continue;
      found.add(activity.shown.first_frame, activity.shown.last_frame);
      // One channel's silence may be filled by another's text.
      found.longest =
          ++channels == 1 && !activity.shown.longest.to_the_end ? activity.shown.longest : Silence{};
    }
  }
  return found;
}

Incident incident_from(const JudgedWindow& window, const StreamResult& stream, PacketNumber packet) {
  const KeptPacket* kept = window.history.find(packet);
  const CaptureTime time = kept != nullptr ? kept->frame.time : stream.first_time;
  return {packet, packet, time, {}, stream.clock.utc_at(time)};
}

}  // namespace

Silences::Silences(Settings& settings) : settings_(settings) {
  for (Expectation& each : settings.profile.expectations) {
    for (const Channel channel : std::exchange(each.channels, {}))
      expected_.push_back({each.stream, channel, {}, each.max_silence});
    for (const ContentType type : each.carries) {
      const std::optional<Duration> limit = carries_text(type) ? each.max_silence : std::nullopt;
      if (limit || !each.every_frame) expected_.push_back({each.stream, {}, type, limit});
    }
    if (!each.every_frame) each.carries.clear();
    each.max_silence.reset();
  }
}

void Silences::add_sightings(const JudgedWindow& window, std::vector<WindowSighting>& sightings) {
  for (const StreamResult& stream : window.result.streams) {
    for (std::size_t i = 0; i < expected_.size(); ++i) {
      if (!selects(expected_[i].stream, stream.flow.destination)) continue;
      const Watched first{stream.flow, incident_from(window, stream, stream.first_frame),
                          window.history.time_of(stream.first_frame)};
      if (watched_.size() < kMostFlows)
        follow(window, expected_[i], stream,
               watched_.try_emplace({i, stream.flow.destination}, first).first->second, sightings);
    }
  }
  for (const auto& [key, watched] : watched_) {
    Expected expected = expected_[key.first];
    if (!expected.limit && !watched.has_come && (window.is_last || expected.type != kExpectedTriggers))
      expected.limit = window.is_last ? 0ns : kFirstSightWithin;
    add_if_too_long(expected, watched, window.end, false, sightings);
  }
}

void Silences::restart_where_blind(const OwnTroubles& troubles, Duration now) {
  for (auto& [key, watched] : watched_) {
    if (troubles.is_blind_to(watched.flow.destination)) watched.last_at = now;
  }
}

void Silences::follow(const JudgedWindow& window, const Expected& expected, const StreamResult& stream,
                      Watched& watched, std::vector<WindowSighting>& sightings) const {
  const Appearances found =
      appearances_in(stream, expected.channel, expected.type, expected.channel || expected.limit);
  watched.has_loss |= stream.lost > 0;
  if (found.last <= watched.last.first_frame && (found.last == 0 || watched.has_come)) return;
  // A silence may have passed its limit and ended since the window before.
  if (found.first > watched.last.first_frame)
    add_if_too_long(expected, watched, window.history.time_of(found.first), true, sightings);
  if (const PacketNumber after = found.longest.after; after >= watched.last.first_frame) {
    const Watched within{stream.flow, incident_from(window, stream, after), window.history.time_of(after),
                         true, watched.has_loss};
    add_if_too_long(expected, within, within.last_at + found.longest.length, true, sightings);
  }
  watched = {stream.flow, incident_from(window, stream, found.last), window.history.time_of(found.last),
             true};
}

void Silences::add_if_too_long(const Expected& expected, const Watched& watched, Duration until, bool is_over,
                               std::vector<WindowSighting>& sightings) const {
  const Duration silence = until - watched.last_at;
  const std::optional<Severity> severity = settings_.severity_of(Rule::expect_content);
  if (!expected.limit || silence <= *expected.limit || severity.value_or(Severity::info) == Severity::info ||
      settings_.profile.waiver_of(Rule::expect_content, watched.flow.destination) != nullptr)
    return;
  const Expected& original = *std::ranges::find_if(expected_, [&](const Expected& each) {
    return each.stream == expected.stream && each.channel == expected.channel && each.type == expected.type;
  });
  const std::string name =
      expected.channel ? to_text(*expected.channel) : std::string(content_name(expected.type));
  const bool is_text = expected.channel || original.limit;
  std::string message =
      fmt::format("{} has had no {} for {}{}.", name, is_text ? "text" : "packet", rough_text(silence),
                  original.limit ? "; the profile allows " + rough_text(*original.limit)
                                 : ", since the stream was first seen");
  if (watched.has_loss) message += " Packets were lost in that time, which may have had some.";
  const std::string_view cause = !is_text                                ? "expected-content-missing"
                                 : expected.channel && !watched.has_come ? "expected-channel-absent"
                                                                         : "expected-text-missing";
  WindowSighting seen{{problem_with_cause(cause, message, to_text(watched.flow.source.address))}, !is_over};
  seen.problem.severity = *severity;
  seen.problem.effect = *severity >= settings_.fail_on ? Problem::Effect::fails : Problem::Effect::none;
  seen.problem.rules = {Rule::expect_content};
  seen.problem.incidents.emplace_back(watched.last).length = silence;
  seen.rules = info(Rule::expect_content).id;
  seen.flows = {watched.flow};
  seen.subject = name;
  seen.began = watched.last_at;
  seen.ended = until;
  sightings.push_back(std::move(seen));
}

}  // namespace ancscope
