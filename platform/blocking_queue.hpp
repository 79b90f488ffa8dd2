// What threads need to work side by side: a queue from one to another, and room apart in memory.
#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>

namespace ancscope {

template <class T>
class BlockingQueue {
 public:
  // Waking a thread costs a system call, so one that waits is left until `worth_waking` things are there.
  explicit BlockingQueue(std::size_t worth_waking = 1) : worth_waking_(worth_waking) {}

  void put(T thing) {
    std::unique_lock lock(mutex_);
    things_.push_back(std::move(thing));
    const bool wakes = things_.size() >= worth_waking_;
    lock.unlock();
    if (wakes) changed_.notify_one();
  }

  // Waits for the next. Nothing once it is closed and empty.
  std::optional<T> take() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return !things_.empty() || closed_; });
    if (things_.empty()) return {};
    std::optional<T> thing = std::move(things_.front());
    things_.pop_front();
    return thing;
  }

  // What it holds can still be taken.
  void close() {
    const std::lock_guard lock(mutex_);
    closed_ = true;
    changed_.notify_one();
  }

 private:
  std::size_t worth_waking_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<T> things_;
  bool closed_ = false;
};

}  // namespace ancscope
