#include "analyzer/record/recorder.hpp"

#include "analyzer/record/fitness.hpp"
#include "core/error.hpp"

namespace ancscope {

using Steady = std::chrono::steady_clock;

Recorder::Recorder(std::vector<CapturePort>& ports, PacketSelector& selector, GrowingFile& file,
                   const std::vector<std::string>& comments, const Settings& settings)
    : ports_(ports),
      merger_(ports, selector),
      file_(file),
      blocks_(comments),
      lanes_(ports.size()),
      engine_(std::make_unique<Engine>(settings)) {
  // A card's first packets may yet show that its times are of no use.
  if (!merger_.has_hardware_times()) describe_interfaces();
  flush();
}

void Recorder::run(Steady::time_point until) {
  merger_.gather(until);
  release(Steady::now() - merger_.wait());
  flush();
}

void Recorder::describe_interfaces() {
  for (std::size_t i = 0; i < lanes_.size(); ++i) {
    Lane& lane = lanes_[i];
    const Stamper stamper = merger_.backlog(i).stamper();
    if (lane.interface.stamper == stamper) continue;
    lane.interface = {blocks_.add_interface(ports_[i].name(), ports_[i].linktype(), 1ns, stamper),
                      stamper,
                      {},
                      lane.written};
  }
}

void Recorder::release(Steady::time_point taken_by) {
  if (merger_.has_due(taken_by)) describe_interfaces();
  merger_.release(taken_by, [this](std::size_t index, const HeldPacket& packet) { write(index, packet); });
}

void Recorder::write(std::size_t index, const HeldPacket& packet) {
  Lane& lane = lanes_[index];
  const CaptureTime time = merger_.backlog(index).time_of(packet);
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
  merger_.conclude();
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
