// anc.*. In the usual stream, frames 5 to 8 are the second video frame: time code and AFD in each field.
#include "synth/payloads.hpp"
#include "testdata/scenario.hpp"

namespace ancscope::testdata {
namespace {

// Bytes of the RTP packet.
constexpr std::size_t kLengthLow = 15, kAncCount = 16, kReserved = 17;

void add(Packet& packet, int did, int sdid, int line = 13, int offset = 0) {
  packet.anc.push_back(make_anc(did, sdid, {1, 2, 3}, line, offset));
}

void add_private(Packet& packet, int line, int offset) { add(packet, 0x50, 0x10, line, offset); }

void change_word(Anc& anc, std::size_t index, int word) {
  anc.words.at(index) = word;
  anc.seal();
}

void use(Setup& s, const char* format) { s.packets = AncSender{format}.packets(); }

Scenarios structure() {
  return {
      {"anc.length", "Length too large", 1, 6,
       [](Setup& s) { s[6].tamper = [](Buffer& b) { b[kLengthLow] += 4; }; }},
      {"anc.length", "Length counts the header in every packet", 48, 1,
       [](Setup& s) { s.each([](Packet& p) { p.tamper = [](Buffer& b) { b[kLengthLow] += 8; }; }); }},
      {"anc.length", "ANC_Count too large", 1, 6,
       [](Setup& s) { s[6].tamper = [](Buffer& b) { ++b[kAncCount]; }; }},
      {"anc.length", "ANC_Count too small", 1, 5,
       [](Setup& s) { s[5].tamper = [](Buffer& b) { --b[kAncCount]; }; }},
      {"anc.length", "Data_Count too large", 1, 6,
       [](Setup& s) { add_private(s[6], 13, 0), change_word(s[6].anc[0], 2, 0x20C); }},
      {"anc.length", "Data_Count too small", 1, 5, [](Setup& s) { change_word(s[5].anc[0], 2, 0x104); }},
      {"anc.length", "bytes after the last packet", 1, 6,
       [](Setup& s) { s[6].tamper = [](Buffer& b) { put(b, 0, 4); }; }},
      {"anc.length", "no word_align on the last packet", 1, 5,
       [](Setup& s) { s[5].tamper = [](Buffer& b) { b.resize(b.size() - 3), b[kLengthLow] -= 3; }; }},
      {"anc.length", "half a header", 1, 6, [](Setup& s) { s[6].tamper = [](Buffer& b) { b.resize(16); }; }},
      {"anc.length", "an empty packet and one with no user data", 0, 0,
       [](Setup& s) { s[6].anc.clear(), s[10].anc = {make_anc(0x50, 0x10, {}, 11)}; }},
      {"anc.reserved", "the highest bit", 1, 6,
       [](Setup& s) { s[6].tamper = [](Buffer& b) { b[kReserved] |= 0x20; }; }},
      {"anc.reserved", "the lowest bit of every packet", 48, 1,
       [](Setup& s) { s.each([](Packet& p) { p.tamper = [](Buffer& b) { b[kReserved + 2] = 1; }; }); }},
      {"anc.reserved", "F = 11 beside them", 0, 0, [](Setup& s) { s[7].field = 3; }},
      {"anc.word-align", "the last bit", 1, 5, [](Setup& s) { s[5].anc[0].align = 1; }},
      {"anc.word-align", "the first of 24 bits", 1, 5, [](Setup& s) { s[5].anc[0].align = 1 << 23; }},
      {"anc.word-align", "twelve words, which need none", 0, 0,
       [](Setup& s) { s[6].anc = {make_anc(0x50, 0x10, Buffer(12, 0xFF), 11)}, s[6].anc[0].align = ~0U; }},
      {"anc.parity", "DID", 1, 6, [](Setup& s) { change_word(s[6].anc[0], 0, 0x141); }},
      {"anc.parity", "SDID with b9 equal to b8", 1, 6, [](Setup& s) { change_word(s[6].anc[0], 1, 0x005); }},
      {"anc.parity", "Data_Count", 1, 6, [](Setup& s) { change_word(s[6].anc[0], 2, 0x208); }},
      {"anc.parity", "none in any packet", 48, 1,
       [](Setup& s) {
         s.each([](Packet& p) {
           for (std::size_t i = 0; i < 3; ++i) change_word(p.anc[0], i, p.anc[0].words[i] & 0xFF);
         });
       }},
      {"anc.parity", "a user data word without it", 0, 0,
       [](Setup& s) { add_private(s[6], 13, 0), change_word(s[6].anc[1], 3, 0x201); }},
      {"anc.checksum", "the lowest bit", 1, 6, [](Setup& s) { s[6].anc[0].checksum ^= 1; }},
      {"anc.checksum", "b9", 1, 6, [](Setup& s) { s[6].anc[0].checksum ^= 0x200; }},
      {"anc.checksum", "a damaged time code", 1, 5, [](Setup& s) { s[5].anc[0].words[3] ^= 0xF0; }},
      {"anc.checksum", "zero in every packet", 48, 1,
       [](Setup& s) { s.each([](Packet& p) { p.anc[0].checksum = 0; }); }},
      {"anc.checksum", "a sum that carries many times", 0, 0,
       [](Setup& s) { s[6].anc.push_back(make_anc(0x5F, 0xFE, Buffer(255, 0xFE), 13)); }},
      {"anc.extended-sequence", "stays 0 at the wrap", 1, 7,
       [](Setup& s) {
         s.packets = AncSender{.first_sequence = 65530}.packets();
         s.each([](Packet& p) { p.sequence &= 0xFFFF; });
       }},
      {"anc.extended-sequence", "steps without a wrap", 1, 25,
       [](Setup& s) { s.each([](Packet& p) { p.sequence += p.sequence >= 1024 ? 0x10000 : 0; }); }},
      {"anc.extended-sequence", "follows the wrap", 0, 0,
       [](Setup& s) { s.packets = AncSender{.first_sequence = 0x7FFFA}.packets(); }},
  };
}

Scenarios cadence() {
  const auto unspecified = [](Setup& s) { s.each([](Packet& p) { p.field = 0; }); };
  return {
      {"anc.field", "01", 1, 6, [](Setup& s) { s[6].field = 1; }},
      {"anc.field", "01 in progressive video", 1, 6, [](Setup& s) { use(s, "1080p50"), s[6].field = 1; }},
      {"anc.field", "both fields under one timestamp", 1, 11,
       [](Setup& s) { s[11].timestamp = s[12].timestamp = s[9].timestamp; }},
      {"anc.field", "interlace sent like PsF", 12, 3,
       [](Setup& s) { use(s, "1080psf25"), s.options["video_format"] = "1080i50"; }},
      {"anc.field", "a second field marked as first", 1, 11, [](Setup& s) { s[11].field = s[12].field = 2; }},
      {"anc.field", "every field marked as first", 12, 3,
       [](Setup& s) { s.each([](Packet& p) { p.field = 2; }); }},
      {"anc.field", "the last packet of a field", 1, 10, [](Setup& s) { s[10].field = 3; }},
      {"anc.field", "the first packet of a field", 1, 9, [](Setup& s) { s[9].field = 3; }},
      {"anc.field", "a field of progressive video", 1, 6,
       [](Setup& s) { use(s, "1080p50"), s[6].field = 2; }},
      {"anc.field", "00 throughout interlaced video", 0, 0, unspecified},
      {"anc.field", "00 now and then", 0, 0,
       [](Setup& s) { s[5].field = s[8].field = s[11].field = s[12].field = 0; }},
      {"anc.field", "PsF", 0, 0, [](Setup& s) { use(s, "1080psf25"); }},
      {"anc.field", "00 throughout PsF", 0, 0, [=](Setup& s) { use(s, "1080psf25"), unspecified(s); }},
      {"anc.marker", "missing", 1, 6, [](Setup& s) { s[6].marker = false; }},
      {"anc.marker", "never set", 23, 2, [](Setup& s) { s.each([](Packet& p) { p.marker = false; }); }},
      {"anc.marker", "on an earlier packet too", 1, 5, [](Setup& s) { s[5].marker = true; }},
      {"anc.marker", "on every packet at 25 frames/s", 12, 1,
       [](Setup& s) { use(s, "1080p25"), s.each([](Packet& p) { p.marker = true; }); }},
      {"anc.marker", "missing on a second segment", 1, 8,
       [](Setup& s) { use(s, "1080psf25"), s[8].marker = false; }},
      {"anc.marker", "a frame under the timestamp of the one before", 1, 10,
       [](Setup& s) { use(s, "1080p50"), s[11].timestamp = s[12].timestamp = s[9].timestamp; }},
      {"anc.marker", "not on a first segment", 0, 0,
       [](Setup& s) { use(s, "1080psf25"), s.each([](Packet& p) { p.marker = p.marker && p.field == 3; }); }},
      {"anc.marker", "a capture that ends in mid-field", 0, 0, [](Setup& s) { s.lose(48); }},
      {"anc.keep-alive", "one field", 1, 7, [](Setup& s) { s.omit(7, 2); }},
      {"anc.keep-alive", "three progressive frames", 3, 7,
       [](Setup& s) { use(s, "1080p59.94"), s.omit(7, 6); }},
      {"anc.keep-alive", "a first segment", 1, 5, [](Setup& s) { use(s, "1080psf25"), s.omit(5, 2); }},
      {"anc.keep-alive", "a second segment", 1, 7, [](Setup& s) { use(s, "1080psf25"), s.omit(7, 2); }},
      {"anc.keep-alive", "every second field", 11, 3,
       [](Setup& s) {
         std::erase_if(s.packets, [](const Packet& p) { return p.field == 3; });
         renumber(s.packets);
       }},
      {"anc.keep-alive", "a sender that speaks only when it has data", 19, 3,
       [](Setup& s) {
         s.packets = AncSender{"1080p50", 24}.packets(), s.omit(47, 2), s.omit(25, 20), s.omit(11, 12),
         s.omit(3, 6);
       }},
      {"anc.keep-alive",
       "more missing than was lost",
       2,
       7,
       [](Setup& s) { s.omit(7, 5), s.lose(7); },
       {"rtp.loss"}},
      {"anc.keep-alive", "nothing but empty packets", 0, 0,
       [](Setup& s) {
         std::erase_if(s.packets, [](const Packet& p) { return !p.marker; });
         s.each([](Packet& p) { p.anc.clear(); });
         renumber(s.packets);
       }},
      {"anc.format-change", "1080i50 to 720p59.94", 1, 49,
       [](Setup& s) { append(s, AncSender{.format = "720p59.94", .start = kStart + 1}); }},
      {"anc.format-change", "1080i50 to 1080p50", 1, 101,
       [](Setup& s) {
         s.packets = AncSender{.frames = 25}.packets(),
         append(s, AncSender{.format = "1080p50", .start = kStart + 1});
       }},
      {"anc.format-change",
       "a few frames at half the rate",
       0,
       0,
       [](Setup& s) {
         s.packets = AncSender{"1080p50", 30}.packets(), s.omit(29, 2), s.omit(25, 2), s.omit(21, 2);
       },
       {"anc.keep-alive"}},
  };
}

Scenarios places() {
  return {
      {"anc.order", "lines within a packet", 1, 6, [](Setup& s) { add_private(s[6], 10, 0); }},
      {"anc.order", "lines across packets", 1, 6, [](Setup& s) { s[6].anc[0].line = 8; }},
      {"anc.order", "offsets on a line", 1, 6,
       [](Setup& s) { add_private(s[6], 13, 100), add_private(s[6], 13, 99); }},
      {"anc.order", "HANC before and after VANC", 0, 0,
       [](Setup& s) {
         add_private(s[6], 13, 1928), add_private(s[6], 13, 0), add_private(s[6], 14, 0),
             add_private(s[6], 14, 1928);
       }},
      {"anc.order", "other channels, other streams and no location", 0, 0,
       [](Setup& s) {
         add_private(s[6], 13, 100), add_private(s[6], 13, 0), s[6].anc.back().chroma = true;
         add_private(s[6], 9, 0), s[6].anc.back().stream = 1;
         add_private(s[6], 0x7FF, 0xFFF), add_private(s[6], 13, 100);
       }},
      {"anc.location", "line 1126", 1, 8, [](Setup& s) { add_private(s[8], 1126, 0xFFE); }},
      {"anc.location", "both fields in a packet that names neither", 1, 6,
       [](Setup& s) { s[6].field = 0, add_private(s[6], 600, 0xFFE); }},
      {"anc.location", "one field in a packet that names neither", 0, 0,
       [](Setup& s) { s[6].field = 0, add_private(s[6], 20, 0xFFE); }},
      {"anc.channel", "captions in chroma", 1, 2,
       [](Setup& s) { s.packets = carrying(0x61, 0x02, {from_hex("8C 80 80")}), s[2].anc[0].chroma = true; }},
      {"anc.channel", "AFD in chroma", 0, 0, [](Setup& s) { s[2].anc[0].chroma = true; }},
      {"anc.location", "line 0", 1, 6, [](Setup& s) { s[6].anc[0].line = 0; }},
      {"anc.location", "the second field's first line in the first", 1, 6,
       [](Setup& s) { add_private(s[6], 564, 0); }},
      {"anc.location", "VANC on the first line of the picture", 1, 6,
       [](Setup& s) { add_private(s[6], 21, 0); }},
      {"anc.location", "an offset past the line", 1, 6, [](Setup& s) { add_private(s[6], 13, 2640); }},
      {"anc.location", "the last of each", 0, 0,
       [](Setup& s) {
         add_private(s[6], 20, 0), add_private(s[6], 21, 2639), add_private(s[6], 563, 0),
             add_private(s[8], 1125, 0);
       }},
      {"anc.audio-or-edh", "HD audio", 1, 6, [](Setup& s) { add(s[6], 0xE7, 0); }},
      {"anc.audio-or-edh", "audio control and EDH", 2, 6,
       [](Setup& s) { add(s[6], 0xE3, 0), add(s[6], 0xF4, 0, 14); }},
      {"anc.audio-or-edh", "camera position", 0, 0, [](Setup& s) { add(s[6], 0xF0, 0); }},
      {"anc.protected-value", "003", 1, 6,
       [](Setup& s) { add_private(s[6], 13, 0), change_word(s[6].anc[1], 5, 0x003); }},
      {"anc.protected-value", "3FC", 1, 6,
       [](Setup& s) { add_private(s[6], 13, 0), change_word(s[6].anc[1], 3, 0x3FC); }},
      {"anc.protected-value", "004 and 3FB", 0, 0,
       [](Setup& s) {
         add_private(s[6], 13, 0), change_word(s[6].anc[1], 3, 0x004), change_word(s[6].anc[1], 4, 0x3FB);
       }},
      {"anc.block-number", "a skip", 1, 10, [](Setup& s) { add(s[6], 0xC0, 7), add(s[10], 0xC0, 9); }},
      {"anc.block-number", "255 to 1, and 0 for none", 0, 0,
       [](Setup& s) { add(s[6], 0xC0, 255), add(s[10], 0xC0, 1), add(s[14], 0xC1, 0), add(s[18], 0xC1, 0); }},
      {"anc.block-number",
       "a skip by a lost packet",
       0,
       0,
       [](Setup& s) { add(s[6], 0xC0, 7), add(s[14], 0xC0, 9), s.lose(10); },
       {"rtp.loss"}},
      {"anc.unregistered", "4F/01", 1, 6, [](Setup& s) { add(s[6], 0x4F, 0x01); }},
      {"anc.unregistered", "the user ranges", 0, 0,
       [](Setup& s) { add(s[6], 0x50, 0x02), add(s[6], 0x5F, 0xFF), add(s[6], 0xCF, 0); }},
  };
}

}  // namespace

Scenarios anc_scenarios() { return joined({structure(), cadence(), places()}); }

}  // namespace ancscope::testdata
