// A queue from one thread to one other, in which neither ever waits for the other. With a lock, a thread of
// real-time priority could be left waiting for an ordinary one that is not running.
#pragma once

#include <atomic>
#include <vector>

namespace ancscope {

template <class T>
class LocklessQueue {
 public:
  explicit LocklessQueue(std::size_t capacity) : slots_(capacity) {}

  // For the thread that puts. What was taken is destroyed by that thread too, when its slot is used again.
  bool full() const { return put_ - taken_ == slots_.size(); }
  // Does nothing if it is full.
  void put(T thing) {
    if (full()) return;
    slots_[put_ % slots_.size()] = std::move(thing);
    ++put_;
  }

  // For the thread that takes. Null if it is empty.
  T* front() { return put_ == taken_ ? nullptr : &slots_[taken_ % slots_.size()]; }
  void pop() { ++taken_; }

 private:
  std::vector<T> slots_;
  std::atomic<std::size_t> put_ = 0;
  std::atomic<std::size_t> taken_ = 0;
};

}  // namespace ancscope
