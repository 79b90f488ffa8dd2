// The part of Intake that gives a recognised flow its stream: a new one, or one that it carries on.
#include "core/error.hpp"
#include "rules/intake/intake.hpp"

namespace ancscope {
namespace {

// A sender that is silent for longer has ended: both standards ask for a packet sooner.
constexpr Duration kLongestPause = 600ms;

FlowKey sender_of(const FlowKey& flow) { return {flow.destination, {flow.source.address, 0}, flow.vlan}; }

}  // namespace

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

}  // namespace ancscope
