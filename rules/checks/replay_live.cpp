#include "rules/checks/replay_live.hpp"

#include <bit>

namespace ancscope {

void LiveReplay::add(const Record& record, Items items) {
  const StreamSummary& stream = capture_.streams[record.stream];
  if (streams_.size() <= stream.id) streams_.resize(stream.id + std::size_t{1});
  Followed& followed = streams_[stream.id];
  if (!followed.replay)
    followed.replay = std::make_unique<StreamReplay>(stream, settings_, observer_, StreamReplay::Mode::live);
  const std::size_t segments = stream.payload.formats[record.session]->segment_count();
  const std::uint64_t packets = stream.packets.received;
  const bool due = packets < 16 || std::has_single_bit(packets) || packets % 4096 == 0;
  if (due || record.starts_session || segments != followed.segments ||
      capture_.sdp.announcements() != followed.announcements) {
    // Finding the clocks takes time in proportion to the streams, so it is done less often as they grow.
    if (capture_.frames >= next_clock_frame_) {
      clocks_ = std::make_shared<const Clocks>(capture_, settings_);
      next_clock_frame_ = capture_.frames + capture_.streams.size();
    }
    followed.clocks = clocks_;
    followed.replay->prepare(capture_.sdp.in_force(stream.flow, KnownSdp::kRecent), *clocks_);
    followed.segments = segments;
    followed.announcements = capture_.sdp.announcements();
  }
  if (capture_.witnesses.has_several_senders()) followed.replay->suspect_every_silence();
  followed.replay->add(record, items, {});
}

}  // namespace ancscope
