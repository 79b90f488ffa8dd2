// Saves clips on a thread of its own, so that a slow disk cannot hold up the capture.
#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "analyzer/watch/save/clip_saver.hpp"

namespace ancscope {

class SaveQueue {
 public:
  // The saver must outlive it.
  explicit SaveQueue(const ClipSaver& saver);
  SaveQueue(const SaveQueue&) = delete;
  SaveQueue& operator=(const SaveQueue&) = delete;
  // Saves those that wait.
  ~SaveQueue();

  bool is_full() const;
  void wait_until_idle();
  void put(Clip clip);
  // The first clip that could not be written is kept, and this tries it again if nothing else waits.
  void retry();
  // Those since the last call, in order.
  std::vector<SaveOutcome> take_outcomes();

 private:
  struct Job {
    Clip clip;
    bool is_retry = false;
  };

  void work();

  const ClipSaver& saver_;
  // It guards all that follows but the thread.
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  // The first is being saved.
  std::deque<Job> jobs_;
  std::optional<Clip> unwritten_;
  // No clip has failed since the last that was saved.
  bool works_ = true;
  std::vector<SaveOutcome> outcomes_;
  bool stops_ = false;
  std::thread thread_;
};

}  // namespace ancscope
