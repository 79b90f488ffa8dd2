// Small, locale-independent text helpers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/bytes.hpp"

namespace ancscope {

std::string_view trim(std::string_view text);
// The text before and after the first `separator`; all of it and nothing, if there is none.
std::pair<std::string_view, std::string_view> cut(std::string_view text, char separator);
std::vector<std::string_view> split(std::string_view text, char separator);
// The runs of non-blank characters.
std::vector<std::string_view> words(std::string_view text);
std::string join(const std::vector<std::string>& parts, std::string_view separator);
// "a, b and c", or "a, b and 3 more" if there are `all` but not all are named.
std::string list_text(std::vector<std::string> names, std::uint64_t all);

std::string upper(std::string_view text);
// With a capital at the start and a full stop at the end.
std::string as_sentence(std::string_view text);
bool equal_ignoring_case(std::string_view a, std::string_view b);
// Removes `prefix`, in any case, if `text` starts with it.
bool consume(std::string_view& text, std::string_view prefix);

// Digits only, and at most `largest`.
std::optional<std::int64_t> parse_decimal(std::string_view text, std::int64_t largest);
std::optional<std::int64_t> parse_hex(std::string_view text, std::int64_t largest);

void append_hex(std::string& text, Bytes bytes, std::string_view separator = "");
std::string hex_text(Bytes bytes, std::string_view separator = "");
// "1 packet", "2 packets".
std::string counted(std::uint64_t count, std::string_view noun);
// "12 kB", "3.4 MB".
std::string size_text(std::uint64_t bytes);
void append_utf8(std::string& text, char32_t code_point);
// How many code points it has.
std::size_t count_characters(std::string_view utf8);

// Valid UTF-8 with nothing that a terminal or an XML parser would act on: control codes, direction
// overrides and stray bytes become \xNN.
std::string printable(std::string_view text);
void append_printable(std::string& to, std::string_view text);

// " Did you mean ...?" if one of `known` is close to `given`, else nothing.
std::string suggestion(std::string_view given, const std::vector<std::string>& known);

}  // namespace ancscope
