// All that one stream carries, as lanes.
#pragma once

#include "compare/item_reader.hpp"

namespace ancscope {

struct TypeLanes {
  struct Declared {
    Duration first{};
    Duration last{};
  };

  const PayloadDecoder* decoder = nullptr;
  std::map<std::uint8_t, std::vector<LaneItem>> series;
  // By their bytes: the first few of Meaning::declarations.
  std::map<std::string, Declared, std::less<>> declarations;
};

struct Programme {
  struct Address {
    Duration from{};
    TimeAddress address;
  };

  std::vector<WalkedPacket> packets;
  Coverage coverage;
  std::map<std::uint32_t, TypeLanes> types;
  // One for each item of the series of triggers.
  std::vector<Trigger> triggers;
  // Each time that the stream's time code changes.
  std::vector<Address> addresses;
  ClockSummary clock;

  // These need a packet. The first is the last one up to that time.
  std::uint32_t packet_at(Duration time) const;
  CapturePlace place_of(std::uint32_t packet) const;
};

Programme read_programme(const StoredStream& stream);

// Reads the stream again up to that item, and decodes it.
DecodedItem specimen_of(const StoredStream& stream, const Programme& programme, ContentType type,
                        const LaneItem& item);

}  // namespace ancscope
