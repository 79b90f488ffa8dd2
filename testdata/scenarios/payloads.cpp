// The rules inside payloads, and Annex A. Payload number n, from 1, is in frame 2n.
#include "synth/payloads.hpp"

#include "synth/files.hpp"
#include "testdata/scenario.hpp"

namespace ancscope::testdata {
namespace {

using Payloads = std::vector<Buffer>;

// Fires once, in payload number `at`; or, with 0, not at all.
Scenario in(const char* rule, const char* name, int type, std::size_t at, const Payloads& payloads) {
  return {rule, name, at > 0 ? 1U : 0U, 2 * at,
          [=](Setup& s) { s.packets = carrying(type >> 8, type & 0xFF, payloads); }};
}

Buffer changed(Buffer bytes, std::size_t at, int value, bool seal = true) {
  bytes.at(at) = static_cast<std::uint8_t>(value);
  if (seal) seal_sum(bytes);
  return bytes;
}

Buffer resized(Buffer bytes, std::size_t size) {
  bytes.resize(size);
  return bytes;
}

// Gives the time code of each field or frame anew. `make` gets the number of the video frame.
std::function<void(Setup&)> coded(const std::string& format, const std::function<TimeCode(int)>& make) {
  return [=](Setup& s) {
    s.packets = AncSender{format, 16}.packets();
    set_time_code(s.packets, format, make);
  };
}

Scenarios time_codes() {
  const auto from = [](std::int64_t start, int base, bool drop, int per = 1) {
    return [=](int i) { return TimeCode::after(start + i / per, base, drop); };
  };
  const auto one_is = [](const TimeCode& odd) {
    return [=](int i) { return i == 6 ? odd : TimeCode::after(i, 25, false); };
  };
  const Buffer high_rate = from_hex("4000A000000000080000080000088000");
  return {
      in("timecode.length", "15 words", 0x6060, 3, {{}, {}, Buffer(15)}),
      in("timecode.length", "16 words of a high rate", 0x6061, 0, {high_rate}),
      in("timecode.value", "a digit of 10", 0x6060, 3, {{}, {}, changed(Buffer(16), 4, 0xA0, false)}),
      in("timecode.value", "a super-frame rate code of 3", 0x6061, 1, {changed(high_rate, 14, 0x88, false)}),
      in("timecode.value", "user data in place of an address", 0x6060, 0, {time_code({39, 79, 79, 39}, 3)}),
      {"timecode.value", "frame 25 at 25 frames/s", 1, 13, coded("1080p25", one_is({0, 0, 0, 25}))},
      {"timecode.value", "hour 24", 1, 13, coded("1080p25", one_is({24, 0, 0, 0}))},
      {"timecode.value", "an address that drop frame leaves out", 2, 17,
       coded("1080p29.97",
             [](int i) {
               TimeCode t = TimeCode::after(1792 + i, 30, false);
               return t.drop = true, t;
             })},
      {"timecode.value", "the last address of the day", 0, 0,
       coded("1080i50", from(24L * 3600 * 25 - 8, 25, false))},
      {"timecode.jump", "one address left out, in both fields", 1, 25,
       coded("1080i50", [](int i) { return TimeCode::after(i + (i >= 6 ? 1 : 0), 25, false); })},
      {"timecode.jump", "one address back", 1, 13,
       coded("1080p25", [](int i) { return TimeCode::after(100 + i - (i >= 6 ? 2 : 0), 25, false); })},
      {"timecode.jump", "dropping without the flag", 1, 17,
       coded("1080p29.97",
             [](int i) {
               TimeCode t = TimeCode::after(1792 + i, 30, true);
               return t.drop = false, t;
             })},
      {"timecode.jump", "a new address in every frame at 50 frames/s", 9, 15,
       coded("1080p50", [](int i) { return TimeCode::after(i < 6 ? i / 2 : i - 3, 25, false); })},
      {"timecode.jump", "the first minute of drop frame", 0, 0, coded("1080i59.94", from(1792, 30, true))},
      {"timecode.jump", "the tenth minute, which drops nothing", 0, 0,
       coded("1080i59.94", from(17974, 30, true))},
      {"timecode.jump", "midnight in drop frame", 0, 0,
       coded("1080p29.97", from(144L * 17982 - 8, 30, true))},
      {"timecode.jump", "frame pairs through a dropped number", 0, 0,
       coded("1080p59.94", from(1796, 30, true, 2))},
      {"timecode.jump", "standing still, and then running", 0, 0,
       coded("1080p25", [](int i) { return TimeCode::after(std::max(i, 8), 25, false); })},
  };
}

Scenarios captions() {
  constexpr int kCdp = 0x6101;
  const auto cdp = [](int counter, const Triplets& triplets = {}) {
    return caption_packet(3, counter, triplets);
  };
  const auto spoilt = [&](const Buffer& second) { return Payloads{cdp(1), second, cdp(3)}; };
  const auto says = [](int sequence) { return dtvcc_packet(sequence, 1, from_text("Hi")); };
  const Buffer services = from_hex("73 D1 E1656E67C13FFF");
  Triplets overrun = says(0);
  ++overrun[0][2];
  return {
      in("cdp.header", "another identifier", kCdp, 2, spoilt(changed(cdp(2), 1, 0x68))),
      in("cdp.header", "rate code 9", kCdp, 2, spoilt(changed(cdp(2), 3, 0x9F))),
      in("cdp.header", "rate codes 1 and 8", kCdp, 0, {caption_packet(1, 1), caption_packet(8, 2)}),
      in("cdp.length", "one short", kCdp, 2, spoilt(changed(cdp(2), 2, 84))),
      in("cdp.length", "with services and a future section", kCdp, 0,
         {caption_packet(3, 1, {}, services), caption_packet(3, 2, {}, from_hex("75 02 ABCD"))}),
      in("cdp.section", "no footer", kCdp, 2, spoilt(changed(cdp(2), 81, 0x70))),
      in("cdp.section", "a flag without its section", kCdp, 2, spoilt(changed(cdp(2), 4, 0xC3))),
      in("cdp.section", "a header and a footer alone", kCdp, 0,
         {changed(from_hex("9669 0B 3F 03 0001 74 0001 00"), 0, 0x96)}),
      in("cdp.cc-count", "20 at 25 frames/s", kCdp, 2, spoilt(changed(caption_packet(4, 2), 3, 0x3F))),
      in("cdp.cc-count", "25 at 25 frames/s", kCdp, 2, spoilt(cdp(2, Triplets(25, {0xFA, 0, 0})))),
      in("cdp.cc-count", "each rate's own", kCdp, 0,
         {caption_packet(2, 1), cdp(2), caption_packet(5, 3), caption_packet(6, 4), caption_packet(7, 5)}),
      in("cdp.checksum", "a changed byte", kCdp, 2, spoilt(changed(cdp(2), 10, 1, false))),
      in("cdp.checksum", "a changed byte, summed again", kCdp, 0, spoilt(changed(cdp(2), 10, 1))),
      in("cdp.counter", "a skip, which also takes a CEA-708 packet", kCdp, 2,
         {cdp(1, says(0)), cdp(3, says(2)), cdp(4, says(3))}),
      in("cdp.counter", "another in the footer", kCdp, 2, spoilt(changed(cdp(2), 83, 9))),
      in("cdp.counter", "a wrap", kCdp, 0, {cdp(0xFFFF), cdp(0)}),
      in("cea608.parity", "zeros for filler", kCdp, 2, spoilt(cdp(2, {{0xFC, 0, 0}}))),
      in("cea608.parity", "in an ST 334-1 packet", 0x6102, 1, {from_hex("8C C1 41")}),
      in("cea608.parity", "zeros in a triplet that is not valid", kCdp, 0, spoilt(cdp(2, {{0xF8, 0, 0}}))),
      in("cea608.length", "4 words", 0x6102, 1, {from_hex("8C C1 C1 80")}),
      in("cea608.length", "3 words", 0x6102, 0, {from_hex("8C C1 C1")}),
      in("cea708.sequence", "a skip", kCdp, 2, {cdp(1, says(0)), cdp(2, says(2))}),
      in("cea708.sequence", "3 to 0", kCdp, 0, {cdp(1, says(3)), cdp(2, says(0))}),
      in("cea708.block", "one byte over", kCdp, 1, {cdp(1, overrun)}),
      in("cea708.block", "a packet that spans two CDPs", kCdp, 0,
         {cdp(1, {says(0)[0]}), cdp(2, {says(0)[1]})}),
  };
}

Scenarios triggers() {
  constexpr int kScte = 0x4107;
  const auto whole = [](const Buffer& message) { return st2010_packets(message); };
  const Buffer splice = scte104_message({{0x101, splice_request(1, 7)}});
  const Payloads parts = st2010_packets(splice, 12);
  const auto of_size = [&](std::size_t size) {
    return whole(scte104_message({{0xC000, Buffer(size - 16)}}));
  };
  Scenario lost = in("scte104.unfinished", "a middle part that the network lost", kScte, 0, parts);
  lost.arrange = [arrange = lost.arrange](Setup& s) { arrange(s), s.lose(4); };
  lost.also = {"rtp.loss"};
  return {
      in("scte104.descriptor", "version 0", kScte, 1, {changed(whole(splice)[0], 0, 0, false)}),
      in("scte104.descriptor", "a duplicate", kScte, 0,
         {whole(splice)[0], changed(whole(splice)[0], 0, 9, false)}),
      in("scte104.unfinished", "a new start", kScte, 2, {parts[0], whole(splice)[0]}),
      in("scte104.unfinished", "no end", kScte, 2, {parts[0], parts[1]}),
      in("scte104.unfinished", "no start", kScte, 2, {whole(splice)[0], parts[1], parts[2]}),
      in("scte104.unfinished", "a capture that begins in mid-message", kScte, 0,
         {parts[1], parts[2], parts[0], parts[1], parts[2]}),
      {"scte104.unfinished", "a capture that ends in mid-message", 0, 0,
       [=](Setup& s) { s.packets = carrying(0x41, 0x07, parts), s.packets.resize(4); }},
      lost,
      in("scte104.length", "messageSize one over", kScte, 1, whole(changed(splice, 3, 31, false))),
      in("scte104.length", "a splice request cut short", kScte, 1,
         whole(scte104_message({{0x101, resized(splice_request(1, 7), 13)}}))),
      in("scte104.length", "2001 bytes", kScte, 8, of_size(2001)),
      in("scte104.length", "2000 bytes", kScte, 0, of_size(2000)),
      in("scte104.value", "insert type 6", kScte, 1, whole(scte104_message({{0x101, splice_request(6, 7)}}))),
      in("scte104.value", "time type 4", kScte, 1, whole(scte104_message({}, {4}))),
      in("scte104.value", "insert type 5 at a GPI", kScte, 0,
         whole(scte104_message({{0x101, splice_request(5, 7)}}, {3, 1, 0}))),
  };
}

Scenarios subtitles() {
  constexpr int kOp47 = 0x4302;
  const Buffer header = teletext_header(0x801);
  const Buffer row = teletext_row(8, 22, "Hello");
  const Buffer good = op47_packet(1, {header, row});
  const auto summing_to = [&](int sum) { return changed(good, good.size() - 1, good.back() + sum, false); };
  const auto flipped = [](const Buffer& packet, std::size_t at, int bits) {
    return changed(packet, at, packet[at] ^ bits, false);
  };
  return {
      in("op47.header", "another identifier", kOp47, 1, {changed(good, 0, 0x52)}),
      in("op47.header", "another footer", kOp47, 1, {changed(good, 99, 0x75)}),
      in("op47.header", "a run-in with its bits reversed", kOp47, 1, {changed(good, 9, 0xAA)}),
      in("op47.header", "the framing code of ST 2031 on the second line", kOp47, 1,
         {changed(good, 56, 0xE4)}),
      in("op47.header", "reserved descriptor bits", kOp47, 0, {changed(good, 4, 0xE7)}),
      in("op47.length", "a descriptor without its line", kOp47, 1, {changed(good, 6, 0x89)}),
      in("op47.length", "a multipacket that overruns", 0x4303, 1, {from_hex("00 09 4302 0D 5115")}),
      in("op47.length", "no lines, and five", kOp47, 0,
         {op47_packet(1, {}), op47_packet(2, {header, row, row, row, row})}),
      in("op47.checksum", "FE", kOp47, 1, {summing_to(-2)}),
      in("op47.checksum", "00", kOp47, 0, {summing_to(0)}),
      in("op47.checksum-ff", "FF", kOp47, 1, {summing_to(-1)}),
      in("op47.checksum-ff", "00", kOp47, 0, {summing_to(0)}),
      in("op47.counter", "a repeat", kOp47, 2, {good, good, op47_packet(2, {})}),
      in("op47.counter", "a wrap", kOp47, 0, {op47_packet(0xFFFF, {}), op47_packet(0, {})}),
      in("teletext.hamming", "two bits of the address", kOp47, 1, {op47_packet(1, {flipped(row, 0, 3)})}),
      in("teletext.hamming", "two bits of the page, in ST 2031", 0x4108, 1,
         {st2031_packet(flipped(header, 2, 3))}),
      in("teletext.hamming", "one bit of each", kOp47, 0,
         {op47_packet(1, {flipped(flipped(header, 0, 1), 2, 1)})}),
      in("teletext.parity", "the last character", kOp47, 1,
         {op47_packet(1, {header, flipped(row, 41, 0x80)})}),
      in("teletext.parity", "a row that is not text", kOp47, 0,
         {op47_packet(1, {header, flipped(teletext_row(8, 30, ""), 41, 0x80)})}),
      in("st2031.framing", "that of OP-47", 0x4108, 1, {changed(st2031_packet(row), 4, 0x27, false)}),
      in("st2031.framing", "E4, and a unit that has none", 0x4108, 0,
         {st2031_packet(row), from_hex("99 C4 03 F7 0003")}),
      in("st2031.length", "one word short", 0x4108, 1, {resized(st2031_packet(row), 46)}),
      in("st2031.length", "one word of stuffing", 0x4108, 0, {resized(st2031_packet(row), 48)}),
  };
}

Scenarios pictures() {
  return {
      in("afd.length", "7 words", 0x4105, 1, {resized(afd(8), 7)}),
      in("afd.length", "8 words", 0x4105, 0, {afd(8)}),
      in("afd.code", "12", 0x4105, 1, {afd(12)}),
      in("afd.code", "its neighbours", 0x4105, 0, {afd(0), afd(2), afd(4), afd(11), afd(13)}),
      in("afd.bars", "a top bar alone", 0x4105, 1, {from_hex("44 0000 80 C08C 0000")}),
      in("afd.bars", "each pair", 0x4105, 0,
         {from_hex("44 0000 C0 C08C C3AC"), from_hex("44 0000 30 C0F0 C690")}),
      in("vpid.length", "5 words", 0x4101, 1, {from_hex("8505000100")}),
      in("vpid.length", "4 words", 0x4101, 0, {from_hex("85050001")}),
      in("hdr.length", "a light level of 5 bytes", 0x410C, 1, {from_hex("01 05 9004 03E8 01")}),
      in("hdr.length", "a frame past the packet", 0x410C, 1, {from_hex("02 03 ABCD")}),
      in("hdr.length", "frames that fill it", 0x410C, 0, {from_hex("01 06 9004 03E8 0190 02 02 ABCD")}),
  };
}

// Three objects of three segments each, in frames 1 to 9.
Scenario segmented(const char* rule, const char* name, PacketNumber frame,
                   const std::function<void(Setup&)>& change, std::vector<std::string> also = {}) {
  const auto arrange = [=](Setup& s) {
    std::vector<Package> packages;
    for (int i = 0; i < 3; ++i)
      std::ranges::copy(segments_of(0x100, sadm_object(from_text("<frame version='1'/>"), false), 3),
                        std::back_inserter(packages));
    s.packets = carrying(packages);
    change(s);
  };
  return {rule, name, frame > 0 ? 1U : 0U, frame, arrange, std::move(also)};
}

Scenarios objects() {
  const auto offset = [](Setup& s, std::size_t frame) -> std::uint8_t& {
    return s[frame].packages[0].contents[3];
  };
  const auto as_private = [](Setup& s) { s.each([](Packet& p) { p.packages[0].type = 0x2000A1; }); };
  const auto holding = [](const Buffer& object) {
    return [=](Setup& s) { s.packets = carrying(segments_of(0x100, object, 358)); };
  };
  const auto zipped_size = [](std::size_t size) {
    return [=](Setup& s) {
      s.packets = carrying(segments_of(0x100, sadm_object(gzipped(Buffer(size, ' ')), true), 358));
    };
  };
  const Buffer zipped = gzipped(from_text("<frame/>"));
  return {
      segmented("fmx.segment", "a skip", 5, [=](Setup& s) { ++offset(s, 5); }),
      segmented("fmx.segment", "an overlap", 6, [=](Setup& s) { --offset(s, 6); }),
      segmented("fmx.segment", "no K", 7, [](Setup& s) { s[6].packages[0].k = false; }),
      segmented("fmx.segment", "an object that does not start at 0", 4, [](Setup& s) { s.omit(4); }),
      segmented("fmx.segment", "a private type that is declared", 5,
                [=](Setup& s) { as_private(s), ++offset(s, 5), s.options["annex_a"] = "2000A1"; }),
      segmented("fmx.segment", "a private type that is not", 0,
                [=](Setup& s) { as_private(s), ++offset(s, 5); }),
      segmented("fmx.segment", "a capture that begins and ends in mid-object", 0,
                [](Setup& s) { s.lose(9), s.lose(1); }),
      segmented("fmx.segment", "a lost segment", 0, [](Setup& s) { s.lose(6); }, {"rtp.loss"}),
      segmented("fmx.segment", "segments out of order", 0, [](Setup& s) { s.swap(5, 6); }, {"rtp.reorder"}),
      segmented("fmx.length", "the old Length that is one word short", 5,
                [](Setup& s) { s[5].packages[0].length = 3; }),
      segmented("sadm.length", "a word over", 1,
                holding(changed(sadm_object(zipped, true), 4, static_cast<int>(zipped.size()) + 12, false))),
      segmented("sadm.length", "an inner length that leaves out two bytes of gzip", 1,
                holding(changed(sadm_object(zipped, true), 10, static_cast<int>(zipped.size()), false))),
      segmented("sadm.length", "an inner length that leaves out two bytes of XML", 1,
                holding(changed(sadm_object(from_text("<frame></frame>"), false), 10, 15, false))),
      segmented("sadm.length", "three bytes of padding", 0,
                holding(sadm_object(from_text("<frame/>"), false))),
      segmented("sadm.gzip", "a damaged byte", 1,
                holding(sadm_object(changed(zipped, 12, 0xFF, false), true))),
      segmented("sadm.gzip", "whole", 0, holding(sadm_object(zipped, true))),
      segmented("payload.too-large", "a byte over 16 MiB unzipped", 12, zipped_size((16 << 20) + 1)),
      segmented("payload.too-large", "16 MiB unzipped", 0, zipped_size(16 << 20)),
  };
}

}  // namespace

Scenarios payload_scenarios() {
  return joined({time_codes(), captions(), triggers(), subtitles(), pictures(), objects()});
}

}  // namespace ancscope::testdata
