#include "core/payloads/scte104_message.hpp"

namespace ancscope {
namespace {

using enum FieldType;

constexpr Named kSingleOperations[] = {
    {0x00, "general response"},     {0x01, "init request"},          {0x02, "init response"},
    {0x03, "alive request"},        {0x04, "alive response"},        {0x07, "inject response"},
    {0x08, "inject complete"},      {0x09, "config request"},        {0x0A, "config response"},
    {0x0B, "provisioning request"}, {0x0C, "provisioning response"}, {0x0F, "fault request"},
    {0x10, "fault response"},       {0x11, "AS alive request"},      {0x12, "AS alive response"}};
constexpr Named kMultipleOperations[] = {{0x100, "inject section"},      {0x101, "splice request"},
                                         {0x102, "splice null"},         {0x103, "start schedule download"},
                                         {0x104, "time signal"},         {0x105, "transmit schedule"},
                                         {0x106, "component mode"},      {0x107, "encrypted DPI"},
                                         {0x108, "insert descriptor"},   {0x109, "DTMF descriptor"},
                                         {0x10A, "avail descriptor"},    {0x10B, "segmentation descriptor"},
                                         {0x10C, "proprietary command"}, {0x10D, "schedule component mode"},
                                         {0x10E, "schedule definition"}, {0x10F, "tier"},
                                         {0x110, "time descriptor"},     {0x111, "audio descriptor"},
                                         {0x112, "audio provisioning"},  {0x113, "alternate break duration"},
                                         {0x300, "delete control word"}, {0x301, "update control word"}};

// The two lists do not overlap, so one field serves both kinds of message.
constexpr auto kOperations = [] {
  std::array<Named, std::size(kSingleOperations) + std::size(kMultipleOperations)> all{};
  std::ranges::copy(kMultipleOperations, std::ranges::copy(kSingleOperations, all.begin()).out);
  return all;
}();

constexpr Named kTimeTypes[] = {{0, "none"}, {1, "UTC"}, {2, "VITC"}, {3, "GPI"}};
constexpr Named kInsertTypes[] = {
    {1, "start normal"}, {2, "start immediate"}, {3, "end normal"}, {4, "end immediate"}, {5, "cancel"}};
constexpr Named kUpidTypes[] = {{0, "none"},     {1, "user"},  {2, "ISCI"}, {3, "Ad-ID"}, {4, "UMID"},
                                {5, "old ISAN"}, {6, "ISAN"},  {7, "TID"},  {8, "TI"},    {9, "ADI"},
                                {10, "EIDR"},    {11, "ATSC"}, {12, "MPU"}, {13, "MID"},  {14, "ADS"},
                                {15, "URI"},     {16, "UUID"}, {17, "SCR"}};
constexpr Named kSegmentationTypes[] = {{0x00, "not indicated"},
                                        {0x01, "content identification"},
                                        {0x02, "private"},
                                        {0x10, "programme start"},
                                        {0x11, "programme end"},
                                        {0x12, "programme early termination"},
                                        {0x13, "programme breakaway"},
                                        {0x14, "programme resumption"},
                                        {0x15, "programme planned runover"},
                                        {0x16, "programme unplanned runover"},
                                        {0x17, "programme overlap start"},
                                        {0x18, "programme blackout override"},
                                        {0x19, "programme join"},
                                        {0x1A, "programme immediate resumption"},
                                        {0x20, "chapter start"},
                                        {0x21, "chapter end"},
                                        {0x22, "break start"},
                                        {0x23, "break end"},
                                        {0x24, "opening credit start"},
                                        {0x25, "opening credit end"},
                                        {0x26, "closing credit start"},
                                        {0x27, "closing credit end"},
                                        {0x30, "provider advertisement start"},
                                        {0x31, "provider advertisement end"},
                                        {0x32, "distributor advertisement start"},
                                        {0x33, "distributor advertisement end"},
                                        {0x34, "provider placement opportunity start"},
                                        {0x35, "provider placement opportunity end"},
                                        {0x36, "distributor placement opportunity start"},
                                        {0x37, "distributor placement opportunity end"},
                                        {0x38, "provider overlay opportunity start"},
                                        {0x39, "provider overlay opportunity end"},
                                        {0x3A, "distributor overlay opportunity start"},
                                        {0x3B, "distributor overlay opportunity end"},
                                        {0x3C, "provider promo start"},
                                        {0x3D, "provider promo end"},
                                        {0x3E, "distributor promo start"},
                                        {0x3F, "distributor promo end"},
                                        {0x40, "unscheduled event start"},
                                        {0x41, "unscheduled event end"},
                                        {0x42, "alternate content opportunity start"},
                                        {0x43, "alternate content opportunity end"},
                                        {0x44, "provider ad block start"},
                                        {0x45, "provider ad block end"},
                                        {0x46, "distributor ad block start"},
                                        {0x47, "distributor ad block end"},
                                        {0x50, "network start"},
                                        {0x51, "network end"}};

const Field kSize{"scte104.message_size", "messageSize", number, 16};
const Field kResult{"scte104.result", "result", number, 16};
const Field kResultExtension{"scte104.result_extension", "result_extension", number, 16};
const Field kProtocolVersion{"scte104.protocol_version", "protocol_version", number};
const Field kAsIndex{"scte104.as_index", "AS_index", number};
const Field kMessageNumber{"scte104.message_number", "message_number", number};
const Field kPidIndex{"scte104.dpi_pid_index", "DPI_PID_index", number, 16};
const Field kScte35Version{"scte104.scte35_version", "SCTE35_protocol_version", number};
const Field kTimeType{"scte104.time_type", "time_type", number, 8, kTimeTypes};
const Field kSeconds{"scte104.seconds", "Seconds, as sent", number, 48};
const Field kFraction{"scte104.fraction", "Fraction of the second, as sent", number, 32};
const Field kTimeCode{"scte104.timecode", "At time code", text};
const Field kGpi{"scte104.gpi", "GPI number", number};
const Field kGpiEdge{"scte104.gpi_edge", "GPI edge (1 is opening)", number};
const Field kOperationCount{"scte104.num_ops", "num_ops", number};
const Field kOperation{"scte104.operation", "Operation", group};
const Field kOp{"scte104.op", "opID", hex, 16, kOperations};
const Field kDataLength{"scte104.data_length", "data_length", number, 16};
const Field kData{"scte104.data", "Data", bytes};
const Field kInsertType{"scte104.insert_type", "splice_insert_type", number, 8, kInsertTypes};
const Field kEventId{"scte104.event_id", "Event id", number, 32};
const Field kProgramId{"scte104.program_id", "unique_program_id", number, 16};
const Field kPreRoll{"scte104.pre_roll_ms", "Pre-roll (ms)", number, 16};
const Field kBreakDuration{"scte104.break_duration", "Break duration (0.1 s)", number, 16};
const Field kAvailNumber{"scte104.avail_num", "avail_num", number};
const Field kAvailsExpected{"scte104.avails_expected", "avails_expected", number};
const Field kAutoReturn{"scte104.auto_return", "auto_return_flag", flag};
const Field kNotAnEntry{"scte104.not_an_entry", "not_an_entry_flag", flag};
const Field kCancel{"scte104.cancel", "Cancel the event", flag};
const Field kDuration{"scte104.duration_s", "Duration (s)", number, 16};
const Field kUpidType{"scte104.upid_type", "UPID type", hex, 8, kUpidTypes};
const Field kUpid{"scte104.upid", "UPID", text};
const Field kSegmentationType{"scte104.segmentation_type", "segmentation_type_id", hex, 8,
                              kSegmentationTypes};
const Field kSegment{"scte104.segment_num", "segment_num", number};
const Field kSegments{"scte104.segments_expected", "segments_expected", number};
const Field kExtraFrames{"scte104.duration_frames", "Duration, further frames", number};
const Field kUnrestricted{"scte104.delivery_not_restricted", "delivery_not_restricted_flag", flag};
const Field kWebDelivery{"scte104.web_delivery_allowed", "web_delivery_allowed_flag", flag};
const Field kNoBlackout{"scte104.no_regional_blackout", "no_regional_blackout_flag", flag};
const Field kArchive{"scte104.archive_allowed", "archive_allowed_flag", flag};
const Field kDevices{"scte104.device_restrictions", "device_restrictions", number};
const Field kHasSubSegments{"scte104.insert_sub_segment_info", "insert_sub_segment_info", flag};
const Field kSubSegment{"scte104.sub_segment_num", "sub_segment_num", number};
const Field kSubSegments{"scte104.sub_segments_expected", "sub_segments_expected", number};
const Field kDtmfPreRoll{"scte104.dtmf_pre_roll", "Pre-roll (0.1 s)", number};
const Field kDtmf{"scte104.dtmf", "DTMF characters", text};
const Field kEntry{"scte104.entry", "Entry", group};
const Field kAvailId{"scte104.avail_id", "provider_avail_id", number, 32};
const Field kTag{"scte104.tag", "Tag", hex};
const Field kLanguage{"scte104.language", "Language", text};
const Field kProprietaryId{"scte104.proprietary_id", "proprietary_id", hex, 32};
const Field kTier{"scte104.tier", "tier", number, 16};
const Field kUtcOffset{"scte104.utc_offset", "UTC offset", number, 16};
const Field kAlternateDuration{"scte104.alternate_duration_ms", "Alternate break duration (ms)", number, 32};

const PayloadFault kBadLength{
    "scte104.length", "SCTE 104",
    "messageSize or a data_length disagrees with the bytes, an operation that takes no data has some, or the "
    "message is over 200 bytes (single) or 2000 (multiple).",
    "Set messageSize to the size of the whole message, without the ST 2010 descriptor. An injector rejects a "
    "message with a wrong size."};

template <class Out>
void read_all(FieldReader<Out>& in, std::initializer_list<const Field*> fields) {
  for (const Field* field : fields) in.read(*field);
}

// For a field that is narrower here than elsewhere.
template <class Out>
std::uint64_t read_as(FieldReader<Out>& in, Out& out, const Field& field, std::size_t size) {
  const std::size_t at = in.position();
  const std::uint64_t value = in.number(size);
  if (!in.overran()) out.number(field, {at, size}, value);
  return value;
}

template <class Out>
void read_pre_roll(FieldReader<Out>& in, Scte104Operation& event) {
  const std::size_t at = in.position();
  event.pre_roll_ms = static_cast<unsigned>(in.read(kPreRoll));
  event.pre_roll = {at, in.position() - at};
}

template <class Out>
void read_splice_request(FieldReader<Out>& in, Out& out, Scte104Operation& event) {
  const std::size_t at = in.position();
  const auto type = static_cast<std::uint8_t>(in.read(kInsertType));
  event.type = type;
  event.id = static_cast<std::uint32_t>(in.read(kEventId));
  in.read(kProgramId);
  read_pre_roll(in, event);
  event.duration_ms = static_cast<unsigned>(in.read(kBreakDuration)) * 100;
  read_all(in, {&kAvailNumber, &kAvailsExpected, &kAutoReturn});
  if (in.left() > 0) in.read(kNotAnEntry);
  if (!in.overran() && (type < 1 || type > 5))
    out.fault(scte104_value_fault, {at, 1}, "splice_insert_type is {}.", type);
}

template <class Out>
void read_segmentation(FieldReader<Out>& in, Out& out, Scte104Operation& event) {
  event.id = static_cast<std::uint32_t>(in.read(kEventId));
  event.cancel = in.read(kCancel) != 0;
  event.duration_ms = static_cast<unsigned>(in.read(kDuration)) * 1000;
  in.read(kUpidType);
  const std::size_t at = in.position() + 1;
  const Bytes upid = in.take(in.u8());
  if constexpr (Out::kDescribes) {
    const bool readable = std::ranges::all_of(upid, [](std::uint8_t c) { return c >= 0x20 && c < 0x7F; });
    if (!upid.empty())
      out.text(kUpid, {at, upid.size()}, "{}", readable ? std::string(as_text(upid)) : "0x" + hex_text(upid));
  }
  event.type = static_cast<std::uint8_t>(in.read(kSegmentationType));
  read_all(in, {&kSegment, &kSegments});
  event.duration_frames = static_cast<unsigned>(in.read(kExtraFrames));
  read_all(in, {&kUnrestricted, &kWebDelivery, &kNoBlackout, &kArchive, &kDevices});
  if (in.left() >= 3) read_all(in, {&kHasSubSegments, &kSubSegment, &kSubSegments});
}

// A count, and then that many of something.
template <class Out>
void read_entries(FieldReader<Out>& in, Out& out, std::uint16_t operation) {
  for (unsigned count = in.u8(); count > 0 && !in.overran(); --count) {
    const std::size_t size = operation == 0x10A   ? 4
                             : operation == 0x111 ? 7
                                                  : 2U + (in.left() >= 2 ? in.rest()[1] : 0);
    [[maybe_unused]] const auto entry = out.group(kEntry, {in.position(), std::min(size, in.left())});
    in.read(operation == 0x10A ? kAvailId : kTag);
    if (operation == 0x111) in.read_text(kLanguage, 3);
    if (operation != 0x10A) in.read_bytes(kData, operation == 0x111 ? 3 : in.u8());
  }
}

template <class Out>
void read_operation_data(FieldReader<Out>& in, Out& out, Scte104Operation& event) {
  switch (event.operation) {
    case 0x101: return read_splice_request(in, out, event);
    case 0x10B: return read_segmentation(in, out, event);
    case 0x108:
    case 0x10A:
    case 0x111: return read_entries(in, out, event.operation);
    case 0x102:
      if (in.left() > 0)
        out.fault(kBadLength, {}, "A splice null takes no data, but has {} bytes.", in.left());
      return;
    case 0x104: return read_pre_roll(in, event);
    case 0x10C: return read_all(in, {&kProprietaryId});
    case 0x10F: return read_all(in, {&kTier});
    case 0x110: return read_all(in, {&kSeconds, &kFraction, &kUtcOffset});
    case 0x113: return read_all(in, {&kAlternateDuration});
    case 0x109:
      in.read(kDtmfPreRoll);
      in.read_text(kDtmf, in.u8());
      return;
    default: return;
  }
}

// False if what follows cannot be found.
template <class Out>
bool read_timestamp(FieldReader<Out>& in, Out& out, Scte104Message& result) {
  const std::size_t at = in.position();
  const std::uint64_t type = in.read(kTimeType);
  if (type <= 3) result.time_type = static_cast<Scte104Message::TimeType>(type);
  if (type == 1) {
    result.cue = read_as(in, out, kSeconds, 4);
    read_as(in, out, kFraction, 2);
  } else if (type == 2) {
    const Bytes time = in.take(4);
    if (time.empty()) return true;
    result.vitc = {time[0], time[1], time[2], time[3]};
    if constexpr (Out::kDescribes) out.text(kTimeCode, {at + 1, 4}, "{}", to_text(result.vitc));
  } else if (type == 3) {
    result.cue = in.read(kGpi);
    in.read(kGpiEdge);
  } else if (type != 0) {
    out.fault(scte104_value_fault, {at, 1}, "time_type is {}, so the operations cannot be found.", type);
  }
  return type <= 3;
}

template <class Out>
void read_multiple(Bytes message, Out& out, Scte104Message& result) {
  FieldReader in(message, out, 2);
  read_all(in, {&kSize, &kProtocolVersion, &kAsIndex, &kMessageNumber, &kPidIndex, &kScte35Version});
  if (!read_timestamp(in, out, result)) return;
  for (std::uint64_t count = in.read(kOperationCount); count > 0 && !in.overran(); --count) {
    const std::size_t at = in.position();
    const std::size_t size = in.left() >= 4 ? 4U + be16(message, at + 2) : 4;
    const auto group = out.group(kOperation, {at, std::min(size, in.left())});
    Scte104Operation event{{false, static_cast<std::uint16_t>(in.read(kOp))}};
    const std::size_t length = in.read(kDataLength);
    in.take(length);
    if (in.overran()) break;
    FieldReader data(message.first(at + size), out, at + 4);
    event.data = {at + 4, length};
    read_operation_data(data, out, event);
    if (data.overran()) {
      out.fault(kBadLength, {at + 2, 2}, "The data_length of {} is too short for operation {:04X}.", length,
                event.operation);
      event.type.reset();
    }
    data.read_bytes(kData, data.left());
    if constexpr (Out::kDescribes) group.summary("{}", to_text(event));
    result.operations.push_back(event);
  }
  if (in.overran() || in.left() > 0)
    out.fault(kBadLength, {}, "The operations do not add up to the {} bytes of the message.", message.size());
}

template <class Out>
void read_single(Bytes message, Out& out, Scte104Message& result) {
  FieldReader in(message, out, 2);
  read_all(in,
           {&kSize, &kResult, &kResultExtension, &kProtocolVersion, &kAsIndex, &kMessageNumber, &kPidIndex});
  if (in.overran())
    out.fault(kBadLength, {}, "The message has {} bytes, too few for its header.", message.size());
  const Scte104Operation event{{true, be16(message, 0)}};
  const auto group = out.group(kOperation, {0, message.size()});
  if constexpr (Out::kDescribes) group.summary("{}", to_text(event));
  out.number(kOp, {0, 2}, event.operation);
  if ((event.operation == 3 || event.operation == 4) && in.left() >= 8) {
    read_as(in, out, kSeconds, 4);
    in.read(kFraction);
  }
  // The general response, and the init request and response.
  if (event.operation <= 2 && in.left() > 0)
    out.fault(kBadLength, {}, "Operation {:04X} takes no data, but has {} bytes.", event.operation,
              in.left());
  in.read_bytes(kData, in.left());
  result.operations.push_back(event);
}

// What is wrong with the size of a message, or nothing.
const char* size_fault(Bytes message) {
  if (message.size() < 4 || be16(message, 2) != message.size()) return "differs from its messageSize";
  return message.size() > (be16(message, 0) == 0xFFFF ? 2000U : 200U) ? "is over the limit for its kind"
                                                                      : nullptr;
}

template <class Out>
Scte104Message read_message(Bytes message, Out& out) {
  Scte104Message result;
  if (message.size() >= 4)
    (be16(message, 0) == 0xFFFF ? read_multiple<Out> : read_single<Out>)(message, out, result);
  return result;
}

}  // namespace

const PayloadFault scte104_value_fault{
    "scte104.value", "SCTE 104",
    "time_type is not 0 to 3, splice_insert_type is not 1 to 5, or a VITC stamp is a time code that never "
    "comes.",
    "Check the automation system that makes the trigger. The parts of a VITC stamp are binary, not BCD."};

std::string to_text(const Scte104Event& event) {
  if (event.type && event.operation == 0x101)
    return fmt::format("splice {} event {}", name_of(kInsertTypes, *event.type), event.id);
  if (event.type)
    return fmt::format(
        "{} event {}",
        event.cancel ? "cancel segmentation" : name_of(kSegmentationTypes, *event.type, "segmentation"),
        event.id);
  const char* name = name_of(event.single ? std::span<const Named>(kSingleOperations) : kMultipleOperations,
                             event.operation, nullptr);
  return name != nullptr ? name : fmt::format("operation {:04X}", event.operation);
}

void describe_scte104_message(Bytes message, Describer& out) {
  std::vector<std::string> events;
  for (const Scte104Event& event : read_message(message, out).operations) events.push_back(to_text(event));
  out.headline("SCTE 104{}{}", events.empty() ? "" : ": ", join(events, " + "));
}

std::optional<Scte104Message> read_scte104_message(Bytes message, Checker out) {
  const char* fault = size_fault(message);
  if (fault == nullptr) return read_message(message, out);
  out.fault(kBadLength, {}, "The message has {} bytes, which {}.", message.size(), fault);
  return {};
}

}  // namespace ancscope
