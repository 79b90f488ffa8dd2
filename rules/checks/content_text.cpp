#include "rules/checks/content_text.hpp"

namespace ancscope {
namespace {

// A capture may begin in the middle of a caption, but a caption does not take longer than this to send.
constexpr Duration kLongestPresumption = 10s;

// Text whose commands the capture lacks counts only while nothing speaks against it.
bool is_shown(const ChannelActivity& activity, const CaptionFates& fates) {
  const TextTimes& shown = activity.shown;
  return fates.proven || (shown.characters > 0 && fates.unseen + fates.doubtful == 0 &&
                          shown.last_time - shown.first_time <= kLongestPresumption);
}

bool is_surely_unseen(const CaptionFates& fates) {
  return fates.reported || (fates.unseen > 0 && fates.doubtful + fates.presumed_characters == 0);
}

class ExpectedText {
 public:
  ExpectedText(const StreamSummary& stream, const Ending& ending, Findings& findings, StreamResult& result)
      : stream_(stream),
        text_(stream.payload.timeline.text),
        // A stream that stops is silent from then on.
        end_(stream.payload.timeline.now.elapsed + (ending.stopped() ? ending.silence : 0ns)),
        findings_(findings),
        result_(result) {}

  // Where two types carry a channel, the better of them counts.
  void check(Channel channel, std::optional<Duration> limit) {
    std::optional<TextActivity::Tracked> best;
    std::optional<CaptionFates> hidden;
    for (const ContentEntry& entry : stream_.payload.contents.types) {
      const TextActivity::Tracked* sent = text_.find(entry.type, channel);
      if (sent == nullptr || sent->activity.characters == 0) continue;
      const CaptionFates fates = entry.screens->fates_of(channel);
      if (!is_shown(sent->activity, fates)) {
        if (!hidden || !is_surely_unseen(fates)) hidden = fates;
        continue;
      }
      TextActivity::Tracked tracked = text_.closed(*sent, end_);
      if (!best || tracked.activity.shown.longest.length < best->activity.shown.longest.length)
        best = std::move(tracked);
    }
    const std::string name = to_text(channel);
    if (best) return check_silence(name, *best, limit);
    if (stream_.payload.contents.hidden > 0 || 10 * result_.lost > stream_.packets.sent)
      return doubt(
          fmt::format("{} has no text, but the capture lacks too much of the stream to be sure", name));
    if (!hidden) {
      report(stream_.life.first.frame, fmt::format("The stream never carries text on {}.", name));
      if (Tally* tally = findings_.find(Rule::expect_content)) tally->caveat.clue = Clue::channel_is_absent;
      return;
    }
    if (!is_surely_unseen(*hidden))
      return doubt(
          fmt::format("{} has text, but the capture does not hold the command that would show it; capture "
                      "for longer, and without loss",
                      name));
    report(stream_.life.first.frame,
           fmt::format("{} has text, but viewers never see it: the {} command is missing.", name,
                       to_text(hidden->missing)));
  }

  // A type that never comes has its finding already.
  void check(ContentType type, Duration limit) {
    const auto found = text_.carried().find(type.code);
    if (found != text_.carried().end() && type.kind == stream_.kind)
      check_silence(std::string(content_name(type)), text_.closed(found->second.any, end_), limit);
  }

 private:
  void check_silence(const std::string& name, const TextActivity::Tracked& tracked,
                     std::optional<Duration> limit) {
    const Silence& longest = tracked.activity.shown.longest;
    if (!limit || longest.length <= *limit) return;
    if (tracked.proven.length <= *limit) {
      return doubt(
          fmt::format("{} shows no text for {}, but the packets that are lost or cut in that time, or out of "
                      "order, may have had some",
                      name, to_text(longest.length)));
    }
    const Silence& silence = tracked.proven.after == longest.after ? longest : tracked.proven;
    report(silence.after != 0 ? silence.after : stream_.life.first.frame,
           fmt::format("{} has no text for {} {}{}; the profile allows {}.", name, to_text(silence.length),
                       silence.after != 0 ? "after this packet" : "from the start of the stream",
                       silence.to_the_end ? ", to the end" : "", to_text(*limit)));
  }

  void report(PacketNumber frame, const std::string& message) {
    findings_.qualify(Rule::expect_content,
                      {.advice = "Look at the caption source and its encoder. If the packets are missing "
                                 "too, look at the sender's DID filter.",
                       .clue = Clue::text_is_missing});
    findings_.add(Rule::expect_content, {frame}, "{}", message);
  }
  void doubt(std::string reason) {
    result_.not_judged.push_back({Rule::expect_content, std::move(reason), true});
  }

  const StreamSummary& stream_;
  const TextActivity& text_;
  Duration end_;
  Findings& findings_;
  StreamResult& result_;
};

}  // namespace

void list_events(const StreamSummary& stream, const Ending& ending, StreamResult& result) {
  const StreamTimeline& timeline = stream.payload.timeline;
  for (Content& content : result.content) {
    const auto found = timeline.text.carried().find(content.type.code);
    if (found == timeline.text.carried().end()) continue;
    for (const auto& [channel, tracked] : found->second.channels)
      content.channels.push_back(timeline.text.closed(tracked, timeline.now.elapsed).activity);
    content.programme = found->second.programme;
    content.rating = found->second.rating;
    const auto& types = stream.payload.contents.types;
    std::ranges::find(types, content.type, &ContentEntry::type)->screens->measure(content);
  }

  // The capture may be asked for its result again, so its own log stays as it is.
  std::size_t in_all = 0;
  EventLog last(in_all);
  timeline.text.add_last_events(stream.kind, timeline.now, last);
  if (ending.stopped())
    last.add({EventKind::stream,
              fmt::format("The stream stops, {} before the end of the capture", to_text(ending.silence))},
             timeline.now);
  result.events = timeline.events.events();
  result.events_omitted = timeline.events.omitted() + last.omitted();
  // Senders that run at once, and numbers that do not count, only look like restarts.
  if (stream.within_flow.proven() || stream.across_flows.proven() || stream.packets.miscounted()) {
    std::erase_if(result.events, [](const Event& event) { return event.kind == EventKind::stream; });
    result.events_omitted -= timeline.events.omitted(EventKind::stream);
  }
  if (stream.observation != 0) {
    result.events.insert(result.events.begin(),
                         {EventKind::stream, stream.life.first.frame, stream.life.first.time,
                          "This capture point is judged apart from here on, since its packets differ from "
                          "another's or are far out of step with them"});
  }
  std::ranges::move(last.events(), std::back_inserter(result.events));
  std::ranges::stable_sort(result.events, {}, &Event::frame);
}

void check_expected_text(const StreamSummary& stream, const Ending& ending, const Profile& profile,
                         Findings& findings, StreamResult& result) {
  ExpectedText text(stream, ending, findings, result);
  for (const Expectation& expectation : profile.expectations) {
    if (!selects(expectation.stream, stream.flow.destination)) continue;
    for (const Channel channel : expectation.channels) text.check(channel, expectation.max_silence);
    for (const ContentType type : expectation.carries) {
      if (expectation.max_silence) text.check(type, *expectation.max_silence);
    }
  }
}

}  // namespace ancscope
