// The events of one stream, within the limits that Event gives.
#pragma once

#include <array>
#include <vector>

#include "rules/events.hpp"
#include "rules/intake/timecode_follower.hpp"
#include "rules/observer.hpp"

namespace ancscope {

class EventLog {
 public:
  // `in_all` counts the events of every stream of the capture.
  explicit EventLog(std::size_t& in_all) : in_all_(&in_all) {}

  // Claims room for one event, or counts it as left out. Heartbeats never take the room of triggers.
  bool has_room_for(EventKind kind, bool routine);
  void add(const Happening& happening, const Moment& moment);

  // An event's time code may come later in its frame, or only in later frames. `now` has just had one.
  void learn(const Moment& now) {
    if (settled_ < entries_.size()) revise(now);
  }
  // Later time code says nothing of the events so far.
  void settle() { settled_ = entries_.size(); }

  // Tells of the events that were added since the last call.
  void tell(Observer& observer);

  std::vector<Event> events() const;
  std::uint64_t omitted(EventKind kind) const { return omitted_[static_cast<std::size_t>(kind)]; }
  std::uint64_t omitted() const;

 private:
  static constexpr std::size_t kKinds = static_cast<std::size_t>(EventKind::stream) + 1;

  struct Entry {
    Happening happening;
    PacketNumber frame = 0;
    CaptureTime time;
    std::uint32_t timestamp = 0;
    std::optional<Timecode> timecode;
  };

  void revise(const Moment& now);
  static Event event_of(const Entry& entry);

  std::size_t* in_all_;
  std::vector<Entry> entries_;
  std::size_t settled_ = 0;
  std::size_t told_ = 0;
  // By kind, and by whether they are routine.
  std::array<std::array<std::uint16_t, 2>, kKinds> counts_{};
  std::array<std::uint64_t, kKinds> omitted_{};
};

}  // namespace ancscope
