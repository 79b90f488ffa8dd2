#include "analyzer/record/recorder.hpp"

#include <poll.h>

#include "analyzer/record/fitness.hpp"
#include "core/error.hpp"

namespace ancscope {

using Steady = std::chrono::steady_clock;

Recorder::Recorder(std::vector<CapturePort>& ports, PacketSelector& selector, GrowingFile& file,
                   const std::vector<std::string>& comments, const Settings& settings)
    : ports_(ports),
      selector_(selector),
      file_(file),
      blocks_(comments),
      engine_(std::make_unique<Engine>(settings)) {
  for (const CapturePort& port : ports) lanes_.push_back({Backlog(port.stamper())});
  // A card's first packets may yet show that its times are of no use.
  if (!has_hardware_times()) describe_interfaces();
  flush();
}

void Recorder::run(Steady::time_point until) {
  std::vector<pollfd> waiting;
  waiting.reserve(ports_.size());
  for (CapturePort& port : ports_) waiting.push_back({port.source().descriptor(), POLLIN, 0});
  do {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(until - Steady::now());
    poll(waiting.data(), waiting.size(), static_cast<int>(std::max(left, 0ms).count()));
    for (std::size_t i = 0; i < ports_.size(); ++i) take(i);
  } while (Steady::now() < until);
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    lanes_[i].dropped = ports_[i].source().statistics().dropped();
    note_fall_back(i);
  }
  release(Steady::now() - (has_hardware_times() ? StampCheck::kLongestDoubt : kOrderingWait));
  flush();
}

void Recorder::take(std::size_t index) {
  Lane& lane = lanes_[index];
  const LinkType link = link_type_of(ports_[index].linktype());
  const Steady::time_point now = Steady::now();
  ports_[index].source().read([&](const ReceivedPacket& arrival) {
    // A card does not stamp what this host sends.
    if (arrival.outgoing && lane.backlog.stamper() == Stamper::hardware) return;
    const Bytes bytes = arrival.bytes.first(selector_.select(index, link, arrival.bytes));
    if (bytes.empty()) return;
    lane.backlog.add({now,
                      arrival.times,
                      selector_.last_flow(),
                      {bytes.begin(), bytes.end()},
                      arrival.sent_size,
                      lane.dropped - std::exchange(lane.told, lane.dropped)});
  });
}

void Recorder::note_fall_back(std::size_t index) {
  const auto fault = lanes_[index].backlog.fault();
  if (fault && ports_[index].stamper() == Stamper::hardware) ports_[index].fall_back(*fault);
}

bool Recorder::has_hardware_times() const {
  return std::ranges::any_of(lanes_,
                             [](const Lane& lane) { return lane.backlog.stamper() == Stamper::hardware; });
}

void Recorder::describe_interfaces() {
  for (std::size_t i = 0; i < lanes_.size(); ++i) {
    Lane& lane = lanes_[i];
    const Stamper stamper = lane.backlog.stamper();
    if (lane.interface.stamper == stamper) continue;
    lane.interface = {blocks_.add_interface(ports_[i].name(), ports_[i].linktype(), 1ns, stamper),
                      stamper,
                      {},
                      lane.written};
  }
}

// Cards may have clocks far apart, so interfaces are merged by the system's clock, which they share.
void Recorder::release(Steady::time_point taken_by) {
  const auto is_due = [&](const Lane& lane) {
    return !lane.backlog.empty() && lane.backlog.front().taken <= taken_by;
  };
  if (std::ranges::any_of(lanes_, is_due)) describe_interfaces();
  while (std::ranges::any_of(lanes_, is_due)) {
    const auto first = std::ranges::min_element(lanes_, {}, [](const Lane& lane) {
      return lane.backlog.empty() ? CaptureTime::max() : lane.backlog.front().times.software;
    });
    write(static_cast<std::size_t>(first - lanes_.begin()), first->backlog.front());
    first->backlog.pop();
  }
}

void Recorder::write(std::size_t index, const HeldPacket& packet) {
  Lane& lane = lanes_[index];
  const CaptureTime time = lane.backlog.time_of(packet);
  blocks_.add({lane.interface.number, time, packet.bytes, packet.sent_size, packet.dropped});
  lane.interface.last_time = time;
  lane.written += packet.dropped;
  CapturedFrame frame{++packets_,  time, 1ns, lane.interface.number, link_type_of(ports_[index].linktype()),
                      packet.bytes};
  frame.stamper = lane.interface.stamper;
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
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    lanes_[i].backlog.conclude();
    note_fall_back(i);
  }
  describe_interfaces();
  release(Steady::time_point::max());
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    const FileInterface& interface = lanes_[i].interface;
    PcapngBlocks::Statistics statistics = ports_[i].source().statistics();
    lanes_[i].dropped = statistics.dropped();
    statistics.time = interface.last_time;
    // Readers add up the interfaces, so no drop may be told on two.
    const std::uint64_t by_system = std::min(interface.dropped_before, statistics.dropped_by_system);
    statistics.dropped_by_system -= by_system;
    statistics.dropped_by_card -= interface.dropped_before - by_system;
    blocks_.add(interface.number, statistics);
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
