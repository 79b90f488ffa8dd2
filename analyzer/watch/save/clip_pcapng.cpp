#include "analyzer/watch/save/clip_pcapng.hpp"

#include <fmt/format.h>

#include <map>

#include "analyzer/capture/pcapng_blocks.hpp"
#include "analyzer/capture/stored_sdp.hpp"
#include "analyzer/watch/window.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kClipPiece = std::size_t{256} << 10;

// What describes only streams that were left out is stored as that of a folder, so that they are not missed.
std::vector<SdpInput> sdp_for_cut(const Clip& clip, const ClipCut& cut) {
  std::vector<SdpInput> inputs = clip.sdp;
  if (!cut.destinations) return inputs;
  std::set<std::string> alarmed;
  for (const AlarmEvent& event : clip.alarms) {
    for (const FlowKey& flow : event.alarm.flows) alarmed.insert(to_text(flow.destination.address));
  }
  for (SdpInput& input : inputs) {
    std::string text = input.document.text;
    std::ranges::replace(text, '/', ' ');
    input.from_folder |= std::ranges::none_of(
        words(text), [&](std::string_view word) { return alarmed.contains(std::string(trim(word))); });
  }
  return inputs;
}

std::vector<std::string> comments_on_clip(const Clip& clip, const ClipCut& cut, const std::string& mark) {
  std::vector<std::string> comments = {mark};
  for (const AlarmEvent& event : clip.alarms) {
    const Alarm& alarm = event.alarm;
    comments.push_back(
        printable(fmt::format("Alarm #{}, {}: {}{}{}", alarm.id, alarm.problem.cause, alarm.problem.headline,
                              alarm.where.empty() ? "" : " Where: " + alarm.where + ".",
                              alarm.began < cut.from ? " It began before this capture does." : "")));
  }
  if (cut.destinations) comments.emplace_back("Some streams were left out, to keep within --save-limit.");
  if (cut.from > clip.from) comments.emplace_back("The start was left out, to keep within --save-limit.");
  const std::vector<SdpInput> inputs = sdp_for_cut(clip, cut);
  std::vector<const SdpInput*> stored;
  stored.reserve(inputs.size());
  for (const SdpInput& input : inputs) stored.push_back(&input);
  if (const std::size_t left_out = store_sdp(stored, comments).size(); left_out > 0)
    comments.push_back(fmt::format("There was no room for {}.", counted(left_out, "SDP file")));
  return comments;
}

class ClipBlocks {
 public:
  ClipBlocks(const std::vector<std::string>& comments, const std::vector<std::string>& names)
      : blocks_(comments), names_(names) {}

  void add(const CapturedFrame& frame, std::uint64_t dropped, std::span<const std::string> comments = {}) {
    blocks_.add({interface_of(frame), std::max(frame.time, CaptureTime{}), frame.bytes, frame.sent_size,
                 dropped, frame.damaged, comments, frame.host_silence, frame.testimony});
  }

  void pass_on(const std::function<void(std::string_view)>& sink, std::size_t least) {
    if (blocks_.bytes().size() < least) return;
    sink(blocks_.bytes());
    blocks_.clear();
  }

 private:
  using Key = std::tuple<std::uint32_t, std::uint32_t, std::uint16_t, Duration, Stamper>;

  std::uint32_t interface_of(const CapturedFrame& frame) {
    const auto [at, is_new] = interfaces_.try_emplace(
        Key{frame.recorder, frame.interface, frame.linktype, frame.resolution, frame.stamper});
    if (!is_new) return at->second;
    const std::string name =
        frame.interface < names_.size() ? names_[frame.interface] : fmt::format("input{}", frame.interface);
    return at->second = blocks_.add_interface(name, frame.linktype, frame.resolution, frame.stamper);
  }

  PcapngBlocks blocks_;
  const std::vector<std::string>& names_;
  std::map<Key, std::uint32_t> interfaces_;
};

// They take the time of the start, or the capture would seem to begin with minutes of silence.
void add_earlier_announcements(const Clip& clip, const ClipCut& cut, ClipBlocks& blocks) {
  const auto first = clip.packets.from(cut.from);
  const CaptureTime start =
      first != clip.packets.packets().end() ? first->frame.time : clip.packets.capture_time(cut.from);
  for (const KeptPacket& packet : clip.announcements.packets()) {
    const std::string comment = fmt::format("This announcement came {} earlier than its time here says.",
                                            rough_text(abs(start - packet.frame.time)));
    CapturedFrame frame = packet.frame;
    frame.time = start;
    blocks.add(frame, 0, {&comment, 1});
  }
}

}  // namespace

void write_clip(const Clip& clip, const ClipCut& cut, const std::string& mark,
                const std::vector<std::string>& interfaces,
                const std::function<void(std::string_view)>& sink) {
  ClipBlocks blocks(comments_on_clip(clip, cut, mark), interfaces);
  add_earlier_announcements(clip, cut, blocks);
  std::optional<Duration> last;
  std::uint64_t dropped = 0;
  for (auto packet = clip.packets.from(cut.from); packet != clip.packets.packets().end(); ++packet) {
    dropped += packet->dropped;
    if (!cut.keeps(*packet)) continue;
    blocks.add(packet->frame, std::exchange(dropped, 0));
    blocks.pass_on(sink, kClipPiece);
    last = packet->at;
  }
  if (!last || clip.until - *last > kSettling) {
    const std::string comment =
        "This frame was not on the network. ancscope watch added it to show that it was still listening at "
        "this time, and that nothing had come since the frame before.";
    blocks.add(clip.packets.end_marker(clip.until), dropped, {&comment, 1});
  }
  blocks.pass_on(sink, 0);
}

}  // namespace ancscope
