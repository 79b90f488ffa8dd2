// Ancillary time code: ST 12-2, and ST 12-3 for high frame rates, which has the same sixteen words.
#include <array>
#include <cmath>
#include <utility>

#include "core/payloads/common.hpp"

template <>
struct fmt::formatter<ancscope::TimeAddress> : fmt::formatter<std::string> {
  auto format(const ancscope::TimeAddress& address, fmt::format_context& context) const {
    const std::string text = to_text(address);
    return std::copy(text.begin(), text.end(), context.out());
  }
};

namespace ancscope {
namespace {

using enum FieldType;

constexpr Named kKinds[] = {{0x00, "LTC"},
                            {0x01, "VITC1"},
                            {0x02, "VITC2"},
                            {0x06, "film data block"},
                            {0x07, "production data block"},
                            {0x7D, "tape data block, local"},
                            {0x7E, "film data block, local"},
                            {0x7F, "production data block, local"}};
constexpr Named kGroupUses[] = {{0, "unspecified"},
                                {1, "8-bit characters"},
                                {2, "clock time"},
                                {4, "date and time zone"},
                                {5, "page and line"},
                                {6, "clock time, with date"},
                                {7, "clock time, with page and line"}};

const Field kValue{"timecode.value", "Time code", text};
const Field kKind{"timecode.kind", "Kind (DBB1)", hex, 8, kKinds};
const Field kDrop{"timecode.drop_frame", "Drop frame", flag};
const Field kColour{"timecode.colour_frame", "Colour frame", flag};
const Field kMark{"timecode.field_mark", "Field mark or polarity", flag};
const Field kGroupUse{"timecode.bgf", "Binary group flags", number, 3, kGroupUses};
const Field kUserBits{"timecode.user_bits", "Binary groups 8 to 1", hex, 32};
const Field kLineSelect{"timecode.line_select", "VITC line select", number, 5};
const Field kDuplicated{"timecode.line_duplicated", "VITC line duplicated", flag};
const Field kInterpolated{"timecode.interpolated", "Interpolated after an error", flag};
const Field kUncompensated{"timecode.uncompensated", "User bits not compensated for delay", flag};
const Field kBitstream{"timecode.bitstream", "Bitstream number", number, 4};
const Field kSuperFrameRate{"timecode.super_frame_rate", "Super-frames a second", number};
const Field kMultiple{"timecode.multiple", "Frames a super-frame (N)", number, 5};
const Field kFrame{"timecode.frame", "Frame within the second", number};

const PayloadFault kLength{"timecode.length", "ST 12-2",
                           "A time code packet does not have 16 user data words.",
                           "Send one word for each four bits of the 64-bit codeword."};
const PayloadFault kIllegal{
    "timecode.value", "ST 12-1",
    "A digit is over 9, a part is out of range for the rate, or the address is one that drop-frame counting "
    "leaves out.",
    "Set the time code generator to the frame rate and drop-frame mode of the video. If they are right, it "
    "writes the digits wrongly."};
const PayloadFault kJump{"timecode.jump", "ST 12-1",
                         "Time code does not advance with the RTP timestamps. Standing still is not a jump.",
                         "If it happens once, look for an edit or a switch of source at that time. If it "
                         "repeats, set the time code "
                         "generator to the frame rate and drop-frame mode of the video."};
const PayloadFault kFrozen{
    "timecode.frozen", "ST 12-1", "Time code that has run stands still for half a second.",
    "A paused source does this. Otherwise its generator has lost its reference, and triggers "
    "with a VITC stamp never fire.",
    PayloadFault::Level::information};
const PayloadFault kMismatch{
    "timecode.mismatch", "ST 12-2",
    "LTC and VITC have different addresses in two frames, with at most three between in which they agree.",
    "They may rightly come from two sources. If not, one is delayed, and devices disagree on "
    "the frame by which one they read.",
    PayloadFault::Level::information};

constexpr std::size_t kWords = 16;
constexpr Extent kAll{0, kWords};

// Bit `n` of the codeword.
unsigned bit(Bytes u, std::size_t n) { return u[n / 4] >> (4 + n % 4) & 1; }

// Bit 3 of eight words in a row, the first lowest.
unsigned distributed_bits(Bytes u, std::size_t first) {
  return static_cast<unsigned>((be64(u, first) >> 3 & 0x0101010101010101) * 0x8040201008040201 >> 56);
}

// All that decode_address() reads.
std::uint64_t address_bits(Bytes u) {
  return (be64(u, 0) & 0xF0007000F0007000) | (be64(u, 8) & 0xF0007000F0003000) >> 8;
}

struct Decoded {
  TimeAddress address;
  // DBB1.
  unsigned kind = 0;
  int base = 0;
  // It is a time of day, and a legal one.
  bool legal = false;
  // Of a legal one, since midnight.
  int count = 0;
};

TimeAddress address_of(Bytes u) {
  const auto digits = [&](std::size_t units, unsigned tens_mask) {
    return static_cast<int>((u[units] >> 4) + 10 * (u[units + 2] >> 4 & tens_mask));
  };
  return {digits(12, 3), digits(8, 7), digits(4, 7), digits(0, 3), bit(u, 10) != 0};
}

template <class Out>
Decoded decode_address(Bytes u, int base, bool is_time, Out& out) {
  const TimeAddress a = address_of(u);
  out.text(kValue, kAll, "{}", a);
  out.number(kDrop, {2, 1}, a.drop ? 1 : 0);
  if (!is_time) return {a};
  const bool decimal = std::max({u[0], u[4], u[8], u[12]}) < 0xA0;
  const int limit = base != 0 ? base : 30;
  const bool dropped = a.is_dropped(base);
  const bool legal =
      decimal && a.hours < 24 && a.minutes < 60 && a.seconds < 60 && a.frames < limit && !dropped;
  if (!decimal) {
    out.fault(kIllegal, kAll, "A digit of the time code is over 9.");
  } else if (dropped) {
    out.fault(kIllegal, kAll, "{} is an address that drop-frame counting leaves out.", a);
  } else if (a.hours >= 24 || a.minutes >= 60 || a.seconds >= 60) {
    out.fault(kIllegal, kAll, "{} is not a time of day.", a);
  } else if (a.frames >= 30) {
    out.fault(kIllegal, kAll,
              "{} is out of range. Above 30 frames/s one address lasts two frames, so the frame digits stay "
              "below 30.",
              a);
  } else if (!legal) {
    out.fault(kIllegal, kAll,
              "{} is out of range, since this video has {} addresses a second. A generator that counts {} or "
              "more frames to the second does this.",
              a, limit, a.frames < 25 ? 25 : 30);
  }
  return {a, 0, base, legal, a.count(base)};
}

void describe_user_bits(Bytes u, Describer& out) {
  std::uint32_t groups = 0;
  for (std::size_t i = 0; i < 8; ++i) groups |= static_cast<std::uint32_t>(u[2 * i + 1] >> 4) << (4 * i);
  out.number(kUserBits, {1, 15}, groups);
}

void describe_flags(Bytes u, int base, Describer& out) {
  out.number(kColour, {2, 1}, bit(u, 11));
  // The 25-frame system moves three flags, so they can be named only once the rate is known.
  if (base != 0) {
    const std::array<std::size_t, 4> at =
        base == 25 ? std::array<std::size_t, 4>{59, 27, 58, 43} : std::array<std::size_t, 4>{27, 43, 58, 59};
    out.number(kMark, {at[0] / 4, 1}, bit(u, at[0]));
    out.number(kGroupUse, {6, 9}, bit(u, at[1]) | bit(u, at[2]) << 1 | bit(u, at[3]) << 2);
  }
  describe_user_bits(u, out);
  const unsigned dbb2 = distributed_bits(u, 8);
  out.number(kLineSelect, {8, 5}, dbb2 & 31);
  out.number(kDuplicated, {13, 1}, dbb2 >> 5 & 1);
  out.number(kInterpolated, {14, 1}, dbb2 >> 6 & 1);
  out.number(kUncompensated, {15, 1}, dbb2 >> 7);
}

template <class Out>
bool has_all_words(Bytes u, Out& out) {
  if (u.size() != kWords)
    out.fault(kLength, {0, u.size()}, "The time code packet has {} words, not 16.", u.size());
  return u.size() >= kWords;
}

struct Ordinary {
  template <class Out>
  static Decoded decode(const Payload& payload, Out& out) {
    const Bytes u = payload.data;
    if (!has_all_words(u, out)) return {};
    const unsigned kind = distributed_bits(u, 0);
    Decoded decoded = decode_address(u, base_for(payload.nominal_rate), kind <= 2, out);
    decoded.kind = kind;
    if constexpr (Out::kDescribes) {
      out.number(kKind, {0, 8}, kind);
      describe_flags(u, base_for(payload.nominal_rate), out);
      if (kind <= 2) out.headline("TC {}", decoded.address);
    }
    return decoded;
  }
};

struct HighRate {
  template <class Out>
  static Decoded decode(const Payload& payload, Out& out) {
    const Bytes u = payload.data;
    if (!has_all_words(u, out)) return {};
    const unsigned dbb2 = distributed_bits(u, 8);
    const int base = std::array{24, 25, 30, 0}[dbb2 >> 5 & 3];
    const unsigned multiple = dbb2 & 31;
    if (base == 0) out.fault(kIllegal, {13, 2}, "The super-frame rate code is 3, which is not valid.");
    Decoded decoded = decode_address(u, base, base != 0, out);
    decoded.kind = distributed_bits(u, 0) & 15;
    if constexpr (Out::kDescribes) {
      const unsigned pair = bit(u, base == 25 ? 59 : 27) << 1 | bit(u, 11);
      const unsigned frame = static_cast<unsigned>(decoded.address.frames) * multiple +
                             (multiple == 5 ? pair << 1 | bit(u, 43) : pair);
      out.number(kBitstream, {0, 4}, decoded.kind);
      out.number(kSuperFrameRate, {13, 2}, static_cast<unsigned>(base));
      out.number(kMultiple, {8, 5}, multiple);
      out.number(kFrame, kAll, std::min(frame, 255U));
      describe_user_bits(u, out);
      out.headline("TC {} (frame {})", decoded.address, frame);
    }
    return decoded;
  }
};

// The address and the binary groups. The other bits say where and how the time code is carried.
Meaning meaning_of(Bytes u) {
  if (u.size() < kWords) return Meaning::of_bytes(u);
  constexpr std::uint64_t kGroups = 0x00F000F000F000F0;
  const unsigned kind = distributed_bits(u, 0);
  Meaning meaning{
      Fingerprint().add(address_bits(u)).add((be64(u, 0) & kGroups) | (be64(u, 8) & kGroups) >> 4)};
  // VITC2 only goes on from VITC1.
  meaning.series = static_cast<std::uint8_t>(kind == 2 ? 1 : kind);
  if (kind <= 2) meaning.address = address_of(u);
  return meaning;
}

template <class Layout>
class TimecodeTracker final : public Tracker {
 public:
  [[gnu::flatten]] void feed(const Payload& payload, const PayloadContext& context,
                             PayloadEvents& events) override {
    const Decoded& now = decode(payload, events);
    if (!context.continuous) known_ = 0;
    if (now.kind >= runs_.size()) return;
    const unsigned own_bit = 1U << now.kind;
    if (!now.legal) {
      known_ &= ~own_bit;
      return;
    }
    Run& run = runs_[now.kind];
    if ((seen_ & own_bit) == 0) run.first = now.address;
    const int count = now.count;
    // Each link of a multi-link interface may carry its own time code, so only the first is followed.
    if ((context.further_link || context.late) && (seen_ & own_bit) != 0) return;
    const bool comparable = (seen_ & own_bit) != 0 && now.base == run.base && context.unit_ticks > 0;
    const bool judged = comparable && (known_ & own_bit) != 0;
    if (!judged) run.changed_at.reset();
    if (comparable && count == run.count) {
      if (judged) stand(run, context, events);
    } else if (comparable) {
      const double period = context.unit_ticks * payload.nominal_rate / now.base;
      const auto elapsed = static_cast<double>(
          step_between(context.timestamp, run.timestamp, context.time - run.time).count());
      // So long a step may be the fault of the timestamps, which have their own rule.
      const bool away = elapsed > 40 * period;
      // A timestamp that has stood still leaps when it moves again, and has its own rule too.
      const bool outruns = outruns_timestamp(run, now, context.time, elapsed, period);
      const bool follows = std::exchange(run.outran_timestamp, outruns) || outruns ||
                           advances(run, now, context.timestamp, elapsed, period, away);
      // LTC and VITC jump together, which is one jump.
      if (!follows && std::exchange(jumped_to_, count) != count)
        jump(run, now, elapsed / period, judged && !away, events);
      if (follows && jumped_to_ != count) jumped_to_.reset();
      if (judged) run.changed_at = context.timestamp;
      move_on(run, events);
    }
    seen_ |= own_bit;
    known_ |= own_bit;
    run.last = now.address;
    run.count = count;
    run.base = now.base;
    run.timestamp = context.timestamp;
    run.time = context.time;
    using Source = TimecodeMark::Source;
    if constexpr (std::is_same_v<Layout, Ordinary>) {
      events.timecode({now.kind == 0 ? Source::ltc : Source::vitc, now.address, now.kind == 2});
      paired_ = paired_ || ((seen_ & 1) != 0 && seen_ > 1 &&
                            runs_[0].timestamp == runs_[now.kind == 0 ? last_vitc_ : now.kind].timestamp);
      if (now.kind != 0) last_vitc_ = now.kind;
      if ((known_ & 1) != 0 && known_ > 1 && now.base != 0)
        compare_kinds(now.kind, context.unit_ticks, events);
    } else {
      events.timecode({Source::high_rate, now.address});
    }
  }

  std::string digest() const override {
    std::vector<std::string> ranges;
    for (unsigned kind = 0; kind < runs_.size(); ++kind) {
      if ((seen_ >> kind & 1) == 0) continue;
      const std::string name =
          std::is_same_v<Layout, Ordinary> ? name_of(kKinds, kind) : fmt::format("bitstream {}", kind);
      const std::string first = fmt::format("{}", runs_[kind].first);
      const std::string last = fmt::format("{}", runs_[kind].last);
      // VITC2 only repeats the addresses of VITC1.
      if (std::is_same_v<Layout, Ordinary> && kind == 2 && (seen_ & 2) != 0) continue;
      ranges.push_back(first == last ? fmt::format("{} stands at {}", name, first)
                                     : fmt::format("{} {} to {}", name, first, last));
    }
    return join(ranges, ", ");
  }

  std::optional<Unjudged> unjudged() const override {
    if (!std::is_same_v<Layout, Ordinary> || (seen_ & 1) == 0 || seen_ == 1 || compared_at_) return {};
    return Unjudged{&kMismatch, "LTC and VITC never come in the same field or frame, or in neighbours"};
  }

 private:
  // One kind of time code.
  struct Run {
    TimeAddress first;
    TimeAddress last;
    int count = 0;
    int base = 0;
    std::uint32_t timestamp = 0;
    CaptureTime time;
    std::optional<std::uint32_t> changed_at;
    bool has_run = false;
    // Its last address came under a timestamp that had not moved on.
    bool outran_timestamp = false;
    // For how many RTP ticks it was seen to keep its address.
    std::int64_t stood = 0;
  };

  static constexpr std::int64_t kFrozenAfter = kAncClockRate / 2;

  // LTC and VITC, and both fields of a frame, mostly have the address of the packet before.
  const Decoded& decode(const Payload& payload, PayloadEvents& events) {
    const Bytes u = payload.data;
    if (std::is_same_v<Layout, Ordinary> && u.size() == kWords) {
      const std::pair bits{address_bits(u), payload.nominal_rate};
      const unsigned kind = distributed_bits(u, 0);
      if (std::exchange(decoded_from_, bits) == bits && decoded_.legal && kind <= 2) {
        decoded_.kind = kind;
        return decoded_;
      }
    } else {
      decoded_from_ = {0, -1};
    }
    Checker out(events);
    return decoded_ = Layout::decode(payload, out);
  }

  // A sentence on the wrong rate that would make this jump, or nothing. `periods` is the time that it took,
  // in addresses.
  static std::string_view rate_behind(const Run& run, const Decoded& now, double periods) {
    const int step = now.count - run.count;
    if (step == 1 && periods < 0.75)
      return " That is too soon: at over 30 frames or fields a second, they share an address in pairs.";
    const int counted_to = run.last.frames + 1;
    if (periods > 1.25 || step <= 1 || step != now.base - run.last.frames) return "";
    return counted_to == 25   ? " A generator that counts 25 frames to the second does this in faster video."
           : counted_to == 24 ? " A generator that counts 24 frames to the second does this in faster video."
                              : "";
  }

  // Across lost packets a jump is an event, but no finding.
  static void jump(const Run& run, const Decoded& now, double periods, bool judged, PayloadEvents& events) {
    const TimeAddress& to = now.address;
    Checker(events).only_if(judged).fault(kJump, kAll, "Time code goes from {} to {}.{}", run.last, to,
                                          rate_behind(run, now, periods));
    if (events.has_room_for(EventKind::timecode, false))
      events.happened({EventKind::timecode, fmt::format("Time code jumps from {} to {}", run.last, to)});
  }

  void stand(Run& run, const PayloadContext& context, PayloadEvents& events) {
    // One stray timestamp does not make the time.
    run.stood +=
        std::clamp<std::int64_t>(wrapped_difference(context.timestamp, run.timestamp), 0, kFrozenAfter / 4);
    // LTC and VITC freeze together, which is one finding.
    if (run.stood < kFrozenAfter || !run.has_run || frozen_ != nullptr) return;
    frozen_ = &run;
    Checker(events).fault(kFrozen, kAll, "Time code has stood at {} for half a second.", run.last);
    if (events.has_room_for(EventKind::timecode, false))
      events.happened(
          {EventKind::timecode, fmt::format("Time code has stood at {} for half a second", run.last)});
  }

  void move_on(Run& run, PayloadEvents& events) {
    if (frozen_ == &run) {
      frozen_ = nullptr;
      for (Run& other : runs_) other.stood = &other == &run ? other.stood : 0;
      if (events.has_room_for(EventKind::timecode, false))
        events.happened(
            {EventKind::timecode, fmt::format("Time code moves on from {} after {:.2f} s", run.last,
                                              static_cast<double>(run.stood) / kAncClockRate)});
    }
    run.has_run = true;
    run.stood = 0;
  }

  // Within one field or frame or, if they never share one, in neighbours, which may rightly be one address
  // apart. A spell of disagreement is one finding.
  void compare_kinds(unsigned kind, double unit_ticks, PayloadEvents& events) {
    constexpr int kSpellEnds = 4;
    const Run& ltc = runs_[0];
    const unsigned other = kind != 0 || !paired_                                      ? last_vitc_
                           : (known_ & 2) != 0 && runs_[1].timestamp == ltc.timestamp ? 1
                                                                                      : 2;
    const Run& vitc = runs_[other];
    const std::int64_t apart = std::abs(std::int64_t{wrapped_difference(ltc.timestamp, vitc.timestamp)});
    const bool near = apart == 0 || (!paired_ && static_cast<double>(apart) <= 1.25 * unit_ticks);
    if (!near || (known_ >> other & 1) == 0 || ltc.base != vitc.base ||
        std::exchange(compared_at_, ltc.timestamp) == ltc.timestamp)
      return;
    TimeAddress address = ltc.last;
    address.drop = vitc.last.drop;
    const int ahead = ltc.count == vitc.count && ltc.last.drop == vitc.last.drop
                          ? 0
                          : address.ahead_of(vitc.last, ltc.base);
    const bool agree = std::abs(ahead) <= (paired_ ? 0 : 1);
    agreements_ = agree ? std::min(agreements_ + 1, kSpellEnds) : 0;
    if (agreements_ == kSpellEnds) disagreements_ = 0;
    if (agree || disagreements_ == 2 || ++disagreements_ < 2) return;
    Checker(events).fault(kMismatch, kAll, "LTC is {} where VITC is {}: {} {}.", ltc.last, vitc.last,
                          counted(static_cast<unsigned>(std::abs(ahead)), "frame"),
                          ahead > 0 ? "ahead" : "behind");
  }

  // Whether the timestamp has fallen behind: it is the same, or half an address short where the capture clock
  // shows that the next address came on time.
  static bool outruns_timestamp(const Run& run, const Decoded& now, CaptureTime time, double elapsed,
                                double period) {
    if (elapsed == 0) return true;
    if (now.count != run.count + 1 || elapsed >= 0.75 * period) return false;
    const double by_capture = std::chrono::duration<double>(time - run.time).count() * kAncClockRate;
    return std::abs(by_capture - period) < period / 8;
  }

  // `elapsed` is the RTP ticks since the run's last packet, and `period` those for which one address lasts.
  static bool advances(const Run& run, const Decoded& now, std::uint32_t timestamp, double elapsed,
                       double period, bool away) {
    const int day = now.address.in_a_day(now.base);
    const int step = now.count - run.count + (now.count > run.count ? 0 : day);
    const double claimed = step * period;
    // Timestamps that are themselves at fault have their own rule.
    if (elapsed <= 0) return true;
    // An address does not show whole days.
    if (away)
      return step <= 2 || std::abs(std::remainder(claimed - elapsed, day * period)) < period + elapsed / 500;
    const double slack = period / 8;
    // An address must also last its full time, which is two frames at 50 or 60 frames/s. One that was frozen
    // has, though the timestamp may have wrapped meanwhile.
    return std::abs(claimed - elapsed) < period - slack &&
           (!run.changed_at || run.stood >= kFrozenAfter ||
            claimed < wrapped_difference(timestamp, *run.changed_at) + slack);
  }

  // The last packet, and its address_bits() and rate.
  Decoded decoded_;
  std::pair<std::uint64_t, int> decoded_from_;
  std::array<Run, std::is_same_v<Layout, Ordinary> ? 3 : 16> runs_;
  // A bit for each kind: that was ever seen, and that was seen since the last break.
  unsigned seen_ = 0;
  unsigned known_ = 0;
  std::optional<int> jumped_to_;
  const Run* frozen_ = nullptr;
  // Of LTC with VITC.
  bool paired_ = false;
  unsigned last_vitc_ = 1;
  std::optional<std::uint32_t> compared_at_;
  int agreements_ = 0;
  int disagreements_ = 0;
};

}  // namespace

extern const PayloadDecoder timecode_decoder{
    "timecode.*",
    [](const Payload& payload, Describer& out) { Ordinary::decode(payload, out); },
    make_tracker<TimecodeTracker<Ordinary>>,
    nullptr,
    PayloadDecoder::Carries::values,
    meaning_of};
extern const PayloadDecoder high_rate_timecode_decoder{
    "timecode.length timecode.value timecode.jump timecode.frozen",
    [](const Payload& payload, Describer& out) { HighRate::decode(payload, out); },
    make_tracker<TimecodeTracker<HighRate>>};

}  // namespace ancscope
