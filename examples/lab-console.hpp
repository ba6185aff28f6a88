// What the lab programs must know of the system, so that they read and write the same bytes on each.
#ifndef LAB_CONSOLE_HPP
#define LAB_CONSOLE_HPP

#include <cstdio>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>
#else
#include <unistd.h>
#endif

namespace lab {

#ifdef _WIN32

constexpr const char *how_to_type = "Type the input, then Ctrl-Z and Enter on a new line.\n";

inline bool is_typed() {
  DWORD mode;
  return GetConsoleMode(GetStdHandle(STD_INPUT_HANDLE), &mode);
}

// While it lives, files and pipes carry plain bytes, and the console speaks UTF-8.
class PlainStreams {
 public:
  PlainStreams() {
    // In text mode, Windows ends the input at the byte 26 and writes CR before each LF.
    if (!is_typed()) _setmode(_fileno(stdin), _O_BINARY);
    _setmode(_fileno(stdout), _O_BINARY);
    _setmode(_fileno(stderr), _O_BINARY);
    SetConsoleCP(CP_UTF8);
    SetConsoleOutputCP(CP_UTF8);
  }
  PlainStreams(const PlainStreams &) = delete;
  ~PlainStreams() {
    SetConsoleCP(input_page_);
    SetConsoleOutputCP(output_page_);
  }

 private:
  UINT input_page_ = GetConsoleCP(), output_page_ = GetConsoleOutputCP();
};

#else

constexpr const char *how_to_type = "Type the input, then Ctrl-D on a new line.\n";

inline bool is_typed() { return isatty(STDIN_FILENO); }

struct PlainStreams {};

#endif

}  // namespace lab

#endif
