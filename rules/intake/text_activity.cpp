#include "rules/intake/text_activity.hpp"

#include <fmt/format.h>

namespace ancscope {
namespace {

// Packets of a type that has come steadily for kSteadyRun have stopped after this. It is six of the longest
// frames. A loss that lasts no longer is too short to hold a whole caption.
constexpr Duration kLongestPacketPause = 250ms;
constexpr Duration kSteadyRun = 1s;
// However close its neighbours are, a lost packet may have been its type's only one in the longest frame.
constexpr Duration kLeastTimeOfALoss = 42ms;

void tell_of_captions(EventLog& log, const Moment& moment, bool routine, const auto& word) {
  if (log.has_room_for(EventKind::captions, routine)) log.add({EventKind::captions, word(), routine}, moment);
}

// From the last moment that had captions to the one that has them again, or to the end of the stream.
void tell_of_outage(EventLog& log, Trouble trouble, std::string_view subject, const Moment& from,
                    const Moment& to, const auto& word) {
  if (!log.has_room_for(EventKind::captions, false)) return;
  log.add({.kind = EventKind::captions,
           .text = word(),
           .trouble = trouble,
           .subject = std::string(subject),
           .outage = to.elapsed - from.elapsed,
           .until = to.frame},
          from);
}

// CDP and ST 334-1 carry captions, and the other types of text carry teletext.
const char* subject_of(std::uint32_t type) { return type >> 8 == 0x61 ? "Captions" : "Teletext subtitles"; }

void extend_silence(TextTimes& times, Duration length, bool is_end) {
  if (length > times.longest.length) times.longest = {length, times.last_frame, is_end};
}

void count_text(TextTimes& times, unsigned characters, const Moment& now) {
  if (times.characters == 0) std::tie(times.first_frame, times.first_time) = std::pair(now.frame, now.time);
  times.characters += characters;
  times.last_frame = now.frame;
  times.last_time = now.time;
}

const char* hidden_text_remark(const TextActivity::Tracked& tracked) {
  return tracked.hides_text ? ", except text that is never shown" : "";
}

}  // namespace

TextActivity::Tracked& TextActivity::tracked_by(ContentType type, Channel channel) {
  Tracked& tracked = carried_by(type).channels.try_emplace(channel, absent_).first->second;
  tracked.activity.channel = channel;
  return tracked;
}

TextActivity::Carried& TextActivity::carried_by(ContentType type) {
  const auto [at, is_new] = carried_.try_emplace(type.code);
  if (is_new) at->second.any = absent_;
  return at->second;
}

const TextActivity::Tracked* TextActivity::find(ContentType type, Channel channel) const {
  const auto carried = carried_.find(type.code);
  if (carried == carried_.end()) return nullptr;
  const auto found = carried->second.channels.find(channel);
  return found != carried->second.channels.end() ? &found->second : nullptr;
}

void TextActivity::extend_proven(Tracked& tracked, Duration to, bool is_end) const {
  const Duration length = to - std::max(tracked.last.elapsed, clear_from_);
  if (length > tracked.proven.length) tracked.proven = {length, tracked.last.frame, is_end};
}

void TextActivity::end_silence(Tracked& tracked, Duration at, bool is_end) const {
  extend_silence(tracked.activity.shown, at - tracked.last.elapsed, is_end);
  extend_proven(tracked, at, is_end);
}

void TextActivity::note(Tracked& tracked, unsigned characters, const Moment& now) const {
  end_silence(tracked, now.elapsed, false);
  count_text(tracked.activity.shown, characters, now);
  tracked.last = now;
  tracked.hides_text = false;
  tracked.seen = {now.elapsed - short_losses_};
}

void TextActivity::add_text(ContentType type, Channel channel, unsigned characters, bool captions,
                            const Moment& now, EventLog& log) {
  Tracked& tracked = tracked_by(type, channel);
  tracked.activity.captions |= captions;
  if (characters == 0) return;
  extend_silence(tracked.activity, now.elapsed - std::exchange(tracked.last_sent, now.elapsed), false);
  count_text(tracked.activity, characters, now);
  if (channel.kind == Channel::Kind::text || channel.kind == Channel::Kind::page)
    add_shown(type, channel, characters, now, log);
}

void TextActivity::add_unseen(ContentType type, Channel channel) {
  tracked_by(type, channel).hides_text = true;
}

void TextActivity::add_shown(ContentType type, Channel channel, unsigned characters, const Moment& now,
                             EventLog& log) {
  Tracked& tracked = tracked_by(type, channel);
  const Duration silence = now.elapsed - tracked.last.elapsed;
  const bool outage = has_outage(tracked, now.elapsed);
  if (tracked.activity.captions && tracked.activity.shown.characters == 0) {
    tell_of_captions(log, now, !outage, [&] { return to_text(channel) + " has its first text"; });
  } else if (tracked.activity.captions && outage) {
    tell_of_outage(log, Trouble::caption_text_stops, to_text(channel), tracked.last, now, [&] {
      return fmt::format("{} stops: no text for {}{}", to_text(channel), to_text(silence),
                         hidden_text_remark(tracked));
    });
    tell_of_captions(log, now, false, [&] { return to_text(channel) + " has text again"; });
  }
  note(tracked, characters, now);
  note(carried_by(type).any, characters, now);
  if (keeps_spans_) tracked.activity.spans.add(now.time.time_since_epoch().count());
}

void TextActivity::add_programme(ContentType type, ProgrammeFact fact, const std::string& value) {
  Carried& carried = carried_by(type);
  (fact == ProgrammeFact::name ? carried.programme : carried.rating) = value;
}

// Some inserters send packets only while they have text. So a pause counts after a second of steady ones.
bool TextActivity::packets_paused(const Carried& carried, const Moment& now) const {
  const Duration last = carried.last_packet.elapsed;
  return length_of(carried.seen, now.elapsed) > kLongestPacketPause &&
         last - carried.steady_since >= kSteadyRun && last >= steady_from_;
}

void TextActivity::add_packet(ContentType type, const Moment& now, EventLog& log) {
  Carried& carried = carried_by(type);
  const Duration pause = now.elapsed - carried.last_packet.elapsed;
  if (packets_paused(carried, now)) {
    tell_of_outage(log, Trouble::caption_packets_stop, subject_of(type.code), carried.last_packet, now, [&] {
      return fmt::format("{} stops: no packet for {}", content_name(type), to_text(pause));
    });
    tell_of_captions(log, now, false, [&] { return fmt::format("{} is back", content_name(type)); });
  }
  if (pause > kLongestPacketPause) carried.steady_since = now.elapsed;
  carried.last_packet = now;
  carried.seen = {now.elapsed - short_losses_};
}

[[gnu::noinline]] void TextActivity::add_blind_spell(Duration from, Duration to) {
  // A packet that is cut takes no time, but the cut may hide the same type in every packet.
  const bool is_short = to != from && to - from <= kLongestPacketPause;
  const auto interrupt = [&](SeenAbsence& absence) {
    if (!is_short) absence = {to - short_losses_, length_of(absence, from)};
  };
  extend_proven(absent_, from, false);
  interrupt(absent_.seen);
  for (auto& [code, carried] : carried_) {
    extend_proven(carried.any, from, false);
    interrupt(carried.seen);
    for (auto& [channel, tracked] : carried.channels) {
      extend_proven(tracked, from, false);
      interrupt(tracked.seen);
    }
  }
  clear_from_ = to;
  if (is_short) short_losses_ = clamp_time(short_losses_ + std::max(to - from, kLeastTimeOfALoss));
}

TextActivity::Tracked TextActivity::closed(Tracked tracked, Duration end) const {
  end_silence(tracked, end, true);
  extend_silence(tracked.activity, end - tracked.last_sent, true);
  return tracked;
}

void TextActivity::add_last_events(StreamKind kind, const Moment& end, EventLog& log) const {
  for (const auto& entry : carried_) {
    const Carried& carried = entry.second;
    const auto rest = [&](const Moment& last) { return to_text(end.elapsed - last.elapsed); };
    if (packets_paused(carried, end)) {
      tell_of_outage(log, Trouble::caption_packets_stop, subject_of(entry.first), carried.last_packet, end,
                     [&] {
                       return fmt::format("{} stops: no packet in the last {} of the stream",
                                          content_name({kind, entry.first}), rest(carried.last_packet));
                     });
    }
    for (const auto& each : carried.channels) {
      const Tracked& tracked = each.second;
      if (!tracked.activity.captions || tracked.activity.shown.characters == 0 ||
          !has_outage(tracked, end.elapsed))
        continue;
      tell_of_outage(log, Trouble::caption_text_stops, to_text(each.first), tracked.last, end, [&] {
        return fmt::format("{} stops: no text in the last {} of the stream{}", to_text(each.first),
                           rest(tracked.last), hidden_text_remark(tracked));
      });
    }
  }
}

}  // namespace ancscope
