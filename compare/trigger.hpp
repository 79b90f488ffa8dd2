// What an SCTE 104 message means, and whether a device kept its splice point on the same picture.
#pragma once

#include "core/payloads/scte104_triggers.hpp"

namespace ancscope {

constexpr ContentType kScte104Type{StreamKind::anc, 0x4107};

struct Trigger {
  // Of what it asks for. That leaves out its number, and all that says when it takes effect.
  Fingerprint print;
  // "splice start normal event 4022", and "event 4022".
  std::string name;
  std::string short_name;
  // It only shows that the automation is alive.
  bool is_heartbeat = false;
  Scte104Message::TimeType time_type = Scte104Message::TimeType::none;
  std::uint64_t cue = 0;
  std::optional<TimeAddress> stamp;
  std::optional<SplicePoint> splice;
};

Trigger read_trigger(Bytes message);

struct TriggerPassage {
  // Of the message itself, and of the pictures if time code shows it.
  Duration delay{};
  std::optional<Duration> picture_delay;
  // The longer of the two sides' frames.
  Duration frame{};
  // How long one address of the input's time code lasts, and how many there are in a second.
  Duration address{};
  int base = 0;
};

struct TriggerTiming {
  // The device changed when it takes effect, and not just to make up for a delay.
  bool altered = false;
  // How much later in the programme the splice point is. It is 0 on the same picture.
  std::optional<Duration> shift;
};

// Of two messages that ask for the same.
TriggerTiming compare_timing(const Trigger& before, const Trigger& after, const TriggerPassage& passage);

}  // namespace ancscope
