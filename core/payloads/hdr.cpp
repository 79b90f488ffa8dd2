// HDR and wide colour gamut metadata: ST 2108-1.
#include "core/payloads/common.hpp"

namespace ancscope {
namespace {

using enum FieldType;

constexpr std::uint8_t kMastering = 0, kLightLevel = 1;
constexpr Named kTypes[] = {{kMastering, "mastering display"},
                            {kLightLevel, "content light level"},
                            {2, "ST 2094-10"},
                            {6, "SL-HDR"}};

const Field kFrame{"hdr.frame", "Metadata frame", group};
const Field kType{"hdr.type", "Type", number, 8, kTypes};
const Field kFrameLength{"hdr.length", "Length", number};
const Field kPrimary{"hdr.primary", "Display primary", group};
const Field kWhitePoint{"hdr.white_point", "White point", group};
const Field kX{"hdr.x", "x (0.00002)", number, 16};
const Field kY{"hdr.y", "y (0.00002)", number, 16};
const Field kMaxLuminance{"hdr.max_luminance", "Maximum luminance (0.0001 cd/m2)", number, 32};
const Field kMinLuminance{"hdr.min_luminance", "Minimum luminance (0.0001 cd/m2)", number, 32};
const Field kMaxCll{"hdr.max_cll", "MaxCLL (cd/m2)", number, 16};
const Field kMaxFall{"hdr.max_fall", "MaxFALL (cd/m2)", number, 16};
const Field kData{"hdr.data", "Data", bytes};

const PayloadFault kBadLength{
    "hdr.length", "ST 2108-1",
    "The frames do not fill the packet, or a static frame is not 26 bytes (mastering display) or 6 (light "
    "level).",
    "Each frame is a type, a length and that many bytes, which start with the SEI type and size."};

// What a frame says, in brief.
struct Summary {
  std::uint8_t type = 0;
  std::uint64_t first = 0;
  std::uint64_t second = 0;

  bool operator==(const Summary&) const = default;
};

std::string to_text(const Summary& s) {
  if (s.type == kMastering)
    return fmt::format("mastered at {:g} to {:g} cd/m2", static_cast<double>(s.second) / 1e4,
                       static_cast<double>(s.first) / 1e4);
  return s.type == kLightLevel ? fmt::format("MaxCLL {} MaxFALL {}", s.first, s.second)
                               : name_of(kTypes, s.type);
}

template <class Out>
Summary read_static(FieldReader<Out>& in, Out& out, std::uint8_t type) {
  in.take(2);
  // Implementations disagree on the order of the primaries, so they go unnamed.
  for (int i = 0; type == kMastering && i < 4; ++i) {
    const auto point = out.group(i < 3 ? kPrimary : kWhitePoint, {in.position(), 4});
    const double x = static_cast<double>(in.read(kX)) / 50000;
    point.summary("{:.4f}, {:.4f}", x, static_cast<double>(in.read(kY)) / 50000);
  }
  return {type, in.read(type == kMastering ? kMaxLuminance : kMaxCll),
          in.read(type == kMastering ? kMinLuminance : kMaxFall)};
}

template <class Out, class Note>
void decode(Bytes u, Out& out, Note note) {
  for (FieldReader in(u, out); in.left() > 0;) {
    const std::size_t at = in.position();
    if (in.left() < 2 || in.left() < 2U + u[at + 1])
      return out.fault(kBadLength, {at, in.left()}, "The frame at word {} runs past the packet.", at);
    const auto frame = out.group(kFrame, {at, 2U + u[at + 1]});
    const auto type = static_cast<std::uint8_t>(in.read(kType));
    const std::size_t length = in.read(kFrameLength);
    const bool is_static = type <= kLightLevel;
    if (is_static && length != (type == kMastering ? 26U : 6U)) {
      out.fault(kBadLength, {at + 1, 1}, "A {} frame has {} bytes.", name_of(kTypes, type), length);
      in.read_bytes(kData, length);
      continue;
    }
    if (!is_static) in.read_bytes(kData, length);
    const Summary summary = is_static ? read_static(in, out, type) : Summary{type};
    if constexpr (Out::kDescribes) frame.summary("{}", to_text(summary));
    note(summary);
  }
}

void describe(const Payload& payload, Describer& out) {
  decode(payload.data, out, [&](const Summary& summary) { out.headline("HDR {}", to_text(summary)); });
}

class HdrTracker final : public Tracker {
 public:
  void feed(const Payload& payload, const PayloadContext& /*context*/, PayloadEvents& events) override {
    Checker out(events);
    decode(payload.data, out, [&](const Summary& summary) { seen_.add(summary); });
  }

  std::string digest() const override {
    return seen_.list([](const Summary& summary) { return to_text(summary); });
  }

 private:
  FewValues<Summary> seen_;
};

}  // namespace

extern const PayloadDecoder hdr_decoder{"hdr.*", describe, make_tracker<HdrTracker>};

}  // namespace ancscope
