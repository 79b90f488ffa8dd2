#include "synth/captions/srt_reader.hpp"

#include <fmt/format.h>

#include "core/encoding.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "core/time.hpp"
#include "synth/captions/cue_remarks.hpp"
#include "synth/captions/srt_markup.hpp"

namespace ancscope::synth {
namespace {

constexpr std::string_view kDecimalDigits = "0123456789";
constexpr std::string_view kExampleTimes = "00:01:02,500 --> 00:01:04,000";

// A line that is not blank.
struct SrtLine {
  std::string_view text;
  std::size_t number = 0;
  bool after_blank = false;
};

std::vector<SrtLine> srt_lines(std::string_view text) {
  std::vector<SrtLine> lines;
  // The end-of-file mark of DOS, and the zeros that some programs pad a file with.
  text = text.substr(0, text.find_last_not_of(std::string_view("\x1A\0", 2)) + 1);
  bool after_blank = true;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
    std::string_view line = text.substr(0, end);
    text.remove_prefix(end);
    if (!consume(text, "\r\r\n") && !consume(text, "\r\n") && !text.empty()) text.remove_prefix(1);
    // Files that were joined keep their byte-order marks.
    consume(line, "\xEF\xBB\xBF");
    line = trim(line);
    if (!line.empty()) lines.push_back({line, number, after_blank});
    after_blank = line.empty();
  }
  return lines;
}

std::optional<std::int64_t> cue_number_in(const SrtLine& line) {
  return parse_decimal(line.text, 999'999'999);
}

// [hours:]minutes:seconds[,fraction]
std::optional<std::int64_t> parse_srt_time(std::string_view text) {
  std::size_t point = text.find_first_of(",.");
  // After a third colon, three digits are milliseconds. Two would be frames, of a rate that is not known.
  if (std::ranges::count(text, ':') == 3 && text.rfind(':') + 4 == text.size()) point = text.rfind(':');
  std::string fraction(point == std::string_view::npos ? "0" : text.substr(point + 1));
  std::vector<std::string_view> parts = split(text.substr(0, point), ':');
  if (parts.size() == 2) parts.insert(parts.begin(), "0");
  if (parts.size() != 3 || fraction.empty() || fraction.size() > 9) return {};
  fraction.resize(9, '0');
  const auto hours = parse_decimal(parts[0], 999), minutes = parse_decimal(parts[1], 59),
             seconds = parse_decimal(parts[2], 59), nanoseconds = parse_decimal(fraction, kNanosPerSecond);
  if (!hours || !minutes || !seconds || !nanoseconds) return {};
  return ((*hours * 60 + *minutes) * 60 + *seconds) * kNanosPerSecond + *nanoseconds;
}

bool begins_as_time(std::string_view text) {
  consume(text, "-");
  const std::size_t digits = text.find_first_not_of(kDecimalDigits);
  return digits > 0 && digits != std::string_view::npos && text[digits] == ':';
}

// What stands before the arrow, and the word after it. Editors turn its hyphens into dashes.
std::pair<std::string_view, std::string_view> around_arrow(std::string_view text) {
  const auto [before, after] = cut(text, '>');
  const std::vector<std::string_view> rest = words(after);
  return {before.substr(0, before.find_last_not_of("- \t–—") + 1), rest.empty() ? "" : rest.front()};
}

std::string quoted_briefly(std::string_view text) {
  constexpr std::size_t kMostQuoted = 60;
  return fmt::format("'{}{}'", printable(text.substr(0, kMostQuoted)),
                     text.size() > kMostQuoted ? "..." : "");
}

class SrtReader {
 public:
  SrtReader(const std::string& file, std::string_view text)
      : lines_(srt_lines(text)), remarks_(file), subtitles_{file} {}

  Subtitles read() && {
    if (lines_.empty()) throw InputError(subtitles_.file, "it is empty");
    if (lines_.front().text.starts_with("WEBVTT")) refuse(lines_.front(), "it is WebVTT; save it as SRT");
    for (std::size_t at = 0; at < lines_.size(); ++at) {
      if (holds_times(at))
        begin_cue(at);
      else
        text_.push_back(lines_[at]);
    }
    if (!cue_)
      refuse(lines_.front(), fmt::format("it is not SRT: it begins with {}, and has no line of times like {}",
                                         quoted_briefly(lines_.front().text), kExampleTimes));
    // A file that was cut off may end with the number of a cue.
    if (text_.size() > 1 && is_next_number(text_.back())) text_.pop_back();
    end_cue();
    if (subtitles_.cues.empty()) throw InputError(subtitles_.file, "no cue has both text and a length");
    std::ranges::stable_sort(subtitles_.cues, {}, &Subtitle::start);
    remarks_.append_to(subtitles_.remarks);
    return std::move(subtitles_);
  }

 private:
  [[noreturn]] void refuse(const SrtLine& line, std::string_view cause) const {
    throw InputError(subtitles_.file, fmt::format("line {}: {}", line.number, cause));
  }

  void remark(const SrtLine& line, std::string_view text) {
    remarks_.add(CueRemarks::Kind::reading, fmt::format("line {}", line.number), text);
  }

  bool is_next_number(const SrtLine& line) const {
    return line.after_blank && number_ && cue_number_in(line) == *number_ + 1;
  }

  // Whether it is meant to, though they may be broken.
  bool holds_times(std::size_t at) const {
    const std::string_view text = lines_[at].text;
    const auto [start, end] = around_arrow(text);
    const bool arrow = text.find("-->") != std::string_view::npos;
    if (begins_as_time(start) && begins_as_time(end)) return true;
    if (arrow && (parse_srt_time(start) || parse_srt_time(end))) return true;
    if (lines_[at].after_blank || text_.empty()) return false;
    const SrtLine& before = text_.back();
    if (text_.size() > 1 && is_next_number(before)) return true;
    return before.after_blank && cue_number_in(before) && (arrow || begins_as_time(text));
  }

  // The line before the times is the cue's number, unless it is the last text of the cue before.
  std::optional<std::int64_t> take_number(const SrtLine& times) {
    if (text_.empty()) return {};
    const SrtLine& last = text_.back();
    const std::optional<std::int64_t> number = cue_number_in(last);
    const bool in_place =
        times.after_blank ? text_.size() > 1 && is_next_number(last) : last.after_blank || number_;
    if (!number || (cue_ && !in_place)) return {};
    text_.pop_back();
    return number;
  }

  void begin_cue(std::size_t at) {
    const SrtLine& line = lines_[at];
    number_ = take_number(line);
    end_cue();
    const auto [first, second] = around_arrow(line.text);
    if (first.empty() || second.empty())
      refuse(line, fmt::format("{} must be two times, like {}", quoted_briefly(line.text), kExampleTimes));
    const std::int64_t start = time_in(line, first), end = time_in(line, second);
    if (end < start) refuse(line, fmt::format("the cue ends at {}, before it starts at {}", second, first));
    cue_ = {number_ ? fmt::format("cue {}", *number_) : fmt::format("the cue at line {}", line.number), start,
            end};
  }

  std::int64_t time_in(const SrtLine& line, std::string_view text) const {
    const std::optional<std::int64_t> time = parse_srt_time(text);
    if (!time)
      refuse(line,
             fmt::format("{} is not a time in hours, minutes, seconds and milliseconds, like 00:01:02,500",
                         quoted_briefly(text)));
    return *time;
  }

  void end_cue() {
    const std::vector<SrtLine> text = std::exchange(text_, {});
    if (text.empty()) return;
    if (!cue_) return remark(text.front(), "the text before the first cue is left out");
    std::vector<std::string_view> lines;
    for (const SrtLine& line : text) {
      lines.push_back(line.text);
      if (as_utf8(line.text) != line.text && !std::exchange(legacy_, true))
        remark(line,
               "it is not UTF-8, so it is read as Windows-1252; if that is wrong, save the file as UTF-8");
    }
    read_cue_text(lines, *cue_);
    if (cue_->rows.empty()) return;
    if (cue_->start < cue_->end) return subtitles_.cues.push_back(*cue_);
    remarks_.add(CueRemarks::Kind::reading, cue_->name, "it ends as it starts, so it is left out");
  }

  std::vector<SrtLine> lines_;
  CueRemarks remarks_;
  Subtitles subtitles_;
  // The cue in hand, its number, and the lines since its times.
  std::optional<Subtitle> cue_;
  std::optional<std::int64_t> number_;
  std::vector<SrtLine> text_;
  bool legacy_ = false;
};

}  // namespace

Subtitles read_srt(const std::string& file, Bytes bytes) {
  const std::string text = decode_text(bytes).utf8;
  return SrtReader(file, text).read();
}

}  // namespace ancscope::synth
