// The payload identifier: ST 352.
#include "core/payloads/vpid.hpp"

#include "core/payloads/common.hpp"
#include "core/video/vpid.hpp"

namespace ancscope {
namespace {

using enum FieldType;

constexpr Named kTransfers[] = {{0, "SDR"}, {1, "HLG"}, {2, "PQ"}, {3, "unspecified"}};
constexpr Named kColorimetries[] = {{0, "BT.709"}, {1, "given in VANC"}, {2, "BT.2020"}, {3, "unknown"}};
constexpr Named kSamplings[] = {{0, "4:2:2"},
                                {1, "4:4:4 YCbCr"},
                                {2, "4:4:4 GBR"},
                                {3, "4:2:0"},
                                {4, "4:2:2:4 with alpha"},
                                {5, "4:4:4:4 YCbCr with alpha"},
                                {6, "4:4:4:4 GBR with alpha"},
                                {8, "4:2:2:4 with data"},
                                {9, "4:4:4:4 YCbCr with data"},
                                {10, "4:4:4:4 GBR with data"}};
// The other two codes mean different things on different interfaces.
constexpr Named kDepths[] = {{1, "10 bits"}, {2, "12 bits"}};

const Field kCode{"vpid.code", "VPID_Code", number};
const Field kInterface{"vpid.interface", "Payload and interface", text};
const Field kTransport{"vpid.progressive_transport", "Progressive transport", flag};
const Field kPicture{"vpid.progressive_picture", "Progressive picture", flag};
const Field kTransfer{"vpid.transfer", "Transfer characteristic", number, 2, kTransfers};
const Field kRate{"vpid.rate", "Picture rate", text};
const Field kWideAspect{"vpid.wide_aspect", "16:9", flag};
const Field kWide{"vpid.wide_picture", "2048 or 4096 samples wide", flag};
const Field kColorimetry{"vpid.colorimetry", "Colorimetry", number, 2, kColorimetries};
const Field kSampling{"vpid.sampling", "Sampling", number, 4, kSamplings};
const Field kLink{"vpid.link", "Link or channel bits", number, 3};
const Field kDepth{"vpid.depth", "Bit depth", number, 2, kDepths};

const PayloadFault kLength{"vpid.length", "ST 352", "A payload identifier does not have 4 user data words.",
                           "Send all four bytes."};

std::string summary(Vpid vpid) {
  const std::string_view name = vpid_interface(vpid.code()).name;
  const auto scan = vpid.scan();
  const auto rate = vpid.frame_rate();
  return fmt::format("VPID {}{}{}{}", vpid.code(), name.empty() ? "" : ": ", name,
                     scan && rate ? " " + cadence_text(*scan, *rate) : "");
}

bool splits_colorimetry(Vpid vpid) {
  return std::ranges::count(std::array{0x85, 0x87, 0x8A, 0x95, 0x96, 0x98}, vpid.code()) > 0;
}

// Nothing on an interface that does not give it.
std::optional<unsigned> colorimetry_of(Vpid vpid) {
  if (vpid_interface(vpid.code()).lines != VpidInterface::Lines::l1080) return {};
  const unsigned third = vpid.word >> 8 & 0xFF;
  return splits_colorimetry(vpid) ? (third >> 6 & 2) | (third >> 4 & 1) : third >> 4 & 3;
}

// "VPID 206: 2160 lines on 12G p50 (PQ, BT.2020, 4:2:2, 10 bits)".
std::string long_summary(std::uint32_t word) {
  const Vpid vpid{word};
  if (vpid_interface(vpid.code()).name.empty()) return fmt::format("{} ({:08X})", summary(vpid), word);
  std::vector<std::string> parts;
  const unsigned transfer = word >> 20 & 3;
  parts.emplace_back(transfer == 3 ? "transfer unspecified" : name_of(kTransfers, transfer));
  if (const auto colorimetry = colorimetry_of(vpid))
    parts.push_back(fmt::format("{}{}", *colorimetry % 2 == 1 ? "colorimetry " : "",
                                name_of(kColorimetries, *colorimetry)));
  parts.emplace_back(name_of(kSamplings, word >> 8 & 15, "reserved sampling"));
  if (const char* depth = name_of(kDepths, word & 3, nullptr)) parts.emplace_back(depth);
  return fmt::format("{} ({}; {:08X})", summary(vpid), join(parts, ", "), word);
}

void describe(const Payload& payload, Describer& out) {
  const Bytes u = payload.data;
  if (u.size() < 4) return;
  const Vpid vpid{be32(u, 0)};
  const VpidInterface interface = vpid_interface(vpid.code());
  out.number(kCode, {0, 1}, vpid.code());
  out.headline("{}", summary(vpid));
  // Codes that are deprecated or unknown here lay out the rest in other ways.
  if (interface.name.empty()) return;
  out.text(kInterface, {0, 1}, "{}", interface.name);
  read_bits(out, kTransport, u, 1, 7);
  read_bits(out, kPicture, u, 1, 6);
  read_bits(out, kTransfer, u, 1, 4, 2);
  if (const auto rate = vpid.picture_rate()) out.text(kRate, {1, 1}, "{}", exact_text(*rate));
  read_bits(out, kWideAspect, u, 2, splits_colorimetry(vpid) ? 5 : 7);
  if (const auto colorimetry = colorimetry_of(vpid)) {
    read_bits(out, kWide, u, 2, 6);
    out.number(kColorimetry, {2, 1}, *colorimetry);
  }
  read_bits(out, kSampling, u, 2, 0, 4);
  read_bits(out, kLink, u, 3, 5, 3);
  read_bits(out, kDepth, u, 3, 0, 2);
}

class VpidTracker final : public Tracker {
 public:
  void feed(const Payload& payload, const PayloadContext& context, PayloadEvents& events) override {
    const Bytes u = payload.data;
    if (u.size() != 4)
      return Checker(events).fault(kLength, {0, u.size()}, "The payload identifier has {} words, not 4.",
                                   u.size());
    // The first two bytes are all that the summary shows.
    values_.add(be16(u, 0) & 0xFFCFU);
    // The links of one interface differ in the bits that number them.
    if (!context.further_link && !context.late)
      follow_value(last_, be32(u, 0) & ~0xE0U, EventKind::vpid, long_summary, events);
  }

  std::string digest() const override {
    return values_.list([](std::uint32_t half) { return summary(Vpid{half << 16}); });
  }

 private:
  FewValues<std::uint32_t> values_;
  std::optional<std::uint32_t> last_;
};

}  // namespace

const PayloadFault vpid_mismatch_fault{
    "vpid.mismatch", "ST 352",
    "The payload identifier names another frame rate or scan than the timestamps and fields of its stream "
    "show. It may lag a change of format by eight frames or fields.",
    "A device that trusts the VPID will set its SDI output to the wrong format. Look upstream for a "
    "converter that passes on the VPID of its input, or for one that is set by hand."};

extern const PayloadDecoder vpid_decoder{"vpid.*", describe, make_tracker<VpidTracker>};

}  // namespace ancscope
