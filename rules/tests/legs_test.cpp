// Which streams are taken for legs where no SDP says, and when a leg is down.
#include "rules/tests/company.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

const FlowKey kSecondChannel = flow_of("192.0.2.10:50040", "239.1.40.2:50040");

// 400 packets, of which `count` from the index `first` on have another payload type.
Capture differing(const FlowKey& flow, std::size_t first = 0, std::size_t count = 0) {
  Capture capture = AncSender{.frames = 100, .flow = flow}.packets();
  for (Packet& packet : std::span(capture).subspan(first, count)) packet.payload_type = 101;
  return capture;
}

Result beside_the_first(const Capture& other) {
  Capture capture = differing(AncSender{}.flow);
  merge(capture, other);
  return judge({capture});
}

}  // namespace

TEST_CASE("legs: channels that only start alike are no legs") {
  for (const std::size_t alike : {20U, 100U, 340U}) {
    const Result result = beside_the_first(differing(kSecondChannel, alike, 400 - alike));
    CHECK(fired(result).empty());
    CHECK_FALSE(result.streams.at(0).redundancy);
  }
  CHECK(fired(beside_the_first(differing(kSecondChannel, 380, 20))) == "dup.mismatch x 20");
  CHECK(fired(beside_the_first(in_company(differing(kBlue, 160, 240)))).empty());
  CHECK(fired(beside_the_first(in_company(differing(kBlue, 240, 160)))) == "dup.mismatch x 160");
}

TEST_CASE("legs: one packet that differs is told wherever it is") {
  for (const std::size_t at : {0U, 24U, 88U, 280U, 399U}) {
    for (const FlowKey& flow : {kBlue, kSecondChannel})
      CHECK(fired(beside_the_first(differing(flow, at, 1))) == "dup.mismatch x 1");
  }
}

TEST_CASE("legs: two channels that start alike are each paired with their own twin") {
  Capture others = differing(kBlue);
  merge(others, differing(kSecondChannel, 280, 120));
  merge(others, differing(flow_of("198.51.100.10:50040", "239.2.40.2:50040"), 280, 120));
  const Result result = beside_the_first(others);
  CHECK(fired(result).empty());
  for (const StreamResult& stream : result.streams) CHECK(stream.redundancy.value().legs.size() == 2);
}

TEST_CASE("legs: a sparse leg is down only if it is absent for over 2 s") {
  const auto fired_with = [](int blue_packets) {
    Capture capture = FmxSender{30, 450'000'000}.packets();
    Capture blue = FmxSender{blue_packets, 450'000'000, kBlue}.packets();
    skew_clock(blue, 5000);
    merge(capture, blue);
    return fired(judge({capture}));
  };
  CHECK(fired_with(30).empty());
  CHECK(fired_with(26).empty());
  CHECK(fired_with(25) == "dup.leg-down x 1");
}
