// Keeps the table at the foot of the terminal, with the events scrolling away above it.
//
// Between drawings the cursor waits on an empty line above the table. So a warning on standard error is not
// drawn over, and no count of lines goes wrong when the window is resized.
#pragma once

#include "analyzer/watch/status/status.hpp"

namespace ancscope {

class LiveTable {
 public:
  LiveTable();
  LiveTable(const LiveTable&) = delete;
  LiveTable& operator=(const LiveTable&) = delete;
  // Takes the table away, unless it was the last.
  ~LiveTable();

  // It is printed with the next drawing.
  void add_line(const std::string& line) { waiting_ += line + "\n"; }
  // The last stays, with the cursor below it. Throws InputError.
  void draw(const WatchStatus& status, bool is_last);

 private:
  std::string waiting_;
  bool is_below_cursor_ = false;
};

}  // namespace ancscope
