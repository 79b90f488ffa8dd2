#include "analyzer/watch/announcements.hpp"

#include "analyzer/capture/companions.hpp"
#include "core/sdp/document.hpp"

namespace ancscope {
namespace {

// RFC 2974 4: a session times out after an hour at least.
constexpr Duration kSessionTimeout = 1h;
// No window and no saved capture reaches further back, so only one from before that is needed.
constexpr Duration kFurthestLookBack = 60s;
constexpr std::size_t kMostAnnouncedBytes = std::size_t{32} << 20;

}  // namespace

void Announcements::add(const CapturedFrame& frame, const Datagram& datagram, Duration at) {
  const auto sdp = datagram.whole() ? sdp_in_sap(datagram.payload) : std::nullopt;
  if (!sdp || sdp->empty() || bytes_ + frame.bytes.size() > kMostAnnouncedBytes) return;
  sessions_[session_named_in(*sdp)].push_back({frame, {frame.bytes.begin(), frame.bytes.end()}, at});
  bytes_ += frame.bytes.size();
}

void Announcements::expire(Duration at) {
  bytes_ = 0;
  std::erase_if(sessions_, [&](const auto& entry) { return at - entry.second.back().at > kSessionTimeout; });
  for (auto& [session, heard] : sessions_) {
    const auto recent = std::ranges::lower_bound(heard, at - kFurthestLookBack, {}, &Heard::at);
    if (recent != heard.begin()) heard.erase(heard.begin(), recent - 1);
    for (const Heard& each : heard) bytes_ += each.bytes.size();
  }
}

std::vector<CapturedFrame> Announcements::before(Duration at) const {
  std::vector<CapturedFrame> frames;
  for (const auto& [session, heard] : sessions_) {
    const auto later = std::ranges::lower_bound(heard, at, {}, &Heard::at);
    if (later != heard.begin()) frames.emplace_back(std::prev(later)->frame).bytes = std::prev(later)->bytes;
  }
  std::ranges::sort(frames, {}, &CapturedFrame::number);
  return frames;
}

}  // namespace ancscope
