// Seeded caption scripts in all three modes. What we say was shown must be what libzvbi's decoder shows.
#include <libzvbi.h>

#include <set>

#include "core/captions/line21.hpp"
#include "core/text.hpp"
#include "rules/tests/judging.hpp"
#include "testdata/captions.hpp"
#include "testdata/dice.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// Each step is a script for line21_pairs(), after which the two screens are compared.
class ScriptWriter {
 public:
  explicit ScriptWriter(std::uint64_t seed) : dice_(seed) {}

  std::vector<std::string> steps() {
    for (int scene = 0; scene < 6; ++scene) {
      const auto mode = dice_.between(0, 2);
      mode == 0 ? pop_on() : mode == 1 ? roll_up() : paint_on();
      steps_.emplace_back("{142C}");
    }
    return steps_;
  }

 private:
  // Every word is new. libzvbi updates its screen at the end of a word, so each has a blank after it.
  std::string row() {
    std::string text;
    for (auto word = dice_.between(1, 3); word > 0; --word)
      text += std::string(static_cast<std::size_t>(dice_.between(1, 4)),
                          static_cast<char>('A' + dice_.between(0, 25))) +
              std::to_string(++words_) + " ";
    return text;
  }

  std::string rows() {
    std::string text;
    for (const char* address : {"{1140}", "{1552}", "{1440}", "{1472}"}) {
      if (dice_.between(0, 1) == 0) text += address + row();
    }
    return text;
  }

  // A third of these are never shown.
  void pop_on() {
    for (auto caption = dice_.between(1, 5); caption > 0; --caption) {
      steps_.push_back("{1420}{142E}" + rows());
      const auto ending = dice_.between(0, 2);
      steps_.emplace_back(ending == 0 ? "{142F}" : ending == 1 ? "{142C}{142F}" : "{1420}{142E}");
    }
  }

  void roll_up() {
    const std::string start = fmt::format("{{142{}}}", dice_.between(5, 7));
    for (auto line = dice_.between(1, 6); line > 0; --line) steps_.push_back(start + "{142D}{1470}" + row());
  }

  void paint_on() { steps_.push_back("{1429}" + rows()); }

  Dice dice_;
  int words_ = 0;
  std::vector<std::string> steps_;
};

class ZvbiScreen {
 public:
  void add(std::array<std::uint8_t, 2> pair) {
    vbi_sliced line{.id = VBI_SLICED_CAPTION_525, .line = 21, .data = {pair[0], pair[1]}};
    vbi_decode(decoder_.get(), &line, 1, seconds_ += 1.001 / 30);
  }

  std::string text() const {
    const auto page = std::make_unique<vbi_page>();
    REQUIRE(vbi_fetch_cc_page(decoder_.get(), page.get(), 1, 1));
    std::vector<std::u32string> rows(static_cast<std::size_t>(page->rows));
    for (int cell = 0; cell < page->rows * page->columns; ++cell)
      rows[static_cast<std::size_t>(cell / page->columns)] += static_cast<char32_t>(page->text[cell].unicode);
    std::string text;
    append_rows(text, rows);
    return text;
  }

 private:
  std::unique_ptr<vbi_decoder, void (*)(vbi_decoder*)> decoder_{vbi_decoder_new(), vbi_decoder_delete};
  double seconds_ = 0;
};

}  // namespace

TEST_CASE("the text that is said to be shown is what another decoder shows") {
  std::uint64_t unseen = 0;
  std::set<CaptionMode> modes;
  for (std::uint64_t seed = 0; seed < from_environment("ANCSCOPE_SCRIPTS", 60); ++seed) {
    const std::vector<std::string> steps = ScriptWriter(seed).steps();
    INFO("seed " << seed << ": " << join(steps, "\n"));
    std::vector<Cue> cues;
    Line21Field ours([&](const Cue& cue) { cues.push_back(cue); }, {});
    ZvbiScreen theirs;
    std::vector<std::string> screens;
    std::set<std::string, std::less<>> words_shown;
    CaptionScripts scripts{.frames = 0};
    for (const std::string& step : steps) {
      const Pairs pairs = line21_pairs(step);
      for (const auto& pair : pairs) {
        ours.add(pair[0], pair[1], std::ssize(screens) * 1s);
        theirs.add(pair);
      }
      ours.pause();
      theirs.add({0x80, 0x80});
      screens.push_back(theirs.text());
      for (const std::string_view row : split(screens.back(), '\n')) {
        for (const std::string_view word : words(row)) words_shown.emplace(word);
      }
      scripts.field1[scripts.frames] = step;
      scripts.frames += static_cast<int>(pairs.size()) + 5;
    }
    ours.finish(std::ssize(steps) * 1s);
    for (std::size_t step = 0; step < steps.size(); ++step) {
      const Duration time = static_cast<int>(step) * 1s;
      const auto cue =
          std::ranges::find_if(cues, [&](const Cue& c) { return c.start <= time && time < c.end; });
      CHECK((cue != cues.end() ? cue->text : "") == screens[step]);
    }

    const Result result = judge({scripts.packets()});
    const auto& content = result.streams.at(0).content;
    const ChannelActivity& channel =
        std::ranges::find_if(content, carries_text, &Content::type)->channels.at(0);
    // A blank counts with the word after it, so only the first word of the stream has none.
    std::uint64_t characters = 0;
    for (const std::string& word : words_shown)
      characters += word.size() + (word.substr(word.find_first_of("123456789")) == "1" ? 0 : 1);
    CHECK(channel.shown.characters == characters);
    unseen += channel.unseen_captions;
    for (const CaptionMode mode : channel.screen.value_or(ScreenMeasures{}).modes) modes.insert(mode);
  }
  CHECK(unseen > 0);
  CHECK(modes.size() == 3);
}
