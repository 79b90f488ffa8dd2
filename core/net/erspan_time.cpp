#include "core/net/erspan_time.hpp"

namespace ancscope {
namespace {

// A count of 32 bits may start anywhere. It is taken as the low bits of the time of day only if it is this
// near the host's clock, which allows for the 37 s between TAI and UTC.
constexpr Duration kFurthestFromHost = 40s;

// The Gra field.
enum class Granularity : std::uint8_t { hundred_microseconds, hundred_nanoseconds, ieee_1588, by_platform };

// What the last four octets of the platform's sub-header add to the timestamp.
enum class UpperWord : std::uint8_t { nothing, seconds, high_bits };

UpperWord upper_word_of(std::uint32_t platform, Granularity granularity) {
  const bool ieee_1588 = granularity == Granularity::ieee_1588;
  switch (platform) {
    case 3: return ieee_1588 ? UpperWord::seconds : UpperWord::high_bits;
    case 5:
    case 6: return ieee_1588 ? UpperWord::seconds : UpperWord::nothing;
    case 0:
    case 7: return granularity == Granularity::by_platform ? UpperWord::high_bits : UpperWord::nothing;
    default: return UpperWord::nothing;
  }
}

Duration unit_of(Granularity granularity) {
  if (granularity == Granularity::hundred_microseconds) return 100us;
  return granularity == Granularity::hundred_nanoseconds ? 100ns : 1ns;
}

// A switch that does not stamp leaves the count 0.
std::optional<ErspanTime> time_of_count(std::uint64_t count, Duration unit) {
  if (count == 0) return {};
  const auto per_second = static_cast<std::uint64_t>(1s / unit);
  const std::uint64_t nanoseconds = count % per_second * static_cast<std::uint64_t>(unit.count());
  return ErspanTime{CaptureTime{time_from(count / per_second, nanoseconds)}, unit};
}

std::optional<ErspanTime> time_of_low_bits(std::uint32_t low, Duration unit, CaptureTime host) {
  const std::int64_t host_count = host.time_since_epoch() / unit;
  const auto ahead = static_cast<std::int32_t>(low - static_cast<std::uint32_t>(host_count));
  if (low == 0 || abs(ahead * unit) > kFurthestFromHost || host_count + ahead < 0) return {};
  return time_of_count(static_cast<std::uint64_t>(host_count + ahead), unit);
}

std::uint64_t nearest_second(std::uint32_t nanoseconds, CaptureTime host) {
  const std::int64_t seconds = round_div(host.time_since_epoch().count() - nanoseconds, kNanosPerSecond);
  return static_cast<std::uint64_t>(std::max<std::int64_t>(seconds, 0));
}

}  // namespace

std::optional<ErspanTime> read_erspan_time(Bytes header, CaptureTime host) {
  Cursor cursor(header);
  cursor.take(4);
  const std::uint32_t low = cursor.u32();
  const std::uint32_t flags = cursor.u32();
  const auto granularity = static_cast<Granularity>(flags >> 1 & 3);
  const bool has_subheader = (flags & 1) != 0;
  const UpperWord upper = has_subheader ? upper_word_of(cursor.u32() >> 26, granularity) : UpperWord::nothing;
  const std::uint32_t high = has_subheader ? cursor.u32() : 0;
  if (cursor.overran()) return {};
  if (upper == UpperWord::high_bits)
    return time_of_count(std::uint64_t{high} << 32 | low, unit_of(granularity));
  // No other platform says what its own unit is.
  if (granularity == Granularity::by_platform) return {};
  if (granularity != Granularity::ieee_1588) return time_of_low_bits(low, unit_of(granularity), host);
  if (low >= kNanosPerSecond) return {};
  return ErspanTime{
      CaptureTime{time_from(upper == UpperWord::seconds ? high : nearest_second(low, host), low)}};
}

}  // namespace ancscope
