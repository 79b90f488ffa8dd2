#include "synth/captions/caption_format.hpp"
#include "synth/captions/letters.hpp"
#include "synth/payloads.hpp"

namespace ancscope::synth {
namespace {

constexpr std::size_t kLine21Columns = 32;
constexpr unsigned kResumeLoading = 0x1420, kEraseDisplayed = 0x142C, kEraseLoaded = 0x142E,
                   kEndOfCaption = 0x142F, kTabOffset = 0x1720, kMidRowWhite = 0x1120,
                   kMidRowItalics = 0x112E;
// The preamble addresses of rows 1 to 4 and 12 to 15, and what is added to them.
constexpr std::array<unsigned, kMostCaptionRows> kTopPreambles{0x1140, 0x1160, 0x1240, 0x1260},
    kFootPreambles{0x1340, 0x1360, 0x1440, 0x1460};
constexpr unsigned kPreambleItalics = 0x0E, kPreambleIndent = 0x10;

// From 20, 1130, 1220 and 1320. Zero stands for the transparent space.
constexpr std::u32string_view kLine21Basic =
    U" !\"#$%&'()á+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[é]íóúabcdefghijklmnopqrstuvwxyzç÷Ññ■";
constexpr std::u32string_view kLine21Special{U"®°½¿™¢£♪à\0èâêîôû", 16};
constexpr std::u32string_view kSpanishAndFrench = U"ÁÉÓÚÜü‘¡*'—©℠•“”ÀÂÇÈÊËëÎÏïÔÙùÛ«»";
constexpr std::u32string_view kPortugueseAndGerman = U"ÃãÍÌìÒòÕõ{}\\^_|~ÄäÖöß¥¤│ÅåØø┌┐└┘";

// One byte for a basic character, two for any other, and zero for none.
unsigned line21_code(char32_t character) {
  for (const auto& [set, first] : {std::pair{kLine21Basic, 0x20U},
                                   {kLine21Special, 0x1130U},
                                   {kSpanishAndFrench, 0x1220U},
                                   {kPortugueseAndGerman, 0x1320U}}) {
    const std::size_t at = set.find(character);
    if (at != std::u32string_view::npos) return first + static_cast<unsigned>(at);
  }
  return 0;
}

bool is_extended(unsigned code) { return code >= 0x1200; }

Buffer line21_pair(unsigned code) {
  return {odd_parity(static_cast<int>(code >> 8)), odd_parity(static_cast<int>(code & 0xFF))};
}

SlotRun sent_twice(unsigned code) { return {line21_pair(code), line21_pair(code)}; }

bool word_is_italic(std::u32string_view text) {
  return std::ranges::any_of(text.substr(0, text.find(U' ')), is_italic);
}

class PopOnLoader {
 public:
  PopOnLoader() : runs_{sent_twice(kResumeLoading), sent_twice(kEraseLoaded)} {}

  // A mid-row code shows as a blank, so italics begin and end between words.
  void add_row(std::u32string_view row, unsigned preamble) {
    bool italic = word_is_italic(row);
    move_to(preamble, static_cast<unsigned>(kLine21Columns - row.size()) / 2, italic);
    for (std::size_t at = 0; at < row.size(); ++at) {
      if (row[at] == ' ' && word_is_italic(row.substr(at + 1)) != italic) {
        italic = !italic;
        add_code(italic ? kMidRowItalics : kMidRowWhite);
      } else {
        add_character(upright(row[at]));
      }
    }
  }

  std::vector<SlotRun> finish() && { return std::move(runs_); }

 private:
  void move_to(unsigned preamble, unsigned column, bool italic) {
    if (italic && column == 0) return add_code(preamble | kPreambleItalics);
    if (italic) --column;
    add_code(preamble | kPreambleIndent | column / 4 << 1);
    if (column % 4 != 0) add_code(kTabOffset + column % 4);
    if (italic) add_code(kMidRowItalics);
  }

  void add_character(char32_t character) {
    const unsigned code = line21_code(character);
    if (code < 0x80) return add_byte(code);
    // An extended character replaces the one before it, which is what an older decoder shows.
    if (is_extended(code)) add_byte(line21_code(substitute_for(character).front()));
    add_code(code);
  }

  void add_byte(unsigned byte) {
    if (half_full_)
      runs_.back().front().back() = odd_parity(static_cast<int>(byte));
    else
      runs_.push_back({line21_pair(byte << 8)});
    half_full_ = !half_full_;
  }

  void add_code(unsigned code) {
    // Some decoders take any number of like codes in a row for one.
    if (runs_.back() == sent_twice(code)) runs_.push_back(sent_twice(kResumeLoading));
    runs_.push_back(sent_twice(code));
    half_full_ = false;
  }

  std::vector<SlotRun> runs_;
  bool half_full_ = false;
};

CaptionScript pop_on_script(const TextRows& rows, bool top, std::size_t /*number*/) {
  PopOnLoader loader;
  for (std::size_t i = 0; i < rows.size(); ++i)
    loader.add_row(rows[i],
                   top ? kTopPreambles.at(i) : kFootPreambles.at(kMostCaptionRows - rows.size() + i));
  return {std::move(loader).finish(), sent_twice(kEndOfCaption), sent_twice(kEraseDisplayed)};
}

// The cursor does not move on from the last column, so an extended character there could replace the wrong
// one.
bool fits_line21(std::u32string_view row) {
  return row.size() < kLine21Columns ||
         (row.size() == kLine21Columns && !is_extended(line21_code(upright(row.back()))));
}

}  // namespace

CaptionFormat cea608_format() {
  return {.name = "CEA-608",
          .slots_per_second = 30,
          .has = [](char32_t character) { return line21_code(character) != 0; },
          .fits = fits_line21,
          .script = pop_on_script};
}

}  // namespace ancscope::synth
