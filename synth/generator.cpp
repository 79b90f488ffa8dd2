#include "synth/generator.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "synth/sdp_text.hpp"

namespace ancscope::synth {
namespace {

// As far as a variation may move a packet, and a frame more.
constexpr std::int64_t kFurthestMove = 1'100'000'000;
constexpr std::int64_t kLatestFirstStrike = 4 * kNanosPerSecond;
// The second leg's path is this much longer, which is within every class of ST 2022-7.
constexpr std::int64_t kLegSkew = 4000;
// A packet at an edge of its window is this far inside, beside the skew.
constexpr std::int64_t kInsideEdge = 2000;
// The PTP begins this long before the streams, so that their first packets can be judged by it.
constexpr std::int64_t kPtpLead = 257'000'000;
constexpr std::uint32_t kFmxSsrc = 0x5EED0041;
constexpr int kFirstSpecialLine = 0x7FD, kFirstSpecialOffset = 0xFFC, kHancOffset = 0xFFE;

Recipe prepared(Recipe recipe, const Variation* variation) {
  if (variation == nullptr) return recipe;
  if (variation->prepare) variation->prepare(recipe);
  if (recipe.duration < variation->shortest)
    throw InputError(fmt::format("{} needs a --duration of at least {}", variation->id,
                                 rough_text(Duration{variation->shortest})));
  return recipe;
}

std::int64_t sending_time(const Recipe& recipe, std::int64_t deadline) {
  const RasterSpec& raster = *recipe.raster;
  const std::int64_t window = raster.start_of(1), line = window / raster.lines;
  switch (recipe.place) {
    case WindowPlace::opening: return deadline - window + kInsideEdge;
    case WindowPlace::middle: return deadline - window / 2;
    case WindowPlace::deadline: return deadline - kInsideEdge - (recipe.dup ? kLegSkew : 0);
    case WindowPlace::usual: break;
  }
  // As a gateway would, soon after the last of its lines has come in.
  return deadline - (recipe.model == 'l' ? 3 * line : 500'000);
}

// In as few RTP packets as will hold them. There is always one, with the marker.
void pack_field(const Moment& moment, int field, std::vector<Anc> anc, Capture& packets) {
  const Recipe& recipe = moment.recipe;
  const std::int64_t frame = recipe.first_frame() + moment.frame;
  std::size_t at = 0;
  do {
    Packet& packet = packets.emplace_back();
    packet.flow = recipe.anc_legs[0];
    packet.timestamp = moment.raster().timestamp(frame, field);
    packet.field = moment.raster().scan == 'p' ? 0 : 2 + field;
    for (std::size_t size = 0; at < anc.size() && (size += packed_size(anc[at])) <= kRoomForAnc; ++at)
      packet.anc.push_back(std::move(anc[at]));
    packet.time = sending_time(recipe, deadline_of(recipe, frame, field, packet.anc));
  } while (at < anc.size());
  packets.back().marker = true;
}

// Evenly over the frame, so that the bucket of ST 2110-41 clause 7 never fills.
void pack_items(const Moment& moment, std::vector<std::vector<Package>> packages, Capture& packets) {
  constexpr std::int64_t kAfterFrameStart = 100'000;
  for (std::int64_t i = 0; i < std::ssize(packages); ++i) {
    Packet& packet = packets.emplace_back();
    packet.body = Packet::Body::fmx;
    packet.flow = moment.recipe.fmx_legs[0];
    packet.ssrc = kFmxSsrc;
    packet.timestamp = moment.raster().timestamp(moment.recipe.first_frame() + moment.frame, 0);
    packet.time = moment.time + kAfterFrameStart + moment.raster().start_of(1) * i / std::ssize(packages);
    packet.packages = std::move(packages[static_cast<std::size_t>(i)]);
  }
}

void add_second_leg(const Recipe& recipe, Capture& packets) {
  for (std::size_t i = 0, count = packets.size(); i < count; ++i) {
    for (const Legs* legs : {&recipe.anc_legs, &recipe.fmx_legs}) {
      if (packets[i].flow != legs->front()) continue;
      Packet copy = packets[i];
      copy.flow = legs->back();
      copy.time += kLegSkew;
      packets.push_back(std::move(copy));
    }
  }
}

std::string anc_parameters(const Recipe& recipe) {
  std::string text;
  for (const int type : types_of(recipe))
    text += fmt::format("DID_SDID={{0x{:02X},0x{:02X}}}; ", type >> 8, type & 0xFF);
  return fmt::format("{}VPID_Code={}; exactframerate={}; TM={}; SSN=ST2110-40:2023", text,
                     recipe.raster->vpid_code, recipe.raster->exactframerate(),
                     recipe.model == 'l' ? "LLTM" : "CTM");
}

}  // namespace

std::size_t packed_size(const Anc& anc) { return 4 + ((anc.words.size() + 1) * 10 + 31) / 32 * 4; }

std::int64_t deadline_of(const Recipe& recipe, std::int64_t frame, int field, const std::vector<Anc>& anc) {
  const RasterSpec& raster = *recipe.raster;
  std::optional<std::int64_t> earliest;
  for (const Anc& each : anc) {
    if (each.line >= kFirstSpecialLine) continue;
    const int exact = each.offset / (raster.sd() ? 2 : 1);
    const int sample = each.offset < kFirstSpecialOffset ? exact
                       : each.offset == kHancOffset      ? raster.active_samples
                                                         : 0;
    earliest =
        std::min(earliest.value_or(INT64_MAX), time_of(raster, {frame, each.line, sample, recipe.model}));
  }
  return earliest.value_or(time_of(raster, {frame, line_of(raster, field, 2), 0, recipe.model}));
}

Generator::Generator(Recipe recipe, const Variation* variation, bool throughout)
    : variation_(variation),
      throughout_(throughout),
      recipe_(prepared(std::move(recipe), variation)),
      content_(recipe_, remarks_) {}

std::vector<std::string> Generator::sdps() const {
  std::vector<std::string> texts;
  const auto add = [&](const Legs& legs, SdpMedia section) {
    section.ttl = recipe_.ttl;
    if (!recipe_.reference_clock.empty()) section.reference_clock = recipe_.reference_clock;
    std::string& text =
        texts.emplace_back(sdp_session(legs.front().source.address, "ancscope test signal, not for air"));
    if (recipe_.dup) text += "a=group:DUP red blue\r\n";
    for (std::size_t leg = 0; leg < recipe_.legs(); ++leg) {
      section.flow = legs.at(leg);
      text += sdp_media(section);
      if (recipe_.dup) text += leg == 0 ? "a=mid:red\r\n" : "a=mid:blue\r\n";
    }
  };
  if (recipe_.anc) add(recipe_.anc_legs, {{}, "video", "smpte291", anc_parameters(recipe_)});
  if (recipe_.fmx)
    add(recipe_.fmx_legs,
        {{}, "application", "ST2110-41", fmt::format("SSN=ST2110-41:2024; DIT={:X}", kSadmType)});
  if (variation_ != nullptr && variation_->describe) variation_->describe(recipe_, texts.front());
  return texts;
}

std::optional<Packet> Generator::next() {
  while (frame_ < recipe_.frames() && (waiting_.empty() || waiting_.begin()->first > ready_until_))
    make_frame();
  if (waiting_.empty()) return {};
  return std::move(waiting_.extract(waiting_.begin()).mapped());
}

Moment Generator::moment_of(std::int64_t frame) const {
  using Repeats = Variation::Repeats;
  const RasterSpec& raster = *recipe_.raster;
  Moment moment{recipe_, frame, raster.start_of(recipe_.first_frame() + frame)};
  if (variation_ == nullptr) return moment;
  const Repeats repeats =
      throughout_ || variation_->repeats == Repeats::always ? variation_->repeats : Repeats::never;
  const std::int64_t once = recipe_.fault_at.value_or(std::min(recipe_.duration / 5 * 2, kLatestFirstStrike));
  const std::int64_t first =
      raster.frames_in(repeats == Repeats::never          ? once
                       : repeats == Repeats::periodically ? std::min(once, kNanosPerSecond)
                                                          : 0);
  const std::int64_t period = repeats == Repeats::never ? INT64_MAX
                              : repeats == Repeats::periodically
                                  ? std::max<std::int64_t>(raster.frames_in(variation_->period), 1)
                                  : 1;
  if (frame < first) return moment;
  moment.throughout = repeats != Repeats::never;
  moment.strikes = (frame - first) / period + 1;
  moment.since = (frame - first) % period;
  return moment;
}

void Generator::make_frame() {
  static const Variation plain;
  const Variation& variation = variation_ != nullptr ? *variation_ : plain;
  const Moment moment = moment_of(frame_);
  FrameContent content = content_.next(frame_++);
  if (variation.content) variation.content(moment, content);
  Capture packets;
  for (int field = 0; recipe_.anc && field < recipe_.raster->fields(); ++field)
    pack_field(moment, field, std::move(content.fields.at(static_cast<std::size_t>(field))), packets);
  pack_items(moment, std::move(content.packages), packets);
  if (variation.sender) variation.sender(moment, packets);
  number(packets);
  if (recipe_.dup) add_second_leg(recipe_, packets);
  // The PTP outlasts the streams too.
  add_ptp(moment.time + (frame_ == recipe_.frames() ? kPtpLead : recipe_.raster->start_of(1)), packets);
  if (variation.network) variation.network(moment, packets);
  for (Packet& packet : packets) waiting_.emplace_hint(waiting_.end(), packet.time, std::move(packet));
  ready_until_ = moment.time - kFurthestMove;
}

void Generator::number(Capture& packets) {
  for (Packet& packet : packets) packet.sequence += recipe_.first_sequence + sent_[packet.flow]++;
}

void Generator::add_ptp(std::int64_t until, Capture& packets) {
  if (!recipe_.ptp) return;
  const auto next_sync = [&] { return recipe_.start - kPtpLead + syncs_ * recipe_.ptp->sync_interval; };
  // Sequence numbers have 16 bits, and those of Announce count more slowly.
  constexpr std::int64_t kWrap = std::int64_t{1} << 30;
  for (; next_sync() < until; ++syncs_)
    recipe_.ptp->add_sync(static_cast<int>(syncs_ % kWrap), next_sync(), 0, packets);
}

}  // namespace ancscope::synth
