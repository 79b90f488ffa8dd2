#include "analyzer/watch/status/status_table.hpp"

namespace ancscope {
namespace {

// The caption follows these, and takes what is left.
constexpr std::array<std::string_view, 6> kStatusHeads = {"Health", "Stream", "Format",
                                                          "Margin", "Lost",   "Time code"};
constexpr std::size_t kMarginColumn = 3, kLostColumn = 4;

using StatusCells = std::array<std::string, kStatusHeads.size()>;
using StatusWidths = std::array<std::size_t, kStatusHeads.size()>;

// From U+3000 on, where the scripts of East Asia are, a character is taken to fill two cells.
std::string within_cells(std::string_view text, std::size_t cells) {
  std::size_t size = 0;
  for (std::size_t used = 0; size < text.size(); ++size) {
    const auto byte = static_cast<unsigned char>(text[size]);
    if ((byte & 0xC0) != 0x80) used += byte >= 0xE3 ? 2 : 1;
    if (used > cells) break;
  }
  return std::string(text.substr(0, size));
}

StatusCells status_cells_of(const StreamStatus& stream) {
  return {
      upper(to_text(stream.health)), to_text(stream.destination), stream.format.empty() ? "-" : stream.format,
      status_margin_text(stream),    std::to_string(stream.lost), status_timecode_text(stream)};
}

std::string status_line(const StatusCells& cells, const StatusWidths& widths, std::string_view caption,
                        std::size_t columns) {
  std::string line;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const std::string padding(widths[i] - count_characters(cells[i]), ' ');
    line += (i == kMarginColumn || i == kLostColumn ? padding + cells[i] : cells[i] + padding) + "  ";
  }
  return within_cells(trim(line + printable(caption)), columns);
}

std::string with_health_painted(std::string_view line, StreamHealth health, Paint paint) {
  const Verdict verdict = health == StreamHealth::ok        ? Verdict::pass
                          : health == StreamHealth::warning ? Verdict::incomplete
                                                            : Verdict::fail;
  const std::size_t word = std::min(line.size(), to_text(health).size());
  return paint(line.substr(0, word), Paint::code_of(verdict)) + std::string(line.substr(word));
}

}  // namespace

std::vector<std::string> status_table_lines(const WatchStatus& status, TerminalSize room, Paint paint) {
  const std::size_t shown = std::min(status.streams.size(), std::max<std::size_t>(room.rows, 2) - 2);
  const std::size_t hidden = status.streams.size() + status.streams_left_out - shown;
  const std::string summary = fmt::format("{}  {}{}", status.time, status_summary_text(status),
                                          hidden > 0 ? fmt::format("; {} not shown", hidden) : "");
  std::vector<std::string> lines = {paint(within_cells(printable(summary), room.columns), "1")};
  if (shown == 0) return lines;

  std::vector<StatusCells> rows(1);
  std::ranges::copy(kStatusHeads, rows.front().begin());
  for (std::size_t i = 0; i < shown; ++i) rows.push_back(status_cells_of(status.streams[i]));
  StatusWidths widths{};
  for (const StatusCells& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], count_characters(row[i]));
  }
  lines.push_back(paint(status_line(rows.front(), widths, "Caption", room.columns), "2"));
  for (std::size_t i = 0; i < shown; ++i) {
    const StreamStatus& stream = status.streams[i];
    lines.push_back(with_health_painted(status_line(rows[i + 1], widths, stream.caption, room.columns),
                                        stream.health, paint));
  }
  return lines;
}

}  // namespace ancscope
