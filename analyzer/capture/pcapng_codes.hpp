// The numbers of the pcapng format, for its reader and its writer.
#pragma once

#include "core/time.hpp"

namespace ancscope::pcapng {

constexpr std::uint32_t kByteOrder = 0x1A2B3C4D;
// The most of one packet that libpcap and Wireshark take.
constexpr std::uint32_t kSnapLength = 262144;

// Blocks.
constexpr std::uint32_t kSectionHeader = 0x0A0D0D0A, kInterface = 1, kOldPacket = 2, kSimplePacket = 3,
                        kStatistics = 5, kEnhancedPacket = 6, kJournalExport = 9, kCustom = 0xBAD,
                        kCustomNoCopy = 0x40000BAD;

// Options: of any block, of a section, of an interface, of a packet and of statistics.
constexpr std::uint16_t kComment = 1;
constexpr std::uint16_t kApplication = 4;
constexpr std::uint16_t kName = 2, kDescription = 3, kResolution = 9, kOffset = 14;
constexpr std::uint16_t kFlags = 2, kDropCount = 4;
constexpr std::uint16_t kDroppedByCard = 5, kDroppedBySystem = 7;
// Of those for local use, which count only where kApplication begins with kOurName.
constexpr std::uint16_t kExcerpt = 0x8A01, kHostSilence = 0x8A02, kTestimony = 0x8A03;
constexpr std::string_view kOurName = "ancscope ";

constexpr Duration resolution_of(std::uint64_t units_per_second) {
  return Duration{static_cast<std::int64_t>((kNanosPerSecond - 1) / units_per_second + 1)};
}

}  // namespace ancscope::pcapng
