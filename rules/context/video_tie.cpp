#include "rules/context/video_tie.hpp"

#include <cmath>

namespace ancscope {
namespace {

bool are_near(Rate a, Rate b) { return std::abs(a.value() / b.value() - 1) < 0.002; }

// A device may have several channels, so its video is this stream's only if nothing says otherwise.
bool could_be_its_video(const Picture& picture, const Plan& own) {
  const Format& format = own.format;
  if (!own.certain || !format.rate || !picture.rate) return true;
  const Rate units = format.scan == Scan::interlaced ? format.rate->doubled() : *format.rate;
  if (!are_near(*format.rate, *picture.rate) && !are_near(units, picture.unit_rate().value_or(units)))
    return false;
  const bool stated = format.raster_origin == Origin::option || format.raster_origin == Origin::video_sdp ||
                      format.raster_origin == Origin::vpid || format.raster_origin == Origin::vpid_code ||
                      format.raster_origin == Origin::locations || format.raster_origin == Origin::hanc;
  return !stated || picture.height == 0 || std::ranges::any_of(format.candidates, [&](const VideoFormat* f) {
    return f->raster->height == picture.raster_height();
  });
}

// A guess may choose among the readings that the stream leaves open, but must not make its packets wrong.
bool only_narrows(const Picture& picture, const Plan& own) {
  if (!own.certain || !own.format.rate) return false;
  if (picture.scan == Scan::interlaced && !own.interlaced_readings.empty() &&
      picture.unit_rate() == own.format.rate)
    return true;
  return picture.rate == own.format.rate && picture.scan == own.format.scan;
}

// Plants number the flows of one channel alike, as in 239.1.20.7 and 239.1.40.7.
int likeness_to(const FlowKey& stream, const FlowKey& video) {
  const std::uint64_t difference = stream.destination.address.low ^ video.destination.address.low;
  int likeness =
      (stream.source.address == video.source.address ? 100 : 0) + (stream.vlan == video.vlan ? 50 : 0);
  for (int byte = 0; byte < 4; ++byte) likeness += (difference >> 8 * byte & 0xFF) == 0 ? 8 - byte : 0;
  return likeness;
}

}  // namespace

VideoTies::VideoTies(const CaptureSummary& capture, const Settings& settings)
    : sdp_(capture.sdp), settings_(settings) {
  for (const StreamSummary& stream : capture.streams) {
    if (stream.kind == StreamKind::anc) streams_.emplace(stream.flow.source.address, stream.flow);
  }
  for (const Flow* flow : capture.videos) {
    const bool segmented = sdp_.segmented_videos().contains(flow->key.destination);
    const auto picture = flow->state != Flow::State::stream ? flow->video->picture(segmented) : std::nullopt;
    if (!picture) continue;
    const VideoTie& video = by_destination_.emplace(flow->key.destination, VideoTie{flow, *picture})->second;
    by_source_.emplace(flow->key.source.address, &video);
  }
}

VideoTies::Candidates VideoTies::going_to(const Endpoint& destination) const {
  Candidates found;
  for (auto at = by_destination_.lower_bound(destination);
       at != by_destination_.end() && selects(destination, at->first); ++at)
    found.push_back(&at->second);
  return found;
}

VideoTies::Candidates VideoTies::by_option(const StreamSummary& stream, bool named) const {
  Candidates found;
  for (const VideoChoice& choice : settings_.videos) {
    if (named ? choice.stream && selects(*choice.stream, stream.flow.destination) : !choice.stream)
      std::ranges::copy(going_to(choice.video), std::back_inserter(found));
  }
  return found;
}

VideoTies::Candidates VideoTies::by_sender(const StreamSummary& stream, const Plan& own) const {
  Candidates found;
  const auto [begin, end] = by_source_.equal_range(stream.flow.source.address);
  for (auto at = begin; at != end; ++at) {
    if (could_be_its_video(at->second->picture, own)) found.push_back(at->second);
  }
  return found;
}

// Then the sender may have several channels, of which only one has its video in the capture.
bool VideoTies::has_likelier_stream(const Flow& video, const StreamSummary& stream) const {
  const auto [begin, end] = streams_.equal_range(stream.flow.source.address);
  return std::any_of(begin, end, [&](const auto& other) {
    return likeness_to(other.second, video.key) > likeness_to(stream.flow, video.key);
  });
}

std::optional<VideoTie> VideoTies::find(const StreamSummary& stream, const Descriptions& versions,
                                        const Plan& own) const {
  const auto names_it = [&](const VideoChoice& choice) {
    return choice.stream && selects(*choice.stream, stream.flow.destination);
  };
  TiedBy by = TiedBy::option;
  bool guessed = false;
  Candidates found = by_option(stream, true);
  if (std::ranges::none_of(settings_.videos, names_it)) {
    by = TiedBy::sdp;
    const std::vector<Endpoint> described =
        versions.empty() ? std::vector<Endpoint>{} : versions.back()->videos;
    for (const Endpoint& destination : described)
      std::ranges::copy(going_to(destination), std::back_inserter(found));
    // If the SDP names a video that is not in the capture, no other of the sender's is it.
    if (described.empty()) std::tie(by, found) = std::pair(TiedBy::sender, by_sender(stream, own));
    if (Candidates chosen = by_option(stream, false);
        !chosen.empty() && (found.empty() || (by == TiedBy::sender && found.size() > 1)))
      std::tie(by, found) = std::pair(TiedBy::option, std::move(chosen));
    // With a file for each flow, as NMOS has it, nothing says which belong together.
    guessed = found.empty() && described.empty();
    for (const Endpoint& destination : guessed ? sdp_.named_videos() : std::vector<Endpoint>()) {
      by = TiedBy::sdp;
      std::ranges::copy_if(going_to(destination), std::back_inserter(found),
                           [&](const VideoTie* video) { return could_be_its_video(video->picture, own); });
    }
  }
  if (found.empty()) return {};

  VideoTie tie = **std::ranges::max_element(
      found, {}, [&](const VideoTie* video) { return likeness_to(stream.flow, video->flow->key); });
  tie.by = by;
  tie.description = sdp_.video_at(tie.flow->key.destination);
  for (const VideoTie* video : found) tie.candidates.push_back(video->flow->key);
  guessed |= by == TiedBy::sender && has_likelier_stream(*tie.flow, stream);
  // Those from other addresses are the other legs of ST 2022-7.
  tie.ambiguous = guessed || std::ranges::any_of(found, [&](const VideoTie* other) {
                    return other->flow->key.source.address == tie.flow->key.source.address &&
                           other->flow->key.destination != tie.flow->key.destination &&
                           !sdp_.are_legs(other->flow->key.destination, tie.flow->key.destination);
                  });
  const bool agreed = std::ranges::all_of(
      found, [&](const VideoTie* other) { return have_same_format(other->picture, tie.picture); });
  // JPEG XS does not tell PsF from interlace, but ANC with one timestamp for each of its frames does.
  if (own.certain && own.format.scan != Scan::interlaced && own.format.rate == tie.picture.rate)
    tie.picture = tie.flow->video->picture(true).value_or(tie.picture);
  tie.settles = !guessed && agreed && tie.flow->video->steady() &&
                (tie.picture.height == 0 || tie.picture.raster_height() != 0) &&
                (by != TiedBy::sender || only_narrows(tie.picture, own));
  return tie;
}

}  // namespace ancscope
