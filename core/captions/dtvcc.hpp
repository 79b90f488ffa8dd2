// A CEA-708 decoder for one service: its eight windows, as plain text.
#pragma once

#include <array>
#include <vector>

#include "core/bytes.hpp"
#include "core/captions/cues.hpp"

namespace ancscope {

class DtvccService {
 public:
  explicit DtvccService(CueMaker::Emit emit) : cues_(std::move(emit)) {}

  // The data of one service block.
  void add(Bytes block, Duration time);
  // Data was lost, so a code that was begun will not be finished.
  void interrupt() { pending_.clear(); }
  void finish(Duration time) { cues_.replace(time, {}); }

 private:
  struct Window {
    bool defined = false;
    bool visible = false;
    // Down the screen, in per cent.
    int anchor = 0;
    std::size_t row = 0;
    std::size_t column = 0;
    std::vector<std::u32string> rows;
  };

  void run(Bytes code, Duration time);
  void run_in_window(Bytes code, Window& window, Duration time);
  void define(Bytes code);
  void change_windows(Bytes code);
  // True if the cue in progress may take on the change.
  bool write(Bytes code, Window& window);
  std::string text() const;

  CueMaker cues_;
  std::array<Window, 8> windows_;
  std::size_t current_ = 0;
  // The next character written on screen starts a cue.
  bool on_new_row_ = false;
  std::vector<std::uint8_t> pending_;
};

}  // namespace ancscope
