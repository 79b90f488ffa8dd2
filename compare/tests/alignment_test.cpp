// The alignment alone, on lanes that are written as text: a character for each picture. A letter or digit is
// a value, a full stop is filler, a blank is nothing, and a question mark is a picture that the capture lost.
#include "compare/alignment.hpp"

#include "compare/offset_search.hpp"
#include "core/fingerprint.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;

namespace {

constexpr Duration kDrawnPicture = 40ms;

struct DrawnLane {
  explicit DrawnLane(std::string_view picture)
      : size(picture.size()), coverage(kDrawnPicture * (std::ssize(picture) - 1)) {
    for (std::size_t i = 0; i < picture.size(); ++i) {
      const Duration time = kDrawnPicture * static_cast<std::int64_t>(i);
      if (picture[i] == '?') coverage.add_gap(time - kDrawnPicture, time + kDrawnPicture);
      if (picture[i] == '?' || picture[i] == ' ') continue;
      items.push_back({time, Fingerprint().add(static_cast<std::uint64_t>(picture[i])).value()});
      items.back().idle = picture[i] == '.';
    }
  }

  std::size_t size;
  Coverage coverage;
  std::vector<LaneItem> items;
};

struct DrawnAlignment {
  // For each picture: = matched, - missing, + added, x altered, ? unproved, and _ outside.
  Both<std::string> outcomes;
  // In pictures, if the lane showed it.
  std::optional<std::int64_t> offset;
};

DrawnAlignment align_drawn(std::string_view before, std::string_view after, int expected = 0,
                           Cadence cadence = Cadence::steady) {
  const Both<DrawnLane> drawn{DrawnLane(before), DrawnLane(after)};
  const LanePair pair =
      make_lane_pair({drawn.before.items, drawn.after.items}, {&drawn.before.coverage, &drawn.after.coverage},
                     cadence, kDrawnPicture * 2 / 5);
  const auto found =
      find_offset(pair.landmark_views(), pair.lengths(), expected * kDrawnPicture, pair.tolerance);
  const Alignment alignment = align(pair, found ? found->offset : expected * kDrawnPicture);
  DrawnAlignment result;
  if (!alignment.anchors.empty()) result.offset = alignment.offset / kDrawnPicture;
  for (const Side side : kSides) {
    result.outcomes[side].assign(drawn[side].size, ' ');
    for (std::size_t i = 0; i < drawn[side].items.size(); ++i)
      result.outcomes[side][static_cast<std::size_t>(drawn[side].items[i].time / kDrawnPicture)] =
          "_=?+x-"[static_cast<std::size_t>(alignment.outcomes[side][i])];
  }
  return result;
}

}  // namespace

TEST_CASE("what lies outside the overlap of two lanes is not missing") {
  const DrawnAlignment result = align_drawn("abcdefghij", "efghijklmn");
  CHECK(result.offset == -4);
  CHECK(result.outcomes.before == "____======");
  CHECK(result.outcomes.after == "======____");
}

TEST_CASE("an item of a lane is missing, altered or added by what stands in its place") {
  const DrawnAlignment result = align_drawn("abcdefg ijklmn", "ab defgZijYlmn");
  CHECK(result.outcomes.before == "==-==== ==x===");
  CHECK(result.outcomes.after == "== ====+==x===");
}

TEST_CASE("what a capture lost is not missing from a lane") {
  CHECK(align_drawn("abcdefghijklmn", "abcd??ghij lmn").outcomes.before == "====?\?====-===");
  CHECK(align_drawn("abcd??ghijklmn", "abcdefghijklmn").outcomes.after == "====?\?========");
}

TEST_CASE("a lane is followed through a dropped and a repeated frame") {
  const DrawnAlignment result = align_drawn("abcdefghijklmnopqrstuvwxyz", "abcdefgijklmnopqrrstuvwxyz");
  CHECK(result.outcomes.before == "=======-==================");
  CHECK(result.outcomes.after == "=================+========");
}

TEST_CASE("a repeat that goes when the delay of a lane changes is missing, unless it is of a state") {
  CHECK(align_drawn("abcdefgghijklmnopq", "abcdefghijklmnopqr").outcomes.before == "=======-==========");
  CHECK(align_drawn("abcdefgggggggggghijklmn", "abcdefggggggggghijklmno").outcomes.before ==
        std::string(23, '='));
}

TEST_CASE("a value whose first items are altered has not come late") {
  const DrawnAlignment pairs = align_drawn("aabbccddeeffgghhiijjkkll", "aabbccddXeffgghhiijjkkll");
  CHECK(pairs.outcomes.before == "========x===============");
  const std::string a(30, 'a'), b(30, 'b');
  const DrawnAlignment states = align_drawn(a + "bb" + b, a + "XX" + b);
  CHECK(states.outcomes.before == std::string(30, '=') + "xx" + std::string(30, '='));
  CHECK_FALSE(states.offset);
}

TEST_CASE("filler that goes when the delay of a lane changes is not missing") {
  CHECK(align_drawn(".abcdef......ghijkl..", ".abcdef...ghijkl.....").outcomes.before ==
        std::string(21, '='));
}

TEST_CASE("a value that recurs is not taken for one that is lost, or missing") {
  const std::string before = "..........xyzabcxyzdefxyzghixyzjkl.";
  CHECK(align_drawn(before, "....xyzmno??zabcxyzdefxyzghixyzjkl.").outcomes.before.substr(10) ==
        "?\?" + std::string(23, '='));
  CHECK(align_drawn(before, "....xyzmno  zabcxyzdefxyzghixyzjkl.").outcomes.before.substr(10) ==
        "--" + std::string(23, '='));
}

TEST_CASE("a lane that never changes has no offset of its own") {
  const std::string steady(60, 'a');
  const DrawnAlignment result = align_drawn(steady, steady, 2);
  CHECK_FALSE(result.offset);
  CHECK(result.outcomes.before == std::string(58, '=') + "__");
}

TEST_CASE("a change that the other capture ends before is not an alteration") {
  CHECK(align_drawn(std::string(55, 'a') + "bbbbb", std::string(60, 'a')).outcomes.before ==
        std::string(55, '=') + "?????");
  CHECK(align_drawn(std::string(40, 'a') + std::string(20, 'b'), std::string(60, 'a')).outcomes.before ==
        std::string(40, '=') + std::string(19, 'x') + "?");
}

TEST_CASE("of the offsets at which a looping lane agrees, the one nearest to the expected is taken") {
  std::string loop;
  for (int i = 0; i < 8; ++i) loop += "abcdefghij";
  CHECK(align_drawn(loop, loop.substr(7), 0).offset == 3);
  CHECK(align_drawn(loop, loop.substr(7), -25).offset == -27);
}

TEST_CASE("occasional items each have a delay of their own") {
  const std::string pause(20, ' ');
  const DrawnAlignment result =
      align_drawn(pause + "a" + pause + "b" + pause + "c" + pause,
                  pause + "  a" + pause + pause + "      c" + pause, 0, Cadence::occasional);
  CHECK(result.outcomes.before == pause + "=" + pause + "-" + pause + "=" + pause);
}
