#include "core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <numeric>

namespace ancscope {
namespace {

constexpr std::string_view kBlanks = " \t\r\n";

char upper_ascii(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }

std::optional<std::int64_t> parse_number(std::string_view text, int base, std::int64_t largest) {
  if (text.empty() || text.front() == '-') return {};
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
  if (error != std::errc{} || end != text.data() + text.size() || value > largest) return {};
  return value;
}

// The length of the harmless character that `bytes` starts with, or 0.
std::size_t harmless_character(Bytes bytes) {
  const std::uint8_t lead = bytes[0];
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7F ? 1 : 0;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (bytes.size() < size) return 0;
  char32_t c = lead & (0x7FU >> size);
  for (std::size_t i = 1; i < size; ++i) {
    if ((bytes[i] & 0xC0) != 0x80) return 0;
    c = c << 6 | (bytes[i] & 0x3FU);
  }
  const bool overlong = (size == 3 && c < 0x800) || (size == 4 && c < 0x10000);
  const bool invalid = (c >= 0xD800 && c <= 0xDFFF) || c == 0xFFFE || c == 0xFFFF || c > 0x10FFFF;
  const bool control = c < 0xA0 || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
  return overlong || invalid || control ? 0 : size;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char from : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replace = diagonal + (upper_ascii(from) == upper_ascii(b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  const std::size_t first = text.find_first_not_of(kBlanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kBlanks) - first + 1);
}

std::pair<std::string_view, std::string_view> cut(std::string_view text, char separator) {
  const std::size_t at = text.find(separator);
  if (at == std::string_view::npos) return {text, {}};
  return {text.substr(0, at), text.substr(at + 1)};
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t at = text.find(separator); at != std::string_view::npos; at = text.find(separator)) {
    parts.push_back(text.substr(0, at));
    text.remove_prefix(at + 1);
  }
  parts.push_back(text);
  return parts;
}

std::vector<std::string_view> words(std::string_view text) {
  std::vector<std::string_view> found;
  for (text = trim(text); !text.empty(); text = trim(text.substr(found.back().size()))) {
    found.push_back(text.substr(0, text.find_first_of(kBlanks)));
  }
  return found;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

std::string list_text(std::vector<std::string> names, std::uint64_t all) {
  if (all > names.size()) names.push_back(fmt::format("{} more", all - names.size()));
  if (names.size() < 2) return join(names, "");
  const std::string last = std::move(names.back());
  names.pop_back();
  return join(names, ", ") + " and " + last;
}

std::string upper(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), upper_ascii);
  return result;
}

std::string as_sentence(std::string_view text) {
  if (text.empty()) return {};
  return upper(text.substr(0, 1)).append(text.substr(1)).append(text.ends_with('.') ? "" : ".");
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, upper_ascii, upper_ascii);
}

bool consume(std::string_view& text, std::string_view prefix) {
  if (!equal_ignoring_case(text.substr(0, prefix.size()), prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::optional<std::int64_t> parse_decimal(std::string_view text, std::int64_t largest) {
  return parse_number(text, 10, largest);
}

std::optional<std::int64_t> parse_hex(std::string_view text, std::int64_t largest) {
  return parse_number(text, 16, largest);
}

void append_hex(std::string& text, Bytes bytes, std::string_view separator) {
  constexpr std::string_view kDigits = "0123456789ABCDEF";
  if (bytes.empty()) return;
  text.resize(text.size() + 2 * bytes.size() + separator.size() * (bytes.size() - 1));
  auto at = text.end();
  for (std::size_t i = bytes.size(); i-- > 0;) {
    *--at = kDigits[bytes[i] & 15];
    *--at = kDigits[bytes[i] >> 4];
    if (i > 0 && !separator.empty()) at = std::copy_backward(separator.begin(), separator.end(), at);
  }
}

std::string hex_text(Bytes bytes, std::string_view separator) {
  std::string text;
  append_hex(text, bytes, separator);
  return text;
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string size_text(std::uint64_t bytes) {
  return bytes < 1'000'000 ? fmt::format("{} kB", (bytes + 999) / 1000)
                           : fmt::format("{:.1f} MB", static_cast<double>(bytes) / 1e6);
}

void append_utf8(std::string& text, char32_t code_point) {
  const int trailing = code_point < 0x80 ? 0 : code_point < 0x800 ? 1 : code_point < 0x10000 ? 2 : 3;
  const unsigned lead = trailing == 0 ? 0 : 0xFF80U >> trailing;
  text += static_cast<char>(lead | code_point >> (6 * trailing));
  for (int i = trailing - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code_point >> (6 * i) & 0x3F));
}

std::size_t count_characters(std::string_view utf8) {
  return static_cast<std::size_t>(
      std::ranges::count_if(utf8, [](char byte) { return (byte & 0xC0) != 0x80; }));
}

void append_printable(std::string& to, std::string_view text) {
  while (true) {
    std::size_t harmless = 0;
    for (std::size_t size = 1; size > 0 && harmless < text.size(); harmless += size)
      size = harmless_character(as_bytes(text).subspan(harmless));
    to.append(text.substr(0, harmless));
    if (harmless == text.size()) return;
    append_hex(to.append("\\x"), as_bytes(text).subspan(harmless, 1));
    text.remove_prefix(harmless + 1);
  }
}

std::string printable(std::string_view text) {
  std::string result;
  append_printable(result, text);
  return result;
}

std::string suggestion(std::string_view given, const std::vector<std::string>& known) {
  const auto distance = [&](const std::string& name) { return edit_distance(given.substr(0, 100), name); };
  const auto best = std::ranges::min_element(known, {}, distance);
  if (best == known.end() || distance(*best) > std::max<std::size_t>(2, best->size() / 2)) return {};
  return fmt::format(" Did you mean '{}'?", *best);
}

}  // namespace ancscope
