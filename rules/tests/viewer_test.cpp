// Captions as the viewer sees them: what is shown, the gates that rest on it, and the measurements.
#include "rules/tests/company.hpp"
#include "testdata/captions.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

constexpr double kSecondsPerFrame = 1.001 / 30;

Content captions_in(const Capture& capture) {
  const Result result = judge({capture});
  for (const StreamResult& stream : result.streams) {
    const auto found = std::ranges::find_if(stream.content, carries_text, &Content::type);
    if (found != stream.content.end()) return *found;
  }
  throw std::runtime_error("no stream has captions");
}

ScreenMeasures screen_of(const CaptionScripts& scripts) {
  return captions_in(scripts.packets()).channels.at(0).screen.value_or(ScreenMeasures{-1});
}

Verdict gate_on(const Capture& capture, const std::string& expectation) {
  Setup setup{capture};
  setup.profile = R"({"expect": [{"stream": "239.1.40.1", "carries": )" + expectation + "}]}";
  return judge(setup).verdict;
}

// Its End Of Caption is the eleventh pair if the text has eight characters.
std::string pop_on(const std::string& text) { return "{1420}{142E}{1470}" + text + "{142F}"; }

const std::vector<std::string> kNeverFlipped(4, "{1420}{142E}{1470}RED KITE");

}  // namespace

TEST_CASE("a pop-on caption counts when it appears and the text that was sent keeps its own times") {
  const CaptionScripts scripts{
      .frames = 91, .field1 = {{0, "{1420}{142E}{1470}RED KITE"}, {40, "{142F}"}, {50, "{1420}{1470}NEXT"}}};
  const ChannelActivity channel = captions_in(in_company(scripts.packets())).channels.at(0);
  CHECK(channel.characters == 12);
  CHECK(channel.shown.characters == 8);
  CHECK(channel.unseen_captions == 0);
  CHECK((channel.shown.first_time - channel.first_time) / 1ms == 1134);
  CHECK(channel.longest.length / 1ms == 1501);
  CHECK(channel.shown.longest.length / 1ms == 1668);
}

TEST_CASE("a gate on a channel passes only on text that is shown and fails only on text that surely is not") {
  const auto cc1 = [](const std::map<int, std::string>& field) {
    return gate_on(in_company(CaptionScripts{.field1 = field}.packets()), R"(["cc1"])");
  };
  CHECK(cc1({{0, pop_on("RED KITE")}}) == Verdict::pass);
  CHECK(cc1(every(12, kNeverFlipped)) == Verdict::fail);
  CHECK(cc1(every(12, {kNeverFlipped[0], kNeverFlipped[0]})) == Verdict::fail);
  CHECK(cc1({{0, kNeverFlipped[0]}}) == Verdict::incomplete);
  // The capture begins in the middle of a caption.
  CHECK(cc1({{0, "KITE"}}) == Verdict::pass);
  CHECK(cc1({{0, "KITE{142F}"}, {12, kNeverFlipped[0]}, {24, kNeverFlipped[0]}}) == Verdict::pass);
  std::map<int, std::string> joined_late = every(12, kNeverFlipped, 6);
  joined_late[0] = "KITE";
  CHECK(cc1(joined_late) == Verdict::fail);

  Setup lossy{CaptionScripts{.field1 = {{0, pop_on("RED KITE")}, {30, "{1420}{142E}"}}}.packets()};
  lossy.lose(22, 3);
  CHECK(gate_on(lossy.packets, R"(["cc1"])") == Verdict::incomplete);

  const auto service1 = [](const std::vector<std::string>& blocks) {
    return gate_on(CaptionScripts{.service1 = every(4, blocks)}.packets(), R"(["service1"])");
  };
  const std::string hidden = "8C FF 98 00 46 00 01 1F 09 'KITE'";
  CHECK(service1({hidden, "89 01"}) == Verdict::pass);
  CHECK(service1({"'KITE' 0D", "'HILL'"}) == Verdict::pass);
  CHECK(service1({"'ITE'", hidden, hidden, hidden, hidden}) == Verdict::fail);
  CHECK(service1({"8C FF 'KITE' 89 01"}) == Verdict::fail);
}

TEST_CASE("text with no command passes a gate only for as long as one caption could take") {
  const auto until = [](int frame) {
    return gate_on(CaptionScripts{.frames = 320, .field1 = {{0, "RED"}, {frame, "AB"}}}.packets(),
                   R"(["cc1"])");
  };
  CHECK(until(299) == Verdict::pass);
  CHECK(until(300) == Verdict::incomplete);
}

TEST_CASE("text that is never shown does not end a silence") {
  CaptionScripts scripts{.frames = 400, .field1 = every(30, std::vector(12, kNeverFlipped[0]), 30)};
  scripts.field1[0] = pop_on("RED KITE");
  CHECK(gate_on(scripts.packets(), R"(["cc1"], "max_silence_s": 12.9)") == Verdict::fail);
  CHECK(gate_on(scripts.packets(), R"(["captions"], "max_silence_s": 12.9)") == Verdict::fail);
  CHECK(gate_on(scripts.packets(), R"(["cc1"], "max_silence_s": 13)") == Verdict::pass);
  const Result result = judge({scripts.packets()});
  CHECK(std::ranges::any_of(result.streams.at(0).events, [](const Event& event) {
    return event.frame == 22 && contains(event.text, "CC1 stops") && contains(event.text, "never shown");
  }));
}

TEST_CASE("a finding of unseen text names the missing command and is the same beside a plant's traffic") {
  const auto message = [](const CaptionScripts& scripts) {
    const std::vector<Finding> findings = all_findings(judge({in_company(scripts.packets())}));
    REQUIRE(findings.size() == 1);
    return findings.front().message;
  };
  CHECK(contains(message({.field1 = every(12, kNeverFlipped)}), "no End Of Caption command"));
  CHECK(contains(message({.field1 = every(12, kNeverFlipped)}), "\"RED KITE\""));
  CHECK(contains(message({.service1 = every(4, {4, "8C FF 'KITE'"})}), "no DefineWindow command"));
  CHECK(contains(message({.service1 = every(4, {4, "8C 01 98 00 46 00 01 1F 09 'KITE'"})}),
                 "no DisplayWindows command"));
}

TEST_CASE("sound captions give no finding wherever the capture begins or loses packets") {
  CaptionScripts scripts{.frames = 120, .field1 = every(15, std::vector(8, pop_on("RED KITE")))};
  scripts.service1 = every(15, std::vector<std::string>(8, "8C FF 98 00 46 00 01 1F 09 'RED KITE'"));
  scripts.service1.merge(every(15, std::vector<std::string>(8, "89 01"), 10));
  for (std::size_t frame = 0; frame < 15; ++frame) {
    Setup setup{scripts.packets()};
    // The same two frames of every caption.
    for (std::size_t caption = 7; caption > 0; --caption) setup.lose(2 * (15 * caption + frame) - 3, 4);
    setup.packets.erase(setup.packets.begin(), setup.packets.begin() + static_cast<std::ptrdiff_t>(frame));
    CHECK_FALSE(contains(fired(judge(setup)), "cea"));
  }
}

TEST_CASE("the text of a caption packet that comes twice is read once") {
  std::vector<Buffer> cdps;
  for (const Buffer& cdp : CaptionScripts{.field1 = {{1, pop_on("RED KITE")}}}.cdps())
    cdps.resize(cdps.size() + 2, cdp);
  const Capture doubled = carrying(0x61, 0x01, cdps, "1080p59.94");
  CHECK(captions_in(doubled).channels.at(0).shown.characters == 8);
  CHECK(contains(all_findings(judge({doubled})).at(0).message, "twice"));
  // Under a counter that never counts, the same bytes are more text.
  const std::vector<Buffer> uncounted(12, caption_packet(4, 0, {{0xFC, 0xC1, 0xC1}}));
  CHECK(captions_in(carrying(0x61, 0x01, uncounted, "1080p29.97")).channels.at(0).characters == 24);
}

TEST_CASE("the share of time on screen and the fastest reading rate follow from the script") {
  // Eight characters stand for 30 frames and then for 15. The last caption is cut short by the end.
  const ScreenMeasures popped = screen_of(
      {.frames = 101,
       .field1 = {
           {0, pop_on("RED KITE")}, {30, pop_on("THE HILL")}, {55, "{142C}"}, {85, pop_on("FAR AWAY")}}});
  CHECK(popped.modes == std::vector{CaptionMode::pop_on});
  CHECK(popped.share_on_screen == Approx(0.5).margin(0.001));
  CHECK(popped.fastest_reading.value_or(0) == Approx(8 / (15 * kSecondsPerFrame)));

  // A row of eight every 20 frames, so each stands for 40 while another comes.
  const ScreenMeasures rolled =
      screen_of({.frames = 100,
                 .field1 = every(20, {"{1425}{142D}RED KITE", "{1425}{142D}THE HILL", "{1425}{142D}FAR AWAY",
                                      "{1425}{142D}ALL GONE"})});
  CHECK(rolled.modes == std::vector{CaptionMode::roll_up});
  CHECK(rolled.fastest_reading.value_or(0) == Approx(8 / (20 * kSecondsPerFrame)));

  CHECK(screen_of({.field1 = {{0, "{1429}{1470}AB"}, {20, pop_on("RED KITE")}}}).modes ==
        std::vector{CaptionMode::pop_on, CaptionMode::paint_on});
  CHECK_FALSE(screen_of({.field1 = {{0, pop_on("RED KITE")}}}).fastest_reading);
}

TEST_CASE("the mode of CEA-708 follows from how its windows are used") {
  const auto modes = [](const std::vector<std::string>& blocks) {
    return screen_of({.service1 = every(4, blocks)}).modes;
  };
  CHECK(modes({"98 00 46 00 01 1F 09 'KITE'", "89 01"}) == std::vector{CaptionMode::pop_on});
  CHECK(modes({"98 20 46 00 01 1F 09 'KITE' 0D 'HILL'"}) == std::vector{CaptionMode::paint_on});
  CHECK(modes({"98 20 46 00 01 1F 09 'KITE' 0D 'HILL'", "0D 'FAR'"}) == std::vector{CaptionMode::roll_up});
  CHECK(modes({"98 20 46 00 01 1F 21 'KITE'"}) == std::vector{CaptionMode::roll_up});
}

TEST_CASE("CEA-608 and 708 are compared word by word and in time") {
  const auto agreement = [](const std::vector<std::string>& texts, int delay) {
    CaptionScripts scripts{.frames = 120,
                           .field1 = every(30, {pop_on("RED KITE"), pop_on("THE HILL"), pop_on("FAR AWAY")})};
    int frame = 10 + delay;
    for (const std::string& text : texts) {
      scripts.service1[frame] = "8C 01 98 00 46 00 01 1F 09 " + text + " 89 01";
      frame += 30;
    }
    return captions_in(scripts.packets()).agreements.at(0);
  };
  const CaptionAgreement same = agreement({"'Red' 0D 'kite,'", "'the hill'", "'far away.'"}, 6);
  CHECK(same.words == 12);
  CHECK(same.matched_words == 12);
  CHECK(same.delay == 200ms);
  CHECK(agreement({"'RED KITE'", "'THE HILL'", "'FAR AWAY'"}, -3).delay == -100ms);
  CHECK(agreement({"'RED KITE'", "'A HILL'", "'FAR AWAY'"}, 0).matched_words == 10);
  const CaptionAgreement other = agreement({"'BUY NOW'", "'THE SALE'", "'ENDS SOON'"}, 0);
  CHECK(other.matched_words == 0);
  CHECK_FALSE(other.delay);
}

TEST_CASE("asking for the result in mid-caption changes no later result") {
  const Capture capture =
      CaptionScripts{.frames = 90, .field1 = every(30, {pop_on("RED KITE"), pop_on("THE HILL")})}.packets();
  const Settings settings;
  Engine engine(settings);
  feed(engine, Capture(capture.begin(), capture.begin() + 50), 1ns);
  CHECK(engine.finish().streams.size() == 1);
  feed(engine, Capture(capture.begin() + 50, capture.end()), 1ns);
  const Result result = engine.finish();
  const auto& content = result.streams.at(0).content;
  const ScreenMeasures screen = std::ranges::find_if(content, carries_text, &Content::type)
                                    ->channels.at(0)
                                    .screen.value_or(ScreenMeasures{});
  CHECK(screen.share_on_screen == Approx(79.0 / 89).margin(0.001));
  CHECK(screen.fastest_reading.value_or(0) == Approx(8 / (30 * kSecondsPerFrame)));
}
