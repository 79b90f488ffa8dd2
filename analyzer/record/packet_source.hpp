// A way of getting an interface's packets from the kernel.
#pragma once

#include <functional>
#include <optional>

#include "analyzer/capture/pcapng_blocks.hpp"

namespace ancscope {

// The longest that the kernel keeps a packet before it hands it over.
constexpr Duration kHandover = 20ms;
// The bytes that the kernel is asked to hold for us while we are busy.
constexpr int kKernelBuffer = 64 << 20;
// The packets of one read, so that a flood on one interface cannot starve the others.
constexpr int kMostPacketsAtOnce = 4096;

// What the two clocks read when a packet came.
struct PacketStamps {
  CaptureTime software;
  // As the driver gave it, so it may be no time at all.
  std::optional<CaptureTime> hardware;
};

struct ReceivedPacket {
  PacketStamps times;
  Bytes bytes;
  std::size_t sent_size = 0;
  // Whether this host sent it. Only a source of hardware times tells.
  bool outgoing = false;
};

class PacketSource {
 public:
  using Taker = std::function<void(const ReceivedPacket&)>;

  virtual ~PacketSource() = default;

  // To wait on.
  virtual int descriptor() const = 0;
  // Hands over some of the packets that wait. Throws InputError.
  virtual void read(const Taker& take) = 0;
  // All but its time.
  virtual PcapngBlocks::Statistics statistics() = 0;
  // What the kernel granted of kKernelBuffer.
  virtual int buffer_size() const { return kKernelBuffer; }
};

}  // namespace ancscope
