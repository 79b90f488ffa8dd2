// CEA-608 pairs, and the ST 334-1 packet that carries one.
#include "core/payloads/cea608.hpp"

#include "core/payloads/cea608_watcher.hpp"

namespace ancscope {
namespace {

using enum FieldType;
using Kind = CaptionPair::Kind;

constexpr Named kCommands[] = {{0x20, "resume caption loading"},
                               {0x21, "backspace"},
                               {0x24, "delete to end of row"},
                               {0x25, "roll-up, 2 rows"},
                               {0x26, "roll-up, 3 rows"},
                               {0x27, "roll-up, 4 rows"},
                               {0x28, "flash on"},
                               {0x29, "resume direct captioning"},
                               {0x2A, "text restart"},
                               {0x2B, "resume text display"},
                               {0x2C, "erase displayed memory"},
                               {0x2D, "carriage return"},
                               {0x2E, "erase non-displayed memory"},
                               {0x2F, "end of caption"}};
constexpr const char* kStyles[] = {"white", "green", "blue", "cyan", "red", "yellow", "magenta", "italics"};

const Field kField{"cea608.field", "Field", number};
const Field kLineOffset{"cea608.line_offset", "Line offset", number, 5};
const Field kPair{"cea608.pair", "CEA-608 pair", hex, 16};
const Field kChannel{"cea608.channel", "Caption channel", number};
const Field kText{"cea608.text", "Text", text};
const Field kControl{"cea608.control", "Control code", text};

const PayloadFault kLength{"cea608.length", "ST 334-1", "A CEA-608 packet does not have 3 user data words.",
                           "Send the line word and one pair in each packet."};

std::string control_text(CaptionPair pair) {
  const char* underline = (pair.second & 1) != 0 ? ", underlined" : "";
  const char* style = kStyles[pair.second >> 1 & 7];
  switch (pair.kind()) {
    case Kind::command: return name_of(kCommands, pair.second);
    case Kind::tab: return fmt::format("tab {}", pair.second - 0x20);
    case Kind::mid_row: return fmt::format("mid-row: {}{}", style, underline);
    case Kind::preamble:
      return fmt::format("row {}, {}{}", pair.row(),
                         (pair.second & 0x10) != 0 ? fmt::format("indent {}", pair.indent()) : style,
                         underline);
    case Kind::extended_data:
      return pair.first == 0x0F ? "XDS end"
                                : fmt::format("XDS class {}, type {}", (pair.first + 1) / 2, pair.second);
    case Kind::other: return "background or other attribute";
    default: return {};
  }
}

void describe(const Payload& payload, Describer& out) {
  const Bytes u = payload.data;
  if (u.size() < 3) return;
  out.number(kField, {0, 1}, static_cast<unsigned>(field_of_cea608_packet(u)) + 1);
  read_bits(out, kLineOffset, u, 0, 0, 5);
  const std::string said = describe_pair(u, 1, field_of_cea608_packet(u), out);
  if (!said.empty()) out.caption_headline("608 \"{}\"", said);
}

Meaning meaning_of(Bytes u) {
  if (u.size() < 3) return Meaning::of_bytes(u);
  const bool idle = (be16(u, 1) & 0x7F7F) == 0;
  return {Fingerprint().add(idle ? 0U : be16(u, 1)), idle,
          static_cast<std::uint8_t>(field_of_cea608_packet(u))};
}

class Cea608Tracker final : public Tracker {
 public:
  void feed(const Payload& payload, const PayloadContext& context, PayloadEvents& events) override {
    Checker out(events);
    const Bytes u = payload.data;
    if (context.after_gap) pairs_.interrupt(events);
    if (u.size() != 3) out.fault(kLength, {0, u.size()}, "The CEA-608 packet has {} words, not 3.", u.size());
    if (u.size() < 3) return events.damage("a caption packet is malformed");
    if (context.further_link) return PairWatcher::check_parity(u, 1, out);
    pairs_.follow_timestamps(context);
    pairs_.add(u, 1, field_of_cea608_packet(u), out.only_if(u.size() == 3), events);
  }

  std::string digest() const override {
    return pairs_.channels().empty() ? "no captions" : join(pairs_.channels(), ", ");
  }

 private:
  PairWatcher pairs_;
};

}  // namespace

int CaptionPair::row() const {
  constexpr int kRows[] = {11, 1, 3, 12, 14, 5, 7, 9};
  return kRows[first & 7] + (second >> 5 & 1);
}

char32_t basic_character(std::uint8_t code) {
  // CTA-608-E Table 50 is ASCII but for these.
  constexpr std::string_view kReplaced = "*\\^_`{|}~\x7F";
  const std::size_t at =
      code == '*' || code >= '\\' ? kReplaced.find(static_cast<char>(code)) : std::string_view::npos;
  return at == std::string_view::npos ? code : U"áéíóúç÷Ññ■"[at];
}

std::array<char32_t, 2> CaptionPair::characters() const {
  // Table 49, and Tables 5 to 10.
  constexpr std::u32string_view kSpecial = U"®°½¿™¢£♪à èâêîôû";
  constexpr std::u32string_view kExtended =
      U"ÁÉÓÚÜü‘¡*'—©℠•“”ÀÂÇÈÊËëÎÏïÔÙùÛ«»ÃãÍÌìÒòÕõ{}\\^_|~ÄäÖöß¥¤│ÅåØø┌┐└┘";
  const Kind what = kind();
  if (what == Kind::special_character) return {kSpecial[second & 15U], 0};
  if (what == Kind::extended_character) return {kExtended[(first & 1U) << 5 | (second & 31U)], 0};
  if (what != Kind::characters) return {};
  return {first >= 0x20 ? basic_character(first) : 0, second >= 0x20 ? basic_character(second) : 0};
}

std::string describe_pair(Bytes bytes, std::size_t at, int field, Describer& out) {
  const CaptionPair pair(bytes[at], bytes[at + 1]);
  const Extent where{at, 2};
  out.number(kPair, where, be16(bytes, at));
  if (pair.is_control()) out.number(kChannel, where, static_cast<unsigned>(2 * field + pair.channel() + 1));
  if (const std::string control = control_text(pair); !control.empty())
    out.text(kControl, where, "{}", control);
  std::string said;
  for (const char32_t character : pair.characters()) {
    if (character != 0) append_utf8(said, character);
  }
  if (!said.empty()) out.text(kText, where, "{}", said);
  return said;
}

// Nothing for a pair that a decoder ignores.
std::optional<CaptionPair> PairRouter::sift(std::uint8_t first, std::uint8_t second) {
  const CaptionPair pair(first, second);
  if (pair.kind() == Kind::filler) return {};
  const bool sound = has_odd_parity(first) && has_odd_parity(second);
  // Control codes are sent twice, and count once.
  const bool repeat = std::exchange(last_control_, std::nullopt) == pair;
  if (pair.is_control()) return sound && !repeat ? last_control_ = pair : std::nullopt;
  if (sound || pair.kind() == Kind::extended_data) return pair;
  // A damaged character shows as a solid block.
  constexpr std::uint8_t kBlock = 0x7F;
  const auto mend = [](std::uint8_t byte) { return has_odd_parity(byte) || byte == 0 ? byte : kBlock; };
  return CaptionPair{mend(first), mend(second)};
}

std::size_t PairRouter::route(CaptionPair pair) {
  const Kind kind = pair.kind();
  if (kind == Kind::extended_data) in_extended_data_ = pair.first != 0x0F;
  if (!pair.is_control()) return in_extended_data_ || kind == Kind::extended_data ? kExtendedData : current();
  in_extended_data_ = false;
  channel_ = static_cast<std::size_t>(pair.channel());
  switch (kind == Kind::command ? pair.second : 0) {
    case CaptionPair::text_restart:
    case CaptionPair::resume_text: in_text_mode_[channel_] = true; break;
    case CaptionPair::resume_loading:
    case CaptionPair::resume_direct:
    case CaptionPair::roll_up_2:
    case CaptionPair::roll_up_3:
    case CaptionPair::roll_up_4:
    case CaptionPair::end_of_caption: in_text_mode_[channel_] = false; break;
    // These act on the captions without leaving text mode.
    case CaptionPair::erase_displayed:
    case CaptionPair::erase_hidden: return channel_;
    default: break;
  }
  return current();
}

extern const PayloadDecoder cea608_decoder{
    "cea608.*", describe, make_tracker<Cea608Tracker>, nullptr, PayloadDecoder::Carries::text, meaning_of};

}  // namespace ancscope
