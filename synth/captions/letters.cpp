#include "synth/captions/letters.hpp"

namespace ancscope::synth {
namespace {

struct Accent {
  unsigned mark;
  char32_t combining;
  std::string_view name;
  // Each of the first is that of the second with this mark.
  std::u32string_view accented;
  std::u32string_view plain;
};

constexpr Accent kAccents[] = {
    {1, 0x300, "grave", U"ÀÈÌÒÙàèìòù", U"AEIOUaeiou"},
    {2, 0x301, "acute", U"ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹź", U"AEIOUYaeiouyCcLlNnRrSsZz"},
    {3, 0x302, "circ", U"ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴĵŜŝŴŵŶŷ", U"AEIOUaeiouCcGgHhJjSsWwYy"},
    {4, 0x303, "tilde", U"ÃÑÕãñõĨĩŨũ", U"ANOanoIiUu"},
    {5, 0x304, "macr", U"ĀāĒēĪīŌōŪū", U"AaEeIiOoUu"},
    {6, 0x306, "breve", U"ĂăĔĕĞğĬĭŎŏŬŭ", U"AaEeGgIiOoUu"},
    {7, 0x307, "dot", U"ĊċĖėĠġİŻż", U"CcEeGgIZz"},
    {8, 0x308, "uml", U"ÄËÏÖÜäëïöüÿŸ", U"AEIOUaeiouyY"},
    {10, 0x30A, "ring", U"ÅåŮů", U"AaUu"},
    {11, 0x327, "cedil", U"ÇçĢģĶķĻļŅņŖŗŞşŢţ", U"CcGgKkLlNnRrSsTt"},
    {13, 0x30B, "dblac", U"ŐőŰű", U"OoUu"},
    {14, 0x328, "ogon", U"ĄąĘęĮįŲų", U"AaEeIiUu"},
    {15, 0x30C, "caron", U"ČčĎďĚěĽľŇňŘřŠšŤťŽž", U"CcDdEeLlNnRrSsTtZz"},
};

struct Substitute {
  // Any one of these.
  std::u32string_view characters;
  std::u32string_view text;
};

constexpr Substitute kSubstitutes[] = {
    {U"‘’‚`´′", U"'"}, {U"“”„«»″", U"\""}, {U"‐‑‒–—―−─_~¯", U"-"}, {U"…", U"..."}, {U"•·*", U"."},
    {U"‹←", U"<"},     {U"›→", U">"},      {U"{[", U"("},          {U"}]", U")"},  {U"\\|¦│", U"/"},
    {U"♪♫♬♩", U"#"},   {U"¡", U"!"},       {U"×", U"x"},           {U"±", U"+/-"}, {U"°º", U"o"},
    {U"ª", U"a"},      {U"¹", U"1"},       {U"²", U"2"},           {U"³", U"3"},   {U"¼", U"1/4"},
    {U"½", U"1/2"},    {U"¾", U"3/4"},     {U"€", U"EUR"},         {U"¢", U"c"},   {U"¥", U"Y"},
    {U"©", U"(c)"},    {U"®", U"(R)"},     {U"™", U"TM"},          {U"℠", U"SM"},  {U"µ", U"u"},
    {U"ß", U"ss"},     {U"Æ", U"AE"},      {U"æ", U"ae"},          {U"Œ", U"OE"},  {U"œ", U"oe"},
    {U"Ø", U"O"},      {U"ø", U"o"},       {U"ÐĐ", U"D"},          {U"ðđ", U"d"},  {U"Þ", U"Th"},
    {U"þ", U"th"},     {U"ŁĿ", U"L"},      {U"łŀ", U"l"},          {U"Ħ", U"H"},   {U"ħ", U"h"},
    {U"ı", U"i"},      {U"Ĳ", U"IJ"},      {U"ĳ", U"ij"},          {U"Ŋ", U"N"},   {U"ŋ", U"n"},
    {U"Ș", U"S"},      {U"ș", U"s"},       {U"ȚŦ", U"T"},          {U"țŧ", U"t"},  {U"ﬁ", U"fi"},
    {U"ﬂ", U"fl"}};

std::optional<char32_t> letter_under(const Accent& accent, char32_t letter) {
  const std::size_t at = accent.plain.find(letter);
  if (at == std::u32string_view::npos) return {};
  return accent.accented[at];
}

}  // namespace

std::optional<AccentedLetter> without_accent(char32_t character) {
  for (const Accent& accent : kAccents) {
    const std::size_t at = accent.accented.find(character);
    if (at != std::u32string_view::npos)
      return AccentedLetter{static_cast<char>(accent.plain[at]), accent.mark};
  }
  return {};
}

std::optional<char32_t> with_accent(char32_t letter, char32_t combining) {
  for (const Accent& accent : kAccents) {
    if (accent.combining == combining) return letter_under(accent, letter);
  }
  return {};
}

std::optional<char32_t> with_named_accent(char32_t letter, std::string_view name) {
  for (const Accent& accent : kAccents) {
    if (accent.name == name) return letter_under(accent, letter);
  }
  return {};
}

std::u32string substitute_for(char32_t character) {
  if (const auto accented = without_accent(character)) return {static_cast<char32_t>(accented->letter)};
  if (character >= 0x300 && character < 0x370) return {};
  for (const Substitute& each : kSubstitutes) {
    if (each.characters.find(character) != std::u32string_view::npos) return std::u32string(each.text);
  }
  return U"?";
}

}  // namespace ancscope::synth
