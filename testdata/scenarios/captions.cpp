// Captions that are sent and never shown, and the other usual mistakes of caption encoders.
#include "testdata/captions.hpp"

namespace ancscope::testdata {
namespace {

using Scripts = std::vector<std::string>;

// A script of CEA-608 starts every 12 frames.
std::function<void(Setup&)> on_field_1(const Scripts& scripts) {
  return [=](Setup& s) { s.packets = CaptionScripts{.frames = 120, .field1 = every(12, scripts)}.packets(); };
}

// A block of CEA-708 comes every 4 frames.
std::function<void(Setup&)> on_service_1(const Scripts& scripts) {
  return [=](Setup& s) { s.packets = CaptionScripts{.service1 = every(4, scripts)}.packets(); };
}

std::function<void(Setup&)> losing(std::size_t packet, const std::function<void(Setup&)>& arrange) {
  return [=](Setup& s) {
    arrange(s);
    s.lose(packet);
  };
}

Scenarios unseen_cea608() {
  // Erase Non-displayed Memory is its third pair, and the text its seventh.
  const std::string loaded = "{1420}{142E}{1470}AB", shown = "{1420}{142E}{1470}CD{142F}";
  const std::string unerased = "{1420}{1470}AB";
  const char* rule = "cea608.unseen";
  return {
      {rule, "three captions are erased with no End Of Caption", 3, 78, on_field_1(Scripts(4, loaded))},
      {rule, "a cut and a cut back discard two", 0, 0, on_field_1({shown, loaded, loaded, shown, shown})},
      {rule, "the last is still loading", 0, 0, on_field_1({loaded, loaded, loaded})},
      {rule, "each is written over the last", 3, 82, on_field_1(Scripts(4, unerased))},
      {rule, "each is written over the one that was shown before the last", 0, 0,
       on_field_1(Scripts(8, unerased + "{1420}CD{142F}"))},
      {rule, "End Of Caption comes on another channel", 3, 78, on_field_1(Scripts(4, loaded + "{1C2F}"))},
      {rule, "every other End Of Caption is missing", 3, 136,
       on_field_1({loaded, shown, loaded, shown, loaded, shown})},
      {rule, "three of nine are", 0, 0,
       on_field_1({loaded, shown, shown, shown, loaded, shown, shown, shown, loaded, shown})},
      {rule, "each is loaded twice and then shown", 0, 0,
       on_field_1({loaded, loaded + "{142F}", loaded, loaded + "{142F}", loaded, loaded + "{142F}"})},
      {rule, "each of three breaks cuts into a caption of the live programme", 0, 0,
       on_field_1({loaded, "{1425}{142D}LIVE", loaded, "{1425}{142D}LIVE", loaded, "{1425}{142D}LIVE"})},
      {rule,
       "the capture lost a packet where the third End Of Caption may have been",
       0,
       0,
       losing(68, on_field_1(Scripts(4, loaded))),
       {"rtp.loss"}},
  };
}

Scenarios unseen_cea708() {
  const std::string hidden = "98 00 46 00 01 1F 09 'KITE'", no_window = "8C FF 'KITE' 03 89 01";
  const char* rule = "cea708.unseen";
  return {
      {rule, "three captions with no window", 3, 18, on_service_1(Scripts(3, no_window))},
      {rule, "two of those", 0, 0, on_service_1(Scripts(2, no_window))},
      {rule, "a window that was defined before the capture", 0, 0,
       on_service_1(Scripts(9, "0D 'KITE' 8C 02"))},
      {rule, "a hidden window is deleted three times", 3, 26, on_service_1(Scripts(4, "8C 01 " + hidden))},
      {rule, "another window is displayed", 3, 26, on_service_1(Scripts(4, "88 01 " + hidden + " 89 02"))},
      {rule, "a hidden window is written over", 3, 26, on_service_1(Scripts(4, hidden + " 92 00 00"))},
      {rule, "it is displayed, toggled or defined again as visible", 0, 0,
       on_service_1(
           {hidden, "89 01", "8C 01", hidden, "8B 01", "8C 01", hidden, "98 20 46 00 01 1F 09", "8C 01"})},
      {rule, "a Delay holds each DisplayWindows", 0, 0,
       on_service_1(Scripts(4, "8C 01 " + hidden + " 8D 01 89 01"))},
      {rule, "each window is deleted as soon as it is displayed", 3, 18,
       on_service_1(Scripts(3, hidden + " 89 01 8C 01"))},
      {rule, "a Delay comes between the two", 0, 0, on_service_1(Scripts(4, hidden + " 89 01 8D 01 8C 01"))},
      {rule,
       "the capture lost a packet where the third DisplayWindows may have been",
       0,
       0,
       losing(22, on_service_1(Scripts(4, "8C 01 " + hidden))),
       {"rtp.loss"}},
  };
}

Scenarios encoder_mistakes() {
  const auto on_fields = [](const std::string& first, const std::string& second) {
    return [=](Setup& s) {
      s.packets = CaptionScripts{.field1 = {{0, first}}, .field2 = {{0, second}}}.packets();
    };
  };
  const auto row = [&](const std::string& script) { return on_fields(script, ""); };
  const std::string full(32, 'A');
  const auto twice = [](bool in_one_frame) {
    return [=](Setup& s) {
      const std::vector<Buffer> once = CaptionScripts{.frames = 20, .field1 = {{1, "{1429}RED KITE"}}}.cdps();
      std::vector<Buffer> sent;
      for (const Buffer& cdp : once) sent.resize(sent.size() + (in_one_frame ? 1 : 2), cdp);
      s.packets = carrying(0x61, 0x01, sent, in_one_frame ? "1080p29.97" : "1080p59.94");
      for (std::size_t at = 1; in_one_frame && at < s.packets.size(); at += 2) {
        std::vector<Anc>& anc = s.packets[at].anc;
        anc.push_back(anc[0]);
        ++anc[1].line;
      }
    };
  };
  return {
      {"cea608.field", "the commands of CC1 on field 2", 2, 2, on_fields("", "{1420}{1470}AB{142F}")},
      {"cea608.field", "a command of CC4 on field 1", 1, 2, on_fields("{1D29}AB", "")},
      {"cea608.field", "each has its own, and rows 5 and 14", 0, 0,
       on_fields("{1429}{1540}AB", "{1529}{1440}AB")},
      {"cea608.columns", "33 characters", 1, 42, row("{1429}{1470}" + full + "B")},
      {"cea608.columns", "five after an indent of 28, in roll-up", 1, 14, row("{1425}{147E}ABCDEFG")},
      {"cea608.columns", "a mid-row code takes a cell", 1, 44, row("{1420}{1470}{1120}" + full + "{142F}")},
      {"cea608.columns", "32, of which the last is extended, and then a blank", 0, 0,
       row("{1429}{1470}" + full + "{1220} ")},
      {"cea608.columns", "two rows of 32", 0, 0, row("{1425}{142D}" + full + "{142D}" + full)},
      {"cea608.columns",
       "the capture lost a packet where the row may have ended",
       0,
       0,
       losing(20, row("{1429}{1470}" + full + full)),
       {"rtp.loss"}},
      {"cdp.counter", "each packet twice in its frame", 20, 2, twice(true)},
      {"cdp.counter", "each packet again in the next frame of 59.94", 20, 4, twice(false)},
  };
}

}  // namespace

Scenarios caption_scenarios() { return joined({unseen_cea608(), unseen_cea708(), encoder_mistakes()}); }

}  // namespace ancscope::testdata
