// What libzvbi's decoders show of the generated captions and teletext.
#include <fmt/format.h>
#include <libzvbi.h>

#include "core/text.hpp"
#include "synth/captions/caption_format.hpp"
#include "synth/tests/subtitled.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

class ZvbiTelevision {
 public:
  explicit ZvbiTelevision(Recipe recipe)
      : recipe_(std::move(recipe)), source_(make_caption_source(recipe_, remarks_)) {
    vbi_event_handler_register(
        decoder_.get(), VBI_EVENT_TTX_PAGE | VBI_EVENT_CAPTION, [](vbi_event*, void*) {}, nullptr);
    vbi_teletext_set_default_region(decoder_.get(), 0);
  }

  // Each row with text as "ROW,COLUMN TEXT;", with _ before each character in italics.
  std::string screen_at(std::int64_t milliseconds) {
    for (; frame_ <= recipe_.raster->frames_in(milliseconds * 1'000'000); ++frame_) {
      for (int field = 0; field < recipe_.raster->fields(); ++field) {
        for (const Buffer& packet : source_->next(frame_, field))
          is_teletext() ? take_op47(packet) : take_cdp(packet);
      }
    }
    const auto page = std::make_unique<vbi_page>();
    if ((is_teletext()
             ? vbi_fetch_vt_page(decoder_.get(), page.get(), 0x801, VBI_ANY_SUBNO, VBI_WST_LEVEL_1p5, 25, 0)
             : vbi_fetch_cc_page(decoder_.get(), page.get(), 1, 1)) == 0)
      return {};
    std::string text;
    for (int row = is_teletext() ? 1 : 0; row < page->rows; ++row) text += row_text(*page, row);
    vbi_unref_page(page.get());
    return text;
  }

 private:
  bool is_teletext() const { return caption_type(*recipe_.raster) == 0x4302; }

  std::string row_text(const vbi_page& page, int row) const {
    std::string text;
    for (const vbi_char& cell :
         std::span(page.text + row * page.columns, static_cast<std::size_t>(page.columns))) {
      const bool seen =
          cell.opacity != VBI_TRANSPARENT_SPACE && (!is_teletext() || cell.size == VBI_DOUBLE_HEIGHT);
      if (seen && cell.italic != 0 && cell.unicode != ' ') text += '_';
      append_utf8(text, seen ? static_cast<char32_t>(cell.unicode) : U' ');
    }
    if (trim(text).empty()) return {};
    // Its caption page counts rows from 0, and has a margin of one column.
    return fmt::format("{},{} {};", row + (is_teletext() ? 0 : 1),
                       text.find_first_not_of(' ') - (is_teletext() ? 0 : 1), trim(text));
  }

  void decode(vbi_sliced line) { vbi_decode(decoder_.get(), &line, 1, seconds_ += 0.035); }

  void take_cdp(const Buffer& cdp) {
    for (std::size_t at = 9; at < 9 + 3 * (cdp[8] & 31U); at += 3) {
      if (cdp[at] == 0xFC)
        decode({.id = VBI_SLICED_CAPTION_525, .line = 21, .data = {cdp[at + 1], cdp[at + 2]}});
    }
  }

  void take_op47(const Buffer& packet) {
    for (std::size_t at = 12; at + 42 < packet.size(); at += 45) {
      vbi_sliced line{VBI_SLICED_TELETEXT_B, 0, {}};
      std::copy_n(&packet[at], 42, line.data);
      decode(line);
    }
  }

  Recipe recipe_;
  std::vector<std::string> remarks_;
  std::unique_ptr<CaptionSource> source_;
  std::unique_ptr<vbi_decoder, void (*)(vbi_decoder*)> decoder_{vbi_decoder_new(), vbi_decoder_delete};
  std::int64_t frame_ = 0;
  double seconds_ = 0;
};

// Each screen is there from two frames after its start until two frames before its end, and not outside it.
void check_television(const char* format, const std::vector<TimedText>& cues,
                      const std::vector<std::string>& screens) {
  INFO(format);
  const std::int64_t slack = raster_spec(format).start_of(2) / 1'000'000;
  ZvbiTelevision television(subtitled(format, cues));
  for (std::size_t i = 0; i < cues.size(); ++i) {
    CHECK(television.screen_at(cues[i].start - slack - 20).empty());
    CHECK(television.screen_at(cues[i].start + slack) == screens[i]);
    CHECK(television.screen_at(cues[i].end - slack - 20) == screens[i]);
    CHECK(television.screen_at(cues[i].end + slack).empty());
  }
}

}  // namespace

TEST_CASE("libzvbi shows the CEA-608 captions centred, in italics and on time") {
  const std::string full(32, 'x');
  for (const char* format : {"1080i59.94", "720p59.94", "1080p23.98"}) {
    check_television(format,
                     {{2000, 4000, "<i>Oh,</i> no <i>no</i>\nseñor ♪♪ à"},
                      {4300, 6000, "{\\an8}Top"},
                      {6500, 8000, "<i>" + full}},
                     {"14,11 _O_h_, no _n_o;15,11 señor ♪♪ à;", "1,14 Top;",
                      fmt::format("15,0 _{};", fmt::join(full, "_"))});
  }
}

TEST_CASE("libzvbi shows the teletext boxed, in double height and on time") {
  const std::string full(37, 'x');
  for (const char* format : {"1080i50", "1080p25", "720p50"}) {
    check_television(format,
                     {{1000, 2000, "£1 [#2]\nŁódź, Straße"}, {2300, 3000, "{\\an8}Top"}, {3500, 4000, full}},
                     {"20,18 £1 [#2];22,15 Łódź, Straße;", "2,20 Top;", "22,3 " + full + ";"});
  }
}

TEST_CASE("libzvbi shows each character that teletext is said to have") {
  const CaptionFormat format = teletext_format(25);
  // It takes a letter of like shape for these, or has an older sign.
  constexpr std::u32string_view kOtherwise = U"€Đđð";
  std::vector<std::string> rows;
  std::size_t count = 0;
  for (char32_t character = '!'; character < 0x2700; ++character) {
    if (!format.has(character) || kOtherwise.find(character) != std::u32string_view::npos) continue;
    // Thirteen triplets, with that of the row, fill a packet.
    if (count++ % 12 == 0) rows.emplace_back();
    append_utf8(rows.back(), character);
  }
  CHECK(count > 300);
  for (const std::string& row : rows) {
    const std::string screen = ZvbiTelevision(subtitled("1080p25", {{200, 400, row}})).screen_at(300);
    CHECK(cut(screen, ' ').second == row + ";");
  }
}

TEST_CASE("with no file libzvbi shows the seconds, however long the stream") {
  for (const char* format : {"1080i59.94", "1080p25"}) {
    ZvbiTelevision television({.raster = &raster_spec(format), .duration = Recipe::kEndless});
    CHECK(television.screen_at(1040).ends_with(" Test signal 00:00:01;"));
    CHECK(television.screen_at(61'950).ends_with(" Test signal 00:01:01;"));
    CHECK(television.screen_at(62'040).ends_with(" Test signal 00:01:02;"));
  }
}
