#include "platform/console.hpp"

#include <fcntl.h>

#include "platform/windows/win32.hpp"
// It needs windows.h before it.
#include <shellapi.h>

namespace ancscope {
namespace {

// Null unless the stream is a console.
HANDLE console_of(std::FILE* stream) {
  if (stream != stdin && stream != stdout && stream != stderr) return nullptr;
  HANDLE handle = handle_of(_fileno(stream));
  DWORD mode = 0;
  return GetConsoleMode(handle, &mode) != 0 ? handle : nullptr;
}

}  // namespace

// The arguments of main() have lost what the system's code page cannot hold.
std::vector<std::string> start_program(int /*argc*/, char** /*argv*/) {
  for (std::FILE* stream : {stdin, stdout, stderr}) _setmode(_fileno(stream), _O_BINARY);
  int count = 0;
  wchar_t** words = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> arguments;
  for (int i = 1; i < count; ++i) arguments.push_back(narrow(words[i]));
  LocalFree(words);
  return arguments;
}

// Consoles from before Windows 10 refuse the mode.
bool is_terminal(std::FILE* stream) {
  HANDLE console = console_of(stream);
  DWORD mode = 0;
  return console != nullptr && GetConsoleMode(console, &mode) != 0 &&
         SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

TerminalSize terminal_size(std::FILE* stream) {
  HANDLE console = console_of(stream);
  CONSOLE_SCREEN_BUFFER_INFO info{};
  if (console == nullptr || GetConsoleScreenBufferInfo(console, &info) == 0) return {};
  const SMALL_RECT& window = info.srWindow;
  return {static_cast<std::size_t>(window.Right - window.Left + 1),
          static_cast<std::size_t>(window.Bottom - window.Top + 1)};
}

// As UTF-16, a console takes any character whatever its code page is.
bool write_to(std::FILE* stream, std::string_view text) {
  if (text.empty()) return true;
  HANDLE console = console_of(stream);
  if (console == nullptr) return std::fwrite(text.data(), 1, text.size(), stream) == text.size();
  const std::wstring characters = wide(text);
  for (std::wstring_view rest = characters; !rest.empty();) {
    constexpr std::size_t kMostAtOnce = 8192;
    DWORD done = 0;
    if (WriteConsoleW(console, rest.data(), static_cast<DWORD>(std::min(rest.size(), kMostAtOnce)), &done,
                      nullptr) == 0 ||
        done == 0)
      return false;
    rest.remove_prefix(done);
  }
  return true;
}

bool takes_dropped_files() { return true; }

void hold_window_open() {
  DWORD process = 0;
  if (console_of(stdin) == nullptr || console_of(stdout) == nullptr ||
      GetConsoleProcessList(&process, 1) != 1)
    return;
  write_to(stdout, "\nPress Enter to close this window.");
  std::getchar();
}

}  // namespace ancscope
