// Teletext by OP-47 (RDD 8): the subtitling distribution packet, and the multipacket that may wrap it.
#include "core/payloads/teletext.hpp"

namespace ancscope {
namespace {

using enum FieldType;

const Field kIdentifier{"op47.identifier", "Identifier", hex, 16};
const Field kDeclaredLength{"op47.length", "Length", number};
const Field kFormat{"op47.format", "Format code", hex};
const Field kLine{"op47.line", "VBI line", group};
const Field kField{"op47.field", "Field", number};
const Field kLineNumber{"op47.line_number", "Line", number};
const Field kCounter{"op47.counter", "Counter", number, 16};
const Field kChecksum{"op47.checksum", "Checksum", hex};
const Field kPriority{"op47.priority", "Priority", number};
const Field kInner{"op47.inner", "Inner packet", group};
const Field kInnerLine{"op47.inner_line", "Line and field", hex};
const Field kInnerType{"op47.inner_type", "DID and SDID", hex, 16};

constexpr const char* kStandard = "RDD 8";
const PayloadFault kBadHeader{
    "op47.header", kStandard,
    "The identifier is not 51 15, the format code is not 02, a line does not start "
    "with the run-in and framing "
    "code 55 55 27, or the footer does not start with 74.",
    "The inserter must send each OP-47 packet with the fixed bytes that RDD 8 gives."};
const PayloadFault kBadLength{"op47.length", kStandard,
                              "The length is not Data_Count, or not 13 plus 45 for each line described.",
                              "Send one 45-byte structure for each descriptor that is not zero."};
const PayloadFault kBadChecksum{
    "op47.checksum", kStandard, "The bytes of the packet sum to neither 00 nor FF.",
    "Look for a device that changes the packet and does not work out the checksum again."};
const PayloadFault kInvertedChecksum{
    "op47.checksum-ff", kStandard, "The bytes of the packet sum to FF, not 00.",
    "Have the inserter negate the sum, and not invert it. Many decoders do not check."};
const PayloadFault kBadCounter{"op47.counter", kStandard,
                               "The counter does not rise by one from packet to packet.",
                               "If it repeats, the inserter counts wrongly and nothing is lost. If it skips, "
                               "packets were dropped before the RTP sender."};

constexpr std::size_t kDescriptors = 4, kLines = 9, kLineSize = 45, kRunIn = 3, kFooterSize = 4;

bool is_op47(Bytes u) { return u.size() >= kLines + kFooterSize && be16(u, 0) == 0x5115; }

// Calls `visit(descriptor's place, line's place)` for each line that is whole. Returns where the footer is
// due.
template <class Visit>
std::size_t for_each_line(Bytes u, Visit&& visit) {
  std::size_t at = kLines;
  for (std::size_t descriptor = kDescriptors; descriptor < kLines; ++descriptor) {
    if (u[descriptor] == 0) continue;
    if (at + kLineSize <= u.size()) visit(descriptor, at);
    at += kLineSize;
  }
  return at;
}

// Calls `visit(place of its header, its words)` for each inner packet. False if they do not fit.
template <class Visit>
bool for_each_inner(Bytes u, Visit&& visit) {
  std::size_t at = 1;
  for (; at + 4 <= u.size() && at + 4 + u[at + 3] <= u.size(); at += 4U + u[at + 3])
    visit(at, u.subspan(at + 4, u[at + 3]));
  return at == u.size();
}

bool inner_is_op47(Bytes u, std::size_t at) { return be16(u, at + 1) == 0x4302; }

void describe_packet(Bytes u, Describer out) {
  FieldReader in(u, out);
  in.read(kIdentifier);
  if (!is_op47(u)) return;
  in.read(kDeclaredLength);
  in.read(kFormat);
  const std::size_t footer = for_each_line(u, [&](std::size_t descriptor, std::size_t at) {
    const auto line = out.group(kLine, {at, kLineSize});
    const unsigned field = (u[descriptor] & 0x80) != 0 ? 1 : 2;
    out.number(kField, {descriptor, 1}, field);
    line.summary("field {}, line {}", field, read_bits(out, kLineNumber, u, descriptor, 0, 5));
    describe_teletext_packet(u.subspan(at + kRunIn, kTeletextSize), out.from(at + kRunIn));
  });
  FieldReader end(u, out, footer + 1);
  end.read(kCounter);
  end.read(kChecksum);
}

void describe_multipacket(const Payload& payload, Describer& out) {
  const Bytes u = payload.data;
  FieldReader(u, out).read(kPriority);
  for_each_inner(u, [&](std::size_t at, Bytes words) {
    const auto inner = out.group(kInner, {at, 4 + words.size()});
    inner.summary("{}", content_name({StreamKind::anc, be16(u, at + 1)}));
    out.number(kInnerLine, {at, 1}, u[at]);
    out.number(kInnerType, {at + 1, 2}, be16(u, at + 1));
    if (inner_is_op47(u, at)) describe_packet(words, out.from(at + 4));
  });
}

void add_lines(Bytes u, Meaning& meaning) {
  for_each_line(u, [&](std::size_t, std::size_t at) {
    meaning.print.add(u.subspan(at + kRunIn, kTeletextSize));
    meaning.idle = false;
  });
}

Meaning meaning_of(Bytes u) {
  if (!is_op47(u)) return Meaning::of_bytes(u);
  Meaning meaning{.idle = true};
  add_lines(u, meaning);
  return meaning;
}

Meaning meaning_of_multipacket(Bytes u) {
  Meaning meaning{.idle = true};
  const bool fits = for_each_inner(u, [&](std::size_t at, Bytes words) {
    if (inner_is_op47(u, at) && is_op47(words)) return add_lines(words, meaning);
    meaning.print.add(words);
    meaning.idle = false;
  });
  return fits ? meaning : Meaning::of_bytes(u);
}

class Op47Tracker : public Tracker {
 public:
  void feed(const Payload& payload, const PayloadContext& context, PayloadEvents& events) override {
    resume(context, events);
    check(payload.data, Checker(events), context, events);
  }

  std::string digest() const override { return teletext_.digest(); }

 protected:
  void resume(const PayloadContext& context, PayloadEvents& events) {
    if (!context.continuous) doubt();
    if (!context.after_gap) return;
    counter_.reset();
    teletext_.interrupt(context.frame, events);
  }

  void doubt() {
    next_counter_.reset();
    teletext_.doubt();
  }

  // What is not sound is still read, as decoders that do not check would.
  void check(Bytes u, Checker out, const PayloadContext& context, PayloadEvents& events) {
    const bool sound = is_sound(u, out);
    if (sound) check_framing(u, out);
    if (sound && !context.further_link) follow_counter(u, out, events);
    if (is_op47(u)) {
      for_each_line(u, [&](std::size_t, std::size_t at) {
        teletext_.add(u.subspan(at + kRunIn, kTeletextSize), out.from(at + kRunIn).only_if(sound), context,
                      events);
      });
    }
    if (sound) return;
    doubt();
    counter_.reset();
    events.damage("an OP-47 packet is malformed or has a wrong checksum");
  }

 private:
  void follow_counter(Bytes u, Checker& out, PayloadEvents& events) {
    const std::uint16_t counter = be16(u, u.size() - 3);
    if (next_counter_ && counter != *next_counter_) {
      const bool repeats = static_cast<std::uint16_t>(counter + 1) == *next_counter_;
      out.fault(kBadCounter, {u.size() - 3, 2}, ShouldBe{*next_counter_},
                "The counter {} {}, where {} was due.", repeats ? "repeats" : "is", counter, *next_counter_);
    }
    next_counter_ = static_cast<std::uint16_t>(counter + 1);
    if (counter_.skips(counter, 0x10000)) events.damage("the counter of the OP-47 packets skips");
  }

  // An inserter frames all of its lines alike, so a packet has one finding at most.
  static void check_framing(Bytes u, Checker& out) {
    constexpr std::uint32_t kFraming = 0x555527, kReversed = 0xAAAAE4;
    bool reported = false;
    for_each_line(u, [&](std::size_t, std::size_t at) {
      const std::uint32_t start = be32(u, at) >> 8;
      if (start == kFraming || std::exchange(reported, true)) return;
      out.fault(kBadHeader, {at, kRunIn}, ShouldBe{kFraming},
                "A line starts with {:02X} {:02X} {:02X}, not with the run-in and framing code 55 55 27.{} A "
                "decoder that checks these bytes shows nothing.",
                u[at], u[at + 1], u[at + 2],
                start == kReversed ? " The bits of each byte are in the wrong order." : "");
    });
  }

  static bool is_sound(Bytes u, Checker& out) {
    const std::size_t footer = is_op47(u) ? for_each_line(u, [](std::size_t, std::size_t) {}) : 0;
    const std::uint8_t sum = byte_sum(u);
    if (!is_op47(u) || u[3] != 2) {
      constexpr const char* kNoHeader = "The packet does not start with a header of 51 15 and format 02.";
      if (u.size() < 4) {
        out.fault(kBadHeader, {0, u.size()}, kNoHeader);
      } else {
        out.fault(kBadHeader, {0, 4}, ShouldBe{0x51150002U | unsigned{u[2]} << 8}, kNoHeader);
      }
    } else if (u[2] != u.size() || footer + kFooterSize != u.size()) {
      constexpr const char* kLengths =
          "The length is {}, the descriptors ask for {}, and the packet has {} words.";
      if (footer + kFooterSize == u.size()) {
        out.fault(kBadLength, {2, 1}, ShouldBe{u.size()}, kLengths, u[2], footer + kFooterSize, u.size());
      } else {
        out.fault(kBadLength, {2, 1}, kLengths, u[2], footer + kFooterSize, u.size());
      }
    } else if (u[footer] != 0x74) {
      out.fault(kBadHeader, {footer, 1}, ShouldBe{0x74}, "The footer starts with {:02X}, not 74.", u[footer]);
    } else {
      if (sum != 0)
        out.fault(sum == 0xFF ? kInvertedChecksum : kBadChecksum, {u.size() - 1, 1}, right_checksum(u, sum),
                  "The bytes sum to {:02X}, not 00.", sum);
      return sum == 0 || sum == 0xFF;
    }
    return false;
  }

  std::optional<std::uint16_t> next_counter_;
  CounterWatch counter_;
  TeletextWatcher teletext_;
};

class MultipacketTracker final : public Op47Tracker {
 public:
  void feed(const Payload& payload, const PayloadContext& context, PayloadEvents& events) override {
    Checker out(events);
    const Bytes u = payload.data;
    resume(context, events);
    const bool fits = for_each_inner(u, [&](std::size_t at, Bytes words) {
      if (inner_is_op47(u, at)) check(words, out.from(at + 4), context, events);
    });
    if (fits) return;
    out.fault(kBadLength, {0, u.size()},
              "The inner packets do not add up to the {} words of the multipacket.", u.size());
    doubt();
    events.damage("an OP-47 multipacket is malformed");
  }
};

}  // namespace

extern const PayloadDecoder op47_decoder{
    "op47.* teletext.*",
    [](const Payload& payload, Describer& out) { describe_packet(payload.data, out); },
    make_tracker<Op47Tracker>,
    describe_teletext_page,
    PayloadDecoder::Carries::text,
    meaning_of};
extern const PayloadDecoder op47_multipacket_decoder{
    "op47.* teletext.*",    describe_multipacket,          make_tracker<MultipacketTracker>,
    describe_teletext_page, PayloadDecoder::Carries::text, meaning_of_multipacket};

}  // namespace ancscope
