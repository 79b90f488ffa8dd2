#include "platform/signals.hpp"

#include <atomic>
#include <cerrno>
#include <mutex>

#include "platform/paths.hpp"
#include "platform/windows/win32.hpp"

namespace ancscope {
namespace {

std::atomic<bool> interrupt_stops_reading = false;
std::atomic<bool> interrupted = false;
// Windows calls the handler on a thread of its own.
std::mutex temporaries_mutex;
Temporary* temporaries = nullptr;

BOOL WINAPI on_console_event(DWORD event) {
  if (event == CTRL_C_EVENT && interrupt_stops_reading && !interrupted.exchange(true)) return TRUE;
  Temporary::remove_all();
  return FALSE;
}

void listen_to_console() {
  [[maybe_unused]] static const BOOL listening = SetConsoleCtrlHandler(on_console_event, TRUE);
}

bool make(const std::string& path, Temporary::Kind kind) {
  if (kind == Temporary::Kind::folder) return CreateDirectoryW(wide(path).c_str(), nullptr) != 0;
  HANDLE file = CreateFileW(wide(path).c_str(), GENERIC_WRITE, 0, nullptr, CREATE_NEW, 0, nullptr);
  return file != INVALID_HANDLE_VALUE && CloseHandle(file) != 0;
}

}  // namespace

void stop_reading_on_interrupt() {
  interrupt_stops_reading = true;
  listen_to_console();
}

void end_on_interrupt() {
  interrupt_stops_reading = false;
  interrupted = false;
}

bool reading_was_interrupted() { return interrupted; }

void erase_below_cursor_on_signal() {}

bool has_room_for_thread() { return std::thread::hardware_concurrency() > 1; }

std::thread start_thread(std::function<void()> work) { return std::thread(std::move(work)); }

Temporary::Temporary(const std::string& folder, Kind kind)
    : path_(unlikely_name(folder + "/.ancscope-")), kind_(kind) {
  listen_to_console();
  const std::lock_guard lock(temporaries_mutex);
  if (!make(path_, kind)) {
    set_errno_from_windows();
    path_.clear();
  }
  next_ = temporaries;
  temporaries = this;
}

Temporary::~Temporary() {
  const std::lock_guard lock(temporaries_mutex);
  remove();
  Temporary** link = &temporaries;
  while (*link != this) link = &(*link)->next_;
  *link = next_;
}

void Temporary::remove_all() {
  const std::lock_guard lock(temporaries_mutex);
  for (const Temporary* each = temporaries; each != nullptr; each = each->next_) each->remove();
}

void Temporary::remove() const {
  if (path_.empty()) return;
  std::error_code ignored;
  if (kind_ == Kind::file) {
    DeleteFileW(wide(path_).c_str());
  } else {
    std::filesystem::remove_all(as_path(path_), ignored);
  }
}

}  // namespace ancscope
