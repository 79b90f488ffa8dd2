#include "rules/sdp/known_sdp.hpp"

#include <cmath>

namespace ancscope {
namespace {

// Senders that share a destination each have their own run of announcements.
std::pair<Endpoint, IpAddress> history_key(const Description& description) {
  return {description.destination.value_or(Endpoint{}),
          description.sources.empty() ? IpAddress{} : description.sources.front()};
}

}  // namespace

KnownSdp::KnownSdp(const std::vector<SdpInput>& inputs) {
  for (const SdpInput& input : inputs) add(input.document, input.from_folder ? Rank::folder : Rank::named, 0);
}

void KnownSdp::adopt(SdpInput&& input) {
  const std::string text = input.document.text;
  const auto [at, is_new] = adopted_.try_emplace(text, std::move(input.document));
  if (is_new) add(at->second, input.from_folder ? Rank::folder : Rank::named, 0);
}

void KnownSdp::add(const SdpDocument& document, Rank rank, PacketNumber frame) {
  if (!document.error.empty() && rank != Rank::announced) unread_.push_back(&document);
  const Entry& entry = entries_.emplace_back(Entry{read_descriptions(document), rank, frame});
  for (const Description& description : entry.descriptions) {
    if (description.destination) encodings_.emplace(*description.destination, description.encoding);
    if (description.destination && description.is_video()) {
      auto& known = videos_.try_emplace(*description.destination, rank, &description).first->second;
      if (rank <= known.first) known = {rank, &description};
      if (rank == Rank::named) named_videos_.push_back(*description.destination);
      if (description.parameters.find("segmented") != nullptr)
        segmented_videos_.insert(*description.destination);
      if (const SdpLine* group = duplication_group(description))
        video_groups_.emplace(*description.destination, group);
    }
    if (rank == Rank::announced) continue;
    by_destination_.emplace(description.destination.value_or(Endpoint{{}, description.port}),
                            std::pair(rank, &description));
  }
}

const Description* KnownSdp::video_at(const Endpoint& destination) const {
  const auto found = videos_.find(destination);
  return found != videos_.end() ? found->second.second : nullptr;
}

bool KnownSdp::announce(Bytes sap, PacketNumber frame, CaptureTime time) {
  const auto text = sdp_in_sap(sap);
  if (!text) return true;
  if (const auto known = announced_texts_.find(*text); known != announced_texts_.end())
    return note_announced(*known->second, time);
  // Announcements of other essences only name flows, so they may take only half of the room.
  const bool ours = text->find("291") != std::string::npos || text->find("2110-4") != std::string::npos;
  const std::size_t share = ours ? 1 : 2;
  if (announced_.size() >= kMostAnnouncements / share || announced_bytes_ >= kMostAnnouncedBytes / share)
    return !ours;
  announced_bytes_ += text->size();
  add(announced_.emplace_back(parse_sdp(fmt::format("SAP frame {}", frame), as_bytes(*text))),
      Rank::announced, frame);
  announced_texts_.emplace(*text, &entries_.back());
  return note_announced(entries_.back(), time);
}

bool KnownSdp::note_announced(const Entry& entry, CaptureTime time) {
  for (const Description& description : entry.descriptions) {
    if (!description.kind || !description.destination) continue;
    auto& history = history_[history_key(description)];
    if (!history.empty() && history.back().description->document == description.document) continue;
    if (changes_ >= kMostChanges) return false;
    history.push_back({time, &description});
    ++changes_;
  }
  return true;
}

// Those for the flow's own source if there are any, and otherwise all for its destination.
std::vector<SdpInForce::Change> KnownSdp::find_announced(const FlowKey& flow, std::size_t most) const {
  std::vector<SdpInForce::Change> own;
  std::vector<SdpInForce::Change> others;
  std::size_t senders = 0;
  for (auto at = history_.lower_bound({flow.destination, {}});
       at != history_.end() && at->first.first == flow.destination; ++at, ++senders) {
    for (const auto& change : std::span(at->second).last(std::min(most, at->second.size()))) {
      const auto& sources = change.description->sources;
      (sources.empty() || std::ranges::count(sources, flow.source.address) > 0 ? own : others)
          .push_back(change);
    }
  }
  if (own.empty()) own = std::move(others);
  if (senders > 1)
    std::stable_sort(own.begin(), own.end(), [](const auto& a, const auto& b) { return a.time < b.time; });
  return own;
}

SdpInForce KnownSdp::in_force(const FlowKey& flow, std::size_t most) const {
  const Descriptions files = find_in_files(flow);
  if (!files.empty() && files.front()->destination) return SdpInForce(files);
  auto changes = find_announced(flow, most);
  return changes.empty() ? SdpInForce(files) : SdpInForce(std::move(changes));
}

int KnownSdp::declared_rate(const FlowKey& flow) const {
  // No video is faster, and the number must fit an int.
  constexpr double kFastest = 1000;
  const SdpInForce sdp = in_force(flow, 1);
  if (sdp.all().empty()) return 0;
  const Description& latest = *sdp.all().back();
  const auto rate = latest.frame_rate || !latest.picture ? latest.frame_rate : latest.picture->rate;
  return rate && rate->value() <= kFastest ? static_cast<int>(std::lround(rate->value())) : 0;
}

void KnownSdp::report_conflicts(const FlowKey& flow, std::set<const Description*>& reported,
                                Findings& findings) const {
  const Descriptions found = find_in_files(flow);
  if (found.size() < 2 || in_force(flow, 1).is_announced()) return;
  const Description& governing = *SdpInForce(found).all().back();
  for (const Description* other : found) {
    const std::string difference = difference_between(governing, *other);
    if (other->document == governing.document || difference.empty() || !reported.insert(other).second)
      continue;
    const bool stale = version_of(*other) < version_of(governing);
    findings.add(Rule::sdp_conflict,
                 {.message = fmt::format(
                      "{} describes the same stream, and differs in {}. {}", governing.place(), difference,
                      stale ? "Its o= version is higher, so it governs."
                            : "Their o= versions are equal, so a packet need fit only one."),
                  .file = other->document->name,
                  .line = other->media_line().number,
                  .stream = flow.destination});
  }
}

Descriptions KnownSdp::find(const FlowKey& flow) const {
  const SdpInForce sdp = in_force(flow);
  return sdp.is_announced() ? sdp.all() : find_in_files(flow);
}

Descriptions KnownSdp::find_in_files(const FlowKey& flow) const {
  Descriptions found;
  std::tuple<bool, Rank, bool> best{};
  for (const Endpoint& key : {flow.destination, Endpoint{{}, flow.destination.port}}) {
    const auto [begin, end] = by_destination_.equal_range(key);
    for (auto at = begin; at != end; ++at) {
      const auto [rank, description] = at->second;
      if (!description->kind || (!description->destination && rank != Rank::named)) continue;
      const auto& sources = description->sources;
      const std::tuple demerits{!description->destination, rank,
                                !sources.empty() && std::ranges::count(sources, flow.source.address) == 0};
      if (found.empty() || demerits < best) found.clear();
      if (found.empty()) best = demerits;
      if (demerits == best) found.push_back(description);
    }
  }
  return found;
}

bool KnownSdp::are_legs(const Endpoint& a, const Endpoint& b) const {
  return video_groups_.contains(a) && video_groups_.contains(b) && video_groups_.at(a) == video_groups_.at(b);
}

std::string KnownSdp::encoding_at(const Endpoint& destination) const {
  const auto found = encodings_.find(destination);
  return found != encodings_.end() ? std::string(found->second) : "";
}

FaultsBySection KnownSdp::check(const DescribedStreams& used, Findings& findings,
                                std::vector<SdpSummary>& summaries) const {
  for (const SdpDocument* document : unread_)
    findings.add(Rule::sdp_unread,
                 {.message = fmt::format("{} is not used: {}.", document->name, document->error),
                  .file = document->name,
                  .line = 1});
  FaultsBySection faults;
  for (const Entry& entry : entries_) {
    Descriptions judged;
    for (const Description& d : entry.descriptions) {
      // A section with no a=rtpmap cannot be told from ours, and is at fault in any case.
      const bool unmapped =
          d.rtpmap == nullptr && std::ranges::any_of(d.payload_types, is_dynamic_payload_type);
      if (used.contains(&d) || (entry.rank == Rank::named && (d.kind || unmapped))) judged.push_back(&d);
    }
    if (!judged.empty()) check_sdp(entry.descriptions, judged, entry.frame, used, findings, faults);
    for (const Description* d : judged) {
      if (!d->kind) continue;
      summaries.push_back({d->place(), *d->kind, d->destination,
                           d->kind == StreamKind::anc && d->parameters.find("SSN") == nullptr,
                           d->leg != nullptr});
    }
  }
  return faults;
}

void KnownSdp::report_missing(const DescribedStreams& used, Findings& errors, Findings& notes) const {
  std::set<Endpoint> present;
  for (const auto& [d, stream] : used) present.insert(d->destination.value_or(Endpoint{}));
  for (const Entry& entry : entries_) {
    for (const Description& d : entry.descriptions) {
      if (entry.rank == Rank::announced || !d.kind || used.contains(&d)) continue;
      const SdpLine* group = duplication_group(d);
      // Capturing one network of two is common, and no fault of the sender.
      const bool other_leg =
          group != nullptr && std::ranges::any_of(entry.descriptions, [&](const Description& leg) {
            return used.contains(&leg) && duplication_group(leg) == group &&
                   (!leg.turned_off || d.turned_off);
          });
      // Nobody waits for a leg that NMOS has turned off while another is on.
      if (d.turned_off && std::ranges::any_of(d.session->legs, &TransportLeg::enabled)) continue;
      if (entry.rank == Rank::folder && d.destination && present.contains(*d.destination)) continue;
      Example example;
      example.stream = d.destination;
      example.file = d.document->name;
      example.line = d.media_line().number;
      example.message = fmt::format("No {} stream to {} is in the capture{}.", kind_name(*d.kind),
                                    d.destination ? to_text(*d.destination) : fmt::format("port {}", d.port),
                                    other_leg ? ", though its other leg is" : "");
      (entry.rank == Rank::named && !other_leg ? errors : notes)
          .add(Rule::match_stream_missing, std::move(example));
    }
  }
}

}  // namespace ancscope
