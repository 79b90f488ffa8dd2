// Every character set, with libzvbi as the second opinion.
#include <libzvbi.h>

#include "core/payloads/cea608.hpp"
#include "core/payloads/teletext_page.hpp"
#include "synth/payloads.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// Row 1 of page 100 as libzvbi draws it, at the level that heeds X/28 and M/29.
std::u32string row_by_libzvbi(std::vector<Buffer> packets, int default_designation) {
  const std::unique_ptr<vbi_decoder, decltype(&vbi_decoder_delete)> decoder(vbi_decoder_new(),
                                                                            vbi_decoder_delete);
  vbi_event_handler_register(
      decoder.get(), VBI_EVENT_TTX_PAGE, [](vbi_event*, void*) {}, nullptr);
  vbi_teletext_set_default_region(decoder.get(), default_designation);
  packets.push_back(teletext_header(0x1FF));
  std::vector<vbi_sliced> lines(packets.size(), vbi_sliced{VBI_SLICED_TELETEXT_B, 0, {}});
  for (std::size_t i = 0; i < lines.size(); ++i) std::ranges::copy(packets[i], lines[i].data);
  vbi_decode(decoder.get(), lines.data(), static_cast<int>(lines.size()), 0);
  const auto page = std::make_unique<vbi_page>();
  REQUIRE(vbi_fetch_vt_page(decoder.get(), page.get(), 0x100, VBI_ANY_SUBNO, VBI_WST_LEVEL_2p5, 25, 0) != 0);
  std::u32string row;
  for (int column = 0; column < 40; ++column)
    row += static_cast<char32_t>(page->text[page->columns + column].unicode);
  vbi_unref_page(page.get());
  return row;
}

std::string utf8_of(std::u32string_view characters) {
  std::string text;
  for (const char32_t character : characters) append_utf8(text, character);
  return text;
}

// Pairs of libzvbi's character and ours. It takes a letter of like shape for the one that the language has,
// and has no euro or lira. The last four are blanks in its supplementary sets, or are left undefined by it.
bool is_known_difference(char32_t theirs, char32_t ours) {
  constexpr std::u32string_view kPairs = U"ЍЙѝйïїȩęǍĂǎăÍÎÐĐðđ\uE800₺₠€ɑα#£x×\u00A0  $";
  for (std::size_t at = 0; at < kPairs.size(); at += 2) {
    if (kPairs[at] == theirs && kPairs[at + 1] == ours) return true;
  }
  // It has only private codes for Arabic letters and digits.
  return theirs >= 0xE600 && theirs < 0xE800 &&
         ((ours >= 0x600 && ours < 0x700) || ours >= 0xFE70 || ours < 0x80);
}

void expect_same(char32_t theirs, char32_t ours, unsigned code) {
  INFO(fmt::format("code {:02X}: libzvbi has U+{:04X}, and we have U+{:04X}", code, unsigned{theirs},
                   unsigned{ours}));
  CHECK((theirs == ours || is_known_difference(theirs, ours)));
}

std::vector<std::string> rows_of_page(const std::vector<Buffer>& packets,
                                      TeletextRegion region = TeletextRegion::western) {
  Buffer page;
  for (const Buffer& packet : packets) put(page, packet);
  return text_of_page(page, region).rows;
}

using Rows = std::vector<std::string>;

}  // namespace

TEST_CASE("each teletext character set is that of libzvbi") {
  int sets = 0;
  for (unsigned designation = 0; designation < 128; ++designation) {
    if (!TeletextCharacters::is_defined(designation)) continue;
    ++sets;
    INFO("designation " << designation);
    const TeletextCharacters ours(designation);
    const Buffer header = teletext_header(0x100, false, true, static_cast<int>(designation & 7));
    for (unsigned first = 0x20; first < 0x80; first += 12) {
      std::string codes;
      std::vector<unsigned> placed = {enhancement(41, 4, 0)};
      for (unsigned i = 0; i < 12; ++i) {
        codes += static_cast<char>(first + i);
        placed.push_back(enhancement(20 + i, 15, first + i));
      }
      const std::u32string theirs =
          row_by_libzvbi({header, teletext_triplets(1, 26, 0, placed), teletext_triplets(1, 26, 1, {}),
                          teletext_row(1, 1, codes)},
                         static_cast<int>(designation));
      for (unsigned i = 0; i < 12; ++i) {
        expect_same(theirs[i], ours.primary(static_cast<std::uint8_t>(first + i)), first + i);
        expect_same(theirs[20 + i], ours.supplementary(static_cast<std::uint8_t>(first + i)),
                    0x100 + first + i);
      }
    }
  }
  // EN 300 706 Table 32.
  CHECK(sets == 36);
}

TEST_CASE("each letter with a diacritical mark is that of libzvbi or else has a combining mark") {
  int composed = 0;
  for (unsigned mark = 1; mark < 16; ++mark) {
    for (const std::string_view letters :
         {"ABCDEFGHIJKL", "MNOPQRSTUVWX", "YZabcdefghij", "klmnopqrstuv", "wxyz"}) {
      std::vector<unsigned> placed = {enhancement(41, 4, 0)};
      for (unsigned i = 0; i < letters.size(); ++i)
        placed.push_back(enhancement(i, 16 + mark, static_cast<unsigned>(letters[i])));
      const std::u32string theirs =
          row_by_libzvbi({teletext_header(0x100, false), teletext_triplets(1, 26, 0, placed),
                          teletext_triplets(1, 26, 1, {})},
                         0);
      for (std::size_t i = 0; i < letters.size(); ++i) {
        const std::u32string ours = TeletextCharacters(0).marked(static_cast<std::uint8_t>(letters[i]), mark);
        INFO(letters[i] << " with mark " << mark);
        composed += theirs[i] >= 0xC0 ? 1 : 0;
        CHECK((theirs[i] >= 0xC0 ? ours == std::u32string{theirs[i]} : ours.size() == 2));
      }
    }
  }
  CHECK(composed > 150);
}

TEST_CASE("each CEA-608 character is that of libzvbi but for the em dash") {
  for (std::uint8_t code = 0x20; code < 0x80; ++code)
    CHECK(unsigned{CaptionPair(code, 0).characters()[0]} == vbi_caption_unicode(code, 0));
  for (unsigned code = 0x1130; code < 0x1340; code += (code & 0xFF) == 0x3F ? 0xE1 : 1) {
    INFO(code);
    const CaptionPair pair(static_cast<std::uint8_t>(code >> 8), code & 0xFF);
    CHECK(unsigned{pair.characters()[0]} == (code == 0x122A ? 0x2014 : vbi_caption_unicode(code, 0)));
  }
}

TEST_CASE("the character set is that of the page or else of the magazine or else of the region") {
  const Buffer header = teletext_header(0x100, false, true, 4), row = teletext_row(1, 1, "priwet");
  const Buffer russian = teletext_designation(1, 29, 0x24);
  CHECK(rows_of_page({header, row}) == Rows{"priwet"});
  CHECK(rows_of_page({header, row}, TeletextRegion::cyrillic) == Rows{"привет"});
  CHECK(rows_of_page({header, row, russian}) == Rows{"привет"});
  CHECK(utf8_of(row_by_libzvbi({russian, header, row}, 0)).starts_with("привет"));
  CHECK(rows_of_page({header, teletext_designation(1, 28, 0x04), row, russian}, TeletextRegion::cyrillic) ==
        Rows{"priwet"});
  // The region has no option 4, so the page stays French.
  CHECK(rows_of_page({header, teletext_row(1, 1, "caf#")}, TeletextRegion::greek) == Rows{"café"});
  CHECK(rows_of_page({header, teletext_designation(1, 28, 0x24, 0), teletext_row(1, 1, "da\033yes\033da")}) ==
        Rows{"да yes да"});
  // Alef, lam, seen, lam, alef, meem.
  CHECK(rows_of_page({teletext_header(0x100, false, true, 7), teletext_row(1, 1, "GdSdGe")},
                     TeletextRegion::arabic) == Rows{"\u0627\u0644\u0633\u0644\u0627\u0645"});
}

TEST_CASE("one wrong bit costs a teletext row one character and a triplet nothing") {
  const Buffer header = teletext_header(0x100, false), row = teletext_row(1, 1, "uber all");
  Buffer damaged = row;
  damaged[4] ^= 1;
  CHECK(rows_of_page({header, damaged}) == Rows{"ub\uFFFDr all"});
  const Buffer accent = teletext_triplets(1, 26, 0, {enhancement(41, 4, 0), enhancement(0, 16 + 8, 'u')});
  for (std::size_t bit = 0; bit < 24; ++bit) {
    Buffer wrong = accent;
    wrong[6 + bit / 8] ^= static_cast<std::uint8_t>(1U << bit % 8);
    CHECK(rows_of_page({header, wrong, row}) == Rows{"über all"});
    wrong[6 + (bit + 5) % 24 / 8] ^= static_cast<std::uint8_t>(1U << (bit + 5) % 8);
    CHECK(rows_of_page({header, wrong, row}) == Rows{"uber all"});
  }
}

TEST_CASE("a teletext page says what a television shows") {
  const Buffer boxed = teletext_row(1, 20, "ID 7\x0B\x0BSeen\x0A\x0Aunseen"),
               bare = teletext_row(1, 2, "Bare");
  CHECK(rows_of_page({teletext_header(0x100), bare, boxed}) == Rows{"Seen"});
  CHECK(rows_of_page({teletext_header(0x100, false), bare, boxed}) == Rows{"Bare", "ID 7  Seen  unseen"});
  const Buffer header = teletext_header(0x100, false);
  CHECK(rows_of_page({header, teletext_row(1, 1, "\x0DTall"), teletext_row(1, 2, "Under"),
                      teletext_row(1, 3, "Next")}) == Rows{"Tall", "Next"});
  CHECK(rows_of_page({header, teletext_row(1, 1, "\x0EW I D E \x0Cthin")}) == Rows{"WIDE thin"});
  CHECK(rows_of_page({header, teletext_row(1, 1, "a\x11xyZ\x07z")}) == Rows{"a   Z z"});
}
