// What happened in a stream, and when each of its channels had text.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/captions/screen_events.hpp"
#include "core/net/frame.hpp"
#include "core/payloads/channel.hpp"
#include "core/payloads/happening.hpp"
#include "rules/series.hpp"

namespace ancscope {

struct Event {
  // How many are kept: of triggers in one stream, of each other kind in one stream, and in a whole capture.
  static constexpr std::size_t kMostTriggers = 1000;
  static constexpr std::size_t kMostOfAKind = 200;
  static constexpr std::size_t kMostInAll = 50'000;

  EventKind kind = EventKind::stream;
  PacketNumber frame = 0;
  CaptureTime time;
  std::string text;
  // As Happening::routine.
  bool routine = false;
  // The stream's own, if it has one.
  std::optional<TimeAddress> timecode;

  // Of a trigger, as far as each is known.
  std::optional<TimeAddress> splice_timecode;
  std::optional<CaptureTime> splice_time;
  std::optional<Duration> duration;

  // As in Happening.
  Trouble trouble = Trouble::none;
  std::string subject;
  Duration outage{};
  PacketNumber until = 0;
};

struct Silence {
  Duration length{};
  // The packet with the last text before it; 0 if it begins with the stream.
  PacketNumber after = 0;
  bool to_the_end = false;
};

// How much text a channel had, and when.
struct TextTimes {
  std::uint64_t characters = 0;
  // Of packets with text.
  PacketNumber first_frame = 0;
  PacketNumber last_frame = 0;
  CaptureTime first_time;
  CaptureTime last_time;
  Silence longest;
};

// What a caption editor would ask of a channel. None of it is a finding.
struct ScreenMeasures {
  // Of the time from the stream's first packet to its last, from 0 to 1.
  double share_on_screen = 0;
  // Those that were used, with the one that showed most text first.
  std::vector<CaptionMode> modes;
  // In characters per second, and when that text appeared.
  std::optional<double> fastest_reading;
  CaptureTime fastest_at;
};

// A CEA-608 channel beside the CEA-708 service that by custom has the same language.
struct CaptionAgreement {
  Channel cea608;
  Channel cea708;
  // Of both together: all that were shown, and those that the other also showed.
  std::uint64_t words = 0;
  std::uint64_t matched_words = 0;
  // How much later CEA-708 shows them, as a median.
  std::optional<Duration> delay;
};

// Its own times are those of the text that was sent.
struct ChannelActivity : TextTimes {
  // This long without new text on screen is an event.
  static constexpr Duration kOutage = 10s;

  Channel channel;
  // False for a page of teletext that is not flagged as subtitles.
  bool captions = false;
  // The text that a decoder displays, at the time that it appears.
  TextTimes shown;
  // Of those characters, the ones whose commands the capture lacks, which get the benefit of the doubt.
  std::uint64_t presumed_characters = 0;
  // Captions that were surely discarded before they were shown.
  std::uint64_t unseen_captions = 0;
  // Nothing for a text service, or a page that is not subtitles.
  std::optional<ScreenMeasures> screen;
  // When it showed new text, in nanoseconds of capture time. Only for plots.
  Spans spans{Duration{100ms}.count()};
};

}  // namespace ancscope
