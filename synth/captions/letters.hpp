// Accented letters, and what may stand for a character that a caption format lacks.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ancscope::synth {

struct AccentedLetter {
  char letter = 0;
  // Its place among the diacritical marks of the teletext G2 set, from 1 to 15.
  unsigned mark = 0;
};

std::optional<AccentedLetter> without_accent(char32_t character);
// The one character for a letter and the combining mark after it.
std::optional<char32_t> with_accent(char32_t letter, char32_t combining);
// The same by the name that the mark has in HTML, such as "acute".
std::optional<char32_t> with_named_accent(char32_t letter, std::string_view name);

// Characters that every format has in its basic set, or "?". It is empty for a combining mark.
std::u32string substitute_for(char32_t character);

}  // namespace ancscope::synth
