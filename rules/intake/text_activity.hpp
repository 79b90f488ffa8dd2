// When each channel of one stream has text, and when it has none. Events and gates rest on the text that is
// shown; that which is sent is only counted and timed.
#pragma once

#include <map>

#include "core/st2110/registry.hpp"
#include "rules/intake/event_log.hpp"

namespace ancscope {

class TextActivity {
 public:
  // How long something has been seen to be absent, by the stream's time less that of its short losses. A long
  // loss may have hidden anything, so only the longest stretch between such losses counts.
  struct SeenAbsence {
    Duration since{};
    Duration longest_before{};
  };

  struct Tracked {
    ChannelActivity activity;
    // The last packet that showed text, or else the start of the stream.
    Moment last;
    // As Moment::elapsed, of the last that sent text.
    Duration last_sent{};
    // A caption has been discarded since `last`.
    bool hides_text = false;
    // The longest silence in which nothing is missing from the capture.
    Silence proven;
    SeenAbsence seen;
  };

  // What one type carries.
  struct Carried {
    std::map<Channel, Tracked> channels;
    // All of those as one.
    Tracked any;
    std::string programme;
    std::string rating;
    // Its last packet, and since when they had come without a pause.
    Moment last_packet;
    Duration steady_since{};
    SeenAbsence seen;
  };

  void keep_spans() { keeps_spans_ = true; }

  void add_text(ContentType type, Channel channel, unsigned characters, bool captions, const Moment& now,
                EventLog& log);
  // Of a CEA-608 caption channel or CEA-708 service. Other text is shown as it is sent.
  void add_shown(ContentType type, Channel channel, unsigned characters, const Moment& now, EventLog& log);
  void add_unseen(ContentType type, Channel channel);
  void add_programme(ContentType type, ProgrammeFact fact, const std::string& value);
  // Of any type that may carry text.
  void add_packet(ContentType type, const Moment& now, EventLog& log);
  // Between these two times, text may have come that the capture does not show.
  void add_blind_spell(Duration from, Duration to);
  // The whole stream was away until then, which is no event of any one type.
  void add_pause(Duration until) { steady_from_ = until; }

  // By ContentType::code.
  const std::map<std::uint32_t, Carried>& carried() const { return carried_; }
  // Null if the type has not addressed the channel.
  const Tracked* find(ContentType type, Channel channel) const;
  // With the silence that is still open at `end`.
  Tracked closed(Tracked tracked, Duration end) const;
  // The events that only the end of the stream shows.
  void add_last_events(StreamKind kind, const Moment& end, EventLog& log) const;

 private:
  Carried& carried_by(ContentType type);
  Tracked& tracked_by(ContentType type, Channel channel);
  void end_silence(Tracked& tracked, Duration at, bool is_end) const;
  void extend_proven(Tracked& tracked, Duration to, bool is_end) const;
  void note(Tracked& tracked, unsigned characters, const Moment& now) const;
  Duration length_of(const SeenAbsence& absence, Duration at) const {
    return std::max(absence.longest_before, at - short_losses_ - absence.since);
  }
  bool has_outage(const Tracked& tracked, Duration at) const {
    return length_of(tracked.seen, at) >= ChannelActivity::kOutage;
  }
  bool packets_paused(const Carried& carried, const Moment& now) const;

  std::map<std::uint32_t, Carried> carried_;
  // Stands for each channel that has not appeared yet.
  Tracked absent_;
  // The end of the last blind spell, and of the last pause.
  Duration clear_from_{};
  Duration steady_from_{};
  // The time that short losses are taken to hide, in all.
  Duration short_losses_{};
  bool keeps_spans_ = false;
};

}  // namespace ancscope
