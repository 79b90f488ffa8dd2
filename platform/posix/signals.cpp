#include "platform/signals.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstddef>
#include <cstdlib>
#include <tuple>

namespace ancscope {
namespace {

constexpr int kFatalSignals[] = {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGXCPU};

volatile std::sig_atomic_t interrupt_stops_reading = 0;
volatile std::sig_atomic_t termination_stops_reading = 0;
volatile std::sig_atomic_t erases_below_cursor = 0;
// Other threads read it.
std::atomic<int> interrupted = 0;
// It changes only while signals are held, and under a TemporariesLock.
Temporary* temporaries = nullptr;
std::atomic_flag temporaries_in_use;

// A signal's handler may not take a mutex. It can wait for this, which no thread has while it can get
// signals.
class TemporariesLock {
 public:
  TemporariesLock() {
    while (temporaries_in_use.test_and_set()) std::this_thread::yield();
  }
  TemporariesLock(const TemporariesLock&) = delete;
  TemporariesLock& operator=(const TemporariesLock&) = delete;
  ~TemporariesLock() { temporaries_in_use.clear(); }
};

class HeldSignals {
 public:
  HeldSignals() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before_);
  }
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

// One that was ignored at the start, as under nohup, stays so unless `always`.
void handle(int number, void (*handler)(int), bool always) {
  struct sigaction action {};
  sigaction(number, nullptr, &action);
  if (action.sa_handler == SIG_IGN && !always) return;
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigfillset(&action.sa_mask);
  sigaction(number, &action, nullptr);
}

// With system calls alone, since it runs in a signal handler. The kernel gives only whole entries.
void empty_folder(const char* path) {
  const int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  alignas(dirent64) std::array<char, 4096> entries{};
  for (ssize_t size = 0; (size = getdents64(folder, entries.data(), entries.size())) > 0;) {
    for (const char* at = entries.data(); at < entries.data() + size;
         at += reinterpret_cast<const dirent64*>(at)->d_reclen)
      unlinkat(folder, at + offsetof(dirent64, d_name), 0);
  }
  close(folder);
}

// A terminal that is stopped must not keep the program from ending.
void erase_below_cursor() {
  constexpr std::string_view kErase = "\r \x1B[J\r";
  pollfd terminal{STDOUT_FILENO, POLLOUT, 0};
  if (poll(&terminal, 1, 0) > 0) std::ignore = write(STDOUT_FILENO, kErase.data(), kErase.size());
}

void end_by_signal(int number) {
  if (number == SIGINT && interrupt_stops_reading != 0 && interrupted == 0) {
    interrupted = 1;
    return;
  }
  // `timeout` sends its signal twice, and the end is a moment away.
  if ((number == SIGTERM || number == SIGHUP) && termination_stops_reading != 0 && interrupted < 3) {
    ++interrupted;
    return;
  }
  Temporary::remove_all();
  if (erases_below_cursor != 0) erase_below_cursor();
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

void stop_reading_on_interrupt() {
  interrupt_stops_reading = 1;
  handle(SIGINT, end_by_signal, true);
}

void stop_reading_on_termination() {
  stop_reading_on_interrupt();
  termination_stops_reading = 1;
  for (const int number : {SIGTERM, SIGHUP}) handle(number, end_by_signal, false);
}

void end_on_interrupt() {
  interrupt_stops_reading = 0;
  termination_stops_reading = 0;
  interrupted = 0;
}

bool reading_was_interrupted() { return interrupted != 0; }

void erase_below_cursor_on_signal() {
  erases_below_cursor = 1;
  for (const int number : kFatalSignals) handle(number, end_by_signal, false);
}

bool has_room_for_thread() {
  rlimit space{};
  return std::thread::hardware_concurrency() > 1 && getrlimit(RLIMIT_AS, &space) == 0 &&
         space.rlim_cur >= rlim_t{1} << 30;
}

std::thread start_thread(std::function<void()> work) {
  const HeldSignals held;
  return std::thread(std::move(work));
}

Temporary::Temporary(const std::string& folder, Kind kind)
    : path_(folder + "/.ancscope-XXXXXX"), kind_(kind) {
  const HeldSignals held;
  for (const int number : kFatalSignals) handle(number, end_by_signal, false);
  const int descriptor = kind == Kind::file ? mkstemp(path_.data()) : -1;
  if (kind == Kind::file ? descriptor < 0 : mkdtemp(path_.data()) == nullptr) path_.clear();
  if (descriptor >= 0) close(descriptor);
  const TemporariesLock lock;
  next_ = temporaries;
  temporaries = this;
}

Temporary::~Temporary() {
  const HeldSignals held;
  remove();
  const TemporariesLock lock;
  Temporary** link = &temporaries;
  while (*link != this) link = &(*link)->next_;
  *link = next_;
}

void Temporary::remove_all() {
  const TemporariesLock lock;
  for (const Temporary* each = temporaries; each != nullptr; each = each->next_) each->remove();
}

void Temporary::remove() const {
  if (path_.empty()) return;
  if (kind_ == Kind::file) {
    unlink(path_.c_str());
    return;
  }
  // Reading a folder while it changes may pass over entries.
  for (int tries = 0; tries < 8 && rmdir(path_.c_str()) != 0 && errno != ENOENT; ++tries)
    empty_folder(path_.c_str());
}

}  // namespace ancscope
