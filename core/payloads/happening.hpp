// What a decoder has to add to the timeline of a stream.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/net/frame.hpp"
#include "core/payloads/time_address.hpp"
#include "core/time.hpp"

namespace ancscope {

enum class EventKind : std::uint8_t { scte104, vpid, afd, captions, timecode, stream };

constexpr std::string_view to_text(EventKind kind) {
  constexpr std::string_view kNames[] = {"scte104", "vpid", "afd", "captions", "timecode", "stream"};
  return kNames[static_cast<std::size_t>(kind)];
}

// When a trigger takes effect: the pre-roll after its VITC stamp or, with none, after its own frame.
struct SplicePoint {
  std::optional<TimeAddress> stamp;
  unsigned pre_roll_ms = 0;
  // Of the break or segment, or 0; and whole frames beside that.
  unsigned duration_ms = 0;
  unsigned duration_frames = 0;
  // False if it waits for a GPI or a time of UTC, which the stream does not show.
  bool known = true;
  // The pre-rolls of later splices in the same message.
  std::vector<unsigned> further_ms;
};

// What an event costs the viewer. Such an event is a problem, though it breaks no rule.
enum class Trouble : std::uint8_t { none, caption_packets_stop, caption_text_stops, trigger_lost };

struct Happening {
  EventKind kind = EventKind::stream;
  std::string text;
  // It is no change: a first value, a heartbeat, or a message that comes again.
  bool routine = false;
  std::optional<SplicePoint> splice;
  Trouble trouble = Trouble::none;
  // Of an outage: what is missing, such as "Captions" or "CC1"; for how long; and the packet that ends it.
  std::string subject;
  Duration outage{};
  PacketNumber until = 0;
};

// A legal address in a time code packet.
struct TimecodeMark {
  // In rising order of their claim to be the stream's own. SCTE 104 stamps refer to VITC.
  enum class Source : std::uint8_t { high_rate, ltc, vitc };

  Source source = Source::vitc;
  TimeAddress address;
  // VITC2, which is sent in the second field or frame of an address.
  bool second = false;
};

// What XDS says of the programme on air.
enum class ProgrammeFact : std::uint8_t { name, rating };

}  // namespace ancscope
