#include "synth/captions/caption_format.hpp"
#include "synth/captions/letters.hpp"
#include "synth/payloads.hpp"

namespace ancscope::synth {
namespace {

constexpr int kSubtitleMagazine = 8, kSubtitlePage = 0x801;
// Of 40, double height takes one and the start of the box two.
constexpr std::size_t kTeletextColumns = 37;
constexpr std::string_view kOpenBox = "\x0D\x0B\x0B", kCloseBox = "\x0A\x0A";
constexpr std::size_t kLinesInSlot = 5, kTripletsInLine = 13;
// EN 300 706 12.3: the address of row 0, and the modes of the triplets of packet X/26.
constexpr unsigned kRowAddress = 40, kSetActivePosition = 4, kFromG2 = 15, kFromG0 = 16;

// Each from 20. A blank stands for a code that is not used here.
constexpr std::u32string_view kEnglishG0 =
    U" !\"£$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ←½→↑#—abcdefghijklmnopqrstuvwxyz¼‖¾÷■";
constexpr std::u32string_view kLatinG2 =
    U" ¡¢  ¥ §¤‘“«   ↓°±²³×µ¶· ’”»   ¿"
    U"                 ¹®©™♪€‰    ⅛⅜⅝⅞"
    U" ÆĐªĦ ĲĿŁØŒºÞŦŊŉĸæđðħıĳŀłøœßþŧŋ";
// What the English subset takes the place of in the Latin G0 set.
constexpr std::u32string_view kDisplacedByEnglish = U"[\\]^_`{}~";

std::optional<unsigned> code_in(std::u32string_view set, char32_t character) {
  const std::size_t at = set.find(character);
  return at == std::u32string_view::npos ? std::nullopt : std::optional(0x20 + static_cast<unsigned>(at));
}

// The triplet that puts it in column 0.
std::optional<unsigned> triplet_for(char32_t character) {
  if (code_in(kDisplacedByEnglish, character)) return enhancement(0, kFromG0, character);
  if (const auto code = code_in(kLatinG2, character)) return enhancement(0, kFromG2, *code);
  if (const auto accented = without_accent(character))
    return enhancement(0, kFromG0 + accented->mark, static_cast<unsigned>(accented->letter));
  return {};
}

// The row has a plain letter wherever a triplet puts another, for decoders that do not read X/26.
Buffer boxed_row(std::u32string_view text, unsigned row, std::vector<unsigned>& triplets) {
  std::string codes((kTeletextColumns - text.size()) / 2, ' ');
  codes += kOpenBox;
  bool addressed = false;
  for (const char32_t each : text) {
    const char32_t character = upright(each);
    std::optional<unsigned> code = code_in(kEnglishG0, character);
    if (!code) {
      if (!std::exchange(addressed, true))
        triplets.push_back(enhancement(kRowAddress + row, kSetActivePosition, 0));
      triplets.push_back(triplet_for(character).value_or(0) | static_cast<unsigned>(codes.size()));
      code = code_in(kEnglishG0, substitute_for(character).front());
    }
    codes += static_cast<char>(code.value_or('?'));
  }
  return teletext_row(kSubtitleMagazine, static_cast<int>(row), codes += kCloseBox);
}

// What follows the header: X/26, the rows, and the header that ends the page.
std::vector<Buffer> page_body(const TextRows& rows, bool top) {
  std::vector<unsigned> triplets;
  std::vector<Buffer> boxed, lines;
  const std::size_t first = top ? 2 : 24 - 2 * rows.size();
  for (std::size_t i = 0; i < rows.size(); ++i)
    boxed.push_back(boxed_row(rows[i], static_cast<unsigned>(first + 2 * i), triplets));
  // The last packet has room for a termination marker.
  for (std::size_t at = 0; !triplets.empty() && at <= triplets.size(); at += kTripletsInLine) {
    const auto some = std::span(triplets).subspan(at, std::min(kTripletsInLine, triplets.size() - at));
    lines.push_back(
        teletext_triplets(kSubtitleMagazine, 26, static_cast<int>(lines.size()), {some.begin(), some.end()}));
  }
  lines.insert(lines.end(), boxed.begin(), boxed.end());
  lines.push_back(time_filling_header());
  return lines;
}

// The header has a slot to itself, since a decoder may take 20 ms to erase the page.
CaptionScript page_script(const TextRows& rows, bool top, std::size_t /*number*/) {
  const Buffer header = teletext_header(kSubtitlePage);
  CaptionScript script{.load = {{header}}, .clear = {header}};
  put(script.clear.front(), time_filling_header());
  const std::vector<Buffer> lines = page_body(rows, top);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    // The last slot is the full one, so that a row comes with the end of the page.
    if (i == 0 || (lines.size() - i) % kLinesInSlot == 0) script.load.emplace_back(1);
    put(script.load.back().front(), lines[i]);
  }
  script.show = script.load.back();
  script.load.pop_back();
  return script;
}

}  // namespace

Buffer time_filling_header() {
  static const Buffer header = teletext_header(kSubtitleMagazine << 8 | 0xFF, false, false);
  return header;
}

CaptionFormat teletext_format(int slots_per_second) {
  return {.name = "teletext",
          .slots_per_second = slots_per_second,
          .loads_unseen = false,
          .has = [](char32_t character) { return code_in(kEnglishG0, character) || triplet_for(character); },
          .fits = [](std::u32string_view row) { return row.size() <= kTeletextColumns; },
          .script = page_script};
}

}  // namespace ancscope::synth
