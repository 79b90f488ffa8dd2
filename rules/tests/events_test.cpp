// Caption activity and events.
#include "core/text.hpp"
#include "rules/tests/judging.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

using Lines = std::vector<std::string>;

const Content& text_content(const StreamResult& stream) {
  const auto found = std::ranges::find_if(stream.content, carries_text, &Content::type);
  REQUIRE(found != stream.content.end());
  return *found;
}

// "CC1 8, T1 0".
std::string characters_in(const Capture& capture) {
  const Result result = judge({capture});
  std::vector<std::string> parts;
  for (const ChannelActivity& channel : text_content(result.streams.at(0)).channels)
    parts.push_back(fmt::format("{} {}", to_text(channel.channel), channel.characters));
  return join(parts, ", ");
}

std::string characters_in(const char* script, int field = 0) {
  return characters_in(captioned({{0, line21_pairs(script)}}, 40, field));
}

// "frame timecode text" of each that is of the kind and not routine.
Lines events_in(const Capture& capture, EventKind kind, std::size_t stream = 0) {
  const Result result = judge({capture});
  Lines lines;
  for (const Event& event : result.streams.at(stream).events) {
    if (event.kind == kind && !event.routine)
      lines.push_back(
          fmt::format("{} {} {}", event.frame, event.timecode ? to_text(*event.timecode) : "-", event.text));
  }
  return lines;
}

// "sent splice" of a trigger in that field or frame, with time code that starts at `count` addresses.
std::string splice_of(const std::string& format, std::size_t unit, const Buffer& message, std::int64_t count,
                      int base, bool drop, int per = 1) {
  std::vector<Buffer> packets(unit + 1);
  packets.back() = st2010_packets(message).front();
  Capture capture = carrying(0x41, 0x07, packets, format);
  set_time_code(capture, format, [=](int frame) { return TimeCode::after(count + frame / per, base, drop); });
  const Result result = judge({capture});
  const auto& events = result.streams.at(0).events;
  const auto event = std::ranges::find(events, EventKind::scte104, &Event::kind);
  REQUIRE(event != events.end());
  return to_text(event->timecode.value_or(TimeAddress{})) + " " +
         (event->splice_timecode ? to_text(*event->splice_timecode) : "unknown");
}

void break_anc_checksums(Capture& capture) {
  for (std::size_t at = 1; at < capture.size(); at += 2) capture[at].anc[0].words.back() ^= 1;
}

}  // namespace

TEST_CASE("commands and padding are not text and each channel has its own") {
  CHECK(characters_in("{1420}{142E}{1470}RED KITE{142F}") == "CC1 8");
  CHECK(characters_in("{142C}{1420}      {1120}{1721}") == "CC1 0");
  CHECK(characters_in("").empty());
  CHECK(characters_in("WAIT-{122A}NOW{1137}") == "CC1 9");
  CHECK(characters_in("{1429}AB{1C29}CDE{142A}TEXT{142C}MORE{1C2B}X") == "CC1 2, CC2 3, T1 8, T2 1");
  CHECK(characters_in("{1529}AB{1D2A}CDE", 1) == "CC3 2, T4 3");
}

TEST_CASE("the end of an XDS packet at the start of a capture is not taken for captions") {
  CHECK(characters_in("of the News\x20\x0F\x1D", 1).empty());
  CHECK(characters_in("of the news.{152D}", 1) == "CC3 12");
  CHECK(characters_in("this is longer than any XDS packet can be", 1) == "CC3 41");
}

TEST_CASE("text is counted whatever the checksums say") {
  const Triplets packet = dtvcc_packet(0, 2, from_hex("98 20 46 00 01 1F 09 48 69 10 25"));
  std::vector<Buffer> cdps = {caption_packet(3, 0, {{0xFC, 0xC1, 0xC1}, packet[0], packet[1]}),
                              caption_packet(3, 1, {packet.begin() + 2, packet.end()})};
  std::vector<Buffer> op47 = {op47_packet(0, {teletext_header(0x888)}),
                              op47_packet(1, {teletext_row(8, 22, "id\x0B\x0BRed kite\x0A")})};
  for (const int wrong : {0, 1, 2}) {
    for (auto* packets : {&cdps, &op47}) {
      for (Buffer& each : *packets)
        each.back() = static_cast<std::uint8_t>(each.back() + (wrong == 2 ? 5 : 0));
    }
    Capture captions = carrying(0x61, 0x01, cdps, "1080p25"),
            teletext = carrying(0x43, 0x02, op47, "1080p25");
    if (wrong == 1) {
      break_anc_checksums(captions);
      break_anc_checksums(teletext);
    }
    CHECK(characters_in(captions) == "CC1 2, service 2 3");
    CHECK(characters_in(teletext) == "page 888 8");
    CHECK(fired(judge({captions})) ==
          Lines{"", "anc.checksum x 12", "cdp.checksum x 2"}[static_cast<std::size_t>(wrong)]);
  }
  CHECK(characters_in(carrying(0x41, 0x08, {from_hex("99 C5 03 F5 83 43")})) == "CC1 2");
  CHECK(characters_in(carrying(0x61, 0x02, {from_hex("8C C1 C1")})) == "CC1 2");
  CHECK(characters_in(carrying(0x61, 0x01, {caption_packet(3, 0, {}, from_hex("73 D1 E3000000C33FFF"))})) ==
        "service 3 0");
}

TEST_CASE("the longest silence has the ends of the stream as edges and no step of the capture clock in it") {
  const Pairs text = line21_pairs("AB");
  const auto silence = [&](int first, int second, std::int64_t step = 0) {
    Capture capture = captioned({{first, text}, {second, text}}, 91);
    for (std::size_t at = 100; at < capture.size(); ++at) capture[at].time += step;
    const ChannelActivity channel = text_content(judge({capture}).streams.at(0)).channels.at(0);
    CHECK(channel.first_frame == 2U * static_cast<unsigned>(first) + 2);
    CHECK(channel.last_frame == 2U * static_cast<unsigned>(second) + 2);
    return fmt::format("{} ms after {}", (channel.longest.length + 500us) / 1ms, channel.longest.after);
  };
  CHECK(silence(60, 70) == "2002 ms after 0");
  CHECK(silence(10, 70) == "2002 ms after 22");
  CHECK(silence(10, 30) == "2002 ms after 62");
  CHECK(silence(10, 70, 37'000'000'000) == "2002 ms after 22");
  CHECK(silence(10, 70, -37'000'000'000) == "2002 ms after 22");
}

TEST_CASE(
    "a gate on silence is incomplete where lost packets may have had the text and holds to the end of the "
    "capture") {
  const Pairs text = line21_pairs("AB");
  Setup setup{captioned({{0, text}, {45, text}, {89, text}}, 90)};
  setup.profile = R"({"expect": [{"stream": "239.1.40.1", "carries": ["cc1"], "max_silence_s": 2}]})";
  CHECK(judge(setup).verdict == Verdict::pass);
  Setup lossy = setup;
  lossy.lose(92);
  CHECK(judge(lossy).verdict == Verdict::incomplete);
  CHECK(contains(reason_for(judge(lossy).streams.at(0), Rule::expect_content), "lost or cut"));
  lossy.profile = replaced(lossy.profile, ": 2}", ": 1.4}");
  CHECK(fired(judge(lossy), Severity::error) == "expect.content x 1");
  Setup cut = setup;
  cut.each([](Packet& packet) { packet.snap_length = 70; });
  CHECK(judge(cut).verdict == Verdict::incomplete);
  merge(setup.packets, FmxSender{140}.packets());
  CHECK(fired(judge(setup), Severity::error) == "expect.content x 1");
}

TEST_CASE("XDS gives the name and the rating of the programme") {
  const auto said = [](const std::map<int, Pairs>& pairs) {
    const Result result = judge({captioned(pairs, 40, 1)});
    const Content& content = text_content(result.streams.at(0));
    return content.programme + "/" + content.rating;
  };
  CHECK(said({{0, xds_pairs(3, "Caf\\ News")}, {10, xds_pairs(5, "\x68\x6C")}}) == "Café News/TV-PG-DLV");
  for (const auto& [bytes, rating] : {std::pair{"\x43\x40", "PG-13"},
                                      {"\x48\x62", "TV-Y7-FV"},
                                      {"\x58\x45", "14+"},
                                      {"\x78\x43", "13 ans +"}})
    CHECK(said({{0, xds_pairs(5, bytes)}}) == std::string("/") + rating);
  Pairs name = xds_pairs(3, "Late Show");
  Pairs interrupted = line21_pairs("{1525}AB\x02\x03");
  interrupted.insert(interrupted.begin(), name.begin(), name.begin() + 3);
  interrupted.insert(interrupted.end(), name.begin() + 3, name.end());
  CHECK(said({{0, interrupted}}) == "Late Show/");
  CHECK(characters_in(captioned({{0, interrupted}}, 40, 1)) == "CC3 2");
  name[2] = name[3];
  CHECK(said({{0, name}}) == "/");
}

TEST_CASE("a trigger has the time code of its frame and that of its splice point") {
  const auto splice = [](int type, int pre_roll, const Buffer& stamp = {0}) {
    return scte104_message({{0x101, splice_request(type, 7, pre_roll)}}, stamp);
  };
  CHECK(splice_of("1080p25", 5, splice(1, 4000), 0, 25, false) == "00:00:00:05 00:00:04:05");
  CHECK(splice_of("1080p25", 0, splice(1, 4040), 24L * 3600 * 25 - 1, 25, false) ==
        "23:59:59:24 00:00:04:00");
  // The second field belongs to its frame, and drop frame leaves out 00:01:00;00 and ;01.
  CHECK(splice_of("1080i59.94", 11, splice(1, 4004), 1700, 30, true) == "00:00:56;25 00:01:00;27");
  // At 50 frames/s, from the second frame of an address, 201 frames are 101 addresses.
  CHECK(splice_of("1080p50", 5, splice(1, 4020), 0, 25, false, 2) == "00:00:00:02 00:00:04:03");
  CHECK(splice_of("1080p25", 5, splice(2, 4000), 0, 25, false) == "00:00:00:05 00:00:00:05");
  CHECK(splice_of("1080p25", 5, splice(1, 4000, {2, 0, 0, 10, 0}), 0, 25, false) ==
        "00:00:00:05 00:00:14:00");
  CHECK(splice_of("1080p25", 5, splice(1, 4000, {2, 0, 0, 0, 1}), 0, 25, false) == "00:00:00:05 00:00:04:05");
  CHECK(splice_of("1080p25", 5, splice(1, 4000, {3, 1, 0}), 0, 25, false) == "00:00:00:05 unknown");
  CHECK(splice_of("1080p25", 5, splice(5, 4000), 0, 25, false) == "00:00:00:05 unknown");
  CHECK(splice_of("1080p25", 5, splice(1, 4000), 9, 25, false, 100) == "00:00:00:09 unknown");
}

TEST_CASE("a trigger before the time code in its frame has that time code") {
  const Buffer message = scte104_message(
      {{0x104, {0x09, 0xC4}}, {0x10B, from_hex("00000009 00 0087 00 00 34 00 00 14 01 01 01 01 03")}});
  Capture capture = AncSender{"1080p25"}.packets();
  set_time_code(capture, "1080p25",
                [](int frame) { return TimeCode::after(frame < 5 ? frame : 1000 + frame, 25, false); });
  capture[11].anc[0] = capture[10].anc[0];
  capture[10].anc[0] = make_anc(0x41, 0x07, st2010_packets(message).front(), 9);
  CHECK(events_in(capture, EventKind::scte104) ==
        Lines{"11 00:00:40:05 time signal, pre-roll 2.5 s + provider placement opportunity start event 9, "
              "duration 135 s and 20 frames; it takes effect at 00:00:42:18"});
  CHECK(events_in(capture, EventKind::timecode) ==
        Lines{"12 00:00:40:05 Time code jumps from 00:00:00:04 to 00:00:40:05"});
}

TEST_CASE("a splice point is right after loss and disorder") {
  const Buffer message =
      scte104_message({{0x101, splice_request(3, 7, 4020)}, {0x101, splice_request(1, 8, 8020)}});
  std::vector<Buffer> packets(12);
  packets[9] = st2010_packets(message).front();
  Setup setup{carrying(0x41, 0x07, packets, "1080p50")};
  for (std::size_t frame = 0; frame < 12; ++frame) {
    Anc& anc = setup.packets[2 * frame].anc[0];
    anc = make_anc(0x60, 0x60,
                   time_code(TimeCode::after(static_cast<int>(frame / 2), 25, false), frame % 2 == 0 ? 1 : 2),
                   anc.line);
  }
  // From frame 9, frames 210 and 410.
  const auto is_right = [](const Setup& each) {
    return contains(events_in(each.packets, EventKind::scte104).at(0), "at 00:00:04:05, and 00:00:08:05");
  };
  CHECK(is_right(setup));
  Setup lossy = setup;
  lossy.lose(17, 2);
  CHECK(is_right(lossy));
  setup.swap(15, 19);
  CHECK(is_right(setup));
  CHECK(events_in(setup.packets, EventKind::timecode).empty());
}

TEST_CASE("a trigger is an event on any link and in part and once for all its copies") {
  const auto packet = [](std::uint32_t event) {
    return st2010_packets(scte104_message({{0x101, splice_request(1, event)}})).front();
  };
  Capture links = carrying(0x41, 0x07, {packet(1), packet(2), packet(3), packet(3)}, "1080p25");
  links[1].anc.push_back(links[1].anc[0]);
  links[1].anc[1].stream = links[3].anc[0].stream = 2;
  CHECK(events_in(links, EventKind::scte104).size() == 3);
  Setup halved{
      carrying(0x41, 0x07, st2010_packets(scte104_message({{0x101, splice_request(1, 7)}}), 20), "1080p25")};
  halved.lose(2);
  CHECK(events_in(halved.packets, EventKind::scte104) ==
        Lines{"3 10:00:00:01 a message with parts that are missing or out of order"});
}

TEST_CASE("text is read once from links that repeat it and is followed to another link") {
  Capture capture = captioned({{0, line21_pairs("{1429}AB")}, {20, line21_pairs("CD")}}, 30);
  for (std::size_t frame = 0; frame < 30; ++frame) {
    std::vector<Anc>& anc = capture[2 * frame + 1].anc;
    if (frame < 10) anc.push_back(anc[0]);
    anc.back().stream = 2;
  }
  CHECK(characters_in(capture) == "CC1 4");
}

TEST_CASE("a control code is not the double of one that came long before") {
  const Pairs note = {line21_pairs("{1137}").front()};
  CHECK(characters_in(captioned({{0, note}, {4, note}}, 30)) == "CC1 1");
  CHECK(characters_in(captioned({{0, note}, {5, note}}, 30)) == "CC1 2");
}

TEST_CASE("the pace of caption packets is judged anew after a change of frame rate") {
  const auto fired_after = [](int rate_code) {
    Setup setup{AncSender{"1080p59.94", 60}.packets()};
    append(setup, AncSender{.format = "1080p50", .frames = 60, .start = kStart + 1});
    for (std::size_t frame = 0; frame < 120; ++frame) {
      Anc& anc = setup.packets[2 * frame + 1].anc[0];
      anc =
          make_anc(0x61, 0x01, caption_packet(frame < 60 ? 7 : rate_code, static_cast<int>(frame)), anc.line);
    }
    return contains(fired(judge(setup)), "cdp.rate");
  };
  CHECK_FALSE(fired_after(6));
  CHECK(fired_after(7));
}

TEST_CASE("time code that jumps while it is away is an event") {
  const auto events = [](int jump) {
    Setup setup{AncSender{"1080p25", 70}.packets()};
    set_time_code(setup.packets, "1080p25",
                  [&](int frame) { return TimeCode::after(frame + (frame < 30 ? 0 : jump), 25, false); });
    setup.lose(21, 100);
    return events_in(setup.packets, EventKind::timecode);
  };
  CHECK(events(0).empty());
  CHECK(events(25) == Lines{"21 00:00:03:10 Time code jumps from 00:00:00:09 to 00:00:03:10"});
}

TEST_CASE("a late packet does not change AFD back") {
  Setup setup{carrying(0x41, 0x05, {afd(8), afd(8), afd(9), afd(9)}, "1080p25")};
  setup.packets.resize(8);
  setup.swap(4, 6);
  CHECK(events_in(setup.packets, EventKind::afd).size() == 1);
}

TEST_CASE("changes of AFD and VPID are events and damaged packets are none") {
  Capture capture = carrying(0x41, 0x05, {afd(8), afd(8), afd(9), afd(9), afd(10), afd(9)}, "1080p25");
  capture.resize(12);
  capture[9].anc[0].words.back() ^= 1;
  CHECK(events_in(capture, EventKind::afd) ==
        Lines{"6 10:00:00:02 AFD 8 in 16:9 (full frame) changes to AFD 9 in 16:9 (4:3 pillarbox)"});
  const Lines vpid = events_in(
      carrying(0x41, 0x01, {from_hex("89C98001"), from_hex("89C98041"), from_hex("89D9A001")}, "1080p50"),
      EventKind::vpid);
  REQUIRE(vpid.size() == 1);
  for (const char* part :
       {"6 10:00:00:01 VPID 137", "(SDR, BT.709, 4:2:2, 10 bits; 89C98001) changes to", "(HLG, BT.2020,"})
    CHECK(contains(vpid[0], part));
}

TEST_CASE("captions that stop and start are events whether their text or their packets go") {
  const Pairs text = line21_pairs("AB");
  const auto outage = [&](int frames) {
    Capture capture = captioned({{0, text}, {frames, text}}, 310);
    set_time_code(capture, "1080p29.97", [](int frame) { return TimeCode::after(frame, 30, true); });
    return events_in(capture, EventKind::captions);
  };
  CHECK(outage(299).empty());
  CHECK(outage(300) ==
        Lines{"2 00:00:00;00 CC1 stops: no text for 10.01 s", "602 00:00:10;00 CC1 has text again"});
  CHECK(contains(outage(5).at(0), "12 00:00:00;05 CC1 stops: no text in the last 10.143 s"));

  std::vector<Buffer> packets(75);
  for (int frame = 0, counter = 0; frame < 75; ++frame) {
    if (frame < 30 || frame >= 54) packets[static_cast<std::size_t>(frame)] = caption_packet(3, counter++);
  }
  CHECK(events_in(carrying(0x61, 0x01, packets, "1080p25"), EventKind::captions) ==
        Lines{"60 10:00:01:04 Captions (CDP) stops: no packet for 1 s",
              "110 10:00:02:04 Captions (CDP) is back"});
  // What the network lost is not the inserter's outage.
  Setup lossy{captioned({}, 90)};
  lossy.lose(80, 40);
  CHECK(events_in(lossy.packets, EventKind::captions).empty());
}

TEST_CASE("loss is not told as captions that stop, and does not hide those that do") {
  const Pairs text = line21_pairs("AB");
  // By the frames of 1080p29.97 that are lost, of 700 with text in the first and, unless it ends, the last.
  const auto stops = [&](bool ends, std::size_t first, std::size_t count) {
    Setup setup{ends ? captioned({{0, text}}, 700) : captioned({{0, text}, {699, text}}, 700)};
    setup.lose(2 * first + 1, 2 * count);
    return !events_in(setup.packets, EventKind::captions).empty();
  };
  for (const bool ends : {false, true}) {
    CHECK_FALSE(stops(ends, 30, 660));
    CHECK_FALSE(stops(ends, 290, 120));
    CHECK(stops(ends, 310, 380));
    CHECK(stops(ends, 10, 380));
  }

  Setup scattered{captioned({{0, text}, {399, text}}, 400)};
  for (std::size_t frame = 701; frame > 100; frame -= 100) scattered.lose(frame, 4);
  CHECK(contains(events_in(scattered.packets, EventKind::captions).at(0), "CC1 stops"));
  // The time code goes on, but the packet with the captions is lost from each frame.
  Setup selective{captioned({{0, text}, {399, text}}, 400)};
  for (std::size_t frame = 780; frame > 80; frame -= 2) selective.lose(frame);
  CHECK(events_in(selective.packets, EventKind::captions).empty());
}

TEST_CASE("a restart and a new sender and the end of a stream are events") {
  Capture capture = AncSender{"1080p25"}.packets();
  merge(capture,
        AncSender{.format = "1080p25", .start = kStart + 3, .first_sequence = 7, .ssrc = 9}.packets());
  CHECK(
      events_in(capture, EventKind::stream) ==
      Lines{"25 10:00:03:00 The SSRC changes from 0x5EED0001 to 0x00000009, after 2.56 s without a packet"});
  merge(capture,
        AncSender{"1080p25", 12, flow_of("192.0.2.11:50040", "239.1.40.1:50040"), kStart + 4}.packets());
  CHECK(events_in(capture, EventKind::stream, 1) ==
        Lines{"49 10:00:04:00 This sender takes the place of 192.0.2.10:50040"});
  Capture stopping = AncSender{"1080p25"}.packets();
  merge(stopping, FmxSender{100}.packets());
  CHECK(contains(events_in(stopping, EventKind::stream).at(0), "The stream stops, 3.5"));
}

TEST_CASE("events are bounded and a flood of one kind takes no room from triggers") {
  std::vector<Buffer> packets(Event::kMostOfAKind + 3,
                              from_hex("0800030015FFFFFFFF0000F0FFFF0000000000000000"));
  for (std::uint32_t id = 0; id < Event::kMostTriggers + 2; ++id)
    packets.push_back(st2010_packets(scte104_message({{0x101, splice_request(2, id)}})).front());
  const StreamResult stream = judge({carrying(0x41, 0x07, packets, "1080p50")}).streams.at(0);
  CHECK(stream.events.size() == Event::kMostOfAKind + Event::kMostTriggers);
  CHECK(stream.events_omitted == 5);
}

TEST_CASE("spans stay few and keep their widest gap") {
  Spans spans;
  for (std::int64_t at = 0; at < 1'000'000; at += 10) spans.add(at);
  for (std::int64_t at = 1'020'000; at < 2'000'000; at += 100) spans.add(at);
  CHECK(spans.all().size() <= Spans::kMost);
  CHECK(std::ranges::count(spans.all(), 1'020'000, &Range::low) == 1);
}
