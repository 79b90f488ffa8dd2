#include "synth/captions/cue_fitting.hpp"

#include <fmt/format.h>

#include <map>

#include "core/text.hpp"
#include "synth/captions/letters.hpp"

namespace ancscope::synth {
namespace {

std::string quoted_characters(std::u32string_view characters) {
  std::string text;
  for (const char32_t character : characters) append_utf8(text, character);
  return '"' + printable(text) + '"';
}

// Puts substitutes in the place of the characters that a format lacks, and notes where.
class Substituter {
 public:
  explicit Substituter(const CaptionFormat& format) : format_(format) {}

  std::u32string applied_to(std::u32string_view row, const Subtitle& cue) {
    std::u32string made;
    for (const char32_t each : row) {
      const char32_t character = upright(each);
      if (format_.has(character)) {
        made += each;
        continue;
      }
      note(character, cue);
      for (const char32_t other : replacement(character))
        made += static_cast<char32_t>(other | (each & kItalic));
    }
    return made;
  }

  // One message for each character, however many cues have it.
  void report(CueRemarks& remarks) const {
    for (const char32_t character : order_) {
      const Use& use = uses_.at(character);
      const std::u32string other = replacement(character);
      remarks.add(CueRemarks::Kind::character, use.first->name,
                  fmt::format("{} cannot carry {} (U+{:04X}), so it is {}{}", format_.name,
                              quoted_characters({&character, 1}), std::uint32_t{character},
                              other.empty() ? "left out" : "sent as " + quoted_characters(other),
                              use.cues > 1 ? ", here and in " + counted(use.cues - 1, "more cue") : ""));
    }
  }

 private:
  struct Use {
    const Subtitle* first = nullptr;
    const Subtitle* last = nullptr;
    std::size_t cues = 0;
  };

  // Every format has the one note.
  static std::u32string replacement(char32_t character) {
    return character >= U'♩' && character <= U'♬' ? U"♪" : substitute_for(character);
  }

  void note(char32_t character, const Subtitle& cue) {
    const auto [at, is_new] = uses_.try_emplace(character, Use{&cue});
    if (is_new) order_ += character;
    if (std::exchange(at->second.last, &cue) != &cue) ++at->second.cues;
  }

  const CaptionFormat& format_;
  std::map<char32_t, Use> uses_;
  std::u32string order_;
};

// Breaks at blanks, and within a word only if that is longer than a row.
void add_wrapped(std::u32string_view text, const CaptionFormat& format, TextRows& rows) {
  while (true) {
    text.remove_prefix(std::min(text.find_first_not_of(U' '), text.size()));
    if (text.empty()) return;
    std::size_t size = 1;
    while (size < text.size() && format.fits(text.substr(0, size + 1))) ++size;
    if (size < text.size()) size = std::min(size, text.substr(0, size + 1).rfind(U' '));
    const std::u32string_view row = text.substr(0, size);
    rows.emplace_back(row.substr(0, row.find_last_not_of(U' ') + 1));
    text.remove_prefix(size);
  }
}

// Each part has as many rows as the others, or one fewer, and the same time.
void add_in_parts(const Subtitle& cue, const TextRows& rows, std::int64_t parts,
                  std::vector<Subtitle>& fitted) {
  const std::int64_t length = (cue.end - cue.start) / parts;
  const auto row_at = [&](std::int64_t part) {
    return rows.begin() + (std::ssize(rows) * part + parts - 1) / parts;
  };
  for (std::int64_t part = 0; part < parts; ++part) {
    const std::int64_t start = cue.start + length * part;
    fitted.push_back({cue.name, start, part + 1 == parts ? cue.end : start + length,
                      TextRows(row_at(part), row_at(part + 1)), cue.top});
  }
}

}  // namespace

std::vector<Subtitle> fitted_cues(std::span<const Subtitle> cues, const CaptionFormat& format,
                                  CueRemarks& remarks) {
  std::vector<Subtitle> fitted;
  Substituter substituter(format);
  for (const Subtitle& cue : cues) {
    TextRows rows;
    std::u32string all;
    for (const std::u32string& given : cue.rows) {
      const std::u32string row = substituter.applied_to(given, cue);
      add_wrapped(row, format, rows);
      all += row + U' ';
    }
    if (rows.empty()) continue;
    const std::size_t needed = rows.size();
    if (needed > kMostCaptionRows) add_wrapped(all, format, rows = {});
    const std::size_t parts = (rows.size() + kMostCaptionRows - 1) / kMostCaptionRows;
    add_in_parts(cue, rows, static_cast<std::int64_t>(parts), fitted);
    if (needed <= kMostCaptionRows) continue;
    remarks.add(CueRemarks::Kind::rows, cue.name,
                fmt::format("it takes {} rows, and a caption has at most {}, so {}", needed, kMostCaptionRows,
                            parts == 1 ? "its rows are run together"
                                       : fmt::format("it is shown in {} parts, one after another", parts)));
  }
  substituter.report(remarks);
  std::ranges::stable_sort(fitted, {}, &Subtitle::start);
  return fitted;
}

}  // namespace ancscope::synth
