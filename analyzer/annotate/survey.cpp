#include "analyzer/annotate/survey.hpp"

#include <set>

#include "analyzer/annotate/comments.hpp"
#include "analyzer/capture/stored_sdp.hpp"
#include "analyzer/commands.hpp"
#include "core/sdp/media_description.hpp"

namespace ancscope {

void Survey::take(const CapturedFrame& frame, const FileFormat& file) {
  Feeder::take(frame, file);
  digest_ = with_frame(digest_, frame);
  last_frame_ = frame.number;
  const InterfaceKey key = InterfaceKey::of(frame);
  if (std::exchange(last_, key) == key || interfaces_.contains(key)) return;
  insist_on_interface_limit(interfaces_.size() + 1);
  const std::string name = printable(file.interface_name());
  interfaces_[key] = name.empty() ? "unnamed" : name;
}

void Survey::note(const RecordingFault& fault) {
  Feeder::note(fault);
  if (fault.kind != RecordingFault::Kind::hides_streams) faults_.push_back(fault);
}

void Survey::comment(const std::string& text, const std::string& file) {
  constexpr std::size_t kMostBytes = std::size_t{1} << 20;
  Feeder::comment(text, file);
  if (auto sdp = sdp_in_comment(text, file)) {
    stored_sdp_.try_emplace(text, std::move(*sdp));
  } else if (!is_own_comment(text) && comment_bytes_ < kMostBytes &&
             std::ranges::count(comments_, text) == 0) {
    comment_bytes_ += comments_.emplace_back(text).size() + 64;
  }
}

Excerpt Survey::excerpt(const Result& result) const {
  std::map<std::pair<std::uint32_t, std::uint32_t>, PointFacts> known;
  for (const PointFacts& point : result.points) known[{point.recorder, point.interface}] = point;
  Excerpt excerpt{{}, faults_};
  for (const auto& [key, name] : interfaces_) {
    excerpt.points.push_back(
        known.try_emplace({key.recorder, key.interface}, PointFacts{key.recorder, key.interface})
            .first->second);
  }
  if (result.may_hide_streams) excerpt.faults.push_back({RecordingFault::Kind::hides_streams});
  return excerpt;
}

std::vector<std::string> Survey::comments(const Result& result, const Settings& settings) const {
  std::set<Endpoint> present;
  for (const StreamResult& stream : result.streams) present.insert(stream.flow.destination);
  std::vector<const SdpInput*> used;
  // The rest of a folder is no business of whoever gets the file.
  const auto weigh = [&](const SdpInput& input) {
    const auto is_present = [&](const Description& d) {
      return d.destination && present.contains(*d.destination);
    };
    if (!input.from_folder || std::ranges::any_of(read_descriptions(input.document), is_present))
      used.push_back(&input);
  };
  std::ranges::for_each(settings.sdp, weigh);
  for (const auto& [text, input] : stored_sdp_) {
    if (result.has_stored_sdp) weigh(input);
  }
  std::vector<std::string> comments = comments_;
  for (const std::string& name : store_sdp(used, comments))
    warn(name + ": there is no room for it in the capture, so send it along");
  return comments;
}

}  // namespace ancscope
