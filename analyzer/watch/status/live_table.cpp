#include "analyzer/watch/status/live_table.hpp"

#include "analyzer/output.hpp"
#include "analyzer/watch/status/status_table.hpp"

namespace ancscope {
namespace {

// From the second column, since tmux keeps in its history a screen that is erased from the very corner.
constexpr std::string_view kEraseBelow = "\r \x1B[J\r";
// In case the terminal finds a character wider than we do.
constexpr std::string_view kWrapOff = "\x1B[?7l", kWrapOn = "\x1B[?7h";
constexpr std::size_t kMostEventRows = 8;

}  // namespace

LiveTable::LiveTable() { erase_below_cursor_on_signal(); }

LiveTable::~LiveTable() {
  if (is_below_cursor_ && write_to(stdout, kEraseBelow)) std::fflush(stdout);
}

void LiveTable::draw(const WatchStatus& status, bool is_last) {
  TerminalSize room = terminal_size(stdout);
  room.rows -= std::min(room.rows, 1 + std::min(room.rows / 3, kMostEventRows));
  const std::vector<std::string> lines = status_table_lines(status, room, Paint(wants_colour()));
  const std::string ending = is_last ? "\n" : fmt::format("\r\x1B[{}A", lines.size());
  write_output("-", fmt::format("{}{}{}\n{}{}{}", kEraseBelow, std::exchange(waiting_, {}), kWrapOff,
                                join(lines, "\n"), kWrapOn, ending));
  is_below_cursor_ = !is_last;
}

}  // namespace ancscope
