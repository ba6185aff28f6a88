// How the lab programs read their input.
#ifndef LAB_INPUT_HPP
#define LAB_INPUT_HPP

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <cstdio>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "lab-console.hpp"

namespace lab {

constexpr const char *blanks = " \t";

inline std::string_view without_trailing_blanks(std::string_view text) {
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

// Takes the first character off a text, unless that is not UTF-8.
inline std::optional<char32_t> take_character(std::string_view &text) {
  const unsigned char lead = text.front();
  const std::size_t len = lead < 0x80 ? 1 : lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (len == 0 || len > text.size() || lead > 0xF4) return {};
  char32_t code = len == 1 ? lead : lead & (0x7F >> len);
  for (unsigned char byte : text.substr(1, len - 1)) {
    if (byte >> 6 != 2) return {};
    code = code << 6 | (byte & 0x3F);
  }
  const char32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  if (code < least[len] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) return {};
  text.remove_prefix(len);
  return code;
}

struct Line {
  std::size_t number;
  std::string_view text;

  [[noreturn]] void refuse(const std::string &reason) const {
    throw std::runtime_error("line " + std::to_string(number) + ": " + reason);
  }

  std::string_view trimmed() const { return text.substr(text.find_first_not_of(blanks)); }

  std::uint32_t as_count(const std::string &what) const {
    const std::string_view digits = trimmed();
    std::uint32_t count = 0;
    if (digits.find_first_not_of("0123456789") != digits.npos)
      refuse(what + " must be a whole number, in digits alone");
    if (std::from_chars(digits.data(), digits.data() + digits.size(), count).ec != std::errc())
      refuse(what + " is too large");
    return count;
  }

  std::uint64_t as_symbol(const std::string &what, bool is_utf8) const {
    std::string_view rest = trimmed();
    if (rest.size() == 1) return static_cast<unsigned char>(rest.front());
    const auto character = is_utf8 ? take_character(rest) : std::nullopt;
    if (!character || !rest.empty()) refuse(what + " must be one symbol");
    return *character;
  }
};

// The lines of standard input that are not blank, without their trailing blanks.
class Input {
 public:
  Input() {
    if (is_typed()) std::fputs(how_to_type, stderr);
    for (char part[65536]; !std::feof(stdin);) {
      bytes_.append(part, std::fread(part, 1, sizeof part, stdin));
      if (std::ferror(stdin)) throw std::runtime_error("cannot read standard input");
    }
    std::string_view rest = bytes_;
    if (rest.substr(0, 2) == "\xFF\xFE" || rest.substr(0, 2) == "\xFE\xFF")
      throw std::runtime_error("the input is UTF-16: save it as UTF-8");
    if (rest.substr(0, 3) == "\xEF\xBB\xBF") rest.remove_prefix(3);
    for (std::string_view unread = rest; is_utf8_ && !unread.empty();)
      is_utf8_ = take_character(unread).has_value();
    for (std::size_t number = 1; !rest.empty(); number++) {
      const std::size_t end = std::min(rest.find_first_of("\r\n"), rest.size());
      const std::string_view text = without_trailing_blanks(rest.substr(0, end));
      if (!text.empty()) lines_.push_back({number, text});
      rest.remove_prefix(std::min(end + (rest.substr(end, 2) == "\r\n" ? 2 : 1), rest.size()));
    }
  }
  Input(const Input &) = delete;

  bool is_utf8() const { return is_utf8_; }
  std::size_t lines_left() const { return lines_.size() - taken_; }

  Line take(const std::string &what) {
    if (lines_left() == 0) throw std::runtime_error("a line is missing: expected " + what);
    return lines_[taken_++];
  }

  void expect_end() const {
    if (lines_left() > 0) lines_[taken_].refuse("expected the end of the input; see --help");
  }

 private:
  std::string bytes_;
  std::vector<Line> lines_;
  std::size_t taken_ = 0;
  bool is_utf8_ = true;
};

}  // namespace lab

#endif
