#include "core/payloads/segmented.hpp"

namespace ancscope {
namespace {

const Field kOffset{"fmx.segment_offset", "Segment Data Offset (32-bit words)", FieldType::number, 32};
const Field kObject{"fmx.object", "Object", FieldType::bytes};

void describe_object(Bytes object, Describer& out) {
  out.bytes(kObject, {0, object.size()}, object);
  const std::string name = "Object of " + counted(object.size(), "byte");
  if (!describe_plain_form(object, name, out)) out.headline("{}", name);
}

template <class... Args>
void report(PayloadEvents& events, std::optional<std::uint32_t> due, fmt::format_string<Args...> format,
            Args&&... args) {
  events.segmentation_fault(due, format, fmt::make_format_args(args...));
}

}  // namespace

void describe_segment(const Payload& payload, Describer& out) {
  const std::uint64_t offset = FieldReader(payload.data, out).read(kOffset);
  // A whole object in one package leaves the headline to that.
  out.headline(
      "{}", offset == 0 && payload.qualifier != 0
                ? ""
                : fmt::format("{} at word {}", payload.qualifier != 0 ? "Last segment" : "Segment", offset));
}

void SegmentTracker::lose_track() {
  object_.clear();
  next_offset_.reset();
}

void SegmentTracker::feed(const Payload& payload, const PayloadContext& context, PayloadEvents& events) {
  if (!context.continuous) lose_track();
  const bool last = payload.qualifier != 0;
  // A segment has Length - 1 words. The "minus 2" of the 2024 text is an error, as real senders show.
  const Bytes segment = slice(payload.data, 4);
  if (segment.empty()) {
    report(events, {}, "The package has no segment after its Segment Data Offset.");
    events.damage("the segments of an object do not fit together");
    return lose_track();
  }
  const std::uint32_t offset = be32(payload.data, 0);
  if (next_offset_ && offset != *next_offset_) {
    if (offset == 0) {
      report(events, {}, "An object starts, but the one before had no segment with K = 1.");
    } else {
      report(events, next_offset_, "The Segment Data Offset is {}, where {} was due.", offset, *next_offset_);
    }
    events.damage("the segments of an object do not fit together");
    lose_track();
  }
  const bool follows = offset == 0 || next_offset_;
  if (follows && (offset == 0 || object_.open())) object_.append(segment, context.frame, events);
  if (follows) next_offset_ = offset + static_cast<std::uint32_t>(segment.size() / 4);
  if (!last) return;
  if (object_.open()) {
    ++objects_;
    largest_ = std::max(largest_, object_.bytes().size());
    check_object(object_.bytes(), events);
    events.message(object_.bytes(), object_.frames());
  }
  object_.clear();
  next_offset_ = 0;
}

void SegmentTracker::check_object(Bytes object, PayloadEvents& /*events*/) {
  if (objects_ == 1) form_ = plain_form_of(object);
}

std::string SegmentTracker::digest() const {
  if (objects_ == 0) return "no whole object";
  return fmt::format("{} of up to {} bytes{}{}", counted(objects_, "object"), largest_,
                     form_ == PlainForm::none ? "" : "; the first looks like ", to_text(form_));
}

extern const PayloadDecoder segmented_decoder{"fmx.segment payload.*", describe_segment,
                                              make_tracker<SegmentTracker>, describe_object};

}  // namespace ancscope
