// Makes a status from each window.
#pragma once

#include <set>

#include "analyzer/watch/status/latest_content.hpp"
#include "analyzer/watch/status/packet_count.hpp"
#include "analyzer/watch/status/status.hpp"
#include "analyzer/watch/watcher.hpp"

namespace ancscope {

class StatusKeeper final : public WatchListener, private Observer {
 public:
  static constexpr std::size_t kMostDestinations = 1000;

  explicit StatusKeeper(const Settings& settings);

  Observer* observer_for(const WatchWindow& window) override;
  void alarm(const AlarmEvent& event) override;
  void judged(const JudgedWindow& window, Watcher& watcher) override;

  // It never changes, so any thread may read it.
  const std::shared_ptr<const WatchStatus>& status() const { return status_; }

 private:
  struct Followed {
    StreamStatus status;
    // Its packets up to this one are counted. A slow stream may be recognised only in a later window than
    // that in which its first packets settled.
    PacketNumber counted_until = 0;
    std::optional<Duration> last_heard;
    // The window has it, or an alarm does.
    bool is_wanted = false;
    std::unique_ptr<LatestContent> content;
  };

  // Of one stream in the window that is being judged.
  struct Heard {
    // Null if there is no room for it.
    Followed* followed = nullptr;
    PacketNumber last = 0;
    // As Followed had it before this window.
    PacketNumber counted_until = 0;
    PacketCount count;
    ContentBatch batch;
  };

  void packet(const StreamPacket& packet) override;
  Followed* follow(const Endpoint& destination);
  void take_stream(const StreamResult& stream, const JudgedWindow& window, bool counts_loss);
  AlarmStatus take_alarm(const Alarm& alarm, Duration now);
  std::vector<StreamStatus> take_stock(const JudgedWindow& window);

  // Only what reading the contents needs.
  Settings settings_;
  PacketNumber settled_ = 0;
  // By StreamId.
  std::vector<Heard> heard_;
  std::map<Endpoint, Followed> followed_;
  std::set<Endpoint> left_out_;
  std::map<AlarmKind, std::uint64_t> raised_;
  std::deque<std::string> events_;
  std::optional<Duration> last_drop_;
  std::shared_ptr<const WatchStatus> status_ = std::make_shared<const WatchStatus>();
};

}  // namespace ancscope
