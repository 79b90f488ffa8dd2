// One stream at several capture points.
#include "rules/tests/company.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// As another host records it, by a clock that is so far ahead.
Capture at_host(Capture capture, int recorder, std::int64_t clock_offset) {
  for (Packet& packet : capture) packet.recorder = recorder, packet.time += clock_offset;
  return capture;
}

Result judge_together(const std::vector<Capture>& captures) {
  Capture all;
  for (const Capture& capture : captures) merge(all, capture);
  return judge({all});
}

Capture with_ptp(Capture capture) {
  merge(capture, PtpLeader{}.packets(capture));
  return capture;
}

}  // namespace

TEST_CASE("points: the same packets count once, and what one point misses is no disorder") {
  for (const Capture& whole : {AncSender{}.packets(), FmxSender{48}.packets()}) {
    Setup first{whole};
    first.lose(21);
    first.lose(1, 4);
    Setup second{whole};
    second.lose(31);
    for (const std::int64_t offset : {90'000, 200'000'000, 900'000'000}) {
      INFO(offset);
      const Result result =
          judge_together({with_ptp(first.packets), at_host(with_ptp(second.packets), 1, offset),
                          at_host(with_ptp(whole), 2, offset + 7000)});
      CHECK(fired(result).empty());
      CHECK(result.verdict == Verdict::pass);
      REQUIRE(result.streams.size() == 1);
      CHECK(result.streams[0].packets == 48);
    }
  }
}

TEST_CASE("points: disorder at the point that brings a packet is told once") {
  Setup swapped;
  swapped.swap(5, 6);
  CHECK(fired(judge_together({swapped.packets, at_host(swapped.packets, 1, 5000)})) == "rtp.reorder x 1");
  // The second point's copy of the later packet shows its order.
  Setup lossy;
  lossy.lose(5);
  CHECK(fired(judge_together({lossy.packets, at_host(swapped.packets, 1, 5000)})) == "rtp.reorder x 1");
}

TEST_CASE("points: a packet with other bytes is no copy, whichever point has it first") {
  for (const std::int64_t offset : {-20'000, 20'000}) {
    for (const std::size_t frame : {1U, 22U, 48U}) {
      INFO(offset << " ns, frame " << frame);
      Setup faulty;
      faulty[frame].anc[0].checksum ^= 1;
      const Result result =
          judge_together({in_company(AncSender{}.packets()), at_host(Setup{}.packets, 1, 3000),
                          at_host(faulty.packets, 2, offset)});
      CHECK(fired(result) == "anc.checksum x 1");
      CHECK(result.verdict == Verdict::fail);
      CHECK(result.streams.at(1).observation == 1);
      CHECK(contains(result.streams.at(1).events.at(0).text, "judged apart"));
    }
  }
  Setup marked{FmxSender{}.packets()};
  marked[9].marker = true;
  CHECK(fired(judge_together({FmxSender{}.packets(), at_host(marked.packets, 1, 5000)})) == "fmx.marker x 1");
}

TEST_CASE("points: a copy that is cut short is still a copy") {
  Setup cut;
  cut.each([](Packet& packet) { packet.snap_length = 70; });
  const Result result = judge_together({Setup{}.packets, at_host(cut.packets, 1, 5000)});
  CHECK(result.streams.size() == 1);
  CHECK(result.verdict == Verdict::pass);
}

TEST_CASE("points: a fault in the network headers of a copy is told, and once if all points have it") {
  Setup faulty;
  faulty[9].udp_checksum = 0x1234;
  const Capture second = at_host(faulty.packets, 1, 5000);
  CHECK(fired(judge_together({Setup{}.packets, second})) == "net.udp-checksum x 1");
  CHECK(fired(judge_together({faulty.packets, second})) == "net.udp-checksum x 1");
  faulty[9].udp_checksum = unfinished_checksum(faulty[9]);
  CHECK(fired(judge_together({Setup{}.packets, at_host(faulty.packets, 1, 5000)})).empty());
}

TEST_CASE("points: hosts whose clocks are far apart each give an observation") {
  // 240 packets a second, so that 5 s are more than the 1,024 numbers that are remembered, and 4 s are not.
  const Capture whole = with_ptp(AncSender{"1080p119.88", 840}.packets());
  const Capture tail(whole.end() - 400, whole.end());
  for (const auto& [second, streams] : {std::pair{at_host(whole, 1, 4 * kNanosPerSecond), 1U},
                                        {at_host(whole, 1, 5 * kNanosPerSecond), 2U},
                                        {at_host(whole, 1, 37 * kNanosPerSecond), 2U},
                                        {at_host(tail, 1, -5 * kNanosPerSecond), 2U}}) {
    const Result result = judge_together({whole, second});
    CHECK(fired(result).empty());
    CHECK(result.verdict == Verdict::pass);
    CHECK(result.streams.size() == streams);
  }
}

TEST_CASE("points: one that lags behind a change of sender shows no two senders at once") {
  Capture capture = AncSender{.frames = 25}.packets();
  for (Packet& packet : std::span(capture).subspan(48))
    ++packet.flow.source.address.low, packet.sequence += 900;
  CHECK(fired(judge_together({capture, at_host(capture, 1, 200'000'000)})).empty());
}
