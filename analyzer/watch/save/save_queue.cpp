#include "analyzer/watch/save/save_queue.hpp"

#include "platform/signals.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kMostQueuedClips = 16;
constexpr std::uint64_t kMostQueuedBytes = std::uint64_t{256} << 20;

}  // namespace

SaveQueue::SaveQueue(const ClipSaver& saver) : saver_(saver), thread_(start_thread([this] { work(); })) {}

SaveQueue::~SaveQueue() {
  {
    const std::scoped_lock lock(mutex_);
    stops_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

bool SaveQueue::is_full() const {
  const std::scoped_lock lock(mutex_);
  std::uint64_t size = 0;
  for (const Job& job : jobs_) size += job.clip.size;
  return jobs_.size() >= kMostQueuedClips || size >= kMostQueuedBytes;
}

void SaveQueue::wait_until_idle() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return jobs_.empty(); });
}

void SaveQueue::put(Clip clip) {
  const std::scoped_lock lock(mutex_);
  jobs_.push_back({std::move(clip)});
  changed_.notify_all();
}

void SaveQueue::retry() {
  const std::scoped_lock lock(mutex_);
  if (!unwritten_ || !jobs_.empty()) return;
  jobs_.push_back({std::move(*unwritten_), true});
  unwritten_.reset();
  changed_.notify_all();
}

std::vector<SaveOutcome> SaveQueue::take_outcomes() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(outcomes_, {});
}

void SaveQueue::work() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [&] { return stops_ || !jobs_.empty(); });
    if (jobs_.empty()) return;
    Job& job = jobs_.front();
    lock.unlock();
    SaveOutcome outcome = saver_.save(job.clip);
    if (outcome.kind != SaveOutcome::Kind::saved && !job.is_retry)
      warn(fmt::format("Could not save {} in {}. {}", alarms_text(job.clip), saver_.folder(), outcome.why));
    lock.lock();
    const bool failed = outcome.kind == SaveOutcome::Kind::failed;
    // One that fails again though a later one was saved is given up.
    if (!(failed && job.is_retry && works_)) {
      if (failed && !unwritten_) unwritten_ = std::move(job.clip);
      works_ = !failed;
      outcomes_.push_back(std::move(outcome));
    }
    jobs_.pop_front();
    changed_.notify_all();
  }
}

}  // namespace ancscope
