// Active Format Description and bar data: ST 2016-3.
#include "core/payloads/common.hpp"

namespace ancscope {
namespace {

using enum FieldType;

constexpr Named kInNarrowFrame[] = {{0, "undefined"},
                                    {2, "16:9 letterbox at the top"},
                                    {3, "14:9 letterbox at the top"},
                                    {4, "letterbox wider than 16:9"},
                                    {8, "full frame"},
                                    {9, "full frame"},
                                    {10, "16:9 letterbox, all protected"},
                                    {11, "14:9 letterbox"},
                                    {13, "full frame, 14:9 centre"},
                                    {14, "16:9 letterbox, 14:9 centre"},
                                    {15, "16:9 letterbox, 4:3 centre"}};
constexpr Named kInWideFrame[] = {{0, "undefined"},
                                  {2, "full frame"},
                                  {3, "14:9 pillarbox"},
                                  {4, "letterbox wider than 16:9"},
                                  {8, "full frame"},
                                  {9, "4:3 pillarbox"},
                                  {10, "full frame, all protected"},
                                  {11, "14:9 pillarbox"},
                                  {13, "4:3 pillarbox, 14:9 centre"},
                                  {14, "full frame, 14:9 centre"},
                                  {15, "full frame, 4:3 centre"}};
constexpr Named kAspects[] = {{0, "4:3"}, {1, "16:9"}};
constexpr Named kBarFlags[] = {{0, "none"}, {12, "top and bottom"}, {3, "left and right"}};

const Field kCode{"afd.code", "AFD code", number, 4};
const Field kAspect{"afd.aspect", "Coded frame", number, 1, kAspects};
const Field kMeaning{"afd.meaning", "Meaning", text};
const Field kBars{"afd.bars", "Bars", hex, 4, kBarFlags};
const Field kBarEnd{"afd.bar_end", "Last line or pixel of the top or left bar", number, 14};
const Field kBarStart{"afd.bar_start", "First line or pixel of the bottom or right bar", number, 14};

const PayloadFault kLength{"afd.length", "ST 2016-3", "An AFD packet does not have 8 user data words.",
                           "Send the bar data words too, as zeros if there are no bars."};
const PayloadFault kReserved{"afd.code", "ST 2016-1", "The AFD code is 1, 5, 6, 7 or 12, which are reserved.",
                             "Check the aspect ratio setting upstream. Code 8 is the full frame."};
const PayloadFault kBarData{"afd.bars", "ST 2016-3",
                            "The bar flags are not none, top and bottom, or left and right.",
                            "Flag bars in pairs, and only one pair."};

// `first_word` holds the code and the aspect.
const char* meaning_of(std::uint8_t first_word) {
  return name_of((first_word & 4) != 0 ? kInWideFrame : kInNarrowFrame, first_word >> 3 & 15);
}

template <class Out>
void decode(const Payload& payload, Out& out) {
  const Bytes u = payload.data;
  if (u.size() != 8) out.fault(kLength, {0, u.size()}, "The AFD packet has {} words, not 8.", u.size());
  if (u.empty()) return;
  const unsigned code = read_bits(out, kCode, u, 0, 3, 4);
  read_bits(out, kAspect, u, 0, 2);
  if constexpr (Out::kDescribes) out.text(kMeaning, {0, 1}, "{}", meaning_of(u[0]));
  out.headline("AFD {}", code);
  if (code == 1 || (code >= 5 && code <= 7) || code == 12)
    out.fault(kReserved, {0, 1}, "AFD code {} is reserved.", code);
  if (u.size() < 8) return;
  const unsigned bars = read_bits(out, kBars, u, 3, 4, 4);
  if (bars == 0) return;
  if (bars != 12 && bars != 3) out.fault(kBarData, {3, 1}, "The bar flags are {:04b}.", bars);
  out.number(kBarEnd, {4, 2}, be16(u, 4) & 0x3FFFU);
  out.number(kBarStart, {6, 2}, be16(u, 6) & 0x3FFFU);
}

std::string summary(std::uint8_t first_word) {
  return fmt::format("AFD {} in {} ({})", first_word >> 3, name_of(kAspects, first_word >> 2 & 1),
                     meaning_of(first_word));
}

// `words` is the packet without its reserved bits.
std::string summary_with_bars(std::uint64_t words) {
  std::string code = summary(static_cast<std::uint8_t>(words >> 56));
  const unsigned bars = words >> 36 & 15;
  if (bars == 0) return code;
  return fmt::format("{}, with bars {} at {} and {}", code, name_of(kBarFlags, bars), words >> 16 & 0x3FFF,
                     words & 0x3FFF);
}

// Of a packet of eight words.
std::uint64_t unreserved_bits(Bytes u) {
  return be64(u, 0) & (u[3] >> 4 != 0 ? 0x7C0000F03FFF3FFF : 0x7C00000000000000);
}

Meaning meaning_of_packet(Bytes u) {
  return u.size() < 8 ? Meaning::of_bytes(u) : Meaning{Fingerprint().add(unreserved_bits(u))};
}

class AfdTracker final : public Tracker {
 public:
  void feed(const Payload& payload, const PayloadContext& context, PayloadEvents& events) override {
    Checker out(events);
    decode(payload, out);
    const Bytes u = payload.data;
    if (!u.empty()) values_.add(u[0] & 0x7C);
    if (u.size() < 8 || context.further_link || context.late) return;
    follow_value(last_, unreserved_bits(u), EventKind::afd, summary_with_bars, events);
  }

  std::string digest() const override { return values_.list(summary); }

 private:
  FewValues<std::uint8_t> values_;
  std::optional<std::uint64_t> last_;
};

}  // namespace

extern const PayloadDecoder afd_decoder{
    "afd.*",          decode<Describer>, make_tracker<AfdTracker>, nullptr, PayloadDecoder::Carries::values,
    meaning_of_packet};

}  // namespace ancscope
