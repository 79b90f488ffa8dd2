// The part of Intake that learns where and when a frame was captured, and hears PTP.
#include "rules/intake/intake.hpp"

namespace ancscope {
namespace {

// A host empties a card's receive queues one by one, so a packet may be filed after later ones of other
// flows. This is several times the usual interval between a queue's interrupts. One flow keeps to one queue.
constexpr Duration kLargestQueueSkew = 1ms;

}  // namespace

[[gnu::noinline]] CapturePoint& Intake::find_point(const CapturedFrame& frame) {
  if (last_flow_ != nullptr && last_flow_->follower != nullptr) {
    CapturePoint& expected = capture_.points[last_flow_->follower->last_seen.point];
    if (expected.saw(frame)) return *(point_ = &expected);
  }
  const std::uint64_t key = std::uint64_t{frame.recorder} << 32 | frame.interface;
  auto found = points_.find(key);
  if (found == points_.end()) {
    insist_on_interface_limit(points_.size() + 1);
    const auto whole = capture_.wholes.find({frame.recorder, frame.interface});
    const bool known = whole != capture_.wholes.end() && whole->second.time_source == settings_.time_source;
    CapturePoint& point = capture_.points.emplace_back(static_cast<PointId>(points_.size()), frame,
                                                       known ? &whole->second : nullptr);
    found = points_.emplace(key, &point).first;
  }
  found->second->begin_if_unused(frame);
  return *(point_ = found->second);
}

// `carries` says what `datagram_` holds.
[[gnu::noinline]] void Intake::note_step_back(const CapturedFrame& frame, Carries carries, PointId point) {
  // Blocks without a timestamp read as 0. Before the first stream, nothing depends on the order.
  if (frame.time != CaptureTime{} && !capture_.streams.empty()) {
    const Flow* flow =
        carries == Carries::udp && !frame.damaged ? capture_.flows.find(datagram_.flow) : nullptr;
    const bool within_flow =
        flow != nullptr && flow->last_seen.point == point && frame.time < flow->last_seen.time;
    if (!within_flow && latest_time_ - frame.time <= kLargestQueueSkew) return;
    capture_.findings.add(Rule::capture_time, {frame.number}, "Capture time goes back by {}.",
                          lazy(latest_time_ - frame.time));
  }
  latest_time_ = frame.time;
}

void Intake::take_restamped(const CapturedFrame& frame, Carries carries) {
  const auto time = stamps_.read(frame, carries, datagram_);
  if (!time) {
    const Likeness likeness = carries == Carries::udp
                                  ? likeness_of(parse_rtp(datagram_.payload, datagram_.sent_size()))
                                  : Likeness{};
    if (!frame.damaged) return notes_.unstamped(frame, likeness.strength == Likeness::Strength::certain);
  }
  if (frame.damaged || carries == Carries::damaged_frame) {
    // Its timestamp may be damaged too.
    ++capture_.frames;
    return notes_.damaged(frame);
  }
  CapturedFrame restamped = frame;
  restamped.time = time.value_or(frame.time);
  restamped.resolution = stamps_.resolution();
  restamped.stamper = Stamper::unknown;
  take(restamped, carries);
}

void Intake::hear_ptp(const CapturedFrame& frame, const Datagram& datagram) {
  const auto message = parse_ptp(datagram.payload);
  if (!capture_.ptp_watch.add(datagram.payload, message, point_of(frame), datagram.flow.vlan))
    notes_.limit(Limit::ptp_health);
  if (message && !leaders_.add(*message, point_of(frame), datagram.flow.vlan))
    notes_.limit(Limit::ptp_domains);
}

void Intake::overhear(const CapturedFrame& frame) {
  const Carries carries = parse_frame(frame.link, frame.bytes, datagram_);
  const auto time =
      settings_.time_source == TimeSource::capture ? frame.time : stamps_.read(frame, carries, datagram_);
  if (!time || (carries != Carries::udp && carries != Carries::layer2_ptp)) return;
  if (carries == Carries::udp && datagram_.flow.destination.port == kSapPort) {
    if (!capture_.sdp.announce(datagram_.payload, frame.number, *time)) notes_.limit(Limit::announcements);
  } else if (const auto message = parse_ptp(datagram_.payload)) {
    const Stamp stamp{frame.number, *time, point_of(frame).last().point};
    // The point has not begun by this, so the next frame must look for it.
    point_ = nullptr;
    if (!leaders_.overhear(*message, stamp, datagram_.flow.vlan)) notes_.limit(Limit::ptp_domains);
  }
}

}  // namespace ancscope
