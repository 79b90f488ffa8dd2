// The parts of the host model, each by itself.
#include "rules/context/consensus.hpp"
#include "rules/host/clock_steps.hpp"
#include "rules/host/host_delay.hpp"
#include "rules/host/senders.hpp"
#include "rules/host/stall_finder.hpp"
#include "rules/host/statistics.hpp"
#include "rules/host/testimony_log.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;

namespace {

constexpr CaptureTime kNoon{12h};

// Eight Syncs a second, by a clock that loses 20 ppm.
std::vector<ClockSample> drifting_syncs(int count) {
  std::vector<ClockSample> samples;
  samples.reserve(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i)
    samples.push_back({static_cast<PacketNumber>(i + 1), kNoon + i * 125ms, 37s + i * 2500ns});
  return samples;
}

void delay_sample(ClockSample& sample, Duration delay) {
  sample.time += delay;
  sample.offset -= delay;
}

// Beats of one flow at 90 kHz, 20 ms apart, with these lags.
std::vector<Sighting> beats_with_lags(const std::map<int, Duration>& lags, int count = 50) {
  std::vector<Sighting> beats;
  for (int i = 0; i < count; ++i) {
    const CaptureTime time = kNoon + i * 20ms + (lags.contains(i) ? lags.at(i) : 0ns);
    beats.push_back({.frame = static_cast<PacketNumber>(i + 1),
                     .time = time,
                     .batch = time,
                     .ticks = 1800L * i,
                     .sequence = static_cast<std::uint16_t>(i),
                     .is_beat = true});
  }
  return beats;
}

std::vector<Sighting*> pointers_to(std::vector<Sighting>& beats) {
  std::vector<Sighting*> pointers;
  pointers.reserve(beats.size());
  for (Sighting& beat : beats) pointers.push_back(&beat);
  return pointers;
}

struct SeenBeat {
  SenderId sender;
  Duration due;
  Duration stamped;
};

// Steady flows of streams, one for each sender.
std::vector<Sighting> timed_beats(std::initializer_list<SeenBeat> beats) {
  std::vector<Sighting> sightings;
  for (const SeenBeat& beat : beats) {
    const CaptureTime time = kNoon + beat.stamped;
    const bool back_to_back = !sightings.empty() && time - sightings.back().time <= kBackToBack;
    sightings.push_back({.frame = sightings.size() + 1,
                         .time = time,
                         .batch = back_to_back ? sightings.back().batch : time,
                         .witness = beat.sender,
                         .sender = beat.sender,
                         .is_beat = true,
                         .of_stream = true,
                         .timed = true,
                         .sudden = beat.stamped - beat.due >= kLeastHold,
                         .lag = beat.stamped - beat.due});
  }
  return sightings;
}

std::size_t stalls_in(std::initializer_list<SeenBeat> beats) {
  auto sightings = timed_beats(beats);
  return find_stalls(sightings, kLeastHold).stalls.size();
}

std::vector<PacketTestimony> testimony_of(std::initializer_list<SeenBeat> beats) {
  auto sightings = timed_beats(beats);
  find_stalls(sightings, kLeastHold);
  return take_testimony(sightings);
}

Vote vote_at(std::uint32_t device, Duration error, bool is_stream = true) {
  return {IpAddress::v4(device), error - 10ms, error + 10ms, is_stream};
}

}  // namespace

TEST_CASE("a line lies on the quickest samples, however slow the others are") {
  auto samples = drifting_syncs(32);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (i % 5 != 0) delay_sample(samples[i], static_cast<int>(i % 7 + 1) * 400us);
  }
  const ClockLine line = line_above(samples, closest_slope(samples));
  CHECK(line.slope == Approx(20e-6));
  CHECK(line.offset == 37s);
  CHECK(abs(line.delay_of(samples[1]) - 800us) < 100ns);
}

TEST_CASE("the rough slope is not moved by a step") {
  auto samples = drifting_syncs(32);
  for (ClockSample& sample : std::span(samples).subspan(16)) delay_sample(sample, 5ms);
  CHECK(rough_slope(samples) == Approx(20e-6));
}

TEST_CASE("a step is found where the Syncs change their level, and slow Syncs are none") {
  for (const Duration step : {Duration{5us}, Duration{-5us}, Duration{2s}, Duration{-2s}}) {
    auto samples = drifting_syncs(32);
    for (ClockSample& sample : std::span(samples).subspan(20)) delay_sample(sample, step);
    CHECK(find_steps(samples) == std::vector<std::size_t>{20});
  }
  auto within_noise = drifting_syncs(32);
  for (ClockSample& sample : std::span(within_noise).subspan(20)) delay_sample(sample, 2us);
  CHECK(find_steps(within_noise).empty());
  auto slow = drifting_syncs(32);
  for (ClockSample& sample : std::span(slow).subspan(10, kStepWindow - 1)) delay_sample(sample, 3ms);
  CHECK(find_steps(slow).empty());
}

TEST_CASE("a quiet host is allowed microseconds, and one that hiccups a time slice or more") {
  const auto profile_with = [](double slowest) {
    std::vector<double> delays(40, 2000);
    delays.back() = slowest;
    DelayProfile profile;
    weigh_delays(delays, profile);
    return profile;
  };
  CHECK(profile_with(4000).slow == 0);
  CHECK(profile_with(4000).allowance == 8us);
  CHECK(profile_with(400'000).slow == 1);
  CHECK(profile_with(400'000).longest_usual == 2us);
  CHECK(profile_with(400'000).allowance == 10ms);
  CHECK(profile_with(3'000'000).allowance == 30ms);
}

TEST_CASE("the surprise of two shares is the G of their table") {
  // 2 x (10 ln 2 + 10 ln 2) for two samples that have nothing in common.
  CHECK(surprise_of({10, 10}, {0, 10}) == Approx(27.726).epsilon(0.001));
  CHECK(surprise_of({5, 10}, {50, 100}) == Approx(0).margin(1e-9));
}

TEST_CASE("a witness's lags are counted from its own schedule, and only one that ends is sudden") {
  auto beats = beats_with_lags({{7, 3ms}, {30, 2ms}, {31, 2ms}, {32, 2ms}, {40, 240us}});
  const auto pointers = pointers_to(beats);
  CHECK(clock_rate_of(pointers) == 90'000);
  std::vector<MissedBeats> missed;
  time_beats(pointers, 90'000, missed);
  CHECK(beats[6].lag == 0ns);
  CHECK(beats[7].lag == 3ms);
  CHECK(std::ranges::count_if(beats, [](const Sighting& beat) { return beat.sudden; }) == 1);
  CHECK(static_cast<bool>(beats[7].sudden));
  CHECK(missed.empty());
}

TEST_CASE("timestamps at no usual rate make no witness") {
  auto beats = beats_with_lags({});
  for (Sighting& beat : beats) beat.ticks = beat.ticks * 3 / 4;
  CHECK(clock_rate_of(pointers_to(beats)) == 0);
}

TEST_CASE("beats that are lost are placed in the middle of their gap") {
  auto beats = beats_with_lags({});
  beats.erase(beats.begin() + 20, beats.begin() + 23);
  beats[20].after_gap = true;
  std::vector<MissedBeats> missed;
  time_beats(pointers_to(beats), 90'000, missed);
  REQUIRE(missed.size() == 1);
  CHECK(abs(missed[0].middle - (kNoon + 21 * 20ms)) < 1us);
}

TEST_CASE("a stall takes two senders that are overdue, back to back, with nothing on schedule meanwhile") {
  CHECK(stalls_in({{1, 0ms, 5000us}, {2, 1ms, 5002us}}) == 1);
  CHECK(stalls_in({{1, 0ms, 5000us}, {1, 1ms, 5002us}}) == 0);
  CHECK(stalls_in({{1, 0ms, 5000us}, {2, 1ms, 5050us}}) == 1);
  CHECK(stalls_in({{1, 0ms, 5000us}, {2, 1ms, 5051us}}) == 0);
  CHECK(stalls_in({{1, 0ms, 5000us}, {2, 4750us, 5002us}}) == 1);
  CHECK(stalls_in({{1, 0ms, 5000us}, {2, 4751us, 5002us}}) == 0);
  CHECK(stalls_in({{3, 3ms, 3ms}, {1, 0ms, 5000us}, {2, 1ms, 5002us}}) == 0);
  // After a long one, the host may pause between its queues.
  CHECK(stalls_in({{1, 0ms, 200ms}, {2, 1ms, 201ms}}) == 1);
}

TEST_CASE("a blackout takes two senders that miss beats in one silence") {
  const auto sightings = timed_beats({{1, 0ms, 0ms}, {3, 40ms, 40ms}, {2, 100ms, 100ms}});
  const auto blackouts = [&](MissedBeats one, MissedBeats other) {
    one.gap = other.gap = 80ms;
    return find_blackouts(sightings, std::array{one, other});
  };
  const auto found = blackouts({kNoon + 50ms, 1}, {kNoon + 60ms, 2});
  REQUIRE(found.size() == 1);
  CHECK(found[0].length == 60ms);
  CHECK(blackouts({kNoon + 50ms, 1}, {kNoon + 60ms, 1}).empty());
  CHECK(blackouts({kNoon + 50ms, 1, {}, 61ms}, {kNoon + 60ms, 2}).empty());
  CHECK(blackouts({kNoon + 30ms, 1}, {kNoon + 60ms, 2}).empty());
}

TEST_CASE("a packet was held no longer than since another flow was on schedule") {
  const auto testimonies = testimony_of({{2, 4ms, 4ms}, {1, 4500us, 4500us}, {1, 0ms, 5ms}});
  CHECK(testimonies[0].testimony.most_held == Testimony::kUnknown);
  // Its own flow does not vouch for it.
  CHECK(testimonies[2].testimony.most_held == 1001);
  CHECK(testimonies[2].testimony.clear_for == 500);
}

TEST_CASE("in a stall a packet came before the next sender's, unless the queues are emptied one by one") {
  const auto in_order = testimony_of({{1, 0ms, 5000us}, {2, 1ms, 5001us}, {3, 2ms, 5002us}});
  CHECK(in_order[0].testimony.least_held == 4000 - kLagTolerance / 1us);
  CHECK(in_order[2].testimony.least_held == 0);
  const auto by_queue = testimony_of({{4, -1ms, -1ms}, {2, 4ms, 5000us}, {1, 0ms, 5001us}, {3, 2ms, 5002us}});
  CHECK(by_queue[2].testimony.least_held == 0);
  CHECK(by_queue[2].testimony.most_held > 6000);
}

TEST_CASE("testimonies come back from the log by packet, across its blocks") {
  TestimonyLog log;
  for (std::uint32_t frame = 2; frame <= 40'000; frame += 2) log.append({frame, {frame}});
  TestimonyLog::Reader reader(log);
  for (const std::uint32_t frame : {2U, 16'384U, 16'386U, 39'998U}) {
    CHECK(reader.of(frame - 1) == Testimony{});
    CHECK(reader.of(frame).most_held == frame);
  }
  CHECK(reader.of(50'000) == Testimony{});
}

TEST_CASE("two addresses are one device only if they send the same RTP header") {
  Senders senders;
  const SenderId red = senders.add(IpAddress::v4(1));
  const SenderId blue = senders.add(IpAddress::v4(2));
  const SenderId other = senders.add(IpAddress::v4(3));
  senders.sample(red, {7, 90'000, 5});
  senders.sample(other, {7, 90'000, 6});
  senders.sample(blue, {7, 90'000, 5});
  // One match may be sequence numbers that cross.
  CHECK(senders.device_of(blue) == blue);
  senders.sample(red, {7, 91'800, 7});
  senders.sample(blue, {7, 91'800, 7});
  CHECK(senders.device_of(blue) == red);
  CHECK(senders.device_of(other) == other);
}

TEST_CASE("a stream is the odd one only against a majority of at least two other devices") {
  const auto last = [](const std::vector<Vote>& votes) { return weigh_votes(votes).back(); };
  const Opinion odd = last({vote_at(1, 0ms), vote_at(2, 5ms), vote_at(3, 26ms)});
  CHECK(odd.standing == Standing::odd);
  CHECK(odd.behind == 1ms);
  CHECK(last({vote_at(1, 0ms), vote_at(2, 5ms), vote_at(3, 20ms)}).standing == Standing::agrees);
  CHECK(last({vote_at(1, 0ms), vote_at(1, 0ms), vote_at(3, 37s)}).standing == Standing::unknown);
  CHECK(last({vote_at(1, 0ms), vote_at(2, 0ms), vote_at(3, 37s), vote_at(4, 37s)}).standing ==
        Standing::unknown);
  // Audio on a clock of its own dilutes nothing, and audio that agrees with the stream counts for it.
  CHECK(last({vote_at(5, 1h, false), vote_at(1, 0ms), vote_at(2, 0ms), vote_at(3, 37s)}).standing ==
        Standing::odd);
  CHECK(last({vote_at(5, 37s, false), vote_at(1, 0ms), vote_at(2, 0ms), vote_at(3, 37s)}).standing !=
        Standing::odd);
}
