// Teletext packets (ETSI EN 300 706), wherever they ride, and the pages that they make.
#pragma once

#include <array>
#include <functional>
#include <set>

#include "core/payloads/common.hpp"

namespace ancscope {

constexpr std::size_t kTeletextSize = 42;

// In the bit order of OP-47, where bit 0 is sent first.
using TeletextPacket = std::array<std::uint8_t, kTeletextSize>;

struct TeletextAddress {
  // 1 to 8.
  int magazine = 0;
  int row = 0;
};

struct TeletextHeader {
  // As it is shown, in hexadecimal: 0x801.
  unsigned page = 0;
  unsigned subcode = 0;
  bool erase = false;
  bool subtitle = false;
  bool serial = false;
  unsigned national_option = 0;

  // The others only fill time or carry data.
  constexpr bool is_displayable() const { return (page & 15) <= 9 && (page >> 4 & 15) <= 9; }
};

// Nothing if the Hamming code cannot be corrected.
std::optional<TeletextAddress> address_of(Bytes packet);
std::optional<TeletextHeader> header_of(Bytes packet);

void describe_teletext_packet(Bytes packet, Describer out);

// A page is its header packet and then its rows, one after another.
void describe_teletext_page(Bytes page, Describer& out);
// The rows that have text, in UTF-8, with national options and the accents of packet X/26 applied.
std::vector<std::string> text_of_page(Bytes page);

// Gathers packets into pages. A page ends at the next header of its magazine, or of any in serial mode.
class PageAssembler {
 public:
  using Emit = std::function<void(Bytes page, std::span<const FrameNumber> frames)>;

  void add(Bytes packet, FrameNumber frame, const Emit& emit);
  void flush(const Emit& emit);
  // Drops the pages in progress, whose next rows may be of another page.
  void reset() { open_ = {}; }

 private:
  struct Page {
    std::vector<std::uint8_t> bytes;
    std::vector<FrameNumber> frames;
  };

  static void close(Page& page, const Emit& emit);

  std::array<Page, 8> open_;
};

// Checks packets, remembers their pages, and reports each page as a message.
class TeletextWatcher {
 public:
  void add(Bytes packet, Checker out, FrameNumber frame, PayloadEvents& events);
  void reset() {
    is_text_ = {};
    if (pages_) pages_->reset();
  }
  std::string digest() const;

 private:
  // The page number, doubled, plus 1 for subtitles.
  std::set<unsigned> seen_;
  // By magazine.
  std::array<bool, 8> is_text_{};
  std::unique_ptr<PageAssembler> pages_;
};

// The teletext packets in the user data of an OP-47 or ST 2031 packet.
std::vector<TeletextPacket> teletext_in_op47(Bytes data);
std::vector<TeletextPacket> teletext_in_op47_multipacket(Bytes data);
std::vector<TeletextPacket> teletext_in_st2031(Bytes data);

}  // namespace ancscope
