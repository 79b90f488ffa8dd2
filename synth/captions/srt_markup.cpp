#include "synth/captions/srt_markup.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "core/encoding.hpp"
#include "core/text.hpp"
#include "synth/captions/letters.hpp"

namespace ancscope::synth {
namespace {

// A bracket that is not closed within so many bytes is text.
constexpr std::size_t kLongestTag = 200;

// Takes one character from the front of well-formed UTF-8.
char32_t take_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const std::size_t size = lead < 0x80 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  char32_t character = size == 1 ? lead : lead & (0x7FU >> size);
  for (const char byte : text.substr(1, size - 1))
    character = character << 6 | (static_cast<unsigned char>(byte) & 0x3FU);
  text.remove_prefix(std::min(size, text.size()));
  return character;
}

// Where Latin-1 has control codes, Windows-1252 has these.
char32_t as_windows_1252(char32_t character) {
  constexpr std::u32string_view kFrom80 = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  return character >= 0x80 && character < 0xA0 ? kFrom80[character - 0x80] : character;
}

bool is_blank_character(char32_t c) {
  return c == ' ' || c == '\t' || c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x3000;
}

// Control codes, the soft hyphen, marks of direction and of joining, and variation selectors.
bool is_invisible(char32_t c) {
  return c < 0x20 || c == 0x7F || c == 0xAD || (c >= 0x200B && c <= 0x200F) || (c >= 0x2028 && c <= 0x202E) ||
         (c >= 0x2060 && c <= 0x2069) || (c >= 0xFE00 && c <= 0xFE0F) || c == 0xFEFF;
}

std::optional<char32_t> entity_named(std::string_view name) {
  static const std::map<std::string_view, char32_t> kNamed = {
      {"amp", '&'},     {"lt", '<'},     {"gt", '>'},     {"quot", '"'},   {"apos", '\''},   {"nbsp", ' '},
      {"hellip", U'…'}, {"ndash", U'–'}, {"mdash", U'—'}, {"lsquo", U'‘'}, {"rsquo", U'’'},  {"ldquo", U'“'},
      {"rdquo", U'”'},  {"laquo", U'«'}, {"raquo", U'»'}, {"iexcl", U'¡'}, {"iquest", U'¿'}, {"szlig", U'ß'},
      {"aelig", U'æ'},  {"AElig", U'Æ'}, {"oelig", U'œ'}, {"OElig", U'Œ'}, {"oslash", U'ø'}, {"Oslash", U'Ø'},
      {"euro", U'€'},   {"pound", U'£'}, {"copy", U'©'},  {"reg", U'®'},   {"deg", U'°'},    {"lrm", 0x200E},
      {"rlm", 0x200F}};
  constexpr std::int64_t kLastCodePoint = 0x10FFFF;
  if (consume(name, "#")) {
    const auto number =
        consume(name, "x") ? parse_hex(name, kLastCodePoint) : parse_decimal(name, kLastCodePoint);
    return number ? std::optional(static_cast<char32_t>(*number)) : std::nullopt;
  }
  if (const auto found = kNamed.find(name); found != kNamed.end()) return found->second;
  return name.empty() ? std::nullopt : with_named_accent(static_cast<unsigned char>(name[0]), name.substr(1));
}

class MarkupReader {
 public:
  explicit MarkupReader(Subtitle& cue) : cue_(cue) {}

  void read_line(std::string_view text) {
    while (!text.empty()) {
      if (!take_markup(text)) add(take_character(text));
    }
    end_row();
  }

 private:
  bool take_markup(std::string_view& text) {
    if (text.starts_with("\\N") || text.starts_with("\\h")) {
      text[1] == 'N' ? end_row() : add(' ');
      text.remove_prefix(2);
      return true;
    }
    const std::size_t kind = std::string_view("<{&").find(text.front());
    if (kind == std::string_view::npos) return false;
    const std::size_t end = text.substr(0, kLongestTag).find(">};"[kind]);
    if (end == std::string_view::npos) return false;
    const std::string_view inside = text.substr(1, end - 1);
    if (!(kind == 0 ? obey_tag(inside) : kind == 1 ? obey_braces(inside) : obey_entity(inside))) return false;
    text.remove_prefix(end + 1);
    return true;
  }

  // Each of these three is false for what is no markup, such as <laughs>.
  bool obey_tag(std::string_view tag) {
    constexpr std::array<std::string_view, 9> kIgnored{"B",      "U", "S", "FONT", "SPAN",
                                                       "STRONG", "P", "C", "V"};
    tag = trim(tag);
    const bool closes = consume(tag, "/");
    tag = trim(tag);
    const std::string name = upper(tag.substr(0, tag.find_first_of(" /.")));
    // Any other tag with words in it but no attribute is more likely to be speech: <I see>.
    if (name.size() + 2 < tag.size() && tag.find_first_of("=.") == std::string_view::npos && name != "V")
      return false;
    if (name == "I" || name == "EM")
      italic_ = !closes;
    else if (name == "BR")
      end_row();
    else
      return std::ranges::count(kIgnored, name) > 0;
    return true;
  }

  bool obey_braces(std::string_view codes) {
    if (consume(codes, "y:")) return obey_tag(codes);
    if (!codes.starts_with('\\')) return codes.size() <= 2 && obey_tag(codes);
    for (const std::string_view code : split(codes, '\\')) {
      if (code == "i1" || code == "i0") italic_ = code == "i1";
      if (code == "an7" || code == "an8" || code == "an9" || code == "a5" || code == "a6" || code == "a7")
        cue_.top = true;
    }
    return true;
  }

  bool obey_entity(std::string_view name) {
    const std::optional<char32_t> character = entity_named(name);
    if (character) add(*character);
    return character.has_value();
  }

  void add(char32_t character) {
    if (is_blank_character(character)) {
      if (!row_.empty() && row_.back() != ' ') row_ += U' ';
      return;
    }
    if (is_invisible(character)) return;
    const auto joined = row_.empty() ? std::nullopt : with_accent(upright(row_.back()), character);
    if (joined) row_.pop_back();
    row_ += static_cast<char32_t>(joined.value_or(as_windows_1252(character)) | (italic_ ? kItalic : 0));
  }

  void end_row() {
    if (row_.ends_with(U' ')) row_.pop_back();
    if (!row_.empty()) cue_.rows.push_back(row_);
    row_.clear();
  }

  Subtitle& cue_;
  std::u32string row_;
  bool italic_ = false;
};

}  // namespace

void read_cue_text(const std::vector<std::string_view>& lines, Subtitle& cue) {
  MarkupReader reader(cue);
  for (const std::string_view line : lines) reader.read_line(as_utf8(line));
}

}  // namespace ancscope::synth
