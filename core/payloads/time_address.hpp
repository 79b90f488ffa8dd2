// The time address of ST 12-1, and where a stream stands in counting it.
#pragma once

#include <cstdint>
#include <string>

namespace ancscope {

// Addresses a second, in video of `rate` frames or fields a second; 0 if that is unknown.
constexpr int base_for(int rate) { return rate == 0 ? 0 : rate % 25 == 0 ? 25 : rate % 30 == 0 ? 30 : 24; }

// `base` is addresses a second: 24, 25 or 30.
struct TimeAddress {
  int hours = 0;
  int minutes = 0;
  int seconds = 0;
  int frames = 0;
  bool drop = false;

  bool operator==(const TimeAddress&) const = default;
  // Since midnight.
  int count(int base) const {
    const int all_minutes = hours * 60 + minutes;
    return (all_minutes * 60 + seconds) * base + frames -
           (drop && base == 30 ? 2 * (all_minutes - all_minutes / 10) : 0);
  }
  int in_a_day(int base) const { return TimeAddress{24, 0, 0, 0, drop}.count(base); }
  // Drop-frame counting leaves it out.
  bool is_dropped(int base) const {
    return drop && base == 30 && seconds == 0 && frames < 2 && minutes % 10 != 0;
  }
  TimeAddress after(std::int64_t steps, int base) const;
  // The nearer way round the clock; negative if `other` is later.
  int ahead_of(const TimeAddress& other, int base) const;
};

// "10:00:00:00", with a semicolon in drop frame.
std::string to_text(const TimeAddress& address);

// How time code keeps pace with a stream.
struct TimecodePace {
  // 0 until the stream has shown its rate.
  int base = 0;
  // 2 at 48 to 60 frames/s.
  int frames_per_address = 1;
  // In RTP ticks.
  double frame_ticks = 0;
  // The timestamps of one frame.
  int fields = 1;

  double period() const { return frame_ticks * frames_per_address; }
};

// A stream's own time code, at one of its frames.
struct Timecode {
  TimeAddress address;
  TimecodePace pace;
  // Which frame of its address this is, from 0.
  int phase = 0;
  // It does not count, so it says nothing of other frames.
  bool stands = false;

  // That of the frame which is nearest to so long after this one. The pace must be known.
  TimeAddress after_ms(unsigned milliseconds) const;
};

}  // namespace ancscope
