#include "core/payloads/teletext_page.hpp"

#include <map>

namespace ancscope {
namespace {

constexpr std::uint8_t kEndBox = 0x0A, kStartBox = 0x0B, kNormalSize = 0x0C, kDoubleHeight = 0x0D,
                       kDoubleWidth = 0x0E, kDoubleSize = 0x0F, kEscape = 0x1B;
constexpr std::size_t kRows = 25, kColumns = 40, kTriplets = 13;

// The 18 data bits of triplet `index` of a packet, by Hamming 24/18 (8.3). Nothing if they cannot be
// corrected.
std::optional<unsigned> triplet_of(Bytes packet, std::size_t index) {
  const Bytes bytes = packet.subspan(3 + 3 * index, 3);
  unsigned word = bytes[0] | unsigned{bytes[1]} << 8 | unsigned{bytes[2]} << 16;
  // All five checks have odd parity, so the positions of the set bits must sum, without carry, to 31.
  unsigned wrong = 31;
  for (unsigned position = 1; position < 24; ++position) wrong ^= (word >> (position - 1) & 1) * position;
  if (wrong != 0 && (__builtin_parity(word) != 0 || wrong > 23)) return {};
  if (wrong != 0) word ^= 1U << (wrong - 1);
  return (word >> 2 & 1) | (word >> 4 & 7) << 1 | (word >> 8 & 0x7F) << 4 | (word >> 16 & 0x7F) << 11;
}

class Page {
 public:
  Page(Bytes packets, const TeletextHeader& header, TeletextRegion region) : header_(header) {
    for (; packets.size() >= kTeletextSize; packets = packets.subspan(kTeletextSize))
      add(packets.first(kTeletextSize));
    designate(region);
    for (const Bytes packet : enhancements_) {
      if (!packet.empty() && !enhance(packet)) break;
    }
  }

  PageText text() const {
    PageText result;
    const bool any_box = std::ranges::any_of(rows_, [](const auto& row) { return row && row->has_box; });
    const bool only_boxed = header_.is_boxed() && any_box;
    std::string above;
    for (std::size_t row = 1; row < kRows; ++row) {
      std::string line = text_of(row, only_boxed);
      result.hides_text |= only_boxed && line != text_of(row, false);
      if (!above.empty()) {
        result.hides_text |= !line.empty() && line != above;
        above.clear();
      } else if (!line.empty()) {
        if (rows_[row].value_or(blank_).double_height) above = line;
        result.rows.push_back(std::move(line));
      }
    }
    result.lacks_box = header_.is_boxed() && !any_box && !result.rows.empty();
    if (!result.rows.empty()) result.dispute = dispute_;
    return result;
  }

 private:
  void add(Bytes packet) {
    const auto row = static_cast<std::size_t>(address_of(packet).value_or(TeletextAddress{}).row);
    const auto code = hamming_value(packet[2]);
    if (row > 0 && row < kRows) rows_[row].emplace(packet);
    if (row == 26 && code) enhancements_[*code] = packet;
    if (row >= 28 && row <= 29 && designates_characters(packet))
      designations_[2 * (row - 28) + (code == 4U ? 1 : 0)] = packet;
  }

  // 15.2 and 15.3. The header's option holds within the region, wherever the region has that option.
  void designate(TeletextRegion region) {
    unsigned first = static_cast<unsigned>(region) * 8, second = 0;
    bool own = false;
    const TeletextCharacters by_header_alone(first | header_.national_option);
    for (std::size_t i = 0; i < designations_.size(); ++i) {
      const auto triplet = designations_[i].empty() ? std::nullopt : triplet_of(designations_[i], 0);
      // A page function other than 0 gives the bits other meanings.
      if (!triplet || (i < 2 && (*triplet & 15) != 0)) continue;
      first = *triplet >> 7 & 0x7F;
      second = (*triplet >> 14) | (triplet_of(designations_[i], 1).value_or(0) & 7) << 4;
      // Inserters that designate for the page may leave the header's option at 0.
      own = i < 2 && header_.national_option == 0;
      if ((first & 7) != header_.national_option && TeletextCharacters::is_defined(first))
        dispute_ = {by_header_alone, TeletextCharacters(first), by_header_alone, i >= 2};
      break;
    }
    const unsigned by_header = (first & ~7U) | header_.national_option;
    if (!own && TeletextCharacters::is_defined(by_header)) first = by_header;
    // A region of which the page has no option, such as Greek for an English page, changes nothing.
    if (!TeletextCharacters::is_defined(first)) first = header_.national_option;
    sets_ = {TeletextCharacters(first),
             TeletextCharacters(TeletextCharacters::is_defined(second) ? second : first)};
    if (dispute_) dispute_->followed = sets_[0];
  }

  // 12.3. False after the termination marker.
  bool enhance(Bytes packet) {
    constexpr unsigned kFullRowColour = 0x01, kSetPosition = 0x04, kRowZero = 0x07, kTermination = 0x1F;
    constexpr unsigned kPrimary = 0x09, kSupplementary = 0x0F, kFirstMark = 0x10;
    for (std::size_t i = 0; i < kTriplets; ++i) {
      const auto triplet = triplet_of(packet, i);
      if (!triplet) continue;
      const unsigned address = *triplet & 63, mode = *triplet >> 6 & 31;
      const auto code = static_cast<std::uint8_t>(*triplet >> 11);
      if (address >= kColumns) {
        if (mode == kTermination) return false;
        if (mode == kFullRowColour || mode == kSetPosition)
          active_row_ = address == kColumns ? 24 : address - kColumns;
        if (mode == kRowZero) active_row_ = 0;
      } else if (code >= 0x20 && (mode == kPrimary || mode >= kSupplementary)) {
        placed_[active_row_ * kColumns + address] =
            mode == kSupplementary ? std::u32string{sets_[0].supplementary(code)}
            : mode == kPrimary && code == '*'
                ? U"*"
                : sets_[0].marked(code, mode == kPrimary ? 0 : mode - kFirstMark);
      }
    }
    return true;
  }

  std::string text_of(std::size_t row, bool only_boxed) const {
    const auto first_placed = placed_.lower_bound(row * kColumns);
    if (!rows_[row] && (first_placed == placed_.end() || first_placed->first / kColumns != row)) return {};
    const TeletextRow cells = rows_[row].value_or(blank_);
    std::string line;
    for (std::size_t column = 0; column < kColumns; ++column) {
      const TeletextRow::Cell& cell = cells.cells[column];
      if (cell.covered) continue;
      if (only_boxed && !cell.boxed) {
        line += ' ';
      } else if (const auto found = placed_.find(row * kColumns + column); found != placed_.end()) {
        for (const char32_t character : found->second) append_utf8(line, character);
      } else {
        append_utf8(line, cell.damaged ? U'\uFFFD' : sets_[cell.second_set ? 1 : 0].primary(cell.code));
      }
    }
    return std::string(trim(line));
  }

  TeletextHeader header_;
  TeletextRow blank_{Bytes{}};
  std::array<std::optional<TeletextRow>, kRows> rows_;
  std::array<Bytes, 16> enhancements_;
  // In order of precedence: X/28/0, X/28/4, M/29/0 and M/29/4.
  std::array<Bytes, 4> designations_;
  std::array<TeletextCharacters, 2> sets_{TeletextCharacters(0), TeletextCharacters(0)};
  std::optional<CharacterSetDispute> dispute_;
  std::size_t active_row_ = 0;
  // What X/26 puts in a cell.
  std::map<std::size_t, std::u32string> placed_;
};

}  // namespace

TeletextRow::TeletextRow(Bytes packet) {
  Cell state;
  bool mosaic = false, wide = false;
  for (std::size_t column = 0; column + 2 < packet.size(); ++column) {
    const std::uint8_t byte = packet[column + 2];
    const auto code = static_cast<std::uint8_t>(byte & 0x7F);
    Cell& cell = cells[column] = state;
    wide &= code != kNormalSize;
    state.covered = wide && !cell.covered;
    if (code >= 0x20) {
      // Capital letters show through mosaics.
      if (mosaic && (code & 0x20) != 0) continue;
      cell.code = code;
      cell.damaged = !has_odd_parity(byte);
      continue;
    }
    if (!has_odd_parity(byte)) continue;
    if ((code & 0x0F) < 8) mosaic = code >= 0x10;
    if (code == kStartBox || code == kEndBox) state.boxed = code == kStartBox;
    if (code >= kDoubleHeight && code <= kDoubleSize) wide = code >= kDoubleWidth;
    state.second_set ^= code == kEscape;
    has_box |= code == kStartBox;
    double_height |= code == kDoubleHeight || code == kDoubleSize;
  }
}

unsigned TeletextRow::characters(bool only_boxed) const {
  unsigned count = 0, blanks = 0;
  for (const Cell& cell : cells) {
    if (cell.covered) continue;
    const bool blank = cell.code == ' ' || (only_boxed && !cell.boxed);
    if (!blank) count += 1 + std::exchange(blanks, 0);
    if (blank && count > 0) ++blanks;
  }
  return count;
}

PageText text_of_page(Bytes page, TeletextRegion region) {
  const auto header = header_of(page);
  return header && page.size() > kTeletextSize ? Page(page, *header, region).text() : PageText{};
}

}  // namespace ancscope
