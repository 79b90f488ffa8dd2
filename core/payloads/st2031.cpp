// DVB and SCTE VBI data: ST 2031, with the data units of EN 301 775.
#include "core/payloads/cea608_watcher.hpp"
#include "core/payloads/teletext.hpp"

namespace ancscope {
namespace {

using enum FieldType;

constexpr Named kUnits[] = {{0x02, "teletext"},
                            {0x03, "teletext subtitles"},
                            {0xC0, "inverted teletext"},
                            {0xC3, "VPS"},
                            {0xC4, "WSS"},
                            {0xC5, "CEA-608"},
                            {0xC6, "luma samples"},
                            {0xD0, "AMOL 48"},
                            {0xD1, "AMOL 96"},
                            {0xD5, "NABTS"},
                            {0xD6, "TVG2X"},
                            {0xD7, "copy protection"},
                            {0xD9, "VITC"},
                            {0xFF, "stuffing"}};

const Field kIdentifier{"st2031.identifier", "data_identifier", hex};
const Field kUnit{"st2031.unit", "data_unit_id", hex, 8, kUnits};
const Field kUnitLength{"st2031.length", "data_unit_length", number};
const Field kField{"st2031.field", "Field", number};
const Field kLineOffset{"st2031.line_offset", "Line offset", number, 5};
const Field kFraming{"st2031.framing", "Framing code", hex};
const Field kData{"st2031.data", "Data", bytes};

const PayloadFault kBadLength{"st2031.length", "ST 2031",
                              "The data unit runs past the packet, or is too short for a teletext line.",
                              "A teletext unit has a data_unit_length of 44, and the packet 47 words."};
const PayloadFault kBadFraming{
    "st2031.framing", "ST 2031", "The framing code of a teletext unit is not E4.",
    "Have the subtitle inserter send E4. A decoder that looks for it shows nothing."};

// The line word and the framing code come first.
constexpr std::size_t kUnitAt = 3, kFramingAt = 4, kTeletextAt = 5;

bool is_teletext(Bytes u) { return u[1] == 0x02 || u[1] == 0x03; }

bool is_caption_pair(Bytes u) { return u[1] == 0xC5 && u[2] >= 3; }
int field_of(Bytes u) { return (u[kUnitAt] & 0x20) != 0 ? 0 : 1; }

bool fits(Bytes u) {
  return u.size() >= kUnitAt && u.size() >= kUnitAt + u[2] && (!is_teletext(u) || u[2] >= 2 + kTeletextSize);
}

// This format sends the first bit of each byte as its highest.
template <std::size_t kSize>
std::array<std::uint8_t, kSize> reversed(Bytes bytes) {
  std::array<std::uint8_t, kSize> result{};
  for (std::size_t i = 0; i < kSize; ++i) {
    constexpr unsigned kNibbles[] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
    result[i] = static_cast<std::uint8_t>(kNibbles[bytes[i] & 15] << 4 | kNibbles[bytes[i] >> 4]);
  }
  return result;
}

void describe(const Payload& payload, Describer& out) {
  const Bytes u = payload.data;
  FieldReader in(u, out);
  in.read(kIdentifier);
  in.read(kUnit);
  in.read(kUnitLength);
  if (!fits(u) || u[2] == 0) return;
  const bool has_line = is_teletext(u) || u[1] == 0xC0 || (u[1] >= 0xC3 && u[1] <= 0xC5);
  if (has_line) {
    const int field = field_of(u);
    in.take(1);
    out.number(kField, {kUnitAt, 1}, static_cast<unsigned>(field + 1));
    read_bits(out, kLineOffset, u, kUnitAt, 0, 5);
    if (is_caption_pair(u)) {
      Describer pair = out.from(in.position());
      describe_pair(reversed<2>(in.rest()), 0, field, pair);
    }
  }
  if (is_teletext(u)) {
    in.read(kFraming);
    return describe_teletext_packet(reversed<kTeletextSize>(in.rest()), out.from(kTeletextAt));
  }
  in.read_bytes(kData, kUnitAt + u[2] - in.position());
  out.headline("VBI {}", name_of(kUnits, u[1], "data"));
}

void check_framing(Bytes u, Checker& out) {
  constexpr std::uint8_t kRight = 0xE4, kAsInOp47 = 0x27;
  if (u[kFramingAt] == kRight) return;
  out.fault(kBadFraming, {kFramingAt, 1}, ShouldBe{kRight}, "The framing code is {:02X}, not E4.{}",
            u[kFramingAt],
            u[kFramingAt] == kAsInOp47 ? " Its bits are in the order of OP-47, which ST 2031 reverses." : "");
}

// The line that teletext is put back on does not change what it says.
Meaning meaning_of(Bytes u) {
  if (!fits(u) || !is_teletext(u)) return Meaning::of_bytes(u);
  return Meaning::of_bytes(u.subspan(kTeletextAt, kTeletextSize));
}

class St2031Tracker final : public Tracker {
 public:
  void feed(const Payload& payload, const PayloadContext& context, PayloadEvents& events) override {
    Checker out(events);
    const Bytes u = payload.data;
    if (!context.continuous || !fits(u)) teletext_.doubt();
    if (context.after_gap) {
      teletext_.interrupt(context.frame, events);
      pairs_.interrupt(events);
    }
    if (!fits(u)) {
      events.damage("an ST 2031 packet is malformed");
      return out.fault(kBadLength, {0, u.size()},
                       "The data unit does not fit its kind, or the {} words of the packet.", u.size());
    }
    if (is_teletext(u)) {
      has_teletext_ = true;
      check_framing(u, out);
      return teletext_.add(reversed<kTeletextSize>(u.subspan(kTeletextAt)), out.from(kTeletextAt).mirrored(),
                           context, events);
    }
    if (!context.damaged) other_units_.add(u[1]);
    if (!is_caption_pair(u) || context.further_link) return;
    pairs_.follow_timestamps(context);
    pairs_.add(reversed<2>(u.subspan(kUnitAt + 1)), 0, field_of(u), out.from(kUnitAt + 1).mirrored(), events);
  }

  std::string digest() const override {
    std::vector<std::string> parts = pairs_.channels();
    if (!other_units_.empty())
      parts.insert(parts.begin(),
                   other_units_.list([](std::uint8_t unit) { return name_of(kUnits, unit, "other data"); }));
    if (has_teletext_) parts.insert(parts.begin(), teletext_.digest());
    return join(parts, ", ");
  }

 private:
  bool has_teletext_ = false;
  TeletextWatcher teletext_;
  PairWatcher pairs_;
  FewValues<std::uint8_t> other_units_;
};

}  // namespace

extern const PayloadDecoder st2031_decoder{
    "st2031.* teletext.* cea608.parity cea608.rate cea608.field cea608.unseen cea608.columns",
    describe,
    make_tracker<St2031Tracker>,
    describe_teletext_page,
    PayloadDecoder::Carries::text,
    meaning_of};

}  // namespace ancscope
