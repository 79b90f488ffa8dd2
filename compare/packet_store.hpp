// The RTP packets of every stream of a capture, in sequence order. Which streams belong together, and in what
// format, is known only at the end of the capture, so they wait here. All but the last few are in a temporary
// file.
#pragma once

#include <functional>
#include <map>

#include "core/net/resequencer.hpp"
#include "platform/files.hpp"
#include "rules/observer.hpp"

namespace ancscope {

struct StoredPacket {
  PacketNumber number = 0;
  CaptureTime time;
  std::uint32_t timestamp = 0;
  std::uint32_t size = 0;
  std::uint16_t sequence = 0;
  bool marker = false;
  // The capture has all of its payload.
  bool whole = false;
  // As in StreamPacket.
  bool uncounted = false;
};

class PacketStore {
 public:
  // `after_gap` says that packets are missing before this one. It returns false to end the reading.
  using Visit = std::function<bool(const StoredPacket& packet, Bytes payload, bool after_gap)>;

  void add(const StreamPacket& packet);
  // Nothing may be added after this.
  void finish();

  // Merges the legs as a receiver would.
  void read(std::span<const StreamId> legs, const Visit& visit) const;

 private:
  class Reader;

  // As far as a packet may be out of order.
  static constexpr std::int64_t kReorderDepth = 32;

  struct Held {
    StoredPacket packet;
    std::vector<std::uint8_t> payload;
  };

  struct Block {
    std::uint64_t offset = 0;
    std::size_t size = 0;
    // Where no temporary file can be written, memory grows instead.
    std::vector<std::uint8_t> in_memory;
  };

  struct Stream {
    Resequencer<Held> order{kReorderDepth};
    std::uint8_t session = 0;
    std::vector<Block> blocks;
    std::vector<std::uint8_t> last_block;
  };

  void append(Stream& stream, const StoredPacket& packet, Bytes payload);
  void release(Stream& stream);

  std::map<StreamId, Stream> streams_;
  ScratchFile file_;
  bool file_is_full_ = false;
};

}  // namespace ancscope
