// What a payload decoder provides. docs/adding-a-payload.md walks through one.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/fields.hpp"
#include "core/fingerprint.hpp"
#include "core/net/frame.hpp"
#include "core/payloads/channel.hpp"
#include "core/payloads/charset.hpp"
#include "core/payloads/happening.hpp"
#include "core/st2110/registry.hpp"
#include "core/time.hpp"

namespace ancscope {

// Something that can be wrong inside a payload. Define these at namespace scope: each becomes a rule in
// the catalogue.
struct PayloadFault {
  // Information is for what no sender is surely to blame for.
  enum class Level : std::uint8_t { warning, information };

  PayloadFault(const char* id, const char* clause, const char* fires_when, const char* advice,
               Level level = Level::warning);
  PayloadFault(const PayloadFault&) = delete;
  PayloadFault& operator=(const PayloadFault&) = delete;

  const char* id;
  const char* clause;
  const char* fires_when;
  const char* advice;
  Level level;
  // Its place in all_payload_faults().
  std::size_t index;
};

const std::vector<const PayloadFault*>& all_payload_faults();

// The low eight bits of one ANC packet's user data words, or the contents of one Data Item Package.
struct Payload {
  Bytes data;
  // The SDID or DBN; for a Data Item, its K bit.
  std::uint8_t qualifier = 0;
  // Frames or fields per second, as far as the stream has shown; 0 if it has not.
  int nominal_rate = 0;
};

// Where a payload stands in its stream.
struct PayloadContext {
  PacketNumber frame = 0;
  std::uint32_t timestamp = 0;
  Location location{};
  // Nothing was lost, damaged or out of order since this tracker's previous payload. It is needed for
  // judging.
  bool continuous = false;
  // RTP ticks per frame or field; 0 if unknown.
  double unit_ticks = 0;
  // Packets are missing since the previous payload, or there was none. Reading goes on across lesser doubts.
  bool after_gap = false;
  // Its ANC packet has a wrong checksum or parity. It is read, but nothing that it shows is a finding.
  bool damaged = false;
  // It is on a further link of a multi-link interface, which may repeat what the first has.
  bool further_link = false;
  // Later packets came before it, so it says nothing of the present.
  bool late = false;
  // When it was captured, which tells the wraps of the timestamp in a long silence.
  CaptureTime time{};
  // What the user says of 16-bit CEA-708 text.
  Charset charset = Charset::automatic;
};

// Caption data without its carriage, for those who want the text itself.
class CaptionSink {
 public:
  virtual ~CaptionSink() = default;
  // Of field 0 or 1, with the parity bits. Filler is left out.
  virtual void pair(int field, std::uint8_t first, std::uint8_t second) = 0;
  // That field has had no pair for some frames, so the next is not the double of the last.
  virtual void pause(int field) = 0;
  virtual void service_block(unsigned service, Bytes data, Charset charset) = 0;
  virtual void teletext(Bytes packet) = 0;
  // Data is missing here.
  virtual void interrupt() = 0;
};

// What the bytes of a fault should have been, with the first as the most significant. It is for up to six.
struct ShouldBe {
  std::uint64_t value = 0;

  // With the bits of each byte in the other order.
  constexpr ShouldBe mirrored() const {
    ShouldBe other;
    for (unsigned bit = 0; bit < 64; ++bit) other.value |= (value >> bit & 1) << (bit ^ 7);
    return other;
  }
};

// What a tracker has to tell. By default nobody listens.
class PayloadEvents {
 public:
  virtual ~PayloadEvents() = default;
  // `where` is within the payload being fed.
  virtual void fault(const PayloadFault& /*fault*/, Extent /*where*/, fmt::string_view /*format*/,
                     fmt::format_args /*args*/) {}
  virtual void correctable_fault(const PayloadFault& kind, Extent where, ShouldBe /*right*/,
                                 fmt::string_view format, fmt::format_args args) {
    fault(kind, where, format, args);
  }
  // ST 2110-41 Annex A is broken. `due` is the Segment Data Offset that should have come, if that is the
  // fault.
  virtual void segmentation_fault(std::optional<std::uint32_t> /*due*/, fmt::string_view /*format*/,
                                  fmt::format_args /*args*/) {}
  // False if message() would be ignored, so that a tracker need not assemble what it does not check.
  virtual bool wants_messages() const { return false; }
  // The payload being fed completes a message, which came in `frames`.
  virtual void message(Bytes /*bytes*/, std::span<const PacketNumber> /*frames*/) {}
  // The same for a CEA-708 packet, with TextReading::euc_kr_services.
  virtual void caption_packet(Bytes bytes, std::span<const PacketNumber> frames, std::uint64_t /*euc_kr*/) {
    message(bytes, frames);
  }

  // With no characters, the channel is only addressed or announced. `captions` is false for a page of other
  // teletext.
  virtual void text(Channel /*channel*/, unsigned /*characters*/, bool /*captions*/) {}
  virtual void programme(ProgrammeFact /*fact*/, const std::string& /*value*/) {}
  // Null unless the text itself is wanted.
  virtual CaptionSink* captions() { return nullptr; }
  // Text or a message may be missing or wrong here. `cause` is a whole string literal.
  virtual void damage(std::string_view /*cause*/) {}

  // To be asked once before each happening, so that none is worded in vain.
  virtual bool has_room_for(EventKind /*kind*/, bool /*routine*/) { return false; }
  virtual void happened(const Happening& /*happening*/) {}
  virtual void timecode(const TimecodeMark& /*mark*/) {}
  enum class Unseen : std::uint8_t { nothing, before_capture, lost };
  // Why something that was sent in that time before the payload being fed may not have been seen.
  virtual Unseen unseen_in_last(Duration /*time*/) const { return Unseen::nothing; }
  // At the payload being fed, if the stream has shown it.
  virtual std::optional<Timecode> timecode_now() const { return {}; }
};

// The sink of the checking path: the same calls as Describer, of which all but fault() compile to nothing.
class Checker {
 public:
  static constexpr bool kDescribes = false;

  struct Group {
    template <class... Args>
    void summary(const Args&... /*ignored*/) const {}
  };

  // Positions in a reassembled message are not positions in a packet, so there `located` is false.
  explicit Checker(PayloadEvents& events, bool located = true) : events_(events), located_(located) {}

  // The same if `judged`, and otherwise one that reports nothing.
  Checker only_if(bool judged) const {
    Checker other = *this;
    other.judges_ &= judged;
    return other;
  }

  Checker from(std::size_t at) const {
    Checker inner = *this;
    inner.origin_ += at;
    return inner;
  }

  // For a decoder that is given the bytes with the bits of each in the other order.
  Checker mirrored() const {
    Checker other = *this;
    other.mirrored_ = true;
    return other;
  }

  static Group group(const Field& /*field*/, Extent /*where*/) { return {}; }
  static void number(const Field& /*field*/, Extent /*where*/, std::uint64_t /*value*/) {}
  static void bytes(const Field& /*field*/, Extent /*where*/, Bytes /*value*/) {}
  template <class... Args>
  void text(const Field& /*field*/, Extent /*where*/, const Args&... /*ignored*/) {}
  template <class... Args>
  void headline(const Args&... /*ignored*/) {}

  template <class... Args>
  [[gnu::cold, gnu::noinline]] void fault(const PayloadFault& fault, Extent where,
                                          fmt::format_string<Args...> format, Args&&... args) {
    if (!judges_) return;
    events_.fault(fault, located_ ? Extent{origin_ + where.at, where.size} : Extent{}, format,
                  fmt::make_format_args(args...));
  }

  template <class... Args>
  [[gnu::cold, gnu::noinline]] void fault(const PayloadFault& fault, Extent where, ShouldBe right,
                                          fmt::format_string<Args...> format, Args&&... args) {
    if (!judges_) return;
    if (mirrored_) right = right.mirrored();
    events_.correctable_fault(fault, located_ ? Extent{origin_ + where.at, where.size} : Extent{}, right,
                              format, fmt::make_format_args(args...));
  }

 private:
  PayloadEvents& events_;
  std::size_t origin_ = 0;
  bool located_;
  bool judges_ = true;
  bool mirrored_ = false;
};

// Follows one type through one stream: checks each payload and what must hold between them.
class Tracker {
 public:
  virtual ~Tracker() = default;
  virtual void feed(const Payload& payload, const PayloadContext& context, PayloadEvents& events) = 0;
  // One line on what was carried.
  virtual std::string digest() const = 0;
  // The fault to report if the stream goes on and the message in progress does not.
  virtual const PayloadFault* unfinished() const { return nullptr; }

  struct Unjudged {
    const PayloadFault* fault;
    const char* reason;
  };
  // A rule that the stream gave no chance to apply.
  virtual std::optional<Unjudged> unjudged() const { return {}; }
};

// What a payload says, without what a device may change freely: counters, checksums, padding and placement.
struct Meaning {
  Fingerprint print;
  // It is filler.
  bool idle = false;
  // Which of a type's parallel series it belongs to, such as LTC or VITC.
  std::uint8_t series = 0;
  std::optional<TimeAddress> address;
  // Entries that describe the service, which a sender may spread over its packets as it likes.
  Bytes declarations;
  std::size_t declaration_size = 0;

  static Meaning of_bytes(Bytes data) { return {Fingerprint().add(data)}; }
};

struct PayloadDecoder {
  // Patterns for the ids of the rules that it checks, such as "cdp.* cc.*".
  const char* rules;
  void (*describe)(const Payload& payload, Describer& out);
  std::unique_ptr<Tracker> (*track)();
  // For a decoder whose tracker reassembles messages.
  void (*describe_message)(Bytes message, Describer& out) = nullptr;
  // The tracker of messages or text is also fed payloads that are PayloadContext::damaged, as `extract` feeds
  // it.
  enum class Carries : std::uint8_t { values, messages, text } carries = Carries::values;
  // For `compare`. Without it, every byte counts.
  Meaning (*meaning)(Bytes data) = Meaning::of_bytes;
};

template <class T>
std::unique_ptr<Tracker> make_tracker() {
  return std::make_unique<T>();
}

// Reads big-endian fields in order, and reports each that is there.
template <class Out>
class FieldReader : public Cursor {
 public:
  FieldReader(Bytes bytes, Out& out, std::size_t at = 0) : Cursor(bytes, at), out_(out) {}

  std::uint64_t read(const Field& field) {
    const Extent where{position(), static_cast<std::size_t>(field.bits + 7) / 8};
    const std::uint64_t value = number(where.size);
    if (!overran()) out_.number(field, where, value);
    return value;
  }

  Bytes read_bytes(const Field& field, std::size_t size) {
    const std::size_t at = position();
    const Bytes value = take(size);
    if (!value.empty()) out_.bytes(field, {at, size}, value);
    return value;
  }

  std::string_view read_text(const Field& field, std::size_t size) {
    const std::size_t at = position();
    const std::string_view value = as_text(take(size));
    if (!value.empty()) out_.text(field, {at, size}, "{}", value);
    return value;
  }

 private:
  Out& out_;
};

// Reports `count` bits of the byte at `at`, of which `low` is the least significant, and returns them.
template <class Out>
unsigned read_bits(Out& out, const Field& field, Bytes bytes, std::size_t at, int low, int count = 1) {
  const unsigned value = bytes[at] >> low & ((1U << count) - 1);
  out.number(field, {at, 1}, value);
  return value;
}

// `segmented` lists the Data Item Types that the user declares to use Annex A.
const PayloadDecoder* find_decoder(ContentType type, std::span<const std::uint32_t> segmented = {});
// What people call it in a sentence, such as "time code"; or else its number.
std::string plain_name(ContentType type);
// Captions or teletext.
bool carries_text(ContentType type);

}  // namespace ancscope
