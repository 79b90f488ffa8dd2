// The checks that need a packet's bytes: the payload's structure, each ANC packet or Data Item, and the
// payload decoders. Completes the packet's journal record, and adds to the stream's story and format
// evidence.
#pragma once

#include <memory>
#include <vector>

#include "core/payloads/decoder.hpp"
#include "core/st2110/anc_words.hpp"
#include "core/st2110/fmx.hpp"
#include "rules/intake/format_evidence.hpp"
#include "rules/intake/journal.hpp"
#include "rules/intake/stream_summary.hpp"

namespace ancscope {

class PayloadCheck;

// A packet whose headers have been read, and whose record lacks only what the payload tells.
struct Handover {
  Record record;
  // Empty if `record.opaque`.
  PayloadView payload;
  PayloadCheck* check;
  FormatTracker* format;
  // The sender whose place at the destination it takes, or null.
  const Endpoint* replaces;
  Arrival arrival;
  // A packet may be missing before it, or another sender's came between.
  bool after_gap;
};

class alignas(kCacheLine) PayloadCheck final : private PayloadEvents {
 public:
  static constexpr std::size_t kMostTypes = 256;

  PayloadCheck(StreamSummary& stream, std::span<const std::uint32_t> segmented, Observer* observer)
      : kind_(stream.kind),
        segmented_(segmented),
        findings_(stream.payload_findings),
        contents_(stream.contents),
        story_(stream.story),
        layouts_(stream.layouts),
        observer_(observer) {}

  // `items` must be empty. It may stay so if the record gets a layout.
  void add(Handover& packet, std::vector<Item>& items);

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
  void check_anc(const PayloadView& view, Record& record, std::vector<Item>& items);
  bool check_header(const PayloadView& view, const AncPayload& payload, Record& record);
  void check_known_anc(Bytes bytes, const Layouts::Outline& outline, Record& record);
  void pass_on(const AncPacket& packet, const AncWords& words, std::size_t index, ContentEntry& entry,
               bool intact);
  FieldBits misplaced_field(const PayloadView& view);
  void report_framing(const PayloadView& view, const AncPayload& payload);
  void report_words(Bytes bytes, const AncPacket& packet, const AncWords& words);
  void check_type(const AncPacket& packet, ContentEntry& entry);
  void check_fmx(const PayloadView& view, Record& record, std::vector<Item>& items);
  static void glance_at(ContentEntry& entry, Bytes contents);
  void report_item_fault(const PayloadView& view, const DataItems& walk);
  std::uint16_t index_of(std::uint32_t code);
  std::uint16_t add_entry(std::uint32_t code);
  void track(ContentEntry& entry, Bytes data, std::uint8_t qualifier, bool intact = true);

  void fault(const PayloadFault& fault, Extent where, fmt::string_view format,
             fmt::format_args args) override;
  void segmentation_fault(fmt::string_view format, fmt::format_args args) override;
  bool wants_messages() const override { return observer_ != nullptr; }
  void message(Bytes bytes, std::span<const FrameNumber> frames) override;
  void text(Channel channel, unsigned characters, bool captions) override {
    story_.text.add_text(tracked_->type, channel, characters, captions, story_.now, story_.events);
  }
  void programme(ProgrammeFact fact, const std::string& value) override {
    story_.text.add_programme(tracked_->type, fact, value);
  }
  bool has_room_for(EventKind kind, bool routine) override {
    return story_.events.has_room_for(kind, routine);
  }
  void happened(const Happening& happening) override { story_.events.add(happening, story_.now); }
  void timecode(const TimecodeMark& mark) override { story_.add_timecode(mark); }
  Unseen unseen_in_last(Duration time) const override {
    if (story_.last_loss && story_.now.elapsed - *story_.last_loss <= time) return Unseen::lost;
    return story_.now.elapsed < time ? Unseen::before_capture : Unseen::nothing;
  }
  std::optional<Timecode> timecode_now() const override { return story_.now.timecode(); }

  StreamKind kind_;
  std::span<const std::uint32_t> segmented_;
  Findings& findings_;
  Contents& contents_;
  StreamStory& story_;
  Layouts& layouts_;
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
};

}  // namespace ancscope
