// Across a change of format, the text of the captions and the triggers are compared.
#include "compare/tests/comparing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// A converter from 1080i59.94 to 720p59.94 that takes two frames of its input.
struct Converter {
  static constexpr int kDelay = 4;

  TestProgramme in{.triggers = {{100, 4021}, {180, 4022}, {260, 4023}}};
  TestProgramme out = in;

  Converter() { out.format = "720p59.94"; }

  Signal output() const {
    Signal signal = out.signal();
    signal.delay(kDelay);
    signal.renumber(700);
    return signal;
  }
  Comparison comparison() const { return compared(in.signal(), output()); }
};

std::vector<std::optional<double>> splice_shifts(const Comparison& comparison) {
  std::vector<std::optional<double>> shifts;
  for (const TriggerFate& fate : type_of(comparison, kTriggerType).triggers)
    shifts.push_back(fate.splice_shift_frames);
  return shifts;
}

std::vector<std::optional<double>> three_of(std::optional<double> shift) { return {shift, shift, shift}; }

}  // namespace

TEST_CASE("a converter that keeps the captions and the triggers passes") {
  Converter converter;
  SECTION("down to 720p") {}
  SECTION("up to 1080i") { std::swap(converter.in, converter.out); }
  const Comparison comparison = converter.comparison();
  INFO(said_by(comparison));
  CHECK(only_pair(comparison).changes_format);
  CHECK(differences_of(comparison).empty());
  CHECK(comparison.verdict == Verdict::pass);
  CHECK(type_of(comparison, kCdpType).basis == Basis::text);
  CHECK(type_of(comparison, kCdpType).matched >= 6);
  CHECK(type_of(comparison, kTriggerType).matched == 3);
  CHECK(delay_of(type_of(comparison, kTimeCodeType)) == (converter.in.format == "720p59.94" ? "4" : "2"));
  CHECK(splice_shifts(comparison) == three_of(0));
}

TEST_CASE("a converter's captions are paired by their text where there is no time code") {
  Converter converter;
  converter.in.time_code = converter.out.time_code = false;
  converter.in.triggers = converter.out.triggers = {};
  const Comparison comparison = converter.comparison();
  INFO(said_by(comparison));
  CHECK(differences_of(comparison).empty());
  CHECK(type_of(comparison, kCdpType).matched >= 6);
  CHECK(comparison.verdict == Verdict::pass);
}

TEST_CASE("a caption that a converter loses is quoted") {
  const Converter converter;
  Signal out = converter.output();
  const int first = 4 * TestProgramme::kCaptionPeriod + Converter::kDelay;
  for (Thing* cdp : out.of(kCdpType, first, first + TestProgramme::kCaptionPeriod))
    cdp->data = caption_packet(7, 0, {{static_cast<std::uint8_t>(0xFC + cdp->picture % 2), 0x80, 0x80}});
  out.renumber(0);
  const Comparison comparison = compared(converter.in.signal(), out);
  INFO(said_by(comparison));
  // It is lost from CC1 and from service 1.
  CHECK(differences_of(comparison) == "6101 missing 2");
  CHECK(comparison.verdict == Verdict::fail);
  CHECK(contains(said_by(comparison), converter.in.captions[4]));
}

TEST_CASE("a caption that a converter alters is shown on both sides") {
  Converter converter;
  converter.out.captions[4][1] = '7';
  const Comparison comparison = converter.comparison();
  INFO(said_by(comparison));
  CHECK(differences_of(comparison) == "6101 altered 2");
  CHECK(comparison.verdict == Verdict::fail);
  const auto& specimens = type_of(comparison, kCdpType).first_difference.value().specimens;
  CHECK(contains(specimens.before.value().summary, converter.in.captions[4]));
  CHECK(contains(specimens.after.value().summary, converter.out.captions[4]));
}

TEST_CASE("a caption that the capture of a converter's output lost is not its doing") {
  const Converter converter;
  const Comparison comparison = compared(input_of(converter.in.signal()),
                                         without_pictures(output_of(converter.output()), 30, 164, 176));
  INFO(said_by(comparison));
  CHECK(differences_of(comparison).empty());
  CHECK(comparison.verdict != Verdict::fail);
}

TEST_CASE("teletext is compared by its text from 1080i50 to 1080p50") {
  Converter converter;
  converter.in.format = "1080i50";
  converter.out.format = "1080p50";
  CHECK(differences_of(converter.comparison()).empty());
  converter.out.captions[4][1] = '7';
  CHECK(differences_of(converter.comparison()) == "4302 altered 1");
}

TEST_CASE("a trigger that a converter loses is named") {
  Converter converter;
  converter.out.triggers.erase(180);
  const Comparison comparison = converter.comparison();
  CHECK(differences_of(comparison) == "4107 missing 1");
  CHECK(contains(said_by(comparison), "4022"));
  CHECK(comparison.verdict == Verdict::fail);
}

TEST_CASE("a trigger that is delayed more than its pictures has its splice point moved") {
  const Converter converter;
  Signal out = converter.output();
  out.delay(kTriggerType, 6);
  const Comparison comparison = compared(converter.in.signal(), out);
  INFO(said_by(comparison));
  CHECK(splice_shifts(comparison) == three_of(3));
  CHECK(contains(said_by(comparison), "3 frames later"));
}

TEST_CASE("a late trigger whose pre-roll is shortened to match keeps its splice point") {
  Converter converter;
  SECTION("across a change of format") {}
  SECTION("within one format") { converter.out.format = converter.in.format; }
  Signal out = converter.output();
  std::uint32_t event = 4021;
  // Six pictures are 100.1 ms.
  for (Thing* each : out.of(kTriggerType)) *each = trigger(each->picture + 6, event++, 7900);
  const Comparison comparison = compared(converter.in.signal(), out);
  INFO(said_by(comparison));
  CHECK(splice_shifts(comparison) == three_of(0));
  CHECK(differences_of(comparison).empty());
  CHECK(comparison.verdict == Verdict::pass);
}

TEST_CASE("a pre-roll that is changed for no reason moves the splice point") {
  const Converter converter;
  Signal out = converter.output();
  Thing& second = *out.of(kTriggerType)[1];
  second = trigger(second.picture, 4022, 7900);
  const Comparison comparison = compared(converter.in.signal(), out);
  INFO(said_by(comparison));
  CHECK(splice_shifts(comparison) == std::vector<std::optional<double>>{0, -3, 0});
  CHECK(comparison.verdict == Verdict::fail);
}

TEST_CASE("without time code nothing is said of a splice point") {
  Converter converter;
  converter.in.time_code = converter.out.time_code = false;
  CHECK(splice_shifts(converter.comparison()) == three_of(std::nullopt));
}
