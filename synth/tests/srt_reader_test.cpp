// SRT files as people save them, and as they break them.
#include "synth/captions/srt_reader.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// Each cue as "START-END ROW|ROW;" in milliseconds, with ^ for the top and _ before each character in
// italics.
std::string cues_read_from(std::string_view file) {
  std::string text;
  for (const Subtitle& cue : read_srt("a.srt", as_bytes(file)).cues) {
    text += fmt::format("{}-{} {}", cue.start / 1'000'000, cue.end / 1'000'000, cue.top ? "^" : "");
    for (const std::u32string& row : cue.rows) {
      for (const char32_t character : row) {
        if (is_italic(character)) text += '_';
        append_utf8(text, upright(character));
      }
      text += &row == &cue.rows.back() ? ';' : '|';
    }
  }
  return text;
}

std::string srt_refusal(std::string_view file) {
  try {
    return "read as " + cues_read_from(file);
  } catch (const InputError& error) {
    return error.what();
  }
}

std::string in_wide_units(std::u32string_view text, int width, bool little_endian) {
  std::string bytes;
  for (const char32_t character : text) {
    for (int i = 0; i < width; ++i)
      bytes += static_cast<char>(character >> 8 * (little_endian ? i : width - 1 - i));
  }
  return bytes;
}

}  // namespace

TEST_CASE("an SRT file reads the same however it was saved") {
  const std::string read = "1000-2500 Café’s|open;63000-64000 42;";
  const std::string one = "00:00:01,000 --> 00:00:02,500", two = "00:01:03,000 --> 00:01:04,000";
  for (const char* form : {
           "1\n{}\nCafé’s\nopen\n\n2\n{}\n42\n\n",
           "\uFEFF1\r\n{}\r\nCafé’s\r\nopen\r\n\r\n2\r\n{}\r\n42",
           "1\r{}\rCafé’s\ropen\r\r2\r{}\r42\r\x1A",
           "1\r\r\n{}\r\r\nCafé’s\r\r\nopen\r\r\n\r\r\n2\r\r\n{}\r\r\n42\r\r\n",
           "1\n\n{}\n\nCafé’s\n\nopen\n\n\n\n2\n\n{}\n\n42\n\n",
           "1\n{}\nCaf\xE9\x92s\nopen\n\n2\n{}\n42\n",
           "1\n{}\nCafe\u0301’s\nopen\n\n\uFEFF1\n{}\n42\n",
           "\n\n 1 \n {} \n\tCafé’s \n\n open\u00A0\n \n2\n{}\n42\n\n3\n",
           "{}\nCafé’s\nopen\n\n{}\n42\n",
           "{1}\n42\n\n{0}\nCafé’s\nopen\n",
           "1\n{}\nCafé’s\nopen\n2\n{}\n42\n",
           "1\n{}  X1:40 X2:600 Y1:20 Y2:50\nCafé’s\nopen\n\n7\n00:00:09,000 --> 00:00:10,000\n\n8\n{}\n42\n",
           "1\n0:0:1.0-->00:02.5\nCafé’s\nopen\n\n2\n01:03 -> 0:01:04:000\n42\n",
           "1\n00:00:01,000 –> 00:00:02,500000\nCafé’s\nopen\n\n2\n{1}\n42\n",
       }) {
    INFO(form);
    CHECK(cues_read_from(fmt::format(fmt::runtime(form), one, two)) == read);
  }
  const std::u32string_view marked =
      U"\uFEFF1\n00:01,0 --> 00:02,5\nCafé’s\nopen\n\n2\n01:03 --> 01:04\n42\n";
  for (const bool little_endian : {false, true}) {
    CHECK(cues_read_from(in_wide_units(marked, 2, little_endian)) == read);
    CHECK(cues_read_from(in_wide_units(marked.substr(1), 2, little_endian)) == read);
    CHECK(cues_read_from(in_wide_units(marked, 4, little_endian)) == read);
  }
}

TEST_CASE("the tags and entities of a cue are obeyed, and what only looks like them is text") {
  const auto [text, read] = GENERATE(table<std::string, std::string>({
      {"<i>a\nb</I> c", "_a|_b c"},
      {R"(<b><font color="#ff0" face="A B">a</font></b> <u>b</u><br />c)", "a b|c"},
      {R"({\an8}{\i1}a{\i0}\Nb\hc)", "^_a|b c"},
      {R"({\an2\pos(1,2)}{i}a{/i} {b}b{/b})", "_a b"},
      {"&lt;i&gt; &amp;amp; &#233;&#xE9;&eacute;&#146;&nbsp;&hellip;", "<i> &amp; ééé’ …"},
      {"<laughs> <I see> {sighs} R&D; 1 < 2 & {", "<laughs> <I see> {sighs} R&D; 1 < 2 & {"},
      {"go --> there\n12:30 is noon\n7", "go --> there|12:30 is noon|7"},
      {"\u200Ea\u00ADb \t c", "ab c"},
  }));
  CHECK(cues_read_from("1\n00:00:01,000 --> 00:00:02,000\n" + text) == "1000-2000 " + read + ";");
}

TEST_CASE("a file that is not SRT or has a broken time is refused with its line") {
  const std::string first = "1\n00:00:01,000 --> 00:00:02,000\nOne\n\n2\n";
  const auto [file, cause] = GENERATE_COPY(table<std::string, std::string>({
      {" \n", "it is empty"},
      {"\nScenarist_SCC V1.0\n", "line 2: it is not SRT: it begins with 'Scenarist_SCC V1.0'"},
      {"WEBVTT\n\n00:01.000 --> 00:02.000\nOne", "line 1: it is WebVTT"},
      {"1\n00:00:01,000 --> 00:00:02,000\n<i></i>\n", "no cue has both text and a length"},
      {first + "00:00:60,000 --> 00:01:01,000\nTwo", "line 6: '00:00:60,000' is not a time"},
      {first + "00:00:03,000 --> 00:0O:04,000\nTwo", "line 6: '00:0O:04,000' is not a time"},
      {first + "00:00:03:12 --> 00:00:04:12\nTwo", "line 6: '00:00:03:12' is not a time"},
      {first + "-00:00:03,000 --> 00:00:04,000\nTwo", "line 6: '-00:00:03,000' is not a time"},
      {first + "00:00:03,000 00:00:04,000\nTwo", "line 6: '00:00:03,000 00:00:04,000' must be two times"},
      {first + "00:00:03,000 -->", "line 6: '00:00:03,000 -->' must be two times"},
      {first + "Two\n", "line 6: 'Two' must be two times"},
      {first + "00:00:03,000 --> 00:00:02,999\nTwo",
       "line 6: the cue ends at 00:00:02,999, before it starts"},
  }));
  CHECK(srt_refusal(file).substr(0, cause.size() + 7) == "a.srt: " + cause);
}

TEST_CASE("the SRT reader says what it assumed or passed over") {
  const auto remarks = [](std::string_view file) {
    return join(read_srt("a.srt", as_bytes(file)).remarks, "\n");
  };
  CHECK(remarks("1\n00:01 --> 00:01,001\né\n").empty());
  CHECK(remarks("A film\n\n1\n00:01 --> 00:02\na\n") ==
        "a.srt: line 1: the text before the first cue is left out.");
  CHECK(remarks("00:01 --> 00:02\na\n\n00:03 --> 00:03\nb\n") ==
        "a.srt: the cue at line 4: it ends as it starts, so it is left out.");
  CHECK(remarks("00:01 --> 00:02\na\n\xE9\n\xE8\n") ==
        "a.srt: line 3: it is not UTF-8, so it is read as Windows-1252; if that is wrong, save the file as "
        "UTF-8.");
}
