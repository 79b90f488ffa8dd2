// Ctrl-C, the threads that must not get it, and the temporary files that no signal may leave behind.
#pragma once

#include <functional>
#include <string>
#include <thread>

namespace ancscope {

// From now on, a first Ctrl-C only ends the reading, and a second ends the program.
void stop_reading_on_interrupt();
// The same for SIGTERM and SIGHUP too. Windows does not have it.
void stop_reading_on_termination();
// Undoes both, and forgets any Ctrl-C so far.
void end_on_interrupt();
bool reading_was_interrupted();
// A signal that ends the program first erases the terminal from the cursor down. On Windows it does not.
void erase_below_cursor_on_signal();

// There is a second core, and no tight limit on address space, of which a thread that allocates takes much.
bool has_room_for_thread();
// A thread that no signal is handled on. Throws std::system_error.
std::thread start_thread(std::function<void()> work);

// A new file, or a folder of files, that is removed with this object or when a signal ends the program.
class Temporary {
 public:
  enum class Kind : unsigned char { file, folder };

  // Makes it within `folder`. If that fails, path() is empty and errno says why.
  Temporary(const std::string& folder, Kind kind);
  Temporary(const Temporary&) = delete;
  Temporary& operator=(const Temporary&) = delete;
  ~Temporary();

  const std::string& path() const { return path_; }

  // For a signal's handler.
  static void remove_all();

 private:
  void remove() const;

  std::string path_;
  Kind kind_;
  // All that exist are in one list.
  Temporary* next_ = nullptr;
};

}  // namespace ancscope
