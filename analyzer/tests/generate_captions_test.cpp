// An SRT file that goes into `generate` comes back from `extract`.
#include <fmt/format.h>

#include "analyzer/tests/reports.hpp"
#include "rules/tests/judging.hpp"
#include "synth/captions/caption_format.hpp"
#include "synth/tests/subtitled.hpp"
#include "testdata/dice.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

struct CarriedCaptions {
  std::string said;
  Files files;
};

// The stream must have no finding.
CarriedCaptions carry_captions(const std::string& format, const std::vector<TimedText>& cues,
                               const Command& options = {}) {
  const Folder folder;
  Command command = {
      "generate", "--video-format",  format,      "--captions",    folder.write("a.srt", srt_of(cues)),
      "--out",    folder / "a.pcap", "--sdp-out", folder / "a.sdp"};
  command.insert(command.end(), options.begin(), options.end());
  const Outcome made = run_analyzer(command);
  INFO(made.err);
  REQUIRE(made.code == 0);
  const Checked checked =
      with_json({"check", folder / "a.pcap", "--sdp", folder / "a.sdp", "--fail-on", "warning"});
  CHECK(checked.code == 0);
  CHECK(checked.report.at("problems") == Json::array());
  CHECK(run_analyzer({"extract", folder / "a.pcap", "--out", folder / "out"}).err.empty());
  return {made.err, extracted_files(folder / "out")};
}

// With a blank in place of each line break.
std::vector<TimedText> cues_extracted(const std::string& file) {
  const auto milliseconds = [](std::string_view time) {
    const auto part = [&](std::size_t at, std::size_t size) {
      return std::stoll(std::string(time.substr(at, size)));
    };
    return ((part(0, 2) * 60 + part(3, 2)) * 60 + part(6, 2)) * 1000 + part(9, 3);
  };
  std::vector<TimedText> cues;
  int line_of_cue = 0;
  for (const std::string_view line : split(file, '\n')) {
    line_of_cue = line.empty() ? 0 : line_of_cue + 1;
    if (line_of_cue == 2) cues.push_back({milliseconds(line), milliseconds(line.substr(17))});
    if (line_of_cue > 2) cues.back().text += (line_of_cue > 3 ? " " : "") + std::string(line);
  }
  return cues;
}

void check_captions_returned(const std::string& format, const CarriedCaptions& carried,
                             std::vector<TimedText> wanted) {
  const std::int64_t two_frames = raster_spec(format).start_of(2) / kMilli;
  for (TimedText& cue : wanted) std::ranges::replace(cue.text, '\n', ' ');
  const bool teletext = raster_spec(format).whole_rate() % 25 == 0;
  for (const std::string& name : teletext ? Command{"page801.srt"} : Command{"cc1.srt", "service1.srt"}) {
    const std::vector<TimedText> got = cues_extracted(carried.files.at(name));
    REQUIRE(got.size() == wanted.size());
    for (std::size_t i = 0; i < got.size(); ++i) {
      INFO(format << " " << name << " " << wanted[i].text);
      CHECK(got[i].text == wanted[i].text);
      CHECK(std::abs(got[i].start - wanted[i].start) <= two_frames);
      CHECK(std::abs(got[i].end - wanted[i].end) <= two_frames);
    }
  }
}

// Each cue stays long enough for CEA-608 to load the next. Many gaps are of a frame or two.
std::vector<TimedText> random_cues(std::uint64_t seed) {
  Dice dice(seed);
  std::vector<TimedText> cues;
  std::int64_t time = 0;
  for (int number = 0; number < 12; ++number) {
    std::string text = std::to_string(number);
    const std::int64_t count = dice.between(0, 9);
    for (std::int64_t word = 0; word < count; ++word) {
      text += word == 4 ? '\n' : ' ';
      text += dice.one_of(
          {"a", "the", "Quick,", "brown", "foxes?", "señor", "Über", "♪", "£5", "garçon", "«où»"});
    }
    time += 1000 + 400 * count + dice.between(0, 999);
    if (!cues.empty()) cues.back().end = time - dice.one_of<std::int64_t>({0, dice.between(1, 130), 700});
    cues.push_back({time, time + 1500, text});
  }
  return cues;
}

// Every character that it has, in cues of 20.
std::vector<TimedText> repertoire_of(const CaptionFormat& format) {
  std::vector<TimedText> cues;
  std::int64_t count = 0;
  for (char32_t character = '!'; character < 0x2700; ++character) {
    if (!format.has(character) || character == 0xA0 || character == 0xAD) continue;
    if (count++ % 20 == 0) cues.push_back({3000 + count * 150, 5000 + count * 150});
    append_utf8(cues.back().text, character);
  }
  return cues;
}

const Command kCaptionRasters = {"1080i59.94", "720p59.94", "1080p23.98", "1080p25", "1080i50", "1080p50"};

}  // namespace

TEST_CASE("an SRT file comes back with its words and times, and cues that overlap share the screen") {
  const std::string long_row = "This row is too long for any of the three formats";
  for (const std::string& format : kCaptionRasters) {
    const CarriedCaptions carried = carry_captions(format, {{8000, 11000, "First"},
                                                            {2000, 4500, "<i>Ça va</i> très bien,\nseñor?"},
                                                            {4499, 7000, "{\\an8}" + long_row},
                                                            {9500, 12345, "Second"}});
    CHECK(carried.said.empty());
    check_captions_returned(format, carried,
                            {{2000, 4500, "Ça va très bien, señor?"},
                             {4499, 7000, long_row},
                             {8000, 9500, "First"},
                             {9500, 11000, "First Second"},
                             {11000, 12345, "Second"}});
  }
}

TEST_CASE("seeded SRT files come back with their words and times") {
  std::uint64_t seed = 0;
  for (std::uint64_t round = 0; round < from_environment("ANCSCOPE_SCRIPTS", 3); ++round) {
    for (const std::string& format : kCaptionRasters) {
      const std::vector<TimedText> cues = random_cues(++seed);
      const CarriedCaptions carried = carry_captions(format, cues);
      INFO("seed " << seed << ": " << carried.said << srt_of(cues));
      CHECK(carried.said.empty());
      check_captions_returned(format, carried, cues);
    }
  }
}

TEST_CASE("every character of each caption format comes back") {
  for (const auto& [format, raster, name] : {std::tuple{cea608_format(), "1080p29.97", "cc1.srt"},
                                             {cea708_format(60, 16), "720p59.94", "service1.srt"},
                                             {teletext_format(25), "1080p25", "page801.srt"}}) {
    const std::vector<TimedText> cues = repertoire_of(format),
                                 got = cues_extracted(carry_captions(raster, cues).files.at(name));
    REQUIRE(got.size() == cues.size());
    for (std::size_t i = 0; i < cues.size(); ++i) CHECK(got[i].text == cues[i].text);
  }
}

TEST_CASE("a cue that is late or has too many rows loses no word") {
  const std::string row(30, 'x'), rows = fmt::format("1{0}\n2{0}\n3{0}\n4{0}\n5{0}", row);
  const CarriedCaptions carried = carry_captions("1080i59.94", {{0, 1000, rows}, {1000, 1100, "End"}});
  CHECK(contains(carried.said, "a.srt: cue 1: it takes 5 rows"));
  CHECK(contains(carried.said, "a.srt: cue 2: it appears"));
  const std::vector<TimedText> got = cues_extracted(carried.files.at("cc1.srt"));
  REQUIRE(got.size() == 3);
  CHECK(got[0].text == fmt::format("1{0} 2{0} 3{0}", row));
  CHECK(got[1].text == fmt::format("4{0} 5{0}", row));
  CHECK(got[2].end - got[2].start == Approx(100).margin(34));
}

TEST_CASE("a short duration leaves out cues and says so") {
  const CarriedCaptions carried =
      carry_captions("1080i59.94", {{1000, 2000, "One"}, {3100, 4000, "Two"}}, {"--duration", "3"});
  CHECK(contains(carried.said, "a.srt: cue 2: the stream ends before it, so it is left out"));
  check_captions_returned("1080i59.94", carried, {{1000, 2000, "One"}});
}

TEST_CASE("generate refuses a caption file that it cannot read, and writes nothing") {
  const Folder folder;
  const std::string broken = folder.write("broken.srt", "1\n00:00:01,000 --> soon\nOne\n");
  for (const auto& [path, message] :
       {std::pair<std::string, std::string>{broken, "broken.srt: line 2: 'soon' is not a time"},
        {folder / "absent.srt", "absent.srt: No such file"},
        {"/dev/zero", "it has over 16 MiB"}}) {
    const Outcome outcome = run_analyzer({"generate", "--captions", path, "--out", folder / "a.pcap"});
    CHECK(outcome.code == 2);
    CHECK(contains(outcome.err, message));
  }
  CHECK(files_in(folder / "").size() == 1);
}

// libzvbi's decoder leaves out the extended characters.
TEST_CASE("ffmpeg reads the extended characters of the generated CEA-608") {
  const std::vector<std::string> rows = {"ÁÉÓÚÜü¡*©“”ÀÂÇÈÊËëÎÏïÔÙùÛ«»", "ÃãÍÌìÒòÕõ|~ÄäÖöß¥¤ÅåØø", "ÄÄ ♪♪"};
  const CarriedCaptions carried =
      carry_captions("1080i59.94", {{4000, 7000, rows[0]}, {8000, 9000, rows[1]}, {10000, 11000, rows[2]}});
  const Folder folder;
  const Outcome read = run({"ffmpeg", "-v", "error", "-i",
                            folder.write("a.scc", carried.files.at("field1.scc")), "-f", "srt", "-"});
  INFO(read.out << read.err);
  for (const std::string& row : rows) CHECK(contains(read.out, row + "<"));
}
