#include "rules/intake/caption_screens.hpp"

#include <bit>

#include "core/payloads/cea608_watcher.hpp"

namespace ancscope {
namespace {

// A cut to another source discards the caption that was being loaded, and a cut back discards another. So it
// takes this many, in a row or among the last eight, to show a fault of the encoder.
constexpr int kUnseenForAFinding = 3;
// A teletext page is sent again while it stands, so one that comes this early may have been on screen before.
constexpr Duration kLongestPageRepeat = 1s;

constexpr std::pair<Channel, Channel> kSameLanguage[] = {
    {{Channel::Kind::caption, 1}, {Channel::Kind::service, 1}},
    {{Channel::Kind::caption, 3}, {Channel::Kind::service, 2}}};

std::string_view fate_text(MissingCommand missing) {
  switch (missing) {
    case MissingCommand::end_of_caption: return "were loaded and then erased or replaced";
    case MissingCommand::define_window: return "were sent when no window existed";
    case MissingCommand::display_windows: break;
  }
  return "went to a hidden window and were then deleted or replaced";
}

}  // namespace

std::string_view to_text(MissingCommand command) {
  return command == MissingCommand::end_of_caption  ? "End Of Caption"
         : command == MissingCommand::define_window ? "DefineWindow"
                                                    : "DisplayWindows";
}

CaptionScreens::CaptionScreens(ContentType type, TeletextRegion region, StreamTimeline& timeline,
                               Findings& findings)
    : type_(type),
      timeline_(timeline),
      findings_(findings),
      teletext_{region},
      transcriber_(
          teletext_, [this](Channel channel) { return meter_for(channel); }, this) {}

CueMaker::Emit CaptionScreens::meter_for(Channel channel) {
  if (channel.kind == Channel::Kind::text) return {};
  ScreenMeter& meter = meters_.channels[channel];
  if (channel.kind == Channel::Kind::page) meter.doubt(kLongestPageRepeat);
  return [this, channel](const Cue& cue) { meters_.channels[channel].add(cue, match_for(channel)); };
}

ScreenMeter::RowLeft CaptionScreens::match_for(Channel channel) const {
  return [this, channel](std::string_view row, Duration appeared) {
    for (std::size_t i = 0; i < meters_.matches.size(); ++i) {
      if (channel == kSameLanguage[i].first)
        meters_.matches[i].add(CaptionMatch::Side::cea608, row, appeared);
      if (channel == kSameLanguage[i].second)
        meters_.matches[i].add(CaptionMatch::Side::cea708, row, appeared);
    }
  };
}

void CaptionScreens::doubt() {
  transcriber_.doubt();
  for (auto& [channel, meter] : meters_.channels) meter.doubt(time_);
}

void CaptionScreens::show(Channel channel, unsigned characters, CaptionMode mode) {
  Screen& screen = screens_[channel];
  screen.fates.proven = true;
  screen.characters[static_cast<std::size_t>(mode)] += characters;
  timeline_.text.add_shown(type_, channel, characters, timeline_.now, timeline_.events);
}

void CaptionScreens::popped(Channel channel, const HiddenText& text) {
  if (measuring_) return;
  Screen& screen = screens_[channel];
  // Some encoders load a caption twice before they show it.
  if ((screen.uncounted & 1) != 0 && text.opening() == screen.last_unseen) {
    screen.history >>= 1;
    screen.uncounted >>= 1;
    --screen.fates.unseen;
  }
  if (const int unseen = std::popcount(screen.history);
      unseen >= kUnseenForAFinding && (screen.uncounted & 1) != 0)
    report_unseen(channel, screen, fmt::format("{} of the last 8 captions", unseen));
  screen.history = static_cast<std::uint8_t>(screen.history << 1);
  screen.uncounted = static_cast<std::uint8_t>(screen.uncounted << 1);
  show(channel, text.characters(), CaptionMode::pop_on);
}

void CaptionScreens::typed(Channel channel, unsigned characters, CaptionMode mode) {
  if (measuring_) return;
  // Live captions come between any two that were discarded at a cut.
  Screen& screen = screens_[channel];
  screen.history = screen.uncounted = 0;
  show(channel, characters, mode);
}

void CaptionScreens::rolled(Channel channel, unsigned characters) {
  if (measuring_) return;
  auto& by_mode = screens_[channel].characters;
  by_mode[static_cast<std::size_t>(CaptionMode::paint_on)] -= characters;
  by_mode[static_cast<std::size_t>(CaptionMode::roll_up)] += characters;
}

void CaptionScreens::presumed(Channel channel, unsigned characters) {
  if (measuring_) return;
  screens_[channel].fates.presumed_characters += characters;
  meters_.channels[channel].doubt(time_);
  timeline_.text.add_shown(type_, channel, characters, timeline_.now, timeline_.events);
}

void CaptionScreens::discarded(Channel channel, const HiddenText& text, MissingCommand missing) {
  // Text that was only presumed has been counted as shown.
  if (measuring_ || text.characters() == 0) return;
  Screen& screen = screens_[channel];
  if (text.in_doubt()) {
    ++screen.fates.doubtful;
    return;
  }
  timeline_.text.add_unseen(type_, channel);
  ++screen.fates.unseen;
  screen.fates.missing = missing;
  screen.last_unseen = text.opening();
  screen.history = static_cast<std::uint8_t>(screen.history << 1 | 1);
  screen.uncounted = static_cast<std::uint8_t>(screen.uncounted << 1 | 1);
  if (const int run = std::countr_one(screen.history); run >= kUnseenForAFinding)
    report_unseen(channel, screen, fmt::format("{}{} captions in a row", run == 8 ? "at least " : "", run));
}

void CaptionScreens::report_unseen(Channel channel, Screen& screen, std::string_view how_many) {
  screen.fates.reported = true;
  const auto count =
      static_cast<std::uint64_t>(std::popcount(std::exchange(screen.uncounted, std::uint8_t{0})));
  findings_.add(rule_of(channel.kind == Channel::Kind::service ? cea708_unseen_fault : cea608_unseen_fault),
                {timeline_.now.frame, {}, count}, Mark::in(Mark::Part::payload),
                "On {}, {} {}, with no {} command to show them. The last began \"{}\".", to_text(channel),
                how_many, fate_text(screen.fates.missing), to_text(screen.fates.missing),
                printable(trim(screen.last_unseen)));
}

void CaptionScreens::overflowed(Channel channel, int row) {
  if (measuring_) return;
  findings_.add(rule_of(cea608_columns_fault), {timeline_.now.frame}, Mark::in(Mark::Part::payload),
                "On {}, the text of row {} goes on past column 32, so its end is lost.", to_text(channel),
                row);
}

CaptionFates CaptionScreens::fates_of(Channel channel) const {
  const auto found = screens_.find(channel);
  return found != screens_.end() ? found->second.fates : CaptionFates{};
}

ScreenMeasures CaptionScreens::measures_of(Channel channel, const ScreenMeter& meter, Duration end) const {
  ScreenMeasures measures;
  if (end > 0ns)
    measures.share_on_screen = std::min(std::chrono::duration<double>(meter.on_screen()) / end, 1.0);
  if (const auto& fastest = meter.fastest()) {
    measures.fastest_reading = fastest->characters_per_second;
    measures.fastest_at = timeline_.now.time - (timeline_.now.elapsed - fastest->start);
  }
  const auto found = screens_.find(channel);
  if (found == screens_.end()) return measures;
  const auto characters = [&](CaptionMode mode) {
    return found->second.characters[static_cast<std::size_t>(mode)];
  };
  std::ranges::copy_if(kCaptionModes, std::back_inserter(measures.modes),
                       [&](CaptionMode mode) { return characters(mode) > 0; });
  std::ranges::stable_sort(measures.modes, std::greater{}, characters);
  return measures;
}

void CaptionScreens::measure(Content& content) const {
  const Duration end = std::max(time_, timeline_.now.elapsed);
  Meters saved = meters_;
  measuring_ = true;
  Transcriber(transcriber_).finish(end);
  measuring_ = false;
  for (auto& [channel, meter] : meters_.channels) meter.finish(end, match_for(channel));
  const Meters ended = std::exchange(meters_, std::move(saved));

  for (ChannelActivity& activity : content.channels) {
    const CaptionFates fates = fates_of(activity.channel);
    activity.presumed_characters = fates.presumed_characters;
    activity.unseen_captions = fates.unseen;
    if (const auto found = ended.channels.find(activity.channel); found != ended.channels.end())
      activity.screen = measures_of(activity.channel, found->second, end);
  }
  for (std::size_t i = 0; i < ended.matches.size(); ++i) {
    const CaptionMatch& match = ended.matches[i];
    if (match.can_tell())
      content.agreements.push_back({kSameLanguage[i].first, kSameLanguage[i].second, match.words(),
                                    match.matched_words(), match.delay()});
  }
}

}  // namespace ancscope
