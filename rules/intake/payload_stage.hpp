// Takes each packet from its stream's reader, has its payload checked, and writes its record in the journal.
// This can run on a thread of its own: it takes the packets in order, and writes only to the journal and to
// each stream's PayloadSummary.
#pragma once

#include <deque>
#include <exception>
#include <thread>

#include "platform/blocking_queue.hpp"
#include "rules/intake/payload_check.hpp"

namespace ancscope {

class PayloadStage {
 public:
  // `journal` may be null.
  PayloadStage(Journal* journal, bool own_thread);
  PayloadStage(const PayloadStage&) = delete;
  PayloadStage& operator=(const PayloadStage&) = delete;
  ~PayloadStage() { stop(); }

  // Adds the summary of a new stream to `summaries`, and returns what that stream's handovers must name.
  PayloadCheck& open(StreamKind kind, std::deque<PayloadSummary>& summaries, const Settings& settings,
                     Observer* observer);
  // With no thread, the record is complete on return, and items() are those that the journal was given.
  void take(Handover& packet) {
    if (thread_.joinable()) return queue(packet);
    if (checks_.size() > kManyStreams) prefetch_successors(packet);
    check(packet);
  }
  Items items() const { return items_; }
  // Waits for the thread to end, and throws what it threw.
  void finish();

 private:
  // Each Handover is followed by its payload.
  using Batch = std::vector<std::uint8_t>;

  // Of a stream's last packet: enough for PayloadCheck::prefetch_for(), and whose packet came after it.
  struct StreamTurn {
    PayloadCheck* check = nullptr;
    std::uint32_t successor = 0;
    std::uint8_t session = 0;
  };

  static constexpr std::size_t kBatches = 6;

  void check(Handover& packet);
  void prefetch_successors(const Handover& packet);
  void queue(const Handover& packet);
  void send();
  void check_batch(Bytes batch);
  void run();
  void stop();

  std::deque<PayloadCheck> checks_;
  // By stream. They are kept only with no thread.
  std::vector<StreamTurn> turns_;
  std::uint32_t last_stream_ = 0;
  Batch filling_;
  std::size_t filled_ = 0;
  std::thread thread_;
  BlockingQueue<Batch> full_;
  BlockingQueue<Batch> spare_{kBatches / 2};
  std::exception_ptr error_;
  alignas(kCacheLine) Journal* journal_;
  std::vector<Item> items_;
  // Of all streams.
  std::size_t events_ = 0;
  bool many_streams_ = false;
};

}  // namespace ancscope
