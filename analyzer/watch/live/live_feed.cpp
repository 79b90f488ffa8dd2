#include "analyzer/watch/live/live_feed.hpp"

namespace ancscope {
namespace {

CaptureTime system_time_now() { return CaptureTime{std::chrono::system_clock::now().time_since_epoch()}; }

}  // namespace

LiveFeed::LiveFeed(const std::vector<CapturePort>& ports, PacketMerger& merger, Watcher& watcher)
    : ports_(ports), merger_(merger), watcher_(watcher), origin_(system_time_now()) {
  watcher_.set_clock(origin_);
}

void LiveFeed::pass_on(Duration wait) {
  // In this order, a hold-up between the two readings makes packets seem earlier, so no time is skipped.
  const Duration now = elapsed();
  origin_ = system_time_now() - now;
  merger_.release(start_ + now - wait,
                  [this](std::size_t port, const HeldPacket& packet) { add(port, packet); });
  if (dropped_ > 0) {
    KeptPacket marker{watcher_.history().end_marker(watcher_.now()), watcher_.now(),
                      std::exchange(dropped_, 0)};
    marker.frame.number = ++packets_;
    watcher_.add(marker);
  }
  Duration sure = merger_.caught_up() - start_ - wait - kHandover;
  for (std::size_t i = 0; i < ports_.size(); ++i) {
    if (!merger_.backlog(i).empty()) sure = std::min(sure, arrival_of(merger_.backlog(i).front()));
  }
  watcher_.advance(sure);
}

// A packet may have waited in the kernel for seconds, which only its stamp shows. If the system's clock was
// stepped meanwhile, it is still no later than it was taken, and the watcher lets no time go back.
Duration LiveFeed::arrival_of(const HeldPacket& packet) const {
  return std::min<Duration>(packet.times.software - origin_, packet.taken - start_);
}

void LiveFeed::add(std::size_t port, const HeldPacket& packet) {
  const Backlog& backlog = merger_.backlog(port);
  const std::uint16_t linktype = ports_[port].linktype();
  watcher_.add({{.number = ++packets_,
                 .time = backlog.time_of(packet),
                 .interface = static_cast<std::uint32_t>(port),
                 .link = link_type_of(linktype),
                 .bytes = packet.bytes,
                 .stamper = backlog.stamper(),
                 .linktype = linktype,
                 .sent_size = static_cast<std::uint32_t>(packet.sent_size)},
                arrival_of(packet),
                std::exchange(dropped_, 0)});
}

}  // namespace ancscope
