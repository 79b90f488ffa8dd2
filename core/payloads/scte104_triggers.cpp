#include "core/payloads/scte104_triggers.hpp"

namespace ancscope {
namespace {

using TimeType = Scte104Message::TimeType;

const PayloadFault kTooLate{"scte104.timing", "SCTE 104 9.3.1",
                            "A normal splice has a pre-roll that is not 0 but under 4 s, or a VITC stamp is "
                            "before the stream's time code.",
                            "Send the trigger earlier, and lock the automation to the stream's time code. "
                            "The splice may be missed, or fall on the wrong frame."};
const PayloadFault kOutOfOrder{
    "scte104.order", "SCTE 104 8.2.3.1",
    "A Supplemental operation, such as a descriptor, has no Normal one before it in its message.",
    "Put a time signal or a splice request first. An injector has nothing to attach the descriptor to."};

constexpr unsigned kShortestPreRoll = 4000;

bool is_within(std::uint32_t timestamp, std::uint32_t from, Duration time) {
  return abs(time_between(timestamp, from)) <= time;
}

bool is_supplemental(std::uint16_t operation) {
  return (operation >= 0x106 && operation <= 0x111 && operation != 0x10C) || operation == 0x113;
}

bool is_control(std::uint16_t operation) {
  return operation == 0x112 || operation == 0x300 || operation == 0x301;
}

bool is_splice(const Scte104Operation& operation, std::initializer_list<int> types) {
  return !operation.single && operation.operation == Scte104Event::kSpliceRequest && operation.type &&
         std::ranges::count(types, *operation.type) > 0;
}

// 9.3.1.1: the other insert types ignore these fields.
bool heeds_pre_roll(const Scte104Operation& operation) {
  return is_splice(operation, {1, 3}) ||
         (!operation.single && operation.operation == Scte104Event::kTimeSignal);
}
bool heeds_duration(const Scte104Operation& operation) {
  return is_splice(operation, {1, 2}) ||
         (operation.operation == Scte104Event::kSegmentation && operation.type && !operation.cancel);
}

void check_order(const std::vector<Scte104Operation>& operations, Checker& out) {
  for (std::size_t i = 0; i < operations.size() && !operations[i].single; ++i) {
    const std::uint16_t operation = operations[i].operation;
    // 9.7.1: encryption comes before the start of a schedule.
    const bool excepted =
        operation == 0x107 && i + 1 < operations.size() && operations[i + 1].operation == 0x103;
    if (is_control(operation) || excepted) continue;
    // One that is not known may be Normal.
    if (is_supplemental(operation))
      out.fault(kOutOfOrder, {}, "Operation {:04X} is Supplemental, but no Normal operation comes before it.",
                operation);
    return;
  }
}

// "splice start normal event 7, pre-roll 4 s, duration 30 s".
std::string summary(const Scte104Message& message) {
  std::vector<std::string> parts;
  for (const Scte104Operation& operation : message.operations) {
    std::string& text = parts.emplace_back(to_text(operation));
    if (heeds_pre_roll(operation)) text += fmt::format(", pre-roll {:g} s", operation.pre_roll_ms / 1000.0);
    if (!heeds_duration(operation) || operation.duration_ms + operation.duration_frames == 0) continue;
    text += fmt::format(", duration {:g} s", operation.duration_ms / 1000.0);
    if (operation.duration_frames > 0) text += " and " + counted(operation.duration_frames, "frame");
  }
  constexpr std::size_t kMostNamed = 8;
  if (const std::size_t all = parts.size(); all > kMostNamed + 1) {
    parts.resize(kMostNamed);
    parts.push_back(fmt::format("{} more operations", all - kMostNamed));
  }
  std::string text = parts.empty() ? "a message with no operation" : join(parts, " + ");
  if (message.time_type == TimeType::vitc) text += ", stamped " + to_text(message.vitc);
  if (message.time_type == TimeType::utc) text += fmt::format(", stamped with UTC second {}", message.cue);
  if (message.time_type == TimeType::gpi) text += fmt::format(", waiting for GPI {}", message.cue);
  return text;
}

}  // namespace

std::optional<SplicePoint> splice_point(const Scte104Message& message, bool stamp_comes) {
  const auto has_point = [](const Scte104Operation& operation) {
    return heeds_pre_roll(operation) || is_splice(operation, {2, 4});
  };
  const auto first = std::ranges::find_if(message.operations, has_point);
  if (first == message.operations.end()) return {};
  SplicePoint point;
  if (message.time_type == TimeType::vitc) point.stamp = message.vitc;
  point.known = message.time_type == TimeType::none || (point.stamp && stamp_comes);
  if (heeds_pre_roll(*first)) point.pre_roll_ms = first->pre_roll_ms;
  constexpr std::size_t kMostFurther = 7;
  for (auto next = first + 1; next != message.operations.end() && point.further_ms.size() < kMostFurther;
       ++next) {
    if (has_point(*next)) point.further_ms.push_back(heeds_pre_roll(*next) ? next->pre_roll_ms : 0);
  }
  const auto lasting = std::find_if(first, message.operations.end(), [](const Scte104Operation& operation) {
    return heeds_duration(operation) && operation.duration_ms + operation.duration_frames > 0;
  });
  if (lasting != message.operations.end()) {
    point.duration_ms = lasting->duration_ms;
    point.duration_frames = lasting->duration_frames;
  }
  return point;
}

void TriggerWatcher::add(Bytes bytes, const Carriage& carriage, PayloadEvents& events) {
  ++messages_;
  Checker out = Checker(events, false).only_if(!carriage.in_doubt);
  const auto message = read_scte104_message(bytes, out);
  // Copies of a message have its message_number, and an injector acts on the first.
  const bool copy = std::ranges::equal(bytes, previous_);
  // A duplicate whose original is not in the capture stands in for it.
  const bool again = copy && (carriage.duplicate || is_within(carriage.timestamp, previous_at_, 1s));
  if (!again) previous_at_ = carriage.timestamp;
  previous_.assign(bytes.begin(), message ? bytes.end() : bytes.begin());
  if (!message) {
    events.damage("an SCTE 104 message has a wrong size");
    if (events.has_room_for(EventKind::scte104, false))
      events.happened({EventKind::scte104,
                       fmt::format("a message of {} that cannot be read", counted(bytes.size(), "byte"))});
    return;
  }
  check_order(message->operations, out);
  Checker timing = out.only_if(!carriage.duplicate);
  for (const Scte104Operation& operation : message->operations) {
    seen_.add(operation);
    check_pre_roll(operation, carriage.timestamp, timing, events);
  }
  Checker stamp = out.only_if(!copy && !carriage.duplicate);
  const bool comes = message->time_type != TimeType::vitc ||
                     check_stamp(message->vitc, carriage.nominal_rate, stamp, events);
  const bool routine = again || (!message->operations.empty() && message->operations.front().single);
  if (!events.has_room_for(EventKind::scte104, routine)) return;
  events.happened({EventKind::scte104,
                   summary(*message) +
                       (carriage.duplicate ? " (duplicate)"
                        : again            ? " (again)"
                                           : "") +
                       (carriage.in_doubt ? " (may be damaged)" : ""),
                   routine, again ? std::nullopt : splice_point(*message, comes)});
}

void TriggerWatcher::check_pre_roll(const Scte104Operation& operation, std::uint32_t timestamp, Checker& out,
                                    const PayloadEvents& events) {
  constexpr std::size_t kMostAnnounced = 8;
  constexpr Duration kUsualCountdown = 10s;
  if (!is_splice(operation, {1, 3}) || operation.pre_roll_ms == 0) return;
  std::erase_if(announced_, [&](const Announced& each) {
    return !is_within(timestamp, each.timestamp, each.pre_roll_ms * 1ms);
  });
  // A splice may be asked for again as it comes nearer.
  const Scte104Event& event = operation;
  if (std::ranges::count(announced_, event, &Announced::event) > 0) return;
  if (announced_.size() == kMostAnnounced) announced_.erase(announced_.begin());
  announced_.push_back({event, timestamp, operation.pre_roll_ms});
  if (operation.pre_roll_ms >= kShortestPreRoll) return;
  using Unseen = PayloadEvents::Unseen;
  if (events.unseen_in_last(kUsualCountdown) == Unseen::lost) {
    unjudged_ =
        "a splice has a short pre-roll, but it may have been asked for in time in a packet that is lost";
    return;
  }
  const bool near_start =
      events.unseen_in_last((kShortestPreRoll - operation.pre_roll_ms) * 1ms) != Unseen::nothing;
  out.fault(kTooLate, {}, "The pre-roll of event {} is {} ms; it should be at least {} ms.{}", operation.id,
            operation.pre_roll_ms, kShortestPreRoll,
            near_start ? " That is no fault if it repeats a request from before the capture." : "");
}

// False for a time code that never comes.
bool TriggerWatcher::check_stamp(TimeAddress stamp, int nominal_rate, Checker& out,
                                 const PayloadEvents& events) {
  const auto now = events.timecode_now();
  const TimecodePace pace = now ? now->pace : TimecodePace{};
  // Above 30 frames/s, a stamp may count addresses or frames.
  const int frames = pace.base != 0      ? pace.base * pace.frames_per_address
                     : nominal_rate != 0 ? nominal_rate
                                         : 60;
  stamp.drop = now && now->address.drop;
  if (stamp.hours > 23 || stamp.minutes > 59 || stamp.seconds > 59 || stamp.frames >= frames ||
      stamp.is_dropped(pace.base)) {
    out.fault(scte104_value_fault, {}, "The VITC stamp is {}, which never comes.", to_text(stamp));
    return false;
  }
  if (!now || pace.base == 0 || now->stands) {
    unjudged_ = "when a VITC stamp was sent, the stream had shown no running time code to compare it with";
    return true;
  }
  if (stamp.frames >= pace.base) stamp.frames /= pace.frames_per_address;
  if (const int ahead = stamp.ahead_of(now->address, pace.base); ahead < 0) {
    out.fault(kTooLate, {}, "The VITC stamp is {}, which is {} before the message was sent, at {}.",
              to_text(stamp), counted(static_cast<unsigned>(-ahead), "frame"), to_text(now->address));
  }
  return true;
}

std::string TriggerWatcher::digest() const {
  return counted(messages_, "message") +
         (seen_.empty() ? "" : ": " + seen_.list([](const Scte104Event& event) { return to_text(event); }));
}

std::optional<Tracker::Unjudged> TriggerWatcher::unjudged() const {
  if (unjudged_ == nullptr) return {};
  return Tracker::Unjudged{&kTooLate, unjudged_};
}

}  // namespace ancscope
