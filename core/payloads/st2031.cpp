// DVB and SCTE VBI data: ST 2031, with the data units of EN 301 775.
#include <libzvbi.h>

#include "core/payloads/cea608.hpp"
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

// The line word and the framing code come first.
constexpr std::size_t kUnitAt = 3, kTeletextAt = 5;

bool is_teletext(Bytes u) { return u[1] == 0x02 || u[1] == 0x03; }

bool fits(Bytes u) {
  return u.size() >= kUnitAt && u.size() >= kUnitAt + u[2] && (!is_teletext(u) || u[2] >= 2 + kTeletextSize);
}

// This format sends the first bit of each byte as its highest.
template <std::size_t kSize>
std::array<std::uint8_t, kSize> reversed(Bytes bytes) {
  std::array<std::uint8_t, kSize> result{};
  for (std::size_t i = 0; i < kSize; ++i) result[i] = static_cast<std::uint8_t>(vbi_rev8(bytes[i]));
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
    const int field = (in.u8() & 0x20) != 0 ? 0 : 1;
    out.number(kField, {kUnitAt, 1}, static_cast<unsigned>(field + 1));
    read_bits(out, kLineOffset, u, kUnitAt, 0, 5);
    if (u[1] == 0xC5 && u[2] >= 3) {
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

class St2031Tracker final : public Tracker {
 public:
  void feed(const Payload& payload, const PayloadContext& context, PayloadEvents& events) override {
    Checker out(events);
    const Bytes u = payload.data;
    if (!context.continuous || !fits(u)) teletext_.reset();
    if (!fits(u))
      return out.fault(kBadLength, {0, u.size()},
                       "The data unit does not fit its kind, or the {} words of the packet.", u.size());
    if (!is_teletext(u)) return other_units_.add(u[1]);
    has_teletext_ = true;
    teletext_.add(reversed<kTeletextSize>(u.subspan(kTeletextAt)), out.from(kTeletextAt), context.frame,
                  events);
  }

  std::string digest() const override {
    const std::string others =
        other_units_.list([](std::uint8_t unit) { return name_of(kUnits, unit, "other data"); });
    return !has_teletext_ ? others : teletext_.digest() + (others.empty() ? "" : ", " + others);
  }

 private:
  bool has_teletext_ = false;
  TeletextWatcher teletext_;
  FewValues<std::uint8_t> other_units_;
};

}  // namespace

std::vector<TeletextPacket> teletext_in_st2031(Bytes data) {
  if (!fits(data) || !is_teletext(data)) return {};
  return {reversed<kTeletextSize>(data.subspan(kTeletextAt))};
}

extern const PayloadDecoder st2031_decoder{"st2031.* teletext.*", describe, make_tracker<St2031Tracker>,
                                           describe_teletext_page};

}  // namespace ancscope
