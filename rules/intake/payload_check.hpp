// The checks that need a packet's bytes: the payload's structure, each ANC packet or Data Item, and the
// payload decoders. Completes the packet's journal record, and adds to the stream's timeline and format
// evidence.
#pragma once

#include <memory>
#include <vector>

#include "core/payloads/decoder.hpp"
#include "core/st2110/anc_words.hpp"
#include "core/st2110/fmx.hpp"
#include "rules/intake/format_evidence.hpp"
#include "rules/intake/journal.hpp"
#include "rules/intake/payload_summary.hpp"
#include "rules/settings.hpp"

namespace ancscope {

class PayloadCheck;

// A packet whose headers have been read, and whose record lacks only what the payload tells.
struct Handover {
  Record record;
  // Empty if `record.opaque`.
  PayloadView payload;
  PayloadCheck* check;
  // The sender whose place at the destination it takes, or null.
  const Endpoint* replaces;
  Arrival arrival;
  // A packet may be missing before it, or another sender's came between.
  bool after_gap;
};

// Words [first, first + count) of the ANC packet that starts at `at`. DID is word 0.
constexpr BitRange word_bits(std::size_t at, std::size_t first, std::size_t count) {
  return {(at + 4) * 8 + first * 10, count * 10};
}

class alignas(kCacheLine) PayloadCheck final : private PayloadEvents {
 public:
  PayloadCheck(StreamKind kind, PayloadSummary& stream, const Settings& settings, Observer* observer)
      : kind_(kind),
        settings_(settings),
        findings_(stream.findings),
        contents_(stream.contents),
        timeline_(stream.timeline),
        layouts_(stream.layouts),
        formats_(stream.formats),
        observer_(observer) {
    context_.charset = settings.charset;
  }

  // `items` must be empty. It may stay so if the record gets a layout.
  void add(Handover& packet, std::vector<Item>& items);

  // Starts to fetch what add() will need. Each step follows only pointers that the step before has fetched.
  static constexpr std::size_t kPrefetchSteps = 4;
  static void prefetch_for(const Handover& packet, std::size_t step);

  // The message that the packet completed, if that packet was the first to break a rule; or null.
  const WholeMessage* faulty_message_of(PacketNumber frame) const {
    return faulty_message_frame_ == frame ? faulty_message_.get() : nullptr;
  }

 private:
  // A packet may have gone missing, so nothing is judged or read across this point.
  void note_gap() {
    ++contents_.breaks;
    ++contents_.gaps;
  }
  // Something is damaged, so nothing is judged across this point.
  void note_break() { ++contents_.breaks; }
  void check(const PayloadView& payload, const FormatTracker& format, Record& record,
             std::vector<Item>& items);
  std::uint16_t index_of(std::uint32_t code);
  std::uint16_t add_entry(std::uint32_t code);
  void track(ContentEntry& entry, Bytes data, std::uint8_t qualifier, bool intact = true);

  // ST 2110-40, in payload_check_anc.cpp.
  void check_anc(const PayloadView& view, Record& record, std::vector<Item>& items);
  bool check_header(const PayloadView& view, const AncPayload& payload, Record& record);
  void check_known_anc(Bytes bytes, const Layouts::Outline& outline, Record& record);
  void pass_on(const AncPacket& packet, const AncWords& words, std::size_t index, ContentEntry& entry,
               bool intact);
  FieldBits misplaced_field(const PayloadView& view);
  void report_framing(const PayloadView& view, const AncPayload& payload);
  void report_words(const AncPacket& packet, const WholeAncPacket& whole, const AncWords& words);
  void check_type(const AncPacket& packet, ContentEntry& entry);

  // ST 2110-41, in payload_check_fmx.cpp.
  void check_fmx(const PayloadView& view, Record& record, std::vector<Item>& items);
  static void glance_at(ContentEntry& entry, Bytes contents);
  void report_item_fault(const PayloadView& view, const DataItems& walk);

  void fault(const PayloadFault& fault, Extent where, fmt::string_view format,
             fmt::format_args args) override;
  void correctable_fault(const PayloadFault& fault, Extent where, ShouldBe right, fmt::string_view format,
                         fmt::format_args args) override;
  void report_fault(const PayloadFault& fault, Extent where, std::optional<std::uint64_t> right,
                    fmt::string_view format, fmt::format_args args);
  void segmentation_fault(std::optional<std::uint32_t> due, fmt::string_view format,
                          fmt::format_args args) override;
  bool wants_messages() const override { return observer_ != nullptr; }
  void message(Bytes bytes, std::span<const PacketNumber> frames) override {
    caption_packet(bytes, frames, 0);
  }
  void caption_packet(Bytes bytes, std::span<const PacketNumber> frames, std::uint64_t euc_kr) override;
  CaptionSink* captions() override { return tracked_->screens ? &tracked_->screens->sink() : nullptr; }
  void damage(std::string_view /*cause*/) override {
    if (tracked_->screens) tracked_->screens->doubt();
  }
  void text(Channel channel, unsigned characters, bool captions) override {
    timeline_.text.add_text(tracked_->type, channel, characters, captions, timeline_.now, timeline_.events);
  }
  void programme(ProgrammeFact fact, const std::string& value) override {
    timeline_.text.add_programme(tracked_->type, fact, value);
  }
  bool has_room_for(EventKind kind, bool routine) override {
    return timeline_.events.has_room_for(kind, routine);
  }
  void happened(const Happening& happening) override { timeline_.events.add(happening, timeline_.now); }
  void timecode(const TimecodeMark& mark) override { timeline_.add_timecode(mark); }
  Unseen unseen_in_last(Duration time) const override {
    if (timeline_.last_loss && timeline_.now.elapsed - *timeline_.last_loss <= time) return Unseen::lost;
    return timeline_.now.elapsed < time ? Unseen::before_capture : Unseen::nothing;
  }
  std::optional<Timecode> timecode_now() const override { return timeline_.now.timecode(); }

  StreamKind kind_;
  const Settings& settings_;
  Findings& findings_;
  Contents& contents_;
  StreamTimeline& timeline_;
  Layouts& layouts_;
  std::span<std::unique_ptr<FormatTracker>, kMostSessions> formats_;
  Observer* observer_;
  // From the packet last checked.
  std::optional<Vpid> vpid_;
  // A bit for each of the two values of F that has come in the wrong place.
  unsigned misplaced_fields_ = 0;

  // About the payload that a tracker is being fed.
  PayloadContext context_;
  int nominal_rate_ = 0;
  const ContentEntry* tracked_ = nullptr;
  std::size_t item_index_ = 0;
  // The byte at which its ANC packet or Data Item starts.
  std::size_t item_at_ = 0;

  std::unique_ptr<WholeMessage> faulty_message_;
  PacketNumber faulty_message_frame_ = 0;
};

}  // namespace ancscope
