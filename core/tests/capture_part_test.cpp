// Times of day as the user gives them, and where they lie in a capture.
#include "core/capture_part.hpp"

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/zone_file.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

Duration since_1970(const std::string& date_and_time) { return parse_given_time("test", date_and_time).time; }

TimeZone system_zone(const std::string& name) {
  std::vector<ZonePeriod> periods = parse_zone_file(as_bytes(contents_of("/usr/share/zoneinfo/" + name)));
  REQUIRE_FALSE(periods.empty());
  return {name, std::move(periods)};
}

// The seconds from the first packet at which the part begins and ends, in a capture on TAI.
std::pair<std::int64_t, std::int64_t> part_placed(const std::string& start_utc, Duration length,
                                                  const std::string& from, const std::string& to,
                                                  const TimeZone& zone = {}) {
  const CaptureTime first{since_1970(start_utc) + 37s};
  const CapturePart part{parse_given_time("--from", from), parse_given_time("--to", to)};
  const CaptureInterval interval = part.place({first, first + length, -37s}, zone);
  return {(interval.from - first) / 1s, (interval.to - first) / 1s};
}

}  // namespace

TEST_CASE("a time is seconds from the start or a time of day with or without its date") {
  CHECK(since_1970("2027-01-15T08:00:00") == 1'800'000'000s);
  CHECK(since_1970("2027-01-15 08:00") == 1'800'000'000s);
  CHECK(since_1970("2027-01-15") == 1'800'000'000s - 8h);
  CHECK(parse_given_time("--to", "+3.5").time == 3500ms);
  CHECK(parse_given_time("--to", "9:14:05.25").time == 9h + 14min + 5250ms);
  CHECK(parse_given_time("--to", "21:14:05 UTC").utc_offset == 0min);
  CHECK(parse_given_time("--to", "2027-01-15T21:14:05-03:30").utc_offset == -210min);
  for (const char* bad :
       {"", "90", "-5", "+", "+-1", "+1e3", "+99999999999", "24:00", "21:60", "21:14:60", "21:4",
        "18:00:03;29", "18:00:03:29", "2027-02-30T10:00", "2027-01-15T", "21:14 CET"}) {
    INFO(bad);
    CHECK_THROWS_AS(parse_given_time("--to", bad), InputError);
  }
}

TEST_CASE("an offset from UTC is read in its usual forms") {
  CHECK(parse_utc_offset("utc") == 0min);
  CHECK(parse_utc_offset("+02:00") == 120min);
  CHECK(parse_utc_offset("UTC+05:45") == 345min);
  CHECK(parse_utc_offset("-0330") == -210min);
  CHECK(parse_utc_offset("+5:30") == 330min);
  CHECK(parse_utc_offset("-8") == -480min);
  for (const char* bad : {"", "2", "+", "+15", "+02:60", "+02:0", "+02000", "UTC2", "+2:"}) {
    INFO(bad);
    CHECK_FALSE(parse_utc_offset(bad));
  }
}

TEST_CASE("a time of day is placed on the day that the capture has") {
  using Seconds = std::pair<std::int64_t, std::int64_t>;
  CHECK(part_placed("2027-01-15T21:14:00", 60s, "21:14:05", "+20") == Seconds(5, 20));
  CHECK(part_placed("2027-01-15T21:14:00", 60s, "23:14:05", "21:14:09Z", TimeZone(120min)) == Seconds(5, 9));
  // Across midnight, and beyond either end.
  CHECK(part_placed("2027-01-15T23:59:50", 20s, "23:59:55", "00:00:05") == Seconds(5, 15));
  CHECK(part_placed("2027-01-15T23:59:50", 20s, "00:00:01", "00:10") == Seconds(11, 610));
  CHECK(part_placed("2027-01-15T00:00:10", 20s, "23:59", "00:00:15") == Seconds(-70, 5));
  CHECK(part_placed("2027-01-15T08:00:00", 20s, "21:00", "22:00") == Seconds(46'800, 50'400));
  // Of several days the first is meant, unless a date is given.
  CHECK(part_placed("2027-01-15T12:00:30", 72h, "12:00", "11:00") == Seconds(-30, 82'770));
  CHECK(part_placed("2027-01-15T12:00:00", 72h, "2027-01-17T12:00", "12:01") == Seconds(172'800, 172'860));
  CHECK_THROWS_AS(part_placed("2027-01-15T21:14:00", 60s, "21:14:30", "21:14:10"), InputError);
  CHECK_THROWS_AS(part_placed("2027-01-15T21:14:00", 60s, "+5", "+5"), InputError);

  // Berlin's clocks go from 02:00 to 03:00 on 28 March 2027, and from 03:00 to 02:00 on 31 October.
  const TimeZone berlin = system_zone("Europe/Berlin");
  CHECK(part_placed("2027-03-28T00:59:00", 5min, "01:59:30", "03:00:30", berlin) == Seconds(30, 90));
  CHECK_THROWS_AS(part_placed("2027-03-28T00:59:00", 5min, "2027-03-28T02:30", "04:00", berlin), InputError);
  CHECK(part_placed("2027-10-31T00:00:00", 2h, "02:50", "02:10", berlin) == Seconds(3000, 4200));
  CHECK(part_placed("2027-10-31T01:20:00", 20min, "02:30", "02:31", berlin) == Seconds(600, 660));
}

TEST_CASE("named zones agree with the C library at every change until 2106") {
  for (const std::string name :
       {"Europe/Berlin", "Europe/Dublin", "America/New_York", "America/Nuuk", "America/Santiago",
        "Australia/Lord_Howe", "Asia/Kathmandu", "Asia/Jerusalem", "Pacific/Chatham"}) {
    const TimeZone zone = system_zone(name);
    std::string times;
    std::string ours;
    const auto add = [&](UtcTime time) {
      times += "@" + std::to_string(time.time_since_epoch() / 1s) + "\n";
      ours += date_text(time, zone) + " " + time_of_day_text(time, zone, 0) + "\n";
    };
    for (const ZonePeriod& period : parse_zone_file(as_bytes(contents_of("/usr/share/zoneinfo/" + name)))) {
      add(period.from - 1s);
      add(period.from);
    }
    for (UtcTime time{24h}; time < UtcTime{kLatestTime}; time += 2000h) add(time);
    const Folder folder;
    INFO(name);
    // No capture has a time before 1970, so those lines are left out.
    const std::string theirs =
        run({"env", "TZ=" + name, "date", "-f", folder.write("times", times), "+%F %T"}).out;
    const auto our_lines = split(ours, '\n');
    const auto their_lines = split(theirs, '\n');
    const auto asked = split(times, '\n');
    REQUIRE(our_lines.size() == their_lines.size());
    std::size_t differing = 0;
    for (std::size_t i = 0; i < asked.size(); ++i)
      differing += asked[i] != "@-1" && our_lines[i] != their_lines[i] ? 1U : 0U;
    CHECK(differing == 0);
  }
  const UtcTime july{since_1970("2027-07-01")};
  CHECK(system_zone("Europe/Berlin").name_at(july) == "CEST");
  CHECK(system_zone("Asia/Kathmandu").name_at(july) == "UTC+05:45");
}

TEST_CASE("a zone file that is cut anywhere is refused") {
  const std::string file = contents_of("/usr/share/zoneinfo/Europe/Berlin");
  std::size_t accepted = 0;
  for (std::size_t size = 0; size < file.size(); ++size)
    accepted += parse_zone_file(as_bytes(file).first(size)).empty() ? 0U : 1U;
  CHECK(accepted == 0);
}
