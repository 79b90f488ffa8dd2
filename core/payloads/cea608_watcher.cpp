#include "core/payloads/cea608_watcher.hpp"

#include <cmath>

namespace ancscope {
namespace {

const PayloadFault kParity{"cea608.parity", "CTA-608-E", "A caption byte does not have odd parity.",
                           "Set bit 7 of each byte for odd parity. Filler is 80 80, not 00 00."};
const PayloadFault kTooFast{
    "cea608.rate", "CTA-608-E",
    "The pairs of one field come faster than the 30 a second that line 21 carries, by more than one pair. "
    "Filler "
    "is not counted.",
    "Send one pair of each field every 1/30 s. Encoders drop the surplus, or fall behind with the captions."};
const PayloadFault kWrongField{
    "cea608.field", "CTA-608-E 8.4",
    "A command has the form of the other field. On field 1 commands begin with 14 or 1C, and on field 2 with "
    "15 or 1D.",
    "If the captions are meant for CC1, the two fields are swapped: check the field or cc_type that the "
    "inserter gives them. If they are meant for CC3, the caption encoder must use the commands of field 2."};

// Line 21 carries a pair of each field in this many RTP ticks, at its fastest.
constexpr double kTicksPerPair = 3000;

bool is_sound(Bytes bytes, std::size_t at) {
  return has_odd_parity(bytes[at]) && has_odd_parity(bytes[at + 1]);
}

}  // namespace

const PayloadFault cea608_unseen_fault{
    "cea608.unseen", "CTA-608-E",
    "Three pop-on captions in a row, or three of the last eight, are loaded and then erased or replaced with "
    "no "
    "End Of Caption.",
    "Viewers do not see this text. The caption encoder must end each pop-on caption with End Of Caption "
    "(142F on CC1), on the caption's own channel."};
const PayloadFault cea608_columns_fault{
    "cea608.columns", "CTA-608-E", "A row of captions has text beyond column 32.",
    "Viewers lose the end of the row, since each further character replaces the last. Break rows at 32 "
    "characters, less their indent, in the caption file or encoder."};

void PairWatcher::check_parity(Bytes bytes, std::size_t at, Checker out) {
  if (!is_sound(bytes, at))
    out.fault(kParity, {at, 2}, ShouldBe{with_odd_parity(bytes[at]) << 8 | with_odd_parity(bytes[at + 1])},
              "The caption pair {:04X} does not have odd parity.", be16(bytes, at));
}

void PairWatcher::pass(double ticks, double frame_ticks) {
  ++packets_;
  frame_ticks_ = frame_ticks;
  for (CaptionField& field : fields_)
    field.backlog = frame_ticks == 0 || field.backlog <= ticks ? 0 : field.backlog - ticks;
}

void PairWatcher::follow_timestamps(const PayloadContext& context) {
  const double ticks = wrapped_difference(context.timestamp, std::exchange(timestamp_, context.timestamp));
  const bool known = context.continuous && context.unit_ticks > 0 && ticks >= 0;
  known ? pass(std::round(ticks / context.unit_ticks) * context.unit_ticks, context.unit_ticks) : pass(0, 0);
}

void PairWatcher::interrupt(PayloadEvents& events) {
  for (CaptionField& field : fields_) field.router.interrupt();
  pass(0, 0);
  if (CaptionSink* sink = events.captions()) sink->interrupt();
}

[[gnu::flatten]] void PairWatcher::add_other(Bytes bytes, std::size_t at, int number, Checker out,
                                             PayloadEvents& events) {
  check_parity(bytes, at, out);
  const std::uint8_t first = bytes[at], second = bytes[at + 1];
  if (CaptionPair(first, second).kind() == CaptionPair::Kind::filler) return;
  if (!is_sound(bytes, at)) events.damage("a caption pair has wrong parity");
  CaptionField& field = fields_[static_cast<std::size_t>(number)];
  // A double follows in the next frame of line 21, which is a few packets on at 60 frames/s or after a
  // converter.
  if (packets_ - std::exchange(field.heard_at, packets_) > 4) {
    field.router.pause();
    if (CaptionSink* sink = events.captions()) sink->pause(number);
  }
  // Frame rate converters rightly bring a pair one frame early.
  field.backlog += frame_ticks_ > 0 ? kTicksPerPair : 0;
  if (field.backlog > kTicksPerPair &&
      field.backlog > (std::ceil(frame_ticks_ / kTicksPerPair - 0.01) + 1) * kTicksPerPair) {
    out.fault(kTooFast, {at, 2},
              "Field {} has more pairs than line 21 carries in the time, which is {:.3g} for each packet.",
              number + 1, frame_ticks_ / 3003);
    // A burst is one finding.
    pass(0, 0);
  }
  field.router.add(first, second, [&](std::size_t destination, CaptionPair pair) {
    if (pair.kind() == CaptionPair::Kind::command) check_field(pair, number, {at, 2}, out);
    if (destination != PairRouter::kExtendedData) return count(field, destination, pair, events);
    if (number == 0) return;
    field.addressed |= 1U << destination;
    xds_.add(pair, events);
  });
  if (CaptionSink* sink = events.captions()) sink->pair(number, first, second);
}

void PairWatcher::check_field(CaptionPair command, int number, Extent where, Checker& out) {
  const auto own = static_cast<std::size_t>(number);
  if ((command.first & 1) == number) {
    fields_[own].has_own_commands = true;
    return;
  }
  const int here = 2 * number + command.channel() + 1, there = 2 * (1 - number) + command.channel() + 1;
  out.fault(kWrongField, where,
            ShouldBe{with_odd_parity(static_cast<std::uint8_t>(command.first ^ 1)) << 8 |
                     with_odd_parity(command.second)},
            "Field {} has the command {:02X}{:02X}, which belongs to CC{} on field {}; CC{} would send "
            "{:02X}{:02X}.{}",
            number + 1, command.first, command.second, there, 2 - number, here, command.first ^ 1,
            command.second, fields_[1 - own].has_own_commands ? "" : " The two fields may be swapped.");
}

void PairWatcher::count(CaptionField& field, std::size_t destination, CaptionPair pair,
                        PayloadEvents& events) {
  TextCounter& counter = field.counters[destination];
  unsigned characters = 0;
  if (pair.kind() == CaptionPair::Kind::extended_character) {
    // It replaces the character before it.
    characters = counter.take_blanks();
  } else {
    for (const char32_t character : pair.characters())
      characters += character != 0 ? counter.add(character) : 0;
  }
  const bool is_new = (field.addressed >> destination & 1) == 0;
  field.addressed |= 1U << destination;
  if (is_new || characters > 0) events.text(field.router.channel(destination), characters, true);
}

std::vector<std::string> PairWatcher::channels(const std::function<std::string(Channel)>& remark_on) const {
  std::vector<std::string> names;
  for (const std::size_t first : {0U, 2U}) {
    for (const CaptionField& field : fields_) {
      for (const std::size_t destination : {first, first + 1}) {
        if ((field.addressed >> destination & 1) == 0) continue;
        const Channel channel = field.router.channel(destination);
        names.push_back(to_text(channel) + (remark_on ? remark_on(channel) : ""));
      }
    }
  }
  if (fields_[1].addressed >> PairRouter::kExtendedData != 0) names.push_back(xds_.digest());
  if (fields_[1].addressed == 0 && fields_[1].router.undecided())
    names.emplace_back("text or XDS on field 2");
  return names;
}

}  // namespace ancscope
