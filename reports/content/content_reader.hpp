// Reads the contents of one stream as a receiver would: in sequence order, and whatever the checksums say.
#pragma once

#include <functional>
#include <map>

#include "core/net/resequencer.hpp"
#include "core/payloads/link_choice.hpp"
#include "reports/content/track.hpp"
#include "rules/observer.hpp"
#include "rules/settings.hpp"

namespace ancscope {

class ContentReader {
 public:
  // Null for a type that is not wanted.
  using MakeTrack = std::function<std::unique_ptr<Track>(ContentType, const PayloadDecoder&)>;

  ContentReader(const StreamPacket& first, const Settings& settings, MakeTrack make_track)
      : kind_(first.kind),
        start_(first.frame.time),
        settings_(settings),
        make_track_(std::move(make_track)) {}

  void add(const StreamPacket& packet);
  // Returns sentences on what the tracks lack: where loss or damage cut them, and what they left out.
  std::vector<std::string> finish();

  // The time of a track counts from this.
  CaptureTime start() const { return start_; }
  // The last that the tracks have had.
  PacketNumber last_packet() const { return now_.frame; }

 private:
  static constexpr std::int64_t kReorderDepth = 32;

  struct Held {
    PacketNumber frame;
    CaptureTime time;
    std::uint32_t timestamp;
    bool readable;
    PayloadView view;
    std::vector<std::uint8_t> bytes;
  };

  struct Entry {
    std::unique_ptr<Track> track;
    LinkChoice links;
    std::uint64_t gaps = 0;
  };

  void release();
  void use(Held& held, std::uint32_t lost);
  // These return false if some of the packet could not be read.
  bool use_anc(const Held& held);
  bool use_fmx(const Held& held);
  void deliver(std::uint32_t code, const Payload& payload, Location location, bool damaged);

  StreamKind kind_;
  CaptureTime start_;
  const Settings& settings_;
  MakeTrack make_track_;
  Resequencer<Held> order_{kReorderDepth};
  std::uint8_t session_ = 0;
  std::uint64_t gaps_ = 1;
  bool restarted_ = false;
  Cuts::Place now_;
  std::uint32_t timestamp_ = 0;
  Cuts cuts_;
  std::map<std::uint32_t, Entry> tracks_;
};

}  // namespace ancscope
