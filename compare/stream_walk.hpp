// Reads a stored stream as a receiver would, and puts its packets on an axis of time.
#pragma once

#include "compare/input_facts.hpp"
#include "compare/packet_store.hpp"
#include "rules/settings.hpp"

namespace ancscope {

// A stream of a capture, with all that is needed to read it.
struct StoredStream {
  const PacketStore& store;
  const StreamFacts& facts;
  const Settings& settings;
};

struct WalkedPacket {
  PacketNumber number = 0;
  CaptureTime time;
  // Since the stream's first packet. It follows the RTP timestamps, except where those jump or stand still.
  Duration at{};
  std::uint32_t timestamp = 0;
};

struct CarriedPayload {
  ContentType type;
  // Null for a type that has none.
  const PayloadDecoder* decoder;
  Payload payload;
  PayloadContext context;
  // For a type with no decoder, of all that it holds.
  Fingerprint print;
};

class StreamListener {
 public:
  virtual ~StreamListener() = default;

  // False ends the walk.
  virtual bool packet(const WalkedPacket& packet) = 0;
  // Something may be missing from the time of the packet before the last up to that of the last.
  virtual void gap() {}
  virtual bool wants(ContentType /*type*/) const { return true; }
  virtual void payload(const CarriedPayload& carried) = 0;
};

// Copies on the further links of an interface are left out, and so is what a device should remove: packets
// that are marked for deletion, and embedded audio.
void walk(const StoredStream& stream, StreamListener& listener);

// The time of a field, or of a progressive frame.
std::optional<Duration> picture_interval(const Format& format);

}  // namespace ancscope
