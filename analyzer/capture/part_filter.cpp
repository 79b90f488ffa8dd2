#include "analyzer/capture/part_filter.hpp"

#include "core/net/rtp.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

// Past this much, an announcement is passed on at once, and the engine's own limits apply.
constexpr std::size_t kMostWaitingBytes = std::size_t{8} << 20;
// A clock that goes back by up to this was stepped, as from TAI to UTC. Further back, files were joined out
// of order.
constexpr Duration kLongestStepBack = 60s;
// The network reorders packets by no more than this, in time and in number.
constexpr Duration kLongestOvertaking = 100ms;
constexpr int kMostOvertaken = 64;

}  // namespace

PartFilter::PartFilter(RecordingSink& sink, const Settings& settings, const std::optional<CaptureSpan>& whole)
    : sink_(sink), settings_(settings), stamps_(settings.time_source) {
  if (!whole) return;
  placed_ = true;
  span_ = *whole;
  interval_ = settings.part.place(span_, settings.time_zone);
}

void PartFilter::place(CaptureTime time) {
  if (!std::exchange(placed_, true)) {
    span_ = {time, time};
    interval_ = settings_.part.place(span_, settings_.time_zone);
  }
  span_.last = std::max(span_.last, time);
  where_ = time < interval_.from ? Where::before : time < interval_.to ? Where::inside : Where::after;
}

// A step of the clock must not cut a hole in the part, which would look like loss.
CaptureTime PartFilter::steadied(CaptureTime time, std::uint32_t interface) {
  CaptureTime& latest = latest_[interface];
  if (time > latest || latest - time > kLongestStepBack) latest = time;
  return latest;
}

// Nor must an edge that falls between two packets which have changed places. The one that was overtaken goes
// to the side of the edge where the other is.
bool PartFilter::keeps_order(CaptureTime time, bool inside) {
  const bool at_start = time - kLongestOvertaking < interval_.from;
  const CaptureTime edge = at_start ? interval_.from : interval_.to;
  const Bytes rtp = datagram_.payload;
  if (time + kLongestOvertaking < edge || time - kLongestOvertaking >= edge || rtp.size() < kRtpHeaderSize ||
      rtp[0] >> 6 != 2)
    return inside;
  const std::uint16_t sequence = be16(rtp, 2);
  std::map<FlowKey, std::uint16_t>& highest = at_edges_[at_start ? 0 : 1];
  const auto found = highest.find(datagram_.flow);
  const int behind = found != highest.end() ? static_cast<std::int16_t>(found->second - sequence) : 0;
  const bool overtaken = behind > 0 && behind <= kMostOvertaken;
  if (time >= edge) return overtaken ? !at_start : inside;
  if (!overtaken && (found != highest.end() || highest.size() < kMostFlows))
    highest[datagram_.flow] = sequence;
  return inside;
}

void PartFilter::take(const CapturedFrame& frame, const FileFormat& file) {
  const Carries carries = parse_frame(frame.link, frame.bytes, datagram_);
  const auto time = settings_.time_source == TimeSource::capture ? frame.time
                    : frame.damaged                              ? std::nullopt
                                                                 : stamps_.read(frame, carries, datagram_);
  // A packet with no time of its own goes with the one before it.
  if (time && (*time != CaptureTime{} || !placed_)) place(steadied(*time, frame.interface));
  // Where none has had a time, the engine must hear of them to say so.
  if (!placed_) return sink_.take(frame, file);
  if (where_ == Where::inside && !std::exchange(begun_, true)) release_announcements();
  const Signalling signalling = frame.damaged ? Signalling::none : signalling_in(carries, datagram_);
  if (signalling == Signalling::sap) take_announcement(frame);
  const bool inside = where_ == Where::inside;
  if (time && carries == Carries::udp ? keeps_order(latest_[frame.interface], inside) : inside)
    return sink_.take(frame, file);
  if (signalling == Signalling::ptp) sink_.take_from_outside(frame, signalling);
}

void PartFilter::take_announcement(const CapturedFrame& frame) {
  const auto sdp = datagram_.whole() ? sdp_in_sap(datagram_.payload) : std::nullopt;
  if (!sdp || sdp->empty()) return;
  const std::string session = session_named_in(*sdp);
  const bool is_new = announced_.size() < kMostFlows && announced_.insert(session).second;
  if (where_ == Where::inside) return;
  if (begun_ || waiting_bytes_ > kMostWaitingBytes) {
    if (is_new || !begun_) sink_.take_from_outside(frame, Signalling::sap);
    return;
  }
  Announcement& last = waiting_[session];
  waiting_bytes_ = waiting_bytes_ - last.bytes.size() + frame.bytes.size();
  last = {frame, {frame.bytes.begin(), frame.bytes.end()}};
}

void PartFilter::release_announcements() {
  std::map<PacketNumber, Announcement*> in_order;
  for (auto& [session, last] : waiting_) in_order[last.frame.number] = &last;
  for (const auto& [number, last] : in_order) {
    last->frame.bytes = last->bytes;
    sink_.take_from_outside(last->frame, Signalling::sap);
  }
  waiting_.clear();
}

// A cut is noted as its file ends. Other faults may lie anywhere in their file.
void PartFilter::note(const RecordingFault& fault) {
  if (fault.kind != RecordingFault::Kind::cut || where_ == Where::inside || !placed_) sink_.note(fault);
}

void PartFilter::finish(const std::string& file) const {
  if (placed_ && !begun_) throw InputError(file, settings_.part.why_empty(span_, settings_.time_zone));
}

}  // namespace ancscope
