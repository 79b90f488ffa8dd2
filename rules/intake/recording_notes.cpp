#include "rules/recording_notes.hpp"

#include "core/text.hpp"
#include "rules/intake/capture_summary.hpp"

namespace ancscope {
namespace {

// More than any stream can have lost.
constexpr std::uint64_t kCountless = std::uint64_t{1} << 62;

std::string consequence_of(Limit limit) {
  switch (limit) {
    case Limit::ptp_health:
      return "PTP has more domains, leaders or changes than are kept, so the ptp.* rules miss later ones.";
    case Limit::ptp_domains:
      return fmt::format("Only the first {} PTP domains of all interfaces are used.", PtpLeaders::kMost);
    case Limit::announcements:
      return "SAP announcements differ or change more often than is kept, so later ones are not used.";
    case Limit::listed_flows:
      return fmt::format("Past {} flows, only those that look like streams are listed.", kMostListedFlows);
    case Limit::first_packets:
      return "So many flows began at once that a stream's first packets were not kept.";
    case Limit::types:
      return fmt::format("A stream has over {} types. Later ones are checked, but not listed or decoded.",
                         Contents::kMostTypes);
  }
  return {};
}

}  // namespace

void RecordingNotes::miss(std::uint32_t recorder, std::uint64_t packets) {
  std::uint64_t& missed = capture_.missed[recorder];
  missed = std::min(missed + std::min(packets, kCountless), kCountless);
}

void RecordingNotes::cut(const std::string& file, const std::string& cause) {
  capture_.has_cut_file = true;
  capture_.findings.add(Rule::capture_truncated,
                        {.message = fmt::format("{} cannot be read to its end: {}.", file, cause)});
}

void RecordingNotes::unread(const std::string& file, const std::string& cause, std::uint32_t recorder) {
  capture_.findings.add(Rule::capture_truncated,
                        {.message = fmt::format("Part of {} was not read: {}.", file, cause)});
  if (capture_.unread.empty()) capture_.unread = fmt::format("part of {} was not read: {}", file, cause);
  miss(recorder, kCountless);
}

void RecordingNotes::corrupt() { capture_.corrupt = true; }

void RecordingNotes::out_of_order(const std::string& file, PacketNumber frame) {
  capture_.out_of_order = true;
  capture_.findings.add(
      Rule::capture_time, {frame},
      "{} is made of files that overlap, or were joined out of order. Give them separately.", file);
}

void RecordingNotes::empty(const std::string& file) {
  capture_.findings.add(Rule::capture_empty, {.message = fmt::format("{} holds no packets.", file)});
}

void RecordingNotes::dropped(std::string_view by, std::uint64_t packets, std::uint32_t recorder) {
  packets = std::min<std::uint64_t>(packets, UINT32_MAX);
  capture_.findings.add(Rule::capture_drops, {0, {}, packets}, "{} left out {}.", by,
                        counted(packets, "packet"));
  miss(recorder, packets);
}

void RecordingNotes::damaged(const CapturedFrame& frame) {
  ++capture_.damaged;
  capture_.findings.add(Rule::capture_link_errors, {frame.number},
                        "The frame is marked as damaged on the link, as by a wrong CRC, and is not judged.");
  miss(frame.recorder, 1);
}

void RecordingNotes::unstamped(const CapturedFrame& frame, bool ours) {
  ++capture_.frames;
  ++capture_.unstamped;
  if (!ours) return;
  miss(frame.recorder, 1);
  if (capture_.unread.empty()) {
    capture_.unread = fmt::format(
        "packet {} is of a stream but lacks the chosen timestamp, so it was not judged; filter such packets "
        "out",
        frame.number);
  }
}

void RecordingNotes::stands_for(const PointFacts& whole) {
  capture_.wholes.emplace(std::pair(whole.recorder, whole.interface), whole);
}

void RecordingNotes::hides_streams() { capture_.hides_streams = true; }

void RecordingNotes::limit(Limit passed) {
  if (limits_passed_.insert(passed).second)
    capture_.findings.add(Rule::capture_limit, {.message = consequence_of(passed)});
}

}  // namespace ancscope
