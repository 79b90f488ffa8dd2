#include "rules/checks/vpid_mismatch.hpp"

#include <algorithm>
#include <cmath>

#include "core/payloads/vpid.hpp"

namespace ancscope {
namespace {

// Fewer steps between timestamps than this could all be faults.
constexpr std::uint64_t kStepsToShowRate = 4;
// A step within this share of the period is one frame or field. The nearest rates that are no twins, 24 and
// 25, are twice as far apart.
constexpr double kShareOfOneStep = 0.02;
// In frames or fields. A device takes a few to notice a new format, and sends its old VPID meanwhile.
constexpr std::uint64_t kUnitsOfVpidLag = 8;

// A way in which a stream may rightly carry the video that a VPID names. PsF counts as interlace, since many
// gateways cannot tell the two apart.
struct Carriage {
  Rate frame_rate;
  bool two_fields;
};

// None if the VPID does not say.
std::vector<Carriage> carriages_of(Vpid vpid) {
  using enum VpidInterface::Lines;
  const VpidInterface interface = vpid_interface(vpid.code());
  const auto rate = vpid.picture_rate();
  const auto scan = vpid.scan();
  if (!rate || !scan) return {};
  const bool fast = rate->value() > 30;
  // SD has no bit for its transport, which has two fields at these rates whatever the picture.
  if (interface.lines == sd && !fast) return {{*rate, true}};
  // The links of level B and their like have an interlaced container, which a gateway may pass on or undo.
  const bool has_container = interface.dual_link || (interface.lines != l720 && vpid.progressive_picture() &&
                                                     !vpid.progressive_transport());
  if (fast && has_container) return {{*rate, false}, {rate->halved(), true}};
  // Several links may share out the frames of a high rate.
  if (rate->value() > 60) return {{*rate, false}, {rate->halved(), false}};
  return {{*rate, scan != Scan::progressive}};
}

// The steps of one frame or field that a segment has.
class RegularSteps {
 public:
  RegularSteps(const FormatEvidence& segment, double period) {
    for (const auto [ticks, count] : segment.steps) {
      const double error = std::abs(static_cast<double>(ticks) - period);
      if (error > kShareOfOneStep * period) continue;
      count_ += count;
      ticks_ += static_cast<double>(ticks) * static_cast<double>(count);
      jitter_ = std::max(jitter_, error);
    }
    runs_ = std::max(segment.units, count_ + 1) - count_;
  }

  bool show_rate() const { return count_ >= kStepsToShowRate; }

  // Each run of steps may be off by the rounding and jitter of its two ends. So a short or broken stream does
  // not tell a rate from its 1000/1001 twin.
  bool rule_out(Rate rate) const {
    const double error = ticks_ - static_cast<double>(count_) * rate.period_in_ticks().value();
    return std::abs(error) > static_cast<double>(runs_) * (1 + 2 * jitter_);
  }

 private:
  std::uint64_t count_ = 0;
  std::uint64_t runs_ = 0;
  double ticks_ = 0;
  double jitter_ = 0;
};

// For how many of the segment's units the packets themselves go against a carriage.
std::uint64_t units_against(Carriage carriage, const FormatEvidence& segment, const Format& format,
                            const RegularSteps& steps) {
  const bool interlaced = format.scan == Scan::interlaced;
  const bool two_fields = format.scan != Scan::progressive;
  const Rate frames = format.rate.value_or(carriage.frame_rate);
  const Rate stamps = interlaced ? frames.doubled() : frames;
  if (carriage.frame_rate == frames && carriage.two_fields == two_fields) return 0;
  // As many timestamps as it asks for, so only the F bits and the lines can tell.
  if (carriage.two_fields && !steps.rule_out(carriage.frame_rate.doubled()))
    return two_fields ? 0 : segment.low_twice;
  if (steps.rule_out(carriage.frame_rate)) return segment.units;
  if (carriage.two_fields) {
    const bool twin = carriage.frame_rate != stamps;
    return interlaced ? segment.units : two_fields || twin ? 0 : segment.unfielded;
  }
  const std::uint64_t by_bits =
      segment.both_fields + 2 * std::min(segment.first_fields, segment.second_fields);
  const std::uint64_t by_lines = interlaced ? 2 * (segment.high - segment.high_twice) : segment.two_segments;
  return two_fields ? std::max(by_bits, by_lines) : 0;
}

// From 96 frames/s up, a change between a rate and its 1000/1001 twin does not start a new segment.
bool may_be_unseen_twin(Vpid vpid, Rate rate) {
  const auto named = vpid.picture_rate();
  return named && rate.value() > 60 && std::lround(named->value()) == std::lround(rate.value());
}

// "progressive video at 50 frames/s".
std::string scan_and_rate(Scan scan, Rate rate) {
  const char* name = scan == Scan::progressive  ? "progressive"
                     : scan == Scan::interlaced ? "interlaced"
                                                : "PsF";
  return fmt::format("{} video at {:.5g} frames/s", name, std::round(rate.value() * 100) / 100);
}

// `alone` says that the sender has no other segment.
bool compare_segment(const FormatEvidence& segment, const Plan& plan, bool alone, Findings& findings) {
  const Format& format = plan.format;
  if (segment.vpids.empty() || !format.rate || !plan.unit_ticks) return false;
  const RegularSteps steps(segment, plan.unit_ticks->value());
  if (!plan.certain || !steps.show_rate()) return false;
  const bool unchanging = alone && segment.vpids.size() == 1;
  bool judged = false;
  for (const auto& [vpid, frame, units] : segment.vpids) {
    const std::vector<Carriage> carriages = carriages_of(vpid);
    if (carriages.empty()) continue;
    judged = true;
    std::uint64_t against = segment.units;
    for (const Carriage carriage : carriages)
      against = std::min(against, units_against(carriage, segment, format, steps));
    // Where the format or the VPID changes, this VPID may belong to the units that do not go against it.
    const std::uint64_t others = segment.whole_units - std::min(against, segment.whole_units);
    if (!unchanging && may_be_unseen_twin(vpid, *format.rate)) continue;
    if (unchanging ? against <= others : against == 0 || units <= others + kUnitsOfVpidLag) continue;
    findings.add(rule_of(vpid_mismatch_fault), {frame}, "The VPID ({:08X}) says {}, but the stream is {}.",
                 vpid.word,
                 scan_and_rate(vpid.scan().value_or(format.scan), vpid.frame_rate().value_or(*format.rate)),
                 scan_and_rate(format.scan, *format.rate));
  }
  return judged;
}

}  // namespace

bool compare_vpids(std::span<const FormatEvidence> segments, std::span<const Plan> plans,
                   Findings& findings) {
  bool judged = false;
  for (const FormatEvidence& segment : segments) {
    // Segments in a row that have one format share a plan.
    while (plans.size() > 1 && plans[1].format.from_frame <= segment.from_frame) plans = plans.subspan(1);
    if (!plans.empty()) judged |= compare_segment(segment, plans.front(), segments.size() == 1, findings);
  }
  return judged;
}

}  // namespace ancscope
