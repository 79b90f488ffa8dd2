#include "analyzer/capture/excerpt_host.hpp"

#include <fmt/format.h>

#include "core/text.hpp"

namespace ancscope {
namespace {

// Larger values are taken as 0, so that no sum of those in a damaged file can overflow.
constexpr std::int64_t kLargestCount = std::int64_t{1} << 48;
constexpr Duration kLongestStoredDelay = 24h * 1000;
constexpr std::int64_t kFastestStoredClock = 1'000'000;

// The cells after the first, in turn. One that is missing reads as 0.
class CellCursor {
 public:
  explicit CellCursor(const std::vector<std::string_view>& cells) : cells_(cells) {}

  std::string_view text() { return ++at_ < cells_.size() ? cells_[at_] : ""; }
  std::int64_t number(std::int64_t largest) { return parse_decimal(text(), largest).value_or(0); }
  std::uint64_t count(std::uint64_t largest = kLargestCount) {
    return static_cast<std::uint64_t>(number(static_cast<std::int64_t>(largest)));
  }
  Duration delay() { return Duration{number(kLongestStoredDelay.count())}; }
  CaptureTime time() { return CaptureTime{Duration{number(kLatestTime.count())}}; }

 private:
  const std::vector<std::string_view>& cells_;
  std::size_t at_ = 0;
};

std::string profile_line(std::string_view name, const DelayProfile& profile) {
  std::string line =
      fmt::format("{}\t{}\t{}\t{}\t{}\t{}", name, profile.samples, profile.slow, profile.median.count(),
                  profile.longest_usual.count(), profile.allowance.count());
  for (const std::uint64_t above : profile.above) line += fmt::format("\t{}", above);
  return line;
}

DelayProfile read_profile(CellCursor& cells) {
  DelayProfile profile{cells.count()};
  profile.slow = cells.count(profile.samples);
  for (Duration* delay : {&profile.median, &profile.longest_usual, &profile.allowance})
    *delay = cells.delay();
  for (std::uint64_t& above : profile.above) above = cells.count(profile.samples);
  return profile;
}

std::string stall_line(std::string_view name, const Interruption& stall) {
  return fmt::format("{}\t{}\t{}\t{}", name, stall.end.time_since_epoch().count(), stall.length.count(),
                     stall.senders);
}

Interruption read_stall(CellCursor& cells) {
  return {0, cells.time(), cells.delay(), static_cast<std::uint32_t>(cells.count(UINT32_MAX))};
}

void read_time_of_sender(CellCursor& cells, HostFacts& host) {
  const auto sender = parse_address(cells.text());
  const TimeOfSender told{sender.value_or(IpAddress{}), cells.time(),
                          static_cast<std::uint32_t>(cells.count(UINT32_MAX)),
                          cells.number(kFastestStoredClock)};
  if (sender && told.hertz > 0 && host.times.size() < HostFacts::kMostTimes) host.times.push_back(told);
}

}  // namespace

void append_host_lines(const HostFacts& host, std::vector<std::string>& lines) {
  lines.push_back(fmt::format("host\t{}\t{}\t{:d}\t{:d}\t{}", host.hold_count, host.longest_hold.count(),
                              host.stamps_in_batches, host.keeps_order, host.blackout_count));
  lines.push_back(profile_line("steadiest", host.steadiest));
  lines.push_back(profile_line("steadier-half", host.steadier_half));
  for (const Interruption& hold : host.holds) lines.push_back(stall_line("hold", hold));
  for (const Interruption& blackout : host.blackouts) lines.push_back(stall_line("blackout", blackout));
  for (const TimeOfSender& told : host.times) {
    lines.push_back(fmt::format("sender-time\t{}\t{}\t{}\t{}", to_text(told.sender),
                                told.time.time_since_epoch().count(), told.timestamp, told.hertz));
  }
}

bool parse_host_line(const std::vector<std::string_view>& cells, HostFacts& host) {
  const std::string_view name = cells.empty() ? "" : cells[0];
  CellCursor cursor(cells);
  if (name == "host") {
    host.hold_count = std::max<std::uint64_t>(cursor.count(), host.holds.size());
    host.longest_hold = cursor.delay();
    host.stamps_in_batches = cursor.text() == "1";
    host.keeps_order = cursor.text() == "1";
    host.blackout_count = std::max<std::uint64_t>(cursor.count(), host.blackouts.size());
  } else if (name == "steadiest") {
    host.steadiest = read_profile(cursor);
  } else if (name == "steadier-half") {
    host.steadier_half = read_profile(cursor);
  } else if (name == "hold") {
    if (host.holds.size() < std::min<std::uint64_t>(HostFacts::kMostHolds, host.hold_count))
      host.holds.push_back(read_stall(cursor));
  } else if (name == "blackout") {
    if (host.blackouts.size() < std::min<std::uint64_t>(HostFacts::kMostBlackouts, host.blackout_count))
      host.blackouts.push_back(read_stall(cursor));
  } else if (name == "sender-time") {
    read_time_of_sender(cursor, host);
  } else {
    return false;
  }
  return true;
}

}  // namespace ancscope
