// CEA-608 pairs, and the ST 334-1 packet that carries one.
#include "core/payloads/cea608.hpp"

#include <libzvbi.h>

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

const PayloadFault kParity{"cea608.parity", "CTA-608-E", "A caption byte does not have odd parity.",
                           "Set bit 7 of each byte for odd parity. Filler is 80 80, not 00 00."};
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
  out.number(kField, {0, 1}, field_of_cea608_packet(u) + 1U);
  read_bits(out, kLineOffset, u, 0, 0, 5);
  const std::string said = describe_pair(u, 1, field_of_cea608_packet(u), out);
  if (!said.empty()) out.headline("608 \"{}\"", said);
}

class Cea608Tracker final : public Tracker {
 public:
  void feed(const Payload& payload, const PayloadContext& /*context*/, PayloadEvents& events) override {
    Checker out(events);
    const Bytes u = payload.data;
    if (u.size() != 3)
      return out.fault(kLength, {0, u.size()}, "The CEA-608 packet has {} words, not 3.", u.size());
    pairs_.add(u, 1, field_of_cea608_packet(u), out);
  }

  std::string digest() const override {
    return pairs_.channels().empty() ? "no captions" : join(pairs_.channels(), ", ");
  }

 private:
  PairWatcher pairs_;
};

}  // namespace

Kind CaptionPair::kind() const {
  if (first == 0 && second < 0x20) return Kind::filler;
  if (first == 0 || first >= 0x20) return Kind::characters;
  if (first < 0x10) return Kind::extended_data;
  const int code = first & 0x17;
  if (second >= 0x40) return Kind::preamble;
  if (second < 0x20) return Kind::other;
  if (code == 0x11) return second < 0x30 ? Kind::mid_row : Kind::special_character;
  if (code == 0x12 || code == 0x13) return Kind::extended_character;
  if ((code == 0x14 || code == 0x15) && second < 0x30) return Kind::command;
  return code == 0x17 && second >= 0x21 && second <= 0x23 ? Kind::tab : Kind::other;
}

int CaptionPair::row() const {
  constexpr int kRows[] = {11, 1, 3, 12, 14, 5, 7, 9};
  return kRows[first & 7] + (second >> 5 & 1);
}

std::array<char32_t, 2> CaptionPair::characters() const {
  const Kind what = kind();
  if (what == Kind::special_character || what == Kind::extended_character)
    return {vbi_caption_unicode((first & 0x17U) << 8 | second, 0), 0};
  if (what != Kind::characters) return {};
  const auto basic = [](unsigned code) -> char32_t {
    return code >= 0x20 ? vbi_caption_unicode(code, 0) : 0;
  };
  return {basic(first), basic(second)};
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

void PairWatcher::add_other(Bytes bytes, std::size_t at, int field, Checker& out) {
  if (!has_odd_parity(bytes[at]) || !has_odd_parity(bytes[at + 1])) {
    return out.fault(kParity, {at, 2}, "The caption pair {:04X} does not have odd parity.", be16(bytes, at));
  }
  const CaptionPair pair(bytes[at], bytes[at + 1]);
  if (pair.is_control()) channels_ |= 1U << (2 * field + pair.channel());
  if (field == 1 && pair.first > 0 && pair.first < 0x10) channels_ |= 16;
}

std::vector<std::string> PairWatcher::channels() const {
  std::vector<std::string> names;
  for (int i = 0; i < 5; ++i) {
    if ((channels_ >> i & 1) != 0) names.push_back(i < 4 ? fmt::format("CC{}", i + 1) : "XDS");
  }
  return names;
}

extern const PayloadDecoder cea608_decoder{"cea608.*", describe, make_tracker<Cea608Tracker>};

}  // namespace ancscope
