#include <random>

#include "rules/tests/judging.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

const FlowKey kOther = flow_of("192.0.2.20:5000", "239.1.20.1:5000");

Buffer repeated(const Buffer& unit, std::size_t size) {
  Buffer bytes;
  while (bytes.size() < size) put(bytes, unit);
  bytes.resize(size);
  return bytes;
}

Buffer random_bytes(std::mt19937& random, std::size_t size) {
  Buffer bytes(size);
  for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random());
  return bytes;
}

}  // namespace

TEST_CASE("uncompressed video of any flat colour is never ours") {
  std::mt19937 random(1);
  for (int colour = 0; colour < 300; ++colour) {
    const Buffer group = colour == 0   ? from_hex("8004080040")
                         : colour == 1 ? Buffer(5)
                                       : random_bytes(random, 5);
    // From line 256 on, the line number sits where ANC_Count does.
    const auto first_line = static_cast<unsigned>(colour % 5 * 256);
    Setup setup{other_rtp(kOther, 12, 4000, 0, [&](int i) {
      Buffer payload;
      put(payload, 1200, 4);
      put(payload, (first_line + static_cast<unsigned>(i) / 4) << 16 | static_cast<unsigned>(i) % 4 * 480, 4);
      put(payload, repeated(group, 1200));
      return payload;
    })};
    INFO("colour " << colour);
    CHECK(judge(setup).streams.empty());
    setup.each([&](Packet& packet) { packet.snap_length = static_cast<std::size_t>(62 + colour % 40); });
    CHECK(judge(setup).streams.empty());
  }
}

TEST_CASE("video whose row header reads as the head of an ANC packet is never ours") {
  // F, row 32 and offset 1440 are the ten-bit words 200, 200 and 168, and each has its parity.
  const Setup setup{other_rtp(kOther, 12, 4000, 0, [](int) {
    Buffer payload = from_hex("0000 04B0 8020 05A0");
    put(payload, repeated(from_hex("8004080040"), 1200));
    return payload;
  })};
  CHECK(judge(setup).streams.empty());
}

TEST_CASE("video is never ours whatever its Extended Sequence Number reads as") {
  std::mt19937 random(3);
  const Buffer pixels = random_bytes(random, 1200);
  // From 4, the first 22 bits are the registered Data Item Type 0x101.
  for (const unsigned first : {0U, 3U, 4U, 0x8000U}) {
    const Setup setup{other_rtp(kOther, 400, 4000, 0, [&](int i) {
      Buffer payload;
      for (const unsigned word : {first + static_cast<unsigned>(i) / 50, 1200U, 0U, 0U})
        put(payload, word, 2);
      put(payload, pixels);
      return payload;
    })};
    CHECK(judge(setup).streams.empty());
  }
}

TEST_CASE("silence and tones and noise are never ours") {
  std::mt19937 random(2);
  for (const std::uint32_t samples : {6U, 48U}) {
    for (const std::size_t frame_bytes : {2U, 3U, 4U, 6U, 24U}) {
      // 0001 repeated falls exactly into packages of type 0x40 and Length 1.
      for (const Buffer& cycle :
           {Buffer{0}, Buffer{0xFF}, from_hex("0001"), random_bytes(random, samples * frame_bytes)}) {
        const Result result = judge({other_rtp(kOther, 200, 125'000L * samples / 6, samples,
                                               [&](int) { return repeated(cycle, samples * frame_bytes); })});
        CHECK(result.streams.empty());
        CHECK(result.verdict == Verdict::incomplete);
        CHECK(result.other_flows.at(0).kind == "RTP");
      }
      CHECK(judge({other_rtp(kOther, 2000, 1'000'000, samples, [&](int) {
              return random_bytes(random, samples * frame_bytes);
            })}).streams.empty());
    }
  }
}

TEST_CASE("KLV and TTML whose sizes happen to fit a package are never ours") {
  // 060E2B34 reads as a Length of 308 words, and a TTML length of 684 as one of 172.
  const auto starting = [](const char* hex, std::size_t size) {
    return Setup{other_rtp(kOther, 20, 40'000'000, 3600, [=](int) {
      Buffer payload = from_hex(hex);
      payload.resize(size, 0x20);
      return payload;
    })};
  };
  CHECK(judge(starting("060E2B34", 1236)).streams.empty());
  CHECK(judge(starting("000002AC", 688)).streams.empty());
}

TEST_CASE("a stream whose first packets are garbage loses none of them") {
  Setup setup;
  for (const std::size_t frame : {1U, 2U, 3U}) setup[frame].tamper = [](Buffer& bytes) { bytes.resize(17); };
  CHECK(judge(setup).streams.at(0).packets == 48);
  CHECK(fired(judge(setup)) == "anc.length x 3");
}

TEST_CASE("a flow that becomes ANC later is found") {
  Setup setup{other_rtp(AncSender{}.flow, 100, 1000, 0, [](int) { return Buffer(100, 0x77); })};
  merge(setup.packets, AncSender{}.packets());
  const Result result = judge(setup);
  CHECK(fired(result).empty());
  CHECK(result.streams.at(0).packets + result.other_flows.at(0).packets == 148);
  CHECK(result.streams.at(0).packets >= 32);
}

TEST_CASE("the SDP makes a stream of packets that could not be recognised") {
  Setup setup;
  setup.each([](Packet& packet) { packet.tamper = [](Buffer& bytes) { bytes.resize(15); }; });
  CHECK(judge(setup).streams.empty());
  setup.sdp = AncSender{}.sdp();
  CHECK(fired(judge(setup)) == "anc.length x 48");
}

TEST_CASE("a flood of unrelated flows does not hide a stream") {
  std::mt19937 random(3);
  Setup setup{other_rtp(kOther, Engine::kMostListedFlows + 4000, 1, 0,
                        [&](int) { return random_bytes(random, 40); })};
  setup.each(
      [](Packet& packet) { packet.flow.source.address = IpAddress::v4(0x0A000000 + packet.sequence); });
  merge(setup.packets, AncSender{}.packets());
  merge(setup.packets, FmxSender{}.packets());
  const Result result = judge(setup);
  REQUIRE(result.streams.size() == 2);
  CHECK(result.streams[0].packets == 48);
  CHECK(result.streams[1].packets == 24);
  CHECK(result.verdict == Verdict::pass);
}

TEST_CASE("one stream past the limit is refused clearly") {
  Setup setup{Capture(Engine::kMostStreams, AncSender{}.packets().front())};
  std::uint16_t port = 1024;
  setup.each([&](Packet& packet) { packet.flow.destination.port = ++port; });
  CHECK(judge(setup).streams.size() == Engine::kMostStreams);
  setup.packets.push_back(AncSender{}.packets().front());
  CHECK_THROWS_AS(judge(setup), CaptureError);
}

TEST_CASE("a journal that spills to disk gives every packet back") {
  Setup setup{AncSender{.frames = 5000}.packets()};
  for (const std::size_t frame : {2U, 9002U, 20000U}) setup[frame].time += 1'000'000;
  CHECK(fired(judge(setup)) == "timing.late x 3");
  // And so does one that cannot.
  setenv("TMPDIR", "/nonexistent", 1);
  CHECK(fired(judge(setup)) == "timing.late x 3");
  unsetenv("TMPDIR");
}

TEST_CASE("nothing but RTP version 2 is a stream unless an SDP says so") {
  for (const int version : {0, 1, 3}) {
    Setup setup;
    setup.each([&](Packet& packet) {
      packet.tamper = [=](Buffer& bytes) { bytes[0] = static_cast<std::uint8_t>(version << 6); };
    });
    CHECK(judge(setup).streams.empty());
    setup.sdp = AncSender{}.sdp();
    CHECK(fired(judge(setup)) == "rtp.header x 48");
  }
}

TEST_CASE("a badly broken sender beside a good one is a stream and its mistake is named") {
  const auto reverse = [](Buffer& bytes, std::ptrdiff_t at, std::ptrdiff_t size) {
    std::reverse(bytes.begin() + at, bytes.begin() + at + size);
  };
  struct Mistake {
    const char* named;
    bool fmx;
    std::function<void(Buffer&)> tamper;
  };
  // The RTP header takes 12 bytes. Each packet has six user data words, which take 13 bytes and are padded
  // to 16.
  const auto cut_to = [](std::uint8_t size) {
    return [=](Buffer& b) { b.resize(20U + size), b[15] = size; };
  };
  const Mistake mistakes[] = {
      {"Length is in the wrong byte order", false, [&](Buffer& b) { reverse(b, 14, 2); }},
      {"first word of the header is in the wrong byte order", false, [&](Buffer& b) { reverse(b, 12, 4); }},
      {"ANC_Count and F is in the wrong byte order", false, [&](Buffer& b) { reverse(b, 16, 4); }},
      {"32-bit words are in the wrong byte order", false,
       [&](Buffer& b) {
         for (std::ptrdiff_t at = 12; at < std::ssize(b); at += 4) reverse(b, at, 4);
       }},
      {"rounded down", false, cut_to(16)},
      {"rounded down", false, [](Buffer& b) { b.resize(36); }},
      {"each 16 bits are swapped", false,
       [&](Buffer& b) {
         for (std::ptrdiff_t at = 12; at < std::ssize(b); at += 2) reverse(b, at, 2);
       }},
      {"8 or 16 bits", false,
       [](Buffer& b) { b.resize(24), put(b, from_hex("501006 010101010101 6C 0000")), b[15] = 16; }},
      {"CSRC", false, [](Buffer& b) { b[0] |= 15; }},
      {"extension", false, [](Buffer& b) { b[0] |= 0x10; }},
      {"lack word_align", false, cut_to(17)},
      {"counts the payload header", false, [](Buffer& b) { b[15] += 8; }},
      {"six bits too low", false, [](Buffer& b) { b[17] >>= 6; }},
      {"ANC_Count 0 and", false, [](Buffer& b) { b[16] = 0; }},
      {"Data_Counts", false, [](Buffer& b) { b.erase(b.begin() + 12, b.begin() + 20); }},
      {"header word is in the wrong byte order", true, [&](Buffer& b) { reverse(b, 12, 4); }},
      {"counts bytes", true, [](Buffer& b) { b[15] = 12; }},
      {"counting the header word", true, [](Buffer& b) { ++b[15]; }},
  };
  for (const Mistake& mistake : mistakes) {
    Setup setup{mistake.fmx ? FmxSender{.flow = kOther}.packets()
                            : AncSender{.flow = kOther, .ssrc = 2}.packets()};
    setup.each([&](Packet& packet) {
      packet.tamper = mistake.tamper;
      if (!mistake.fmx)
        packet.anc = {make_anc(0x50, 0x10, Buffer(6, 1), packet.anc[0].line, packet.anc[0].offset)};
    });
    merge(setup.packets, AncSender{}.packets());
    const Result result = judge(setup);
    INFO(mistake.named << ": " << fired(result));
    REQUIRE(result.streams.size() == 2);
    CHECK(result.streams[0].verdict == Verdict::fail);
    CHECK(std::ranges::any_of(result.streams[0].findings, [&](const Finding& finding) {
      return contains(finding.message, mistake.named);
    }));
    CHECK(result.streams[1].verdict == Verdict::pass);
  }
}

TEST_CASE("F in the wrong place still shows that the video is interlaced") {
  Setup setup;
  setup.each([](Packet& packet) {
    packet.anc[0].line = 0x7FF;
    packet.tamper = [](Buffer& bytes) { bytes[17] >>= 6; };
  });
  CHECK(judge(setup).streams.at(0).format.scan == Scan::interlaced);
  CHECK(contains(fired(judge(setup)), "anc.reserved x 48"));
  CHECK_FALSE(contains(fired(judge(setup)), "anc.f"));
}
