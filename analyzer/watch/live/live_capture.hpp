// Keeps the interfaces open and their groups joined, and tells the watcher whenever one of them is blind.
#pragma once

#include "analyzer/record/capture_setup.hpp"
#include "analyzer/watch/live/link_news.hpp"
#include "analyzer/watch/live/live_feed.hpp"

namespace ancscope {

class LiveCapture {
 public:
  // Throws InputError.
  LiveCapture(const Arguments& arguments, std::vector<Wanted> flows, Watcher& watcher);
  LiveCapture(const LiveCapture&) = delete;
  LiveCapture& operator=(const LiveCapture&) = delete;

  const std::vector<CapturePort>& ports() const { return ports_; }
  Duration elapsed() const { return feed_.elapsed(); }

  // Captures until so much has elapsed, and passes on what is due.
  void run(Duration until);
  // Joins and leaves. The streams that stay lose nothing.
  void change_to(std::vector<Wanted> flows);
  // Passes on the rest.
  void finish();

 private:
  struct PortState {
    unsigned kernel_index = 0;
    std::optional<Memberships> memberships;
    // As the user last heard, and as the watcher did.
    Stamper stamper = Stamper::unknown;
    std::uint64_t dropped = 0;
    // While it is closed.
    Duration next_try{};
  };

  void adopt(std::size_t index);
  void lose(std::size_t index, const std::string& evidence);
  void try_to_reopen(std::size_t index);
  void follow_link(std::size_t index, const std::set<unsigned>& lost);
  void follow_stamper(std::size_t index);
  void follow_drops(std::size_t index);
  void begin_blindness(std::size_t index, OwnTrouble trouble);
  void end_past_blindness();

  Watcher& watcher_;
  Stamper wanted_stamper_;
  std::vector<Wanted> flows_;
  LinkNews news_;
  std::vector<CapturePort> ports_;
  std::unique_ptr<PacketSelector> selector_;
  PacketMerger merger_;
  LiveFeed feed_;
  std::vector<PortState> states_;
  // By cause and port. The watcher's time lags, so a trouble stands until that has come to its end.
  std::map<std::pair<std::string_view, std::size_t>, Duration> blindness_ends_;
  Duration last_round_{};
  // The last time that the process did not run for long: when that ended, and its length.
  Duration resumed_{};
  Duration held_for_{};
};

}  // namespace ancscope
