// Each message about a cue, and the cue that just escapes it.
#include <fmt/format.h>

#include "core/text.hpp"
#include "synth/tests/generated.hpp"
#include "synth/tests/subtitled.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

std::string remarks_on(const Recipe& recipe) { return join(Generator(recipe).remarks(), "\n"); }

std::string remarks_on_text(const char* format, const std::string& text) {
  return remarks_on(subtitled(format, {{9000, 29000, text}}));
}

}  // namespace

TEST_CASE("a character that a format lacks is named once, with its first cue and its substitute") {
  CHECK(remarks_on_text("1080i59.94", "é ♪ Ü “{~}”").empty());
  CHECK(remarks_on_text("1080i50", "é ♪ Ł € “{~}”").empty());
  CHECK(
      remarks_on(subtitled("1080i59.94", {{2000, 3000, "a"}, {4000, 5000, "……"}, {6000, 7000, "…"}})) ==
      R"(a.srt: cue 2: CEA-608 cannot carry "…" (U+2026), so it is sent as "...", here and in 1 more cue.)");
  CHECK(remarks_on_text("1080i59.94", "ř") ==
        "a.srt: cue 1: CEA-608 cannot carry \"ř\" (U+0159), so it is sent as \"r\".\n"
        "a.srt: cue 1: CEA-708 cannot carry \"ř\" (U+0159), so it is sent as \"r\".");
  CHECK(remarks_on_text("1080i50", "語") ==
        R"(a.srt: cue 1: teletext cannot carry "語" (U+8A9E), so it is sent as "?".)");
  CHECK(remarks_on_text("1080i50", "\u0301").ends_with("(U+0301), so it is left out."));
}

TEST_CASE("there are at most ten messages of a kind") {
  CHECK(split(remarks_on_text("1080i50", "абвгдежзик"), '\n').size() == 10);
  const std::string many = remarks_on_text("1080i50", "абвгдежзиклм\n2\n3\n4\n5");
  CHECK(split(many, '\n').size() == 12);
  CHECK(contains(many,
                 "\na.srt: and 2 more messages about missing characters.\na.srt: cue 1: it takes 5 rows"));
}

TEST_CASE("a cue with too many rows is run together or shown in parts") {
  const auto [format, columns] =
      GENERATE(table<const char*, std::size_t>({{"1080i59.94", 32}, {"1080i50", 37}}));
  CHECK(remarks_on_text(format, "1\n2\n3\n4").empty());
  CHECK(remarks_on_text(format, "1\n2\n3\n4\n5") ==
        "a.srt: cue 1: it takes 5 rows, and a caption has at most 4, so its rows are run together.");
  CHECK(remarks_on_text(format, std::string(4 * columns, 'x')).empty());
  CHECK(remarks_on_text(format, std::string(4 * columns + 1, 'x')) ==
        "a.srt: cue 1: it takes 5 rows, and a caption has at most 4, so it is shown in 2 parts, one after "
        "another.");
}

TEST_CASE("cues that overlap share four rows") {
  const auto with = [](std::int64_t start, const char* text) {
    return remarks_on(subtitled("1080p25", {{1000, 3000, "1\n2"}, {start, 4000, text}}));
  };
  const std::string cause = "a.srt: cue 1: with cue 2 there would be over 4 rows on the screen, so it ";
  CHECK(with(2000, "3\n4").empty());
  CHECK(with(2960, "3\n4\n5").empty());
  CHECK(with(2959, "3\n4\n5") == cause + "ends when that one starts.");
  CHECK(with(1000, "3\n4\n5") == cause + "is left out.");
}

TEST_CASE("a cue that the channel makes over two frames late is named") {
  // Four doubled codes and seven pairs of text take 15 frames, which is 500.5 ms.
  const auto at = [](std::int64_t start) {
    return remarks_on(subtitled("1080i59.94", {{start, 2000, "Fourteen chars"}}));
  };
  CHECK(at(434).empty());
  CHECK(at(433).starts_with("a.srt: cue 1: it appears 0.068 s late in CEA-608, which cannot"));
  const auto until = [](std::int64_t end) {
    return remarks_on(subtitled("1080i59.94", {{1000, end, "One"}, {3003, 5000, "Fourteen chars"}}));
  };
  CHECK(until(3504).empty());
  CHECK(until(3503).starts_with("a.srt: cue 1: it clears 0.067 s late in CEA-608"));
  // A page takes two frames, so each of these is a frame later than the one before.
  std::vector<TimedText> quick = {{1000, 1040, "a"}, {1040, 1080, "b"}, {1080, 1120, "c"}};
  CHECK(remarks_on(subtitled("1080p25", quick)).empty());
  quick.push_back({1120, 1160, "d"});
  CHECK(remarks_on(subtitled("1080p25", quick))
            .starts_with("a.srt: cue 4: it appears 0.120 s late in teletext"));
}

TEST_CASE("cues after the end of the stream are said to be left out") {
  Recipe recipe = subtitled("1080p25", {{1000, 2000, "a"}, {3000, 4000, "b"}, {5000, 6000, "c"}});
  CHECK(recipe.duration == 6'500'000'000);
  recipe.duration = 5'040'000'000;
  CHECK(remarks_on(recipe).empty());
  recipe.duration = 5'000'000'000;
  CHECK(remarks_on(recipe) ==
        "a.srt: cue 3: the stream ends before it, so it is left out; give a longer --duration.");
  recipe.duration = 2'000'000'000;
  CHECK(contains(remarks_on(recipe), "cue 2: the stream ends before it, so it and 1 later cue are left out"));
}

TEST_CASE("a first cue after an hour is remarked on") {
  CHECK(remarks_on(subtitled("1080p25", {{3'599'999, 3'601'000, "a"}})).empty());
  CHECK(contains(remarks_on(subtitled("1080p25", {{3'600'000, 3'601'000, "a"}})),
                 "cue 1: the first cue comes after"));
}

TEST_CASE("captions conform when they come faster than the channel and fill every cell") {
  std::vector<TimedText> cues;
  std::string accents;
  for (int i = 0; i < 4 * 37; ++i) accents += "Ü";
  for (std::int64_t i = 0; i < 8; ++i) {
    cues.push_back({i * 90, i * 100 + 10, i == 3 ? accents : "<i>" + std::string(31, 'x') + "Ü</i> ♪♪"});
  }
  for (const char* format :
       {"525i59.94", "625i50", "720p59.94", "1080p23.98", "1080p100", "2048x1080p95.9"}) {
    INFO(format);
    CHECK(fired(judge(generated(subtitled(format, cues))), Severity::info).empty());
  }
}
