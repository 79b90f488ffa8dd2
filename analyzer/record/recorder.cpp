#include "analyzer/record/recorder.hpp"

#include <poll.h>

#include "analyzer/record/fitness.hpp"
#include "core/error.hpp"

namespace ancscope {

using Steady = std::chrono::steady_clock;

Recorder::Recorder(std::vector<Tap>& taps, Sieve& sieve, GrowingFile& file,
                   const std::vector<std::string>& comments, const Settings& settings)
    : taps_(taps),
      sieve_(sieve),
      file_(file),
      blocks_(comments),
      lanes_(taps.size()),
      engine_(std::make_unique<Engine>(settings)) {
  for (const Tap& tap : taps) blocks_.add_interface(tap.name(), tap.linktype(), 1ns, tap.stamper());
  flush();
}

void Recorder::run(Steady::time_point until) {
  std::vector<pollfd> waiting;
  waiting.reserve(taps_.size());
  for (const Tap& tap : taps_) waiting.push_back({tap.descriptor(), POLLIN, 0});
  do {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(until - Steady::now());
    poll(waiting.data(), waiting.size(), static_cast<int>(std::max(left, 0ms).count()));
    for (std::size_t i = 0; i < taps_.size(); ++i) take(i);
  } while (Steady::now() < until);
  check_taps();
  // By then every interface has handed over what came at the same time.
  release(Steady::now() - (taps_.size() > 1 ? 4 * kHandover : 0ns));
  flush();
}

void Recorder::take(std::size_t index) {
  Lane& lane = lanes_[index];
  const LinkType link = link_type_of(taps_[index].linktype());
  const Steady::time_point now = Steady::now();
  taps_[index].read([&](CaptureTime time, Bytes bytes, std::size_t sent_size) {
    bytes = bytes.first(sieve_.sift(index, link, bytes));
    if (bytes.empty()) return;
    lane.held.push_back({now,
                         time,
                         {bytes.begin(), bytes.end()},
                         sent_size,
                         lane.dropped - std::exchange(lane.told, lane.dropped)});
  });
}

void Recorder::check_taps() {
  for (std::size_t i = 0; i < taps_.size(); ++i) {
    lanes_[i].dropped = taps_[i].statistics().dropped();
    if (taps_[i].stamps_hold()) continue;
    lanes_[i].held.clear();
    throw InputError(
        taps_[i].name(),
        "another program has set its card to stamp fewer packets, so the recording ends here. Start "
        "ptp4l first, or give it 'hwts_filter full'");
  }
}

// Interfaces may have clocks far apart, so it is the wait that makes a packet due, not its time.
void Recorder::release(Steady::time_point taken_by) {
  const auto is_due = [&](const Lane& lane) {
    return !lane.held.empty() && lane.held.front().taken <= taken_by;
  };
  while (std::ranges::any_of(lanes_, is_due)) {
    const auto first = std::ranges::min_element(lanes_, {}, [](const Lane& lane) {
      return lane.held.empty() ? CaptureTime::max() : lane.held.front().time;
    });
    write(static_cast<std::uint32_t>(first - lanes_.begin()), first->held.front());
    first->held.pop_front();
  }
}

void Recorder::write(std::uint32_t index, const Held& packet) {
  blocks_.add({index, packet.time, packet.bytes, packet.sent_size, packet.dropped});
  lanes_[index].last_time = packet.time;
  Frame frame{++packets_, packet.time, 1ns, index, link_type_of(taps_[index].linktype()), packet.bytes};
  frame.stamper = taps_[index].stamper();
  try {
    if (engine_) engine_->feed(frame);
  } catch (const std::exception& error) {
    engine_error_ = error.what();
    engine_.reset();
  }
}

void Recorder::flush() {
  file_.append(blocks_.bytes());
  blocks_.clear();
}

void Recorder::finish() {
  release(Steady::time_point::max());
  for (std::uint32_t i = 0; i < taps_.size(); ++i) {
    PcapngBlocks::Statistics statistics = taps_[i].statistics();
    statistics.time = lanes_[i].last_time;
    lanes_[i].dropped = statistics.dropped();
    blocks_.add(i, statistics);
  }
  flush();
}

std::string Recorder::fitness() {
  std::uint64_t dropped = 0;
  for (const Lane& lane : lanes_) dropped += lane.dropped;
  try {
    if (engine_) return fitness_text(engine_->finish(), dropped);
  } catch (const std::exception& error) {
    engine_error_ = error.what();
  }
  return "Whether it is fit for timing is not known: " + engine_error_ + ".";
}

}  // namespace ancscope
