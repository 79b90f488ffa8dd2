#include "core/captions/dtvcc.hpp"
#include "core/captions/line21.hpp"
#include "synth/payloads.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

using Cues = std::vector<std::string>;

CueMaker::Emit into(Cues& cues, const std::string& prefix = "") {
  return [&cues, prefix](const Cue& cue) {
    cues.push_back(fmt::format("{}{}-{} {}", prefix, cue.start / 1s, cue.end / 1s, cue.text));
  };
}

// One script a second.
Cues line21(std::initializer_list<const char*> scripts) {
  Cues cues;
  Line21Field field(into(cues), into(cues, "second channel "));
  Duration time{};
  for (const char* script : scripts) {
    for (const auto& pair : line21_pairs(script)) field.add(pair[0], pair[1], time);
    time += 1s;
  }
  field.finish(time);
  return cues;
}

// One block a second. Hexadecimal, with text in quotation marks.
Cues dtvcc(std::initializer_list<const char*> scripts, bool joined_late = false) {
  Cues cues;
  DtvccService service(into(cues));
  if (joined_late) service.interrupt();
  Duration time{};
  for (const char* script : scripts) {
    bool quoted = false;
    for (const std::string_view part : split(script, '\'')) {
      service.add(quoted ? from_text(part) : from_hex(part), time);
      quoted = !quoted;
    }
    time += 1s;
  }
  service.finish(time);
  return cues;
}

}  // namespace

TEST_CASE("pop-on captions appear at the end of caption and go at the erase") {
  CHECK(line21({"{1420}{142E}{1440}ONE{1460}TWO", "{142F}", "{1420}{142E}{1460}THREE", "{142F}", "{142C}",
                ""}) == Cues{"1-3 ONE\nTWO", "3-4 THREE"});
}

TEST_CASE("roll-up captions scroll within their depth") {
  CHECK(line21({"{1425}{142D}{1460}ON", "E", "{142D}TWO", "{142D}THREE", "{142C}"}) ==
        Cues{"0-2 ONE", "2-3 ONE\nTWO", "3-4 TWO\nTHREE"});
  CHECK(line21({"{1426}A", "{142D}B", "{142D}{1340}C", "{142D}D"}).back() == "3-4 B\nC\nD");
}

TEST_CASE("paint-on captions show as they are written") {
  CHECK(line21({"{1429}{1140}TOPX{1421}", "{1460}BOTTOM", "{1140}{1424}", "{142C}"}) ==
        Cues{"0-1 TOP", "1-2 TOP\nBOTTOM", "2-3 BOTTOM"});
}

TEST_CASE("special and extended characters and channels and other services are told apart") {
  CHECK(line21({"{1429}{1137}caf\\ E{1221}{1120}A{1722}B"}) == Cues{"0-1 ♪café É A  B"});
  CHECK(line21({"{1429}ONE{1C29}TWO{1429}!"}) == Cues{"0-1 ONE!", "second channel 0-1 TWO"});
  CHECK(line21({"{1429}AB{142A}TEXT MODE{1429}CD\x01\x03XDS DATA\x0F\x1D"}) == Cues{"0-1 ABCD"});
}

TEST_CASE("a capture that begins in mid-caption keeps the words that it has") {
  CHECK(line21({"", "OF IT", "{1425}{142D}NEXT"}) == Cues{"1-2 OF IT", "2-3 OF IT\nNEXT"});
  CHECK(line21({"OF IT", "{142F}"}) == Cues{"1-2 OF IT"});
}

TEST_CASE("the words at the start of a capture are kept when pop-on captions take over") {
  CHECK(line21({"LIVE", "{142C}", "{1420}{142E}{1460}ADVERT", "{142F}"}) == Cues{"0-1 LIVE", "3-4 ADVERT"});
  CHECK(line21({"LIVE", "{142C}", "{1420}{1460}ADVERT", "{142F}"}) == Cues{"0-1 LIVE", "3-4 ADVERT"});
  CHECK(line21({"LIVE", "{1420}{142E}{1460}ADVERT", "{142F}"}) == Cues{"0-1 LIVE", "2-3 ADVERT"});
  CHECK(line21({"OF IT", "{142C}{142F}"}) == Cues{"1-2 OF IT"});
}

TEST_CASE("text that is written over keeps its cue") {
  CHECK(line21({"{1425}{1460}FIRST", "{1460}SECOND"}) == Cues{"0-1 FIRST", "1-2 SECOND"});
  CHECK(dtvcc({"98 20 46 00 01 1F 09 'FIRST'", "92 00 00 'SECOND'", "92 00 05 'T'"}) ==
        Cues{"0-1 FIRST", "1-3 SECONT"});
}

TEST_CASE("a CEA-708 row that the window would wrap is kept whole") {
  const std::string words(200, 'A'), script = "98 20 46 00 03 1F 21 '" + words + "'";
  CHECK(dtvcc({script.c_str()}) == Cues{"0-1 " + words});
}

TEST_CASE("CEA-708 windows pop on and roll up and are ordered down the screen") {
  const char* hidden = "98 00 46 00 01 1F 09 'ONE' 0D 'TWO'";
  CHECK(dtvcc({hidden, "89 01", "99 00 05 00 00 1F 09 'TOP'", "8B 02", "8A 01", "8C 03", ""}) ==
        Cues{"1-3 ONE\nTWO", "3-4 TOP\nONE\nTWO", "4-5 TOP"});
  CHECK(dtvcc({"98 20 46 00 01 1F 09 'ONEX' 08", "0D 'TWO'", "0D 90 05", "00 'TH' E9", "0C"}) ==
        Cues{"0-1 ONE", "1-3 ONE\nTWO", "3-4 TWO\nTHé"});
  CHECK(dtvcc({"'NO WINDOW'", "98 20 46 00 01 1F 09 92 01 02 'B' 92 00 00 'A'", "8F"}) == Cues{"1-2 A\nB"});
}

TEST_CASE("text that no command ever follows is kept") {
  CHECK(line21({"", "OF IT", ""}) == Cues{"1-3 OF IT"});
}

TEST_CASE("the CEA-708 Delay holds what follows it until its time or a cancel or a reset or a full buffer") {
  const char* loaded = "98 00 46 00 01 1F 09 'KITE'";
  CHECK(dtvcc({loaded, "89 01 8D 1E 8C 01", "", "", "", "", ""}) == Cues{"1-4 KITE"});
  CHECK(dtvcc({loaded, "8D 0A 89 01 8D 14 8C 01"}) == Cues{"2-4 KITE"});
  CHECK(dtvcc({loaded, "89 01 8D FF 8C 01", "", "8E", ""}) == Cues{"1-3 KITE"});
  CHECK(dtvcc({loaded, "89 01 8D FF 'S'", "8F", ""}) == Cues{"1-2 KITE"});
  // With the Delete, these are 128 bytes and 129.
  const std::string full(252, '0'), over(254, '0');
  CHECK(dtvcc({loaded, "89 01 8D 32 8C 01", full.c_str()}) == Cues{"1-6 KITE"});
  CHECK(dtvcc({loaded, "89 01 8D 32 8C 01", over.c_str()}) == Cues{"1-2 KITE"});
}

TEST_CASE(
    "CEA-708 text for a window that was defined before the capture is shown as the next commands imply") {
  CHECK(dtvcc({"'ONE'", "0D 'TWO'", ""}, true) == Cues{"0-1 ONE", "1-3 ONE\nTWO"});
  CHECK(dtvcc({"'ONE'", "9A 20 46 00 01 1F 09 0D 'TWO'", "8C 04"}, true) == Cues{"0-1 ONE", "1-2 ONE\nTWO"});
  CHECK(dtvcc({"'POP' 0D 'ON'", "8C 01 8B 02", "", "8C 02"}, true) == Cues{"1-3 POP\nON"});
  CHECK(dtvcc({"'OLD'", "8C 08", "99 00 46 00 01 1F 09 'NEW'", "89 02"}, true) == Cues{"0-1 OLD", "3-4 NEW"});
  CHECK(dtvcc({"8C FF 'NO WINDOW'"}, true).empty());
}
