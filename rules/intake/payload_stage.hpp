// Takes each packet from its stream's reader, has its payload checked, and writes its record in the journal.
// This can run on a thread of its own: it takes the packets in order, and the readers use nothing that it
// changes.
#pragma once

#include <exception>
#include <thread>

#include "platform/chute.hpp"
#include "rules/intake/payload_check.hpp"

namespace ancscope {

class PayloadStage {
 public:
  // `journal` may be null.
  PayloadStage(Journal* journal, bool own_thread);
  PayloadStage(const PayloadStage&) = delete;
  PayloadStage& operator=(const PayloadStage&) = delete;
  ~PayloadStage() { stop(); }

  // With no thread, the record is complete on return, and items() are those that the journal was given.
  void take(Handover& packet) { thread_.joinable() ? queue(packet) : check(packet); }
  Items items() const { return items_; }
  // Waits for the thread to end, and throws what it threw.
  void finish();

 private:
  // Each Handover is followed by its payload.
  using Batch = std::vector<std::uint8_t>;

  static constexpr std::size_t kBatches = 6;

  void check(Handover& packet);
  void queue(const Handover& packet);
  void send();
  void run();
  void stop();

  Batch filling_;
  std::size_t filled_ = 0;
  std::thread thread_;
  Chute<Batch> full_;
  Chute<Batch> spare_{kBatches / 2};
  std::exception_ptr error_;
  alignas(kCacheLine) Journal* journal_;
  std::vector<Item> items_;
};

}  // namespace ancscope
