// A destination that is switched from one sender to another and back.
#include "rules/tests/company.hpp"
#include "synth/video.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// Whether a sender counts the packets that are not routed to the destination.
enum class Counting : std::uint8_t { goes_on, resumes };

// How senders A, B and C differ.
enum class Apart : std::uint8_t { host_and_ssrc, host, port_and_ssrc, ssrc };

struct Turn {
  // 'A', 'B' or 'C'; or '-' for none.
  char sender;
  std::size_t packets;
};

// Shares a conforming stream out among senders, each with its own numbers.
Capture in_turns(const Capture& whole, const std::vector<Turn>& turns, Counting counting,
                 Apart apart = Apart::host_and_ssrc) {
  Capture capture;
  std::map<char, std::uint32_t> sent;
  std::uint32_t at = 0;
  for (const Turn& turn : turns) {
    for (std::size_t i = 0; i < turn.packets; ++i, ++at) {
      if (turn.sender == '-') continue;
      const auto index = static_cast<std::uint16_t>(turn.sender - 'A');
      Packet& packet = capture.emplace_back(whole.at(at));
      packet.sequence = 1000U + 9000U * index + (counting == Counting::goes_on ? at : sent[turn.sender]++);
      if (apart != Apart::host) packet.ssrc += index;
      if (apart == Apart::port_and_ssrc) packet.flow.source.port += index;
      if (apart == Apart::host || apart == Apart::host_and_ssrc) packet.flow.source.address.low += index;
    }
  }
  return capture;
}

// Senders of one host are one stream, in which a new SSRC is told.
void check_no_fault(const Capture& capture) {
  const Result result = judge({capture});
  INFO(fired(result));
  CHECK(result.verdict == Verdict::pass);
  for (const Finding& finding : all_findings(result)) CHECK(finding.rule == Rule::rtp_ssrc_change);
}

}  // namespace

TEST_CASE("switching: a destination that always has a sender has no loss and keeps alive") {
  const std::vector<std::vector<Turn>> plans = {
      {{'A', 40}, {'B', 120}, {'A', 40}},
      {{'A', 40}, {'B', 4}, {'A', 40}},
      {{'A', 40}, {'B', 80}, {'C', 80}, {'A', 40}},
      {{'A', 40}, {'B', 20}, {'A', 20}, {'B', 8}, {'A', 8}, {'B', 20}, {'A', 20}, {'B', 260}}};
  for (const char* format : {"1080i50", "1080p59.94", "1080psf23.98"}) {
    const Capture whole = AncSender{format, 200}.packets();
    for (const Counting counting : {Counting::goes_on, Counting::resumes}) {
      for (const Apart apart : {Apart::host_and_ssrc, Apart::host, Apart::port_and_ssrc, Apart::ssrc}) {
        for (const auto& plan : plans) {
          INFO(format << ", counting " << int(counting) << ", apart " << int(apart) << ", plan "
                      << &plan - plans.data());
          Setup setup{in_turns(whole, plan, counting, apart), AncSender{format}.sdp()};
          setup.sdp = replaced(setup.sdp, "a=source-filter: incl IN IP4 239.1.40.1 192.0.2.10\r\n", "");
          const Result result = judge(setup);
          INFO(fired(result, Severity::warning));
          CHECK(result.verdict == Verdict::pass);
          for (const StreamResult& stream : result.streams) {
            for (const Finding& finding : stream.findings) CHECK(finding.rule == Rule::rtp_ssrc_change);
          }
        }
      }
    }
  }
}

TEST_CASE("switching: the same holds for fast metadata, however sparse") {
  for (const std::int64_t interval : {10'000'000, 40'000'000, 450'000'000}) {
    const Capture whole = FmxSender{300, interval}.packets();
    for (const Counting counting : {Counting::goes_on, Counting::resumes}) {
      INFO(interval << " ns, counting " << int(counting));
      check_no_fault(in_turns(whole, {{'A', 60}, {'B', 90}, {'C', 60}, {'A', 60}}, counting));
      check_no_fault(in_turns(whole, {{'A', 60}, {'B', 3}, {'A', 20}, {'B', 3}, {'A', 9}}, counting));
      check_no_fault(in_turns(whole, {{'A', 5}, {'B', 5}, {'A', 60}}, counting));
    }
  }
}

TEST_CASE("switching: the same holds beside video, audio, PTP and another sender") {
  for (const Counting counting : {Counting::goes_on, Counting::resumes}) {
    Capture capture = in_turns(AncSender{}.packets(), {{'A', 12}, {'B', 24}, {'A', 12}}, counting);
    merge(capture, VideoSender{}.packets());
    check_no_fault(in_company(capture));
  }
}

TEST_CASE("switching: a time with no sender is no pass, and is told by its own length") {
  const Capture whole = AncSender{"1080p50", 150}.packets();
  for (const Counting counting : {Counting::goes_on, Counting::resumes}) {
    // Four frames leave just under 100 ms between two packets, and five just under 120.
    check_no_fault(in_turns(whole, {{'A', 40}, {'B', 80}, {'-', 8}, {'A', 40}}, counting));
    for (const auto& turns : {std::vector<Turn>{{'A', 40}, {'B', 80}, {'-', 10}, {'A', 40}},
                              {{'A', 40}, {'-', 10}, {'B', 80}, {'A', 40}},
                              {{'A', 40}, {'B', 40}, {'-', 10}, {'C', 40}, {'A', 40}}}) {
      const Result result = judge({in_turns(whole, turns, counting)});
      CHECK(fired(result).empty());
      CHECK(result.verdict == Verdict::incomplete);
      CHECK(contains(reason_for(result.streams.at(0), Rule::anc_keep_alive), "nothing came for 119.9"));
    }
  }
}

TEST_CASE("switching: it excuses nothing else") {
  const Capture whole = AncSender{"1080p50", 100}.packets();
  const std::vector<Turn> turns = {{'A', 40}, {'B', 80}, {'A', 80}};
  Setup lossy{in_turns(whole, turns, Counting::goes_on)};
  lossy.lose(141, 3);
  CHECK(fired(judge(lossy)) == "rtp.loss x 3");

  Setup elsewhere{in_turns(whole, turns, Counting::resumes)};
  for (Packet& packet : std::span(elsewhere.packets).subspan(40, 80)) ++packet.flow.destination.port;
  CHECK(fired(judge(elsewhere)) == "anc.keep-alive x 40");

  Setup restarted{in_turns(whole, turns, Counting::resumes)};
  for (Packet& packet : std::span(restarted.packets).subspan(120)) packet.sequence -= 1040;
  CHECK(fired(judge(restarted)) == "rtp.restart x 1");

  // A rival that was sending all along has relieved nobody.
  Setup rivals{in_turns(whole, {{'A', 40}, {'-', 80}, {'A', 80}}, Counting::resumes)};
  merge(rivals.packets, in_turns(whole, {{'B', 200}}, Counting::resumes));
  CHECK(contains(fired(judge(rivals)), "anc.keep-alive x 40, net.multiplexed"));
}

TEST_CASE("switching: two sparse senders at once are not taken for a switch") {
  Capture capture = FmxSender{12, 800'000'000}.packets();
  Capture rival = FmxSender{12, 800'000'000, flow_of("192.0.2.11:50041", "239.1.41.1:50041")}.packets();
  for (Packet& packet : rival) packet.time += 400'000'000, packet.ssrc = 2;
  merge(capture, rival);
  CHECK(contains(fired(judge({capture})), "fmx.keep-alive x 22, net.multiplexed"));
}

TEST_CASE("switching: each sender's legs are paired with each other") {
  const std::string sdp = dup_sdp({}, {.flow = kBlue});
  for (const Counting counting : {Counting::goes_on, Counting::resumes}) {
    for (const std::size_t spell : {40U, 240U}) {
      const std::vector<Turn> turns = {{'A', 80}, {'B', spell}, {'A', 80}};
      Setup setup{in_turns(AncSender{.frames = 100}.packets(), turns, counting)};
      merge(setup.packets, in_turns(AncSender{.frames = 100, .flow = kBlue}.packets(), turns, counting));
      for (const bool with_sdp : {false, true}) {
        setup.sdp = with_sdp ? sdp : "";
        const Result result = judge(setup);
        INFO(fired(result));
        CHECK_FALSE(contains(fired(result), "dup."));
        CHECK(result.streams.at(0).redundancy.value().compared == 160);
        CHECK(result.streams.at(1).redundancy.value().compared == spell);
      }
    }
  }
}

TEST_CASE("switching: captions do not stop while another sender has the destination") {
  const Pairs text = line21_pairs("AB");
  const Capture whole = captioned({{0, text}, {200, text}, {390, text}}, 400);
  const Result result = judge({in_turns(whole, {{'A', 40}, {'B', 720}, {'A', 40}}, Counting::resumes)});
  for (const Event& event : result.streams.at(0).events) CHECK_FALSE(contains(event.text, "stops"));
}
