#include "rules/intake/intake.hpp"

#include "core/error.hpp"
#include "core/net/offload.hpp"
#include "platform/prefetch.hpp"

namespace ancscope {
namespace {

// For the copies of packets whose flows are being weighed. Half is kept for those that look like ours.
constexpr std::size_t kMostHeldBytes = std::size_t{16} << 20;
// A flow that was turned down is looked at again once in so many packets.
constexpr std::uint64_t kSecondLookInterval = 16;

// A sender that is silent for longer has ended: both standards ask for a packet sooner.
constexpr Duration kLongestPause = 600ms;
// A host empties a card's receive queues one by one, so a packet may be filed after later ones of other
// flows. This is several times the usual interval between a queue's interrupts. One flow keeps to one queue.
constexpr Duration kLargestQueueSkew = 1ms;

FlowKey sender_of(const FlowKey& flow) { return {flow.destination, {flow.source.address, 0}, flow.vlan}; }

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

bool says_rtp(const Datagram& datagram) {
  return datagram.payload.size() >= kRtpHeaderSize && has_rtp_version(datagram.payload);
}

}  // namespace

Intake::Intake(const Settings& settings, Observer* observer, bool keep_journal, Listener listener)
    : settings_(settings),
      capture_(settings, observer),
      shared_{observer, &capture_.findings, &payloads_, &capture_.sdp},
      keep_journal_(keep_journal),
      listener_(std::move(listener)),
      stamps_(settings.time_source),
      // Those who listen must hear of each packet before the next.
      payloads_(keep_journal ? &capture_.journal : nullptr,
                settings.payload_thread && observer == nullptr && !listener_) {}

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

void Intake::hear_ptp(const CapturedFrame& frame, const Datagram& datagram) {
  const auto message = parse_ptp(datagram.payload);
  if (!capture_.ptp_watch.add(datagram.payload, message, point_of(frame), datagram.flow.vlan))
    notes_.limit(Limit::ptp_health);
  if (message && !leaders_.add(*message, point_of(frame), datagram.flow.vlan))
    notes_.limit(Limit::ptp_domains);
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

void Intake::feed(const CapturedFrame& frame, const Datagram& datagram) {
  datagram_ = datagram;
  if (settings_.time_source == TimeSource::capture) return take(frame, Carries::udp);
  Datagram outer;
  parse_frame(frame.link, frame.bytes, outer);
  datagram_.wrapping = {{}, outer.wrapping.arista, outer.wrapping.erspan};
  take_restamped(frame, Carries::udp);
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

void Intake::spot_video(Flow& flow, const Datagram& datagram) {
  const auto coding = VideoReader::coding_of(parse_rtp(datagram.payload, datagram.sent_size()));
  if (!coding) return;
  if (flow.video) {
    // Compressed data may fit a row header by chance.
    if (*coding == VideoReader::Coding::jpeg_xs) *flow.video = VideoReader(flow.video->id(), *coding);
    return;
  }
  // The flows are fewer than the ids.
  flow.video = std::make_unique<VideoReader>(static_cast<std::uint16_t>(capture_.videos.size()), *coding);
  capture_.videos.push_back(&flow);
}

void Intake::read_video(VideoReader& video, const CapturedFrame& frame, const Datagram& datagram) {
  if (shared_.observer != nullptr) shared_.observer->video_packet(frame.number);
  if (!video.look_at(datagram) || !keep_journal_) return;
  if (!capture_.pictures) capture_.pictures = std::make_unique<Journal>();
  Record record{frame.number, frame.time, video.timestamp()};
  record.stream = video.id();
  if (video.in_second_field()) record.field = FieldBits::second;
  record.point = point_of(frame).last().point;
  capture_.pictures->append(record, {});
}

// Null if there is no room for it.
Flow* Intake::admit(const FlowKey& key, bool looks_like_ours) {
  const std::size_t flows = capture_.flows.all().size();
  if (flows >= kMostListedFlows && !looks_like_ours && capture_.sdp.in_force(key, 1).all().empty()) {
    if (capture_.unlisted++ == 0) notes_.limit(Limit::listed_flows);
    return nullptr;
  }
  if (flows >= kMostFlows) {
    throw CaptureError(fmt::format(
        "over {} flows look like ST 2110-40 or -41, which is the limit; filter the capture", kMostFlows));
  }
  return &capture_.flows.add(key);
}

void Intake::look_at(Flow& flow, const CapturedFrame& frame, const Datagram& datagram) {
  using enum Flow::State;
  const RtpPacket rtp = parse_rtp(datagram.payload, datagram.sent_size());
  const Likeness likeness = likeness_of(datagram, rtp);
  flow.guess.add(datagram, rtp);
  if (likeness && settings_.time_source == TimeSource::capture && flow.packets <= Probe::kPackets &&
      capture_.unused_stamps == TimeSource::capture)
    capture_.unused_stamps = stamp_in(frame, datagram);
  if (flow.state != weighing && flow.state != succeeding) {
    // Any RTP gets a first try, since a stream may begin with its worst packets.
    const bool first_try = flow.state == unknown;
    if (!likeness && !stated_kind(flow) && !(first_try && says_rtp(datagram))) {
      if (flow.packets >= Probe::kPackets) flow.state = turned_down;
      return;
    }
    flow.probe = std::make_unique<Probe>(first_try);
    flow.state = weighing;
  }
  weigh(flow, frame, datagram, rtp, likeness);
}

void Intake::weigh(Flow& flow, const CapturedFrame& frame, const Datagram& datagram, const RtpPacket& rtp,
                   Likeness likeness) {
  if (likeness) {
    Destination& destination = destinations_[{destination_of(flow.key), 0}];
    if (destination.newcomer != nullptr && destination.newcomer != &flow) decide_on_newcomer(destination);
    destination.newcomer = &flow;
  }
  const auto stated = stated_kind(flow);
  const bool settled = flow.assumed || (likeness && likeness.kind == stated);
  const std::size_t room = likeness || stated ? kMostHeldBytes : kMostHeldBytes / 2;
  const bool keep = settled || likeness.strength == Likeness::Strength::certain || held_bytes_ < room ||
                    flow.state == Flow::State::succeeding;
  held_bytes_ -= flow.probe->held_bytes();
  flow.probe->add(frame, datagram, rtp, likeness, keep);
  flow.unkept += keep ? 0U : 1U;
  held_bytes_ += flow.probe->held_bytes();
  if (flow.state == Flow::State::succeeding) return await_succession(flow, true);
  if ((settled || flow.probe->decided()) && !(datagram.wrong_ip_checksum && flow.packets == 1)) decide(flow);
}

// By the user, or else by an SDP.
std::optional<StreamKind> Intake::stated_kind(const Flow& flow) const {
  if (flow.assumed) return flow.assumed;
  const Descriptions versions = capture_.sdp.in_force(flow.key, 1).all();
  return versions.empty() ? std::nullopt : versions.back()->kind;
}

// The packets decide what a flow is. The SDP decides only where they do not.
void Intake::decide(Flow& flow) {
  const auto kind = flow.probe->kind() && !flow.assumed ? flow.probe->kind() : stated_kind(flow);
  const auto& held = flow.probe->held();
  // The addresses of a lone packet whose header is damaged may be anything.
  const bool stray = held.size() == 1 && held.front().datagram.wrong_ip_checksum;
  if (kind && !held.empty() && !stray) return find_stream(flow, *kind);
  held_bytes_ -= flow.probe->held_bytes();
  flow.probe.reset();
  flow.unkept = 0;
  flow.state = kind ? Flow::State::unknown : Flow::State::turned_down;
}

// Another flow sends to the destination. The newcomer's packets came first, and only in that order do they
// show a short switch.
[[gnu::noinline]] void Intake::decide_on_newcomer(Destination& destination) {
  Flow& flow = *std::exchange(destination.newcomer, nullptr);
  if (flow.state == Flow::State::weighing && flow.probe->kind() && flow.probe->unanimous()) decide(flow);
}

// A stream outlives its source port.
void Intake::find_stream(Flow& flow, StreamKind kind) {
  Probe::Held& first = flow.probe->held().front();
  first.datagram.payload = first.payload;
  flow.reader = nullptr;
  const auto [begin, end] = by_sender_.equal_range(sender_of(flow.key));
  for (auto at = begin; at != end; ++at) {
    StreamReader& reader = *at->second;
    const StreamSummary& stream = reader.summary();
    if (stream.kind != kind) continue;
    if (reader.lead_of(first.datagram) == 1) return attach(flow, reader);
    const bool longer_silent =
        flow.reader == nullptr || stream.life.last.frame < flow.reader->summary().life.last.frame;
    if (stream.life.last.frame < first.frame.number && longer_silent) flow.reader = &reader;
  }
  if (flow.reader == nullptr) return attach(flow, start_stream(flow.key, kind));
  flow.state = Flow::State::succeeding;
  successors_.emplace(flow.stream = flow.reader->summary().id, &flow);
  await_succession(flow, true);
}

void Intake::await_succession(Flow& flow, bool may_wait) {
  const StreamSummary& stream = flow.reader->summary();

  const bool silent = flow.probe->held().back().frame.time - stream.life.last.time > kLongestPause;
  if (silent || !may_wait || held_bytes_ >= kMostHeldBytes) {
    std::erase_if(successors_, [&](const auto& entry) { return entry.second == &flow; });
    attach(flow, *flow.reader);
  }
}

// The stream goes on, so the flows that waited to carry it on run beside it.
void Intake::dismiss_successors(const StreamSummary& stream) {
  while (auto entry = successors_.extract(stream.id))
    attach(*entry.mapped(), start_stream(entry.mapped()->key, stream.kind));
}

void Intake::attach(Flow& flow, StreamReader& reader) {
  const std::unique_ptr<Probe> probe = std::move(flow.probe);
  held_bytes_ -= probe->held_bytes();
  flow.reader = &reader;
  flow.stream = reader.summary().id;
  flow.state = Flow::State::stream;
  flow.packets -= probe->held().size();
  if (flow.unkept > 0) notes_.limit(Limit::first_packets);
  flow.rtp_packets = std::min(flow.rtp_packets, flow.packets);
  for (Probe::Held& held : probe->held()) {
    held.frame.bytes = {};
    held.datagram.wrapping = {};
    held.datagram.payload = held.payload;
    deliver(reader, held.frame, held.datagram);
  }
}

StreamReader& Intake::start_stream(const FlowKey& key, StreamKind kind, std::size_t observation) {
  if (capture_.streams.size() >= kMostStreams) {
    throw CaptureError(fmt::format("it has over {} streams, which is the limit; split the capture by address",
                                   kMostStreams));
  }
  const auto id = static_cast<StreamId>(capture_.streams.size());
  PayloadCheck& check = payloads_.open(kind, capture_.payloads, settings_, shared_.observer);
  PayloadSummary& payload = capture_.payloads.back();
  StreamSummary& summary =
      capture_.streams.emplace_back(StreamSummary{id, kind, key, Findings(shared_.observer), payload});
  summary.observation = observation;
  if (settings_.plots_stream(id)) payload.timeline.text.keep_spans();
  StreamReader& reader =
      readers_.emplace_back(summary, check, shared_, destinations_[{destination_of(key), observation}]);
  if (observation == 0) by_sender_.emplace(sender_of(key), &reader);
  return reader;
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

void Intake::assume(const FlowKey& key, StreamKind kind) {
  Flow* flow = capture_.flows.find(key);
  if (flow == nullptr) flow = admit(key, true);
  flow->assumed = kind;
  if (flow->state == Flow::State::weighing) decide(*flow);
  if (flow->state == Flow::State::turned_down) flow->state = Flow::State::unknown;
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

std::optional<StreamKind> Intake::kind_of(const FlowKey& key) {
  const Flow* flow = capture_.flows.find(key);
  if (flow == nullptr) flow = capture_.flows.find_on_any_vlan(key, [](const Flow&) { return true; });
  if (flow == nullptr) return {};
  if (flow->state == Flow::State::stream || flow->state == Flow::State::succeeding)
    return flow->reader->summary().kind;
  return flow->state == Flow::State::weighing ? flow->probe->unanimous() : std::nullopt;
}

}  // namespace ancscope
