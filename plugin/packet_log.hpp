// What each packet means for its stream: events, and captions as a viewer reads them. Nothing here
// calls epan.
#pragma once

#include <map>
#include <string>

#include "rules/result.hpp"

namespace ancscope::plugin {

class PacketLog {
 public:
  template <class Entry>
  using ByPacket = std::multimap<PacketNumber, Entry>;
  template <class Entry>
  struct Entries {
    typename ByPacket<Entry>::const_iterator first;
    typename ByPacket<Entry>::const_iterator last;

    auto begin() const { return first; }
    auto end() const { return last; }
    bool empty() const { return first == last; }
  };

  struct Caption {
    Channel channel;
    // On one line, and printable.
    std::string text;
  };

  // Packets are given by their place in the file. `now` is the one that is being fed.
  void add(const Event& event, PacketNumber now);
  void add(PacketNumber packet, Channel channel, std::string_view text, PacketNumber now);
  // Replaces the events that were added one by one.
  void take_events(const Result& result);
  void clear() { *this = {}; }

  Entries<Event> events(PacketNumber packet) const { return of(events_, packet); }
  Entries<Caption> captions(PacketNumber packet) const { return of(captions_, packet); }
  bool has(PacketNumber packet, EventKind kind) const;

  // All of a packet's entries on one line, or nothing.
  std::string line(PacketNumber packet) const;
  // Those of earlier packets that became known only while `now` was fed, each with its packet. A single pass
  // has printed those packets already.
  const ByPacket<std::string>& belated(PacketNumber now) const;

 private:
  template <class Entry>
  static Entries<Entry> of(const ByPacket<Entry>& all, PacketNumber packet) {
    const auto [first, last] = all.equal_range(packet);
    return {first, last};
  }

  void note_belated(PacketNumber packet, PacketNumber now, std::string text);

  ByPacket<Event> events_;
  ByPacket<Caption> captions_;
  PacketNumber belated_at_ = 0;
  ByPacket<std::string> belated_;
};

}  // namespace ancscope::plugin
