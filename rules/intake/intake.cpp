// The way of every frame, from feed() to the reader of its stream.
#include "rules/intake/intake.hpp"

#include "core/error.hpp"
#include "core/net/offload.hpp"
#include "platform/prefetch.hpp"

namespace ancscope {
namespace {

// A flow that was turned down is looked at again once in so many packets.
constexpr std::uint64_t kSecondLookInterval = 16;

// A mirror or the host may show a sender's packets with and without their tag, or now under one tag and now
// under another. Where the same packets come under two tags, each VLAN has its own stream.
bool is_of_sender(const Flow& flow, const Datagram& datagram) {
  const auto lead = flow.state == Flow::State::stream ? flow.reader->lead_of(datagram)
                    : flow.probe                      ? flow.probe->lead_of(datagram)
                                                      : std::nullopt;
  if (!lead || std::abs(*lead) > kLargestBurst) return false;
  if (flow.key.vlan == 0 || datagram.flow.vlan == 0) return true;
  return *lead > 0 && (flow.state != Flow::State::stream || flow.reader->summary().packets.copies == 0);
}

// As Destination::places_apart has it.
std::uint64_t place_of(const CapturePoint& point, const Datagram& datagram) {
  return std::uint64_t{point.last().point} << 32 | datagram.path;
}

}  // namespace

Intake::Intake(const Settings& settings, Observer* observer, bool keep_journal, Listener listener)
    : settings_(settings),
      capture_(settings, observer),
      shared_{observer, &capture_.findings, &payloads_, &capture_.sdp,
              settings.plots ? &capture_.specimens : nullptr},
      keep_journal_(keep_journal),
      listener_(std::move(listener)),
      stamps_(settings.time_source),
      // Those who listen must hear of each packet before the next.
      payloads_(keep_journal ? &capture_.journal : nullptr,
                settings.payload_thread && observer == nullptr && !listener_) {}

inline void Intake::note_time(const CapturedFrame& frame, Carries carries) {
  ++capture_.frames;
  CapturePoint& point = point_of(frame);
  if (frame.time < latest_time_ && point.last().frame + 1 == frame.number) {
    note_step_back(frame, carries, point.last().point);
  } else {
    latest_time_ = frame.time;
  }
  point.add(frame);
  capture_.first_time = std::min(capture_.first_time, frame.time);
  capture_.last_time = std::max(capture_.last_time, frame.time);
}

// Senders are regular, so streams mostly take their turns in the same order as the last time. Each step
// follows only pointers that the step below it fetched one packet earlier.
[[gnu::noinline]] void Intake::prefetch_followers(Flow& flow) {
  if (last_flow_ != nullptr) last_flow_->follower = &flow;
  last_flow_ = &flow;
  const Flow* next = flow.follower;
  if (next == nullptr) return;
  next->reader->prefetch_samples();
  capture_.points[next->last_seen.point].prefetch_silences();
  if ((next = next->follower) == nullptr) return;
  next->reader->prefetch_summary();
  if ((next = next->follower) == nullptr) return;
  prefetch(*next->reader);
  prefetch(capture_.points[next->last_seen.point]);
  if ((next = next->follower) != nullptr) prefetch(*next);
}

// For an RTP packet.
inline void Intake::hear_witness(Flow& flow, const CapturedFrame& frame, const Datagram& datagram) {
  // A datagram that offload joined to another has no time of its own.
  if (!keep_journal_ || datagram.piece == Datagram::Piece::later) return;
  const WitnessKind kind =
      flow.state == Flow::State::turned_down ? WitnessKind::essence
      : flow.state == Flow::State::stream && flow.reader->summary().kind == StreamKind::anc
          ? WitnessKind::anc
          : WitnessKind::maybe_stream;
  capture_.witnesses.hear(flow.witness, point_of(frame), flow.key.source.address, datagram.payload, kind);
  if (frame.testimony != Testimony{}) capture_.stored_testimonies.append({frame.number, frame.testimony});
}

inline void Intake::route(const CapturedFrame& frame, const Datagram& datagram) {
  Flow* flow = capture_.flows.find(datagram.flow);
  if (flow == nullptr)
    flow = capture_.flows.find_on_any_vlan(datagram.flow,
                                           [&](const Flow& other) { return is_of_sender(other, datagram); });
  if ((flow == nullptr || flow->state != Flow::State::turned_down) &&
      datagram.piece == Datagram::Piece::whole) {
    if (const std::size_t size = joined_size(datagram); size != 0) return route_joined(frame, datagram, size);
  }
  if (flow == nullptr || flow->state != Flow::State::stream) return route_other(flow, frame, datagram);
  flow->last_seen = point_of(frame).last();
  if (says_rtp(datagram) && !is_rtcp(datagram.payload, datagram.sent_size()))
    hear_witness(*flow, frame, datagram);
  if (by_sender_.size() >= kManyStreams) prefetch_followers(*flow);
  if (flow->reader->destination().newcomer != nullptr) decide_on_newcomer(flow->reader->destination());
  if (!successors_.empty()) dismiss_successors(flow->reader->summary());
  deliver(*flow->reader, frame, datagram);
}

void Intake::route_joined(const CapturedFrame& frame, const Datagram& datagram, std::size_t size) {
  const std::size_t pieces = (datagram.sent_size() + size - 1) / size;
  for (std::size_t piece = 0; piece < pieces; ++piece) {
    if (piece * size + kRtpHeaderSize > datagram.payload.size() && !datagram.whole())
      return notes_.dropped("With offload, the snap length", pieces - piece, frame.recorder);
    route(frame, piece_of(datagram, piece * size, size));
  }
}

void Intake::feed(const CapturedFrame& frame) {
  const Carries carries = parse_frame(frame.link, frame.bytes, datagram_);
  if (settings_.time_source != TimeSource::capture) return take_restamped(frame, carries);
  take(frame, carries);
}

void Intake::feed(const CapturedFrame& frame, const Datagram& datagram) {
  datagram_ = datagram;
  if (settings_.time_source == TimeSource::capture) return take(frame, Carries::udp);
  Datagram outer;
  parse_frame(frame.link, frame.bytes, outer);
  datagram_.wrapping = {{}, outer.wrapping.arista, outer.wrapping.erspan};
  take_restamped(frame, Carries::udp);
}

void Intake::take(const CapturedFrame& frame, Carries carries) {
  note_time(frame, carries);
  switch (frame.damaged ? Carries::damaged_frame : carries) {
    case Carries::udp: return route(frame, datagram_);
    case Carries::layer2_ptp: ++capture_.layer2_ptp; return hear_ptp(frame, datagram_);
    case Carries::later_fragment: ++capture_.later_fragments; return;
    case Carries::closed_tunnel: ++capture_.closed_tunnels[datagram_.wrapping.closed_tunnel]; return;
    case Carries::damaged_frame: return notes_.damaged(frame);
    case Carries::other:
      ++(frame.link == LinkType::unknown ? capture_.unknown_link : capture_.not_udp);
      return;
  }
}

// Until a flow is a stream, it is counted, and looked at as often as its state asks.
void Intake::route_other(Flow* flow, const CapturedFrame& frame, const Datagram& datagram) {
  const std::uint16_t port = datagram.flow.destination.port;
  if (is_ptp_port(port)) hear_ptp(frame, datagram);
  if (port == kSapPort && datagram.whole() &&
      !capture_.sdp.announce(datagram.payload, frame.number, frame.time))
    notes_.limit(Limit::announcements);

  const bool rtcp = is_rtcp(datagram.payload, datagram.sent_size());
  if (flow == nullptr)
    flow = admit(datagram.flow, !rtcp && likeness_of(parse_rtp(datagram.payload, datagram.sent_size())));
  if (flow == nullptr) return;
  const std::uint64_t before = flow->packets++;
  if (before == 0) flow->first_frame = frame.number;
  flow->last_frame = frame.number;
  flow->last_seen = point_of(frame).last();
  if (rtcp) {
    if (flow->rtcp_packets++ == 0) capture_.rtcp_destinations.insert(datagram.flow.destination);
    return;
  }
  if (says_rtp(datagram)) {
    ++flow->rtp_packets;
    hear_witness(*flow, frame, datagram);
  }
  const bool due = flow->state != Flow::State::turned_down || before % kSecondLookInterval == 0;
  if ((!flow->video || flow->video->is_unproven()) &&
      (due || VideoReader::may_start_jpeg_xs(datagram.payload)))
    spot_video(*flow, datagram);
  if (flow->video && flow->video->wants(datagram.payload)) read_video(*flow->video, frame, datagram);
  if (due) look_at(*flow, frame, datagram);
}

// Gives the packet to its place's own observation of the stream. False if that place has none.
[[gnu::noinline]] bool Intake::deliver_apart(StreamReader& reader, const CapturedFrame& frame,
                                             const Datagram& datagram) {
  const StreamSummary& first = reader.summary();
  const std::vector<std::uint64_t>& places = reader.destination().places_apart;
  const auto place = std::ranges::find(places, place_of(point_of(frame), datagram));
  // No stream may be left without a packet.
  if (place == places.end() || first.packets.received == 0) return false;
  const auto observation = static_cast<std::size_t>(place - places.begin()) + 1;
  StreamReader*& own = observations_[{first.id, observation}];
  if (own == nullptr) {
    if (is_rtcp(datagram.payload, datagram.sent_size())) return false;
    own = &start_stream(first.flow, first.kind, observation);
  }
  if (own->feed(frame, point_of(frame), datagram, handover_) == StreamReader::Outcome::handed_over &&
      listener_)
    listener_(handover_.record, payloads_.items());
  return true;
}

[[gnu::flatten]] void Intake::deliver(StreamReader& reader, const CapturedFrame& frame,
                                      const Datagram& datagram) {
  std::vector<std::uint64_t>& places_apart = reader.destination().places_apart;
  if (!places_apart.empty() && deliver_apart(reader, frame, datagram)) return;
  const StreamReader::Outcome outcome = reader.feed(frame, point_of(frame), datagram, handover_);
  if (outcome == StreamReader::Outcome::apart) {
    places_apart.push_back(place_of(point_of(frame), datagram));
    deliver_apart(reader, frame, datagram);
  }
  if (outcome != StreamReader::Outcome::handed_over) return;
  if (keep_journal_) capture_.legs.add(handover_.record, reader.summary().packets.received);
  if (listener_) listener_(handover_.record, payloads_.items());
}

void Intake::end_of_capture() {
  if (capture_.unstamped > 0 && capture_.unstamped == capture_.frames) {
    throw CaptureError(fmt::format("no frame has a timestamp of the source '{}'; {}",
                                   to_text(settings_.time_source),
                                   settings_.time_source == TimeSource::erspan
                                       ? "that needs type III, with a timestamp that gives the time of day"
                                       : "a trailer needs the whole frame captured"));
  }
  for (Flow& flow : capture_.flows.all()) {
    if (flow.state == Flow::State::weighing) decide(flow);
    if (flow.state == Flow::State::succeeding) await_succession(flow, false);
  }
  payloads_.finish();
  capture_.witnesses.finish();
  for (const PayloadSummary& payload : capture_.payloads) {
    if (payload.contents.unlisted) notes_.limit(Limit::types);
  }
}

}  // namespace ancscope
