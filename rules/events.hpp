// What happened in a stream, and when each of its channels had text.
#pragma once

#include <optional>
#include <string>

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
};

struct Silence {
  Duration length{};
  // The packet with the last text before it; 0 if it begins with the stream.
  PacketNumber after = 0;
  bool to_the_end = false;
};

struct ChannelActivity {
  // A silence of this length is an event.
  static constexpr Duration kOutage = 10s;

  Channel channel;
  // False for a page of teletext that is not flagged as subtitles.
  bool captions = false;
  std::uint64_t characters = 0;
  // Of packets with text.
  PacketNumber first_frame = 0;
  PacketNumber last_frame = 0;
  CaptureTime first_time;
  CaptureTime last_time;
  Silence longest;
  // When it had text, in nanoseconds of capture time. Only for plots.
  Spans spans{Duration{100ms}.count()};
};

}  // namespace ancscope
