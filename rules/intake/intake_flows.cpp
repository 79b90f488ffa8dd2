// The part of Intake that decides what a flow is: a stream, video, or something else.
#include "core/error.hpp"
#include "rules/intake/intake.hpp"

namespace ancscope {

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

void Intake::assume(const FlowKey& key, StreamKind kind) {
  Flow* flow = capture_.flows.find(key);
  if (flow == nullptr) flow = admit(key, true);
  flow->assumed = kind;
  if (flow->state == Flow::State::weighing) decide(*flow);
  if (flow->state == Flow::State::turned_down) flow->state = Flow::State::unknown;
}

std::optional<StreamKind> Intake::kind_of(const FlowKey& key) {
  const Flow* flow = capture_.flows.find(key);
  if (flow == nullptr) flow = capture_.flows.find_on_any_vlan(key, [](const Flow&) { return true; });
  if (flow == nullptr) return {};
  if (flow->state == Flow::State::stream || flow->state == Flow::State::succeeding)
    return flow->reader->summary().kind;
  return flow->state == Flow::State::weighing ? flow->probe->unanimous() : std::nullopt;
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

}  // namespace ancscope
