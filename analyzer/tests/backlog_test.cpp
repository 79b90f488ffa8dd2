// Which of a packet's times `record` writes, and in what order, with a stand-in for the card.
#include "analyzer/record/backlog.hpp"

#include "analyzer/tests/stand_in_card.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

using Quirk = StandInCard::Quirk;
using Stamps = std::vector<PacketStamps>;

constexpr CaptureTime kFirstArrival{std::chrono::seconds{kStart}};

Stamps stamps_of(StandInCard card, Duration interval = 20ms, Duration length = 10s) {
  Stamps stamps;
  for (CaptureTime time = kFirstArrival; time < kFirstArrival + length; time += interval)
    stamps.push_back({time, card.stamp(time)});
  return stamps;
}

// Passes one flow through a backlog, as the recorder does. Every packet must come out in its order, first
// with the card's times and then with the system's.
struct Passage {
  explicit Passage(const Stamps& stamps) {
    Backlog backlog(Stamper::hardware);
    std::vector<CaptureTime> written;
    const auto release = [&](CaptureTime up_to) {
      for (; !backlog.empty() && backlog.front().times.software <= up_to; backlog.pop()) {
        written.push_back(backlog.time_of(backlog.front()));
        by_card += backlog.stamper() == Stamper::hardware ? 1U : 0U;
      }
    };
    for (const PacketStamps& times : stamps) {
      release(times.software - StampCheck::kLongestDoubt);
      backlog.add({.times = times});
    }
    backlog.conclude();
    release(CaptureTime::max());
    fault = backlog.fault();

    std::vector<CaptureTime> expected;
    expected.reserve(stamps.size());
    for (const PacketStamps& times : stamps)
      expected.push_back(expected.size() < by_card ? times.hardware.value_or(CaptureTime{}) : times.software);
    CHECK((written == expected));
  }

  std::optional<StampFault> fault;
  std::size_t by_card = 0;
};

bool is_believed(const Stamps& stamps) { return Passage(stamps).by_card == stamps.size(); }

void shift_card(PacketStamps& times, Duration by) {
  times.hardware = times.hardware.value_or(CaptureTime{}) + by;
}

}  // namespace

TEST_CASE("stamps: a sound card is believed, whatever its clock reads and however rare the packets") {
  for (const Duration interval : std::initializer_list<Duration>{1ms, 125ms, 3s}) {
    Stamps stamps = stamps_of(StandInCard(Quirk::none), interval, 20s);
    CHECK(is_believed(stamps));
    // It was never set, and the host's clock is slewed at chrony's fastest, which is one part in twelve.
    for (PacketStamps& times : stamps)
      times.hardware = CaptureTime{1s + (times.software - kFirstArrival) * 11 / 12};
    CHECK(is_believed(stamps));
  }
}

TEST_CASE("stamps: a host that stalls does not discredit its card") {
  for (const Duration stall : {30ms, 300ms, 900ms}) {
    Stamps stamps = stamps_of(StandInCard(Quirk::none));
    for (PacketStamps& times : stamps) {
      const Duration into = (times.software - kFirstArrival) % 3s;
      if (into < stall) times.software += stall - into;
    }
    CHECK(is_believed(stamps));
  }
}

TEST_CASE("stamps: a clock that PTP steps once is believed") {
  for (const Duration step :
       std::initializer_list<Duration>{50us, -20ms, 700ms, -700ms, 37s, -37s, -24h * 365 * 50}) {
    INFO(step.count());
    for (const Duration interval : {20ms, 125ms})
      CHECK(is_believed(stamps_of(StandInCard(Quirk::is_stepped, 4s, step), interval)));
  }

  Stamps stamps = stamps_of(StandInCard(Quirk::is_stepped, 4s, 37s));
  SECTION("though another queue hands over a packet from before the step") {
    shift_card(stamps[201], -37s);
    CHECK(is_believed(stamps));
  }
  SECTION("though phc2sys then steps the host's clock to match") {
    for (std::size_t i = 250; i < stamps.size(); ++i) stamps[i].software += 37s;
    CHECK(is_believed(stamps));
  }
}

TEST_CASE("stamps: no time of a card that is faulty from the start is written") {
  for (const auto& [quirk, fault] : {std::pair{Quirk::skips, StampFault::missing},
                                     {Quirk::gives_addresses, StampFault::out_of_range},
                                     {Quirk::gives_short_addresses, StampFault::off_pace}}) {
    for (const Duration interval : {1ms, 20ms, 125ms}) {
      for (const Duration length : {700ms, 5000ms}) {
        const Passage passage(stamps_of(StandInCard(quirk), interval, length));
        CHECK(passage.fault == fault);
        CHECK(passage.by_card == 0);
      }
    }
  }
}

TEST_CASE("stamps: a card that goes wrong midway keeps its sound times, and no packet is lost") {
  for (const Quirk quirk : {Quirk::skips, Quirk::gives_addresses, Quirk::gives_short_addresses}) {
    for (const Duration interval : {20ms, 125ms}) {
      const Passage passage(stamps_of(StandInCard(quirk, 5s), interval));
      CHECK(passage.fault.has_value());
      CHECK(passage.by_card >= static_cast<std::size_t>(3s / interval));
      CHECK(passage.by_card <= static_cast<std::size_t>(5s / interval));
    }
  }
}

TEST_CASE("stamps: one wild time is refused, wherever it comes") {
  for (const std::size_t at : {0U, 1U, 250U, 498U, 499U}) {
    for (const Duration error : {4s, -4s}) {
      INFO(at);
      Stamps stamps = stamps_of(StandInCard(Quirk::none));
      shift_card(stamps.at(at), error);
      const Passage passage(stamps);
      CHECK(passage.fault == StampFault::stray);
      CHECK(passage.by_card <= at);
    }
  }
}

TEST_CASE("stamps: flows are put in order of time, but no flow's own order is changed") {
  // Each packet is the port of its flow, and its times by the host and by the card. Returns their places.
  using Row = std::tuple<std::uint16_t, Duration, std::optional<Duration>>;
  using Places = std::vector<std::size_t>;
  const auto order = [](Stamper stamper, const std::vector<Row>& rows) {
    Backlog backlog(stamper);
    std::size_t place = 0;
    for (const auto& [port, host, card] : rows) {
      backlog.add(
          {.times = {kFirstArrival + host, card ? std::optional(kFirstArrival + *card) : std::nullopt},
           .flow = {{{}, port}},
           .sent_size = place++});
    }
    Places places;
    for (; !backlog.empty(); backlog.pop()) places.push_back(backlog.front().sent_size);
    return places;
  };
  std::vector<Row> queues = {{1, 10us, 2us}, {1, 12us, 4us}, {2, 11us, 1us}, {2, 13us, 3us}};
  CHECK(order(Stamper::software, queues) == Places{0, 2, 1, 3});
  CHECK(order(Stamper::hardware, queues) == Places{2, 0, 3, 1});
  queues.emplace_back(3, 14us, std::nullopt);
  CHECK(order(Stamper::hardware, queues) == Places{0, 2, 1, 3, 4});

  CHECK(order(Stamper::software, {{1, 5us, {}}, {2, 6us, {}}, {1, 4us, {}}}) == Places{0, 2, 1});
  CHECK(order(Stamper::software, {{1, 5us, {}}, {2, 5us, {}}}) == Places{0, 1});
  CHECK(order(Stamper::software, {{1, 80ms, {}}, {2, 0ms, {}}}) == Places{1, 0});
  CHECK(order(Stamper::software, {{1, 81ms, {}}, {2, 0ms, {}}}) == Places{0, 1});
}
