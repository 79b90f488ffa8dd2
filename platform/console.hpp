// The command line and the standard streams, as far as systems differ.
#pragma once

#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

namespace ancscope {

struct TerminalSize {
  std::size_t columns = 80;
  std::size_t rows = 24;
};

// Readies the process, and returns its arguments in UTF-8 without the program's name.
std::vector<std::string> start_program(int argc, char** argv);

// Whether a stream is a terminal that can take escape codes.
bool is_terminal(std::FILE* stream);
// In characters. It is 80 by 24 if the terminal does not say.
TerminalSize terminal_size(std::FILE* stream);
// Writes bytes, which a terminal takes as UTF-8. False if it fails.
bool write_to(std::FILE* stream, std::string_view text);

// Whether users start programs by dropping files on them.
bool takes_dropped_files();
// Waits for a key if the window would otherwise close before it can be read.
void hold_window_open();

}  // namespace ancscope
