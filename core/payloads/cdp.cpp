// The caption distribution packet: ST 334-2.
#include <cmath>
#include <map>
#include <utility>

#include "core/payloads/cdp_copies.hpp"
#include "core/payloads/cea608_watcher.hpp"
#include "core/payloads/cea708.hpp"

namespace ancscope {
namespace {

using enum FieldType;

constexpr Named kRates[] = {{1, "23.976"}, {2, "24"}, {3, "25"},    {4, "29.97"},
                            {5, "30"},     {6, "50"}, {7, "59.94"}, {8, "60"}};
constexpr unsigned kTripletsAtRate[] = {0, 25, 25, 24, 20, 20, 12, 10, 10};
constexpr double kTicksAtRate[] = {0, 3753.75, 3750, 3600, 3003, 3000, 1800, 1501.5, 1500};
constexpr Named kTripletTypes[] = {
    {0, "CEA-608 field 1"}, {1, "CEA-608 field 2"}, {2, "CEA-708 data"}, {3, "CEA-708 start"}};

const Field kIdentifier{"cdp.identifier", "Identifier", hex, 16};
const Field kDeclaredLength{"cdp.length", "Length", number};
const Field kRate{"cdp.rate", "Frame rate", number, 4, kRates};
const Field kFlags{"cdp.flags", "Flags", hex};
const Field kActive{"cdp.active", "Caption service active", flag};
const Field kCounter{"cdp.counter", "Counter", number, 16};
const Field kTimeCode{"cdp.timecode", "Time code", text};
const Field kTripletCount{"cdp.cc_count", "cc_count", number, 5};
const Field kTriplet{"cdp.triplet", "Triplet", group};
const Field kTripletType{"cdp.cc_type", "cc_type", number, 2, kTripletTypes};
const Field kTripletData{"cdp.cc_data", "Data", hex, 16};
const Field kPadding{"cdp.padding", "Triplets that are not valid", number};
const Field kServiceEntry{"cdp.service", "Caption service", group};
const Field kServiceNumber{"cdp.service_number", "Service number", number, 6};
const Field kLanguage{"cdp.language", "Language", text};
const Field kDigital{"cdp.digital", "CEA-708", flag};
const Field kEasyReader{"cdp.easy_reader", "Easy reader", flag};
const Field kWideAspect{"cdp.wide_aspect", "Wide aspect ratio", flag};
const Field kFuture{"cdp.future", "Future section", group};
const Field kFutureData{"cdp.future_data", "Bytes", bytes};
const Field kFooterCounter{"cdp.footer_counter", "Footer counter", number, 16};
const Field kChecksum{"cdp.checksum", "Checksum", hex};

constexpr const char* kStandard = "ST 334-2";
const PayloadFault kBadHeader{
    "cdp.header", kStandard, "The packet does not start with 96 69, or its frame rate code is not 1 to 8.",
    "Check that what the encoder sends as captions (DID 61, SDID 01) is a caption distribution packet."};
const PayloadFault kBadLength{"cdp.length", kStandard, "cdp_length differs from Data_Count.",
                              "Set cdp_length to the size of the whole packet, with its header and footer."};
const PayloadFault kBadSection{
    "cdp.section", kStandard,
    "A section is cut short, unknown or out of order, the footer is missing, or the flags name other "
    "sections.",
    "Send the time code, the caption data, the service information and the footer in that order, and set the "
    "flag of each section that is there."};
const PayloadFault kBadCount{
    "cdp.cc-count", kStandard,
    "cc_count is not the one for the packet's frame rate, such as 20 at 29.97 or 10 at 59.94.",
    "Pad with FA 00 00. After a change of frame rate, the captions must be packed anew."};
const PayloadFault kBadChecksum{"cdp.checksum", kStandard, "The bytes of the packet do not sum to zero.",
                                "Look for a device that changes the packet, often its counter, and does not "
                                "work out the checksum again."};
const PayloadFault kBadCounter{
    "cdp.counter", kStandard,
    "The counter does not rise by one from packet to packet, or differs between header and footer.",
    "Look for a device before the sender that drops, repeats or switches caption packets, such as a frame "
    "synchroniser."};

const PayloadFault kWrongRate{
    "cdp.rate", kStandard,
    "The packets come at another rate than cdp_frame_rate declares: 12 in a row at an even pace, or 60 by "
    "over 10 % on average.",
    "After a change of frame rate, the captions must be packed anew. Encoders drop or garble these."};

constexpr std::size_t kHeaderSize = 7;
constexpr std::uint8_t kTimeCodeId = 0x71, kCaptionsId = 0x72, kServicesId = 0x73, kFooterId = 0x74;
constexpr std::size_t kServiceSize = 7;

// Where each section starts; 0 if it is not there whole.
struct Layout {
  std::size_t time_code = 0;
  std::size_t captions = 0;
  std::size_t services = 0;
  std::size_t future = 0;
  std::size_t footer = 0;
  // Where the sections stopped making sense, if there is no footer.
  std::size_t end = 0;

  explicit Layout(Bytes u) : end(kHeaderSize) {
    const auto take = [&](std::uint8_t id, std::size_t fixed, unsigned count_mask,
                          std::size_t each) -> std::size_t {
      if (end + 2 > u.size() || u[end] != id) return 0;
      const std::size_t size = fixed + (u[end + 1] & count_mask) * each;
      return end + size <= u.size() ? std::exchange(end, end + size) : 0;
    };
    time_code = take(kTimeCodeId, 5, 0, 0);
    captions = take(kCaptionsId, 2, 31, 3);
    services = take(kServicesId, 2, 15, kServiceSize);
    future = end;
    while (end < u.size() && u[end] > kFooterId && u[end] <= 0xEF && take(u[end], 2, 255, 1) != 0) {
    }
    footer = take(kFooterId, 4, 0, 0);
  }

  Bytes triplets(Bytes u) const {
    return captions == 0 ? Bytes{} : u.subspan(captions + 2, (u[captions + 1] & 31U) * std::size_t{3});
  }
  Bytes service_entries(Bytes u) const {
    return services == 0 ? Bytes{} : u.subspan(services + 2, (u[services + 1] & 15U) * kServiceSize);
  }
};

constexpr bool is_valid_triplet(std::uint8_t first) { return (first & 4) != 0; }

bool is_cdp(Bytes u) { return u.size() >= kHeaderSize && be16(u, 0) == 0x9669; }

// CEA-708 services are 1 to 63. The two fields of CEA-608 are given as -1 and -2.
int service_of(Bytes entry) { return (entry[4] & 0x80) != 0 ? entry[4] & 63 : -1 - (entry[4] & 1); }

// Nothing where the encoder has left it blank or zero.
std::string_view language_of(Bytes entry) { return trim(cut(as_text(entry.subspan(1, 3)), '\0').first); }

void describe_triplets(Bytes triplets, Describer out) {
  std::string said;
  unsigned padding = 0;
  for (std::size_t at = 0; at < triplets.size(); at += 3) {
    if (!is_valid_triplet(triplets[at])) {
      ++padding;
      continue;
    }
    const auto triplet = out.group(kTriplet, {at, 3});
    const unsigned type = read_bits(out, kTripletType, triplets, at, 0, 2);
    const std::string characters =
        type < 2 ? describe_pair(triplets, at + 1, static_cast<int>(type), out) : "";
    if (type >= 2) out.number(kTripletData, {at + 1, 2}, be16(triplets, at + 1));
    triplet.summary("{}, {:04X}{}", name_of(kTripletTypes, type), be16(triplets, at + 1),
                    characters.empty() ? "" : " \"" + characters + "\"");
    // Field 2 is mostly extended data, which reads like text but is not.
    if (type == 0) said += characters;
  }
  out.number(kPadding, {0, triplets.size()}, padding);
  if (!said.empty()) out.caption_headline("608 \"{}\"", said);
}

void describe_services(Bytes entries, Describer out) {
  for (std::size_t at = 0; at < entries.size(); at += kServiceSize) {
    const auto entry = out.group(kServiceEntry, {at, kServiceSize});
    const int service = service_of(entries.subspan(at));
    const std::string_view language = cut(as_text(entries.subspan(at + 1, 3)), '\0').first;
    entry.summary("{} {}{}{}", service < 0 ? "CEA-608 field" : "CEA-708 service", std::abs(service),
                  language.empty() ? "" : ", ", language);
    read_bits(out, kServiceNumber, entries, at, 0, (entries[at] & 0x40) != 0 ? 5 : 6);
    out.text(kLanguage, {at + 1, 3}, "{}", language);
    read_bits(out, kDigital, entries, at + 4, 7);
    read_bits(out, kEasyReader, entries, at + 5, 7);
    read_bits(out, kWideAspect, entries, at + 5, 6);
  }
}

void describe(const Payload& payload, Describer& out) {
  const Bytes u = payload.data;
  if (u.size() >= 2) out.number(kIdentifier, {0, 2}, be16(u, 0));
  if (!is_cdp(u)) return;
  out.number(kDeclaredLength, {2, 1}, u[2]);
  read_bits(out, kRate, u, 3, 4, 4);
  out.number(kFlags, {4, 1}, u[4]);
  read_bits(out, kActive, u, 4, 1);
  out.number(kCounter, {5, 2}, be16(u, 5));
  const Layout layout(u);
  if (const std::size_t at = layout.time_code; at != 0) {
    out.text(kTimeCode, {at, 5}, "{:02X}:{:02X}:{:02X}{}{:02X}", u[at + 1] & 0x3F, u[at + 2] & 0x7F,
             u[at + 3] & 0x7F, (u[at + 4] & 0x80) != 0 ? ';' : ':', u[at + 4] & 0x3F);
  }
  if (layout.captions != 0) {
    read_bits(out, kTripletCount, u, layout.captions + 1, 0, 5);
    describe_triplets(layout.triplets(u), out.from(layout.captions + 2));
  }
  describe_services(layout.service_entries(u), out.from(layout.services + 2));
  for (std::size_t at = layout.future; at < (layout.footer != 0 ? layout.footer : layout.end);
       at += 2U + u[at + 1]) {
    const Extent where{at, 2U + u[at + 1]};
    const auto section = out.group(kFuture, where);
    out.bytes(kFutureData, where, u.subspan(at, where.size));
  }
  if (layout.footer == 0) return;
  out.number(kFooterCounter, {layout.footer + 1, 2}, be16(u, layout.footer + 1));
  out.number(kChecksum, {layout.footer + 3, 1}, u[layout.footer + 3]);
}

Meaning meaning_of(Bytes u) {
  if (!is_cdp(u)) return Meaning::of_bytes(u);
  const Layout layout(u);
  Meaning meaning{.idle = true, .declarations = layout.service_entries(u), .declaration_size = kServiceSize};
  // The two fields of CEA-608 and the CEA-708 data may come in any order among each other.
  std::array<Fingerprint, 3> parts;
  const Bytes triplets = layout.triplets(u);
  for (std::size_t at = 0; at < triplets.size(); at += 3) {
    if (!is_valid_triplet(triplets[at])) continue;
    const unsigned type = triplets[at] & 3U, data = be16(triplets, at + 1);
    if (type < 2 && (data & 0x7F7F) == 0) continue;
    parts[std::min(type, 2U)].add(type << 16 | data);
    meaning.idle = false;
  }
  for (const Fingerprint& part : parts) meaning.print.add(part.value());
  return meaning;
}

// Whether the packet is sound enough for its contents to be believed. It gets one finding at most.
bool check_frame(Bytes u, const Layout& layout, Checker& out) {
  const unsigned present = (layout.time_code != 0 ? 0x80U : 0) | (layout.captions != 0 ? 0x40U : 0) |
                           (layout.services != 0 ? 0x20U : 0);
  if (u[2] != u.size()) {
    out.fault(kBadLength, {2, 1}, ShouldBe{u.size()}, "cdp_length is {}, but the packet has {} words.", u[2],
              u.size());
  } else if (layout.footer == 0 || layout.end != u.size()) {
    out.fault(kBadSection, {layout.end, u.size() - layout.end},
              "The sections do not end in a footer at the end of the packet; they stop at byte {}.",
              layout.end);
  } else if (const std::uint8_t sum = byte_sum(u); sum != 0) {
    out.fault(kBadChecksum, {u.size() - 1, 1}, right_checksum(u, sum), "The bytes sum to {:02X}, not 00.",
              sum);
  } else if ((u[4] & 0xE0U) != present) {
    out.fault(kBadSection, {4, 1}, ShouldBe{(u[4] & 0x1FU) | present},
              "The flags for time code, captions and services are {:03b}, but the sections are {:03b}.",
              u[4] >> 5, present >> 5);
  } else if (be16(u, layout.footer + 1) != be16(u, 5)) {
    out.fault(kBadCounter, {layout.footer + 1, 2}, ShouldBe{be16(u, 5)},
              "The counter is {} in the header and {} in the footer.", be16(u, 5),
              be16(u, layout.footer + 1));
  } else {
    return true;
  }
  return false;
}

void check_rate(Bytes u, const Layout& layout, Checker& out) {
  const unsigned rate = u[3] >> 4;
  if (rate < 1 || rate > 8) return out.fault(kBadHeader, {3, 1}, "The frame rate code is {}.", rate);
  const unsigned count = u[layout.captions + 1] & 31U;
  if (layout.captions == 0 || count == kTripletsAtRate[rate]) return;
  out.fault(kBadCount, {layout.captions + 1, 1},
            ShouldBe{(u[layout.captions + 1] & 0xE0U) | kTripletsAtRate[rate]},
            "cc_count is {}; at {} frames/s it is {}.", count, name_of(kRates, rate), kTripletsAtRate[rate]);
}

// Compares the pace of the packets with the rate that they declare.
class PaceCheck {
 public:
  void add(unsigned rate, const PayloadContext& context, Checker& out) {
    const bool follows =
        context.continuous && context.unit_ticks > 0 && rate == rate_ && rate >= 1 && rate <= 8;
    rate_ = rate;
    timestamps_[++count_ % timestamps_.size()] = context.timestamp;
    if (!follows) {
      run_ = 1;
      return start_mean(context.timestamp);
    }
    check_even_pace(context.unit_ticks, out);
    check_mean(context.timestamp, out);
  }

  bool judged() const { return judged_; }

 private:
  static constexpr int kRun = 12, kInMean = 60;

  double ticks_in_last(unsigned intervals) const {
    const std::size_t size = timestamps_.size();
    return wrapped_difference(timestamps_[count_ % size], timestamps_[(count_ - intervals) % size]);
  }

  void report(double period, const char* manner, Checker& out) const {
    out.fault(kWrongRate, {3, 1}, "The packets declare {} frames/s, but {:.4g} of them come in a second{}.",
              name_of(kRates, rate_), kAncClockRate / period, manner);
  }

  // Two intervals together are even under 3:2 pull-down too, and with both packets of a frame in one field.
  void check_even_pace(double unit, Checker& out) {
    const double ticks = ticks_in_last(2);
    const long units =
        ticks == static_cast<double>(units_in_two_) * unit ? units_in_two_ : std::lround(ticks / unit);
    if (run_ >= 2 && std::exchange(units_in_two_, units) != units) run_ = 2;
    run_ = std::min(run_ + 1, kRun);
    if (run_ < kRun || units <= 0) return;
    judged_ = true;
    const double declared = kTicksAtRate[rate_], period = static_cast<double>(units) * unit / 2;
    // From 96 frames/s up, the timestamps do not tell a rate from its 1000/1001 twin. And they show a change
    // of rate before `unit` does.
    if (std::abs(period - declared) < (unit < 1000 ? 5 : 0.5) ||
        std::abs(ticks_in_last(10) - 10 * declared) < 3)
      return;
    report(period, "", out);
  }

  void start_mean(std::uint32_t timestamp) {
    mean_from_ = timestamp;
    in_mean_ = 0;
  }

  void check_mean(std::uint32_t timestamp, Checker& out) {
    const double declared = kTicksAtRate[rate_], last = ticks_in_last(1);
    // Some inserters send packets only while they have text.
    if (run_ == kRun || last < 0 || last > 2.6 * declared) return start_mean(timestamp);
    if (++in_mean_ < kInMean) return;
    const double period = wrapped_difference(timestamp, mean_from_) / double{kInMean};
    start_mean(timestamp);
    if (period <= 0 || std::abs(period / declared - 1) <= 0.1) return;
    judged_ = true;
    report(period, " on average", out);
  }

  std::array<std::uint32_t, 16> timestamps_{};
  unsigned count_ = 0;
  unsigned rate_ = 0;
  long units_in_two_ = 0;
  int run_ = 0;
  std::uint32_t mean_from_ = 0;
  int in_mean_ = 0;
  bool judged_ = false;
};

class CdpTracker final : public Tracker {
 public:
  [[gnu::flatten]] void feed(const Payload& payload, const PayloadContext& context,
                             PayloadEvents& events) override {
    Checker out(events);
    const Bytes u = payload.data;
    if (context.after_gap) {
      interrupt(events);
      copies_.reset();
    }
    if (!context.continuous) doubt();
    if (!is_cdp(u)) {
      interrupt(events);
      events.damage("a caption packet is malformed");
      constexpr const char* kNoHeader = "The packet does not start with a header of 96 69.";
      if (u.size() < kHeaderSize)
        return out.fault(kBadHeader, {0, std::min<std::size_t>(u.size(), 2)}, kNoHeader);
      return out.fault(kBadHeader, {0, 2}, ShouldBe{0x9669}, kNoHeader);
    }
    const Layout layout(u);
    const bool sound = check_frame(u, layout, out);
    if (sound) check_rate(u, layout, out);
    if (context.further_link) return;
    // What is not sound is still read, as decoders that do not check would.
    if (!sound) {
      doubt();
      events.damage(byte_sum(u) != 0 ? "the checksum of a caption packet is wrong"
                                     : "a caption packet is malformed");
    }
    const CopyWatch::Kind repeat = copies_.add(u, context.timestamp);
    follow_counter(be16(u, 5), repeat != CopyWatch::Kind::other, sound, out, events);
    // Its text counts once, and it is not a packet at a higher rate.
    if (repeat == CopyWatch::Kind::copy) return packets_.add_copy(layout.triplets(u), context.frame, events);
    // The language comes after the text, but says how to read it.
    if (sound && !context.damaged) follow_services(layout.service_entries(u), events);
    const unsigned rate = u[3] >> 4;
    Checker contents = out.only_if(sound);
    pace_.add(rate, context, contents);
    pairs_.start_frame(rate <= 8 ? kTicksAtRate[rate] : 0);
    follow_captions(layout.triplets(u), context, contents.from(layout.captions + 2), sound, events);
  }

  std::string digest() const override {
    const auto language = [&](int service) {
      const auto found = languages_.find(service);
      return found == languages_.end() || found->second.empty() ? "" : " (" + found->second + ")";
    };
    // The service information gives a language for the first channel of each field.
    std::vector<std::string> parts = pairs_.channels([&](Channel channel) {
      return channel == Channel{Channel::Kind::caption, 1}   ? language(-1)
             : channel == Channel{Channel::Kind::caption, 3} ? language(-2)
                                                             : "";
    });
    for (int service = 1; service < 64; ++service) {
      const bool speaks = packets_.speaks(static_cast<unsigned>(service));
      if (speaks || languages_.contains(service))
        parts.push_back(
            fmt::format("service {}{}{}", service, language(service), speaks ? "" : " announced but silent"));
    }
    return parts.empty() ? "no captions" : join(parts, ", ");
  }

  std::optional<Unjudged> unjudged() const override {
    if (pace_.judged()) return {};
    return Unjudged{&kWrongRate, "no 12 caption packets in a row come at an even pace"};
  }

 private:
  void doubt() {
    next_counter_.reset();
    packets_.doubt();
  }

  void interrupt(PayloadEvents& events) {
    next_counter_.reset();
    counter_.reset();
    packets_.interrupt();
    pairs_.interrupt(events);
  }

  void follow_counter(std::uint16_t counter, bool same_bytes, bool sound, Checker& out,
                      PayloadEvents& events) {
    if (next_counter_ && same_bytes) {
      out.fault(kBadCounter, {5, 2}, ShouldBe{*next_counter_},
                "The same caption packet comes twice: the counter is {}, where {} was due.", counter,
                *next_counter_);
      doubt();
    } else if (next_counter_ && counter != *next_counter_) {
      out.fault(kBadCounter, {5, 2}, ShouldBe{*next_counter_}, "The counter is {}, where {} was due.",
                counter, *next_counter_);
      doubt();
    }
    if (counter_.skips(counter, 0x10000)) {
      interrupt(events);
      events.damage("the counter of the caption packets skips");
    }
    if (sound) next_counter_ = static_cast<std::uint16_t>(counter + 1);
  }

  void follow_captions(Bytes triplets, const PayloadContext& context, const Checker& out, bool sound,
                       PayloadEvents& events) {
    for (std::size_t at = 0; at < triplets.size(); at += 3) {
      if (!is_valid_triplet(triplets[at])) continue;
      // 0 and 1 are the fields of CEA-608; 3 starts a CEA-708 packet and 2 continues it.
      if (const int type = triplets[at] & 3; type < 2) {
        pairs_.add(triplets, at + 1, type, out, events);
        continue;
      }
      packets_.add(triplets.subspan(at, 3), context, sound, events);
    }
  }

  void follow_services(Bytes entries, PayloadEvents& events) {
    for (std::size_t at = 0; at < entries.size(); at += kServiceSize) {
      const int service = service_of(entries.subspan(at));
      const std::string_view language = language_of(entries.subspan(at));
      const auto [known, is_new] = languages_.try_emplace(service);
      if (!is_new && known->second == language) continue;
      known->second = language;
      if (service <= 0) continue;
      packets_.set_language(static_cast<unsigned>(service), language);
      if (is_new) events.text({Channel::Kind::service, static_cast<unsigned>(service)}, 0, true);
    }
  }

  std::optional<std::uint16_t> next_counter_;
  CounterWatch counter_;
  CopyWatch copies_;
  PaceCheck pace_;
  PairWatcher pairs_;
  DtvccWatcher packets_;
  std::map<int, std::string> languages_;
};

}  // namespace

extern const PayloadDecoder cdp_decoder{
    "cdp.* cea608.parity cea608.rate cea608.field cea608.unseen cea608.columns cea708.*",
    describe,
    make_tracker<CdpTracker>,
    describe_dtvcc_packet,
    PayloadDecoder::Carries::text,
    meaning_of};

}  // namespace ancscope
