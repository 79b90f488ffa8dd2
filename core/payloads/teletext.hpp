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
  bool newsflash = false;

  // A television shows only what is in its boxes.
  constexpr bool is_boxed() const { return subtitle || newsflash; }
  // The others only fill time or carry data.
  constexpr bool is_displayable() const { return (page & 15) <= 9 && (page >> 4 & 15) <= 9; }
};

// Nothing if the Hamming code cannot be corrected.
std::optional<unsigned> hamming_value(std::uint8_t byte);
std::optional<TeletextAddress> address_of(Bytes packet);
std::optional<TeletextHeader> header_of(Bytes packet);
// Of a packet X/28 or M/29.
bool designates_characters(Bytes packet);

void describe_teletext_packet(Bytes packet, Describer out);

// A page is its header packet, its rows, and then the M/29 packets of its magazine, one after another.
void describe_teletext_page(Bytes page, Describer& out);

// Gathers packets into pages. A page ends at the next header of its magazine, or of any in serial mode.
class PageAssembler {
 public:
  using Emit = std::function<void(Bytes page, std::span<const PacketNumber> frames)>;

  void add(Bytes packet, PacketNumber frame, const Emit& emit);
  void flush(const Emit& emit);

 private:
  struct Page {
    std::vector<std::uint8_t> bytes;
    std::vector<PacketNumber> frames;
    // M/29/0 and M/29/4, which outlast the page.
    std::array<std::optional<TeletextPacket>, 2> designations;
  };

  static void close(Page& page, const Emit& emit);

  std::array<Page, 8> open_;
};

// Follows the teletext of one type in one stream: checks its packets, counts the text of each page, and
// reports each page as a message.
class TeletextWatcher {
 public:
  void add(Bytes packet, Checker out, const PayloadContext& context, PayloadEvents& events);
  // Reading goes on, but the next rows may be of another page, so they are not judged.
  void doubt() { is_text_ = {}; }
  // Packets are missing before `frame`, which ends the pages in progress.
  void interrupt(PacketNumber frame, PayloadEvents& events);
  std::string digest() const;

 private:
  struct OpenPage {
    TeletextHeader header;
    bool has_box = false;
  };

  void check(Bytes packet, Checker& out, PayloadEvents& events);
  void count(Bytes packet, PayloadEvents& events);

  // The page number, doubled, plus 1 for subtitles.
  std::set<unsigned> seen_;
  // By magazine.
  std::array<bool, 8> is_text_{};
  std::array<std::optional<OpenPage>, 8> open_;
  std::unique_ptr<PageAssembler> pages_;
};

}  // namespace ancscope
