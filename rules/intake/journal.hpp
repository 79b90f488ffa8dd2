// A short record of each packet of each stream, kept so that the packets can be judged once the capture's
// clock, formats, packet rates and announced SDP are known. It spills to a temporary file, so memory stays
// flat and a pipe needs no second reading.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/net/frame.hpp"
#include "core/st2110/anc.hpp"
#include "platform/files.hpp"
#include "platform/prefetch.hpp"
#include "rules/host/capture_point.hpp"
#include "rules/observer.hpp"

namespace ancscope {

// One ANC packet or Data Item.
struct Item {
  static constexpr std::uint16_t kUnlisted = 0xFFFF;

  Location location;
  // Its place in the stream's list of types, or kUnlisted past the limit of that.
  std::uint16_t content;
  // Its type can be believed: the parity is right.
  std::uint8_t sound;
  // In SDI, its type is sent in HANC.
  std::uint8_t hanc_type;

  bool operator==(const Item&) const = default;
};

struct Record {
  PacketNumber frame;
  CaptureTime arrival;
  std::uint32_t timestamp;
  // With the wraps of the 16-bit number counted.
  std::uint32_t sequence;
  std::uint32_t ssrc;
  std::uint32_t fingerprint;
  StreamId stream;
  std::uint16_t extended_sequence;
  std::uint16_t item_count;
  std::uint8_t payload_type : 7;
  bool marker : 1;
  FieldBits field : 2;
  std::uint8_t session : 2;
  bool starts_session : 1;
  // The payload header could not be read.
  bool opaque : 1;
  // There are more items than could be read.
  bool partial : 1;
  // Not all of it was captured, so the fingerprint means nothing.
  bool cut : 1;
  PointId point;
  // Its sequence number does not count it (rtp.sequence).
  bool uncounted : 1;
  // Offload joined it to a packet before, whose time it has.
  bool joined : 1;
  // Another stream had its destination in the gap before it.
  bool relieved : 1;
  // It starts a session only because its destination is switched back to its sender, which has not restarted.
  bool comes_back : 1;
  // It is in order at its own capture point, and comes late only because another point missed it.
  bool fills_in : 1;
  // Its number in the stream's Layouts, which then have its items in place of the journal; or 0.
  std::uint8_t layout;
  // As StreamPacket has it.
  std::uint32_t host_silence;

  Stamp stamp() const { return {frame, arrival, point}; }
  // How many items follow it in the journal.
  std::size_t stored_items() const { return layout != 0 ? 0 : item_count; }
  bool empty() const { return item_count == 0 && !opaque && !partial; }
};
static_assert(sizeof(Record) == 48);

// A session is one SSRC of a stream, with its own sequence numbers. Record::session has room for so many.
constexpr std::size_t kMostSessions = 4;

// A longer gap in the sequence numbers may be a restart of the sender, so nothing is judged across it.
constexpr std::int32_t kLargestBurst = 64;

// The longest that a destination goes without a packet while a sender has it: over two of the longest frames,
// or the keep-alive of ST 2110-41.
constexpr Duration longest_pause(StreamKind kind) { return kind == StreamKind::anc ? 100ms : 500ms; }

using Items = std::span<const Item>;

class alignas(kCacheLine) Journal {
 public:
  Journal();
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;

  void append(const Record& record, Items items) {
    if (record.layout != 0) items = {};
    const std::size_t size = sizeof(Record) + items.size_bytes();
    if (used_ + size > buffer_.size()) spill();
    auto room = write_native(record, std::span(buffer_).subspan(used_));
    for (const Item& item : items) room = write_native(item, room);
    used_ += size;
  }

  // Reads the records back, in the order of appending. Nothing may be appended meanwhile.
  class Reader {
   public:
    explicit Reader(const Journal& journal) : journal_(&journal) {}

    // Null at the end. The record and its items last until the next call.
    const Record* next(Items& items) {
      if (rest_.empty() && !load()) return nullptr;
      // Records and items were copied in as bytes, at multiples of eight, and no block ends inside one.
      assert(reinterpret_cast<std::uintptr_t>(rest_.data()) % alignof(Record) == 0);
      const auto* record = reinterpret_cast<const Record*>(bytes_at<sizeof(Record)>(rest_, 0).data());
      const std::size_t count = record->stored_items();
      const Bytes stored = rest_.subspan(sizeof(Record), count * sizeof(Item));
      items = {reinterpret_cast<const Item*>(stored.data()), count};
      rest_ = rest_.subspan(sizeof(Record) + stored.size());
      return record;
    }

   private:
    bool load();

    const Journal* journal_;
    std::uint64_t next_block_ = 0;
    std::vector<std::uint8_t> from_disk_;
    Bytes rest_;
  };

 private:
  void spill();

  std::vector<std::uint8_t> buffer_;
  std::size_t used_ = 0;
  ScratchFile file_;
  // Where no temporary file can be written, memory grows instead.
  std::vector<std::vector<std::uint8_t>> blocks_in_memory_;
};

}  // namespace ancscope
