#include "compare/trigger.hpp"

namespace ancscope {
namespace {

constexpr std::uint16_t kSpliceNull = 0x102;
// In a message with several operations: DPI_PID_index, which says what programme it is for.
constexpr Extent kPidIndexBytes{7, 2};

Duration pre_roll_of(unsigned milliseconds) { return std::chrono::milliseconds{milliseconds}; }

// The later splices of one message must keep their distance from the first.
bool keeps_further_splices(const SplicePoint& before, const SplicePoint& after) {
  return std::ranges::equal(before.further_ms, after.further_ms, [&](unsigned a, unsigned b) {
    return a - before.pre_roll_ms == b - after.pre_roll_ms;
  });
}

// From the picture that the message is sent with, or from its stamp, to the same on the other side.
std::optional<Duration> shift_of_origin(const Trigger& before, const Trigger& after,
                                        const TriggerPassage& passage) {
  if (!before.stamp)
    return passage.picture_delay ? std::optional(passage.delay - *passage.picture_delay) : std::nullopt;
  // A stamp names its picture by time code, which must then have come through unchanged.
  if (!passage.picture_delay) return {};
  return after.stamp->ahead_of(*before.stamp, passage.base) * passage.address;
}

}  // namespace

Trigger read_trigger(Bytes message) {
  PayloadEvents nobody;
  const auto read = read_scte104_message(message, Checker(nobody, false));
  if (!read)
    return {Fingerprint().add(message), "a message that cannot be read", "a message that cannot be read"};
  Trigger trigger{.time_type = read->time_type, .cue = read->cue, .splice = splice_point(*read, true)};
  if (read->time_type == Scte104Message::TimeType::vitc) trigger.stamp = read->vitc;
  trigger.is_heartbeat = std::ranges::all_of(read->operations, [](const Scte104Operation& operation) {
    return operation.single || operation.operation == kSpliceNull;
  });
  if (!trigger.is_heartbeat) trigger.print.add(slice(message, kPidIndexBytes.at, kPidIndexBytes.size));
  constexpr std::size_t kMostNamed = 3;
  std::vector<std::string> names;
  for (const Scte104Operation& operation : read->operations) {
    const Bytes data = slice(message, operation.data.at, operation.data.size);
    const std::size_t cut =
        operation.pre_roll.size > 0 ? operation.pre_roll.at - operation.data.at : data.size();
    trigger.print.add(operation.operation)
        .add(slice(data, 0, cut))
        .add(slice(data, cut + operation.pre_roll.size));
    if (names.size() < kMostNamed) names.push_back(to_text(operation));
    if (operation.type && trigger.short_name.empty())
      trigger.short_name = fmt::format("event {}", operation.id);
  }
  trigger.name = names.empty() ? "a message with no operation" : join(names, " + ");
  if (trigger.short_name.empty()) trigger.short_name = trigger.name;
  return trigger;
}

TriggerTiming compare_timing(const Trigger& before, const Trigger& after, const TriggerPassage& passage) {
  if (before.time_type != after.time_type || before.cue != after.cue) return {.altered = true};
  const bool restamped = before.stamp != after.stamp;
  if (!before.splice || !after.splice) return {.altered = restamped};
  if (!keeps_further_splices(*before.splice, *after.splice)) return {.altered = true};
  const Duration longer = pre_roll_of(after.splice->pre_roll_ms) - pre_roll_of(before.splice->pre_roll_ms);
  if (!before.splice->known) return {.altered = longer != 0ns};
  const std::optional<Duration> origin = shift_of_origin(before, after, passage);
  if (!origin) {
    // With no time code, a pre-roll that is shorter by no more than the delay may be right.
    const bool may_make_up = !before.stamp && longer <= 0ns && -longer <= passage.delay + passage.frame;
    return {.altered = restamped || (longer != 0ns && !may_make_up)};
  }
  // Half a frame is the second field of the same picture. A pre-roll is rounded to a millisecond.
  const Duration shift = abs(*origin + longer) <= passage.frame / 2 + 1ms ? 0ns : *origin + longer;
  return {.altered = shift != 0ns && (restamped || longer != 0ns), .shift = shift};
}

}  // namespace ancscope
