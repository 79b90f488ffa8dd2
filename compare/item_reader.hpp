// Turns the payloads of a stream into the items of lanes. Messages and objects are put together first, since
// a device may cut them up differently.
#pragma once

#include "compare/lane.hpp"
#include "compare/stream_walk.hpp"
#include "compare/trigger.hpp"

namespace ancscope {

// The series of SCTE 104.
constexpr std::uint8_t kTriggerSeries = 0, kHeartbeatSeries = 1;
// The same SCTE 104 message within this is a copy, on which an injector does not act again.
constexpr Duration kCopyWithin = 1s;

bool is_read_as_messages(ContentType type, const PayloadDecoder* decoder);

class ItemReader : public StreamListener, private PayloadEvents {
 public:
  bool packet(const WalkedPacket& packet) override;
  void payload(const CarriedPayload& carried) override;

 protected:
  struct ReadItem {
    // The last of its parts.
    const CarriedPayload& carried;
    const LaneItem& item;
    const Meaning& meaning;
    // Nothing unless the type is read as messages.
    Bytes whole_message;
    const Trigger* trigger = nullptr;
  };

  virtual void item(const ReadItem& read) = 0;
  // The place of the present packet in its stream, from 0.
  std::uint32_t packet_index() const { return packets_ - 1; }

 private:
  struct Messages {
    std::unique_ptr<Tracker> tracker;
    // The packets with parts since the last whole message, and their times. Some may be of one that never
    // ended.
    std::vector<std::pair<PacketNumber, Duration>> parts;
    // The last whole one: the print of its bytes, that of its meaning, and its time.
    std::uint64_t last_bytes = 0;
    Fingerprint last_meaning;
    Duration last_time{};
  };

  LaneItem item_of(const Meaning& meaning) const;
  bool wants_messages() const final { return true; }
  void message(Bytes bytes, std::span<const PacketNumber> frames) final;

  std::uint32_t packets_ = 0;
  Duration now_{};
  const CarriedPayload* carried_ = nullptr;
  std::map<std::uint32_t, Messages> messages_;
};

}  // namespace ancscope
