#include "synth/content.hpp"

#include <set>

#include "synth/files.hpp"

namespace ancscope::synth {
namespace {

// The least that SCTE 104 9.3.1 asks for.
constexpr int kPreRollMs = 4000;
constexpr std::uint32_t kFirstEvent = 1001;
// With its two header words, a segment of so many words fills a UDP datagram of the standard size.
constexpr std::size_t kSegmentWords = 358;

constexpr std::string_view kExampleSadm =
    R"(<?xml version="1.0" encoding="UTF-8"?><frame version="ITU-R_BS.2125-1"><frameHeader>)"
    R"(<frameFormat frameFormatID="FF_00000001" type="full"/></frameHeader><audioFormatExtended>)"
    R"(<audioProgramme audioProgrammeID="APR_1001" audioProgrammeName="Test signal"/></audioFormatExtended></frame>)";

std::int64_t addresses_since_midnight(const TimeCode& time, int base, bool drop) {
  const std::int64_t minutes = time.hours * 60 + time.minutes;
  return (minutes * 60 + time.seconds) * base + time.frames - (drop ? 2 * (minutes - minutes / 10) : 0);
}

std::uint64_t codeword_bit(bool set, int number) { return set ? std::uint64_t{1} << number : 0; }

}  // namespace

int timecode_base(const RasterSpec& raster) {
  const int rate = raster.whole_rate();
  return rate % 25 == 0 ? 25 : rate % 30 == 0 ? 30 : 24;
}

bool drops_frames(const RasterSpec& raster) { return timecode_base(raster) == 30 && raster.rate_den != 1; }

Anc timecode_packet(const RasterSpec& raster, const TimeCode& start, std::int64_t frame, int field) {
  const int base = timecode_base(raster), per_address = raster.whole_rate() / base;
  const bool drop = drops_frames(raster);
  const std::int64_t day = addresses_since_midnight({24, 0, 0, 0}, base, drop);
  const TimeCode time =
      TimeCode::after((addresses_since_midnight(start, base, drop) + frame / per_address) % day, base, drop);
  const auto phase = static_cast<int>(frame % per_address);
  const int mark_bit = base == 25 ? 59 : 27, line = line_of(raster, field, kTimecodeLine);
  if (per_address <= 2) {
    // ST 12-2: the second field, or the second frame of a pair, has VITC2 and the field mark.
    const bool second = field + phase == 1;
    return make_anc(0x60, 0x60, time_code(time, second ? 2 : 1, codeword_bit(second, mark_bit)), line,
                    raster.hanc_offset());
  }
  // ST 12-3: DBB1 names bitstream 0, and DBB2 gives the rate of the super-frames and the frames in each.
  const int dbb2 = (base == 24 ? 0 : base == 25 ? 1 : 2) << 5 | per_address;
  const std::uint64_t sub_frame = codeword_bit(phase >= 2, mark_bit) | codeword_bit(phase % 2 == 1, 11);
  return make_anc(0x60, 0x61, time_code(time, dbb2 << 8 | 0x80, sub_frame), line, raster.hanc_offset());
}

Buffer payload_identifier(const RasterSpec& raster) {
  // The picture rate code of each whole rate, and of that rate divided by 1.001.
  static const std::map<int, std::array<int, 2>> kRateCodes = {
      {24, {3, 2}},   {25, {5, 5}},  {30, {7, 6}},    {48, {8, 4}},   {50, {9, 9}},
      {60, {11, 10}}, {96, {12, 1}}, {100, {13, 13}}, {120, {15, 14}}};
  const int rate = kRateCodes.at(raster.whole_rate())[raster.rate_den == 1 ? 0 : 1];
  // The top bit, for a progressive transport, is reserved in the formats that have no other.
  const int scan = raster.scan == 'i' ? 0 : raster.scan == 's' || raster.lines < 1125 ? 0x40 : 0xC0;
  const bool wide_2048 = raster.active_samples % 1024 == 0;
  // The flag for 16:9 is bit 5 on the first 1080-line interface, and is not sent with 720 lines.
  const int shape = wide_2048 ? 0x40 : raster.vpid_code == 133 ? 0x20 : raster.vpid_code == 132 ? 0 : 0x80;
  Buffer bytes;
  for (const int byte : {raster.vpid_code, scan | rate, shape, 1}) put(bytes, static_cast<unsigned>(byte), 1);
  return bytes;
}

std::vector<int> types_of(const Recipe& recipe) {
  std::set<int> types(recipe.other_types.begin(), recipe.other_types.end());
  if (recipe.timecode) types.insert(recipe.raster->whole_rate() > 60 ? 0x6061 : 0x6060);
  if (recipe.captions) types.insert(caption_type(*recipe.raster));
  if (recipe.vpid) types.insert(0x4101);
  if (recipe.afd_code) types.insert(0x4105);
  if (!recipe.breaks.empty()) types.insert(0x4107);
  return {types.begin(), types.end()};
}

ContentSource::ContentSource(const Recipe& recipe, std::vector<std::string>& remarks)
    : recipe_(recipe), raster_(*recipe.raster) {
  if (recipe.anc && recipe.captions) captions_ = make_caption_source(recipe, remarks);
  for (const AdBreak& each : recipe.breaks) {
    const auto number = static_cast<std::uint32_t>(triggers_.size());
    const auto tenths = static_cast<int>(each.length / (kNanosPerSecond / 10));
    triggers_.emplace(raster_.frames_in(each.at),
                      scte104_message({{0x101, splice_request(1, kFirstEvent + number, kPreRollMs, tenths)}},
                                      {0}, static_cast<int>(number & 0xFF)));
  }
  const Buffer xml = recipe.sadm_xml.empty() ? from_text(kExampleSadm) : recipe.sadm_xml;
  const bool zipped = xml.size() > 4 * kSegmentWords;
  if (recipe.fmx)
    sadm_ = segments_of(kSadmType, sadm_object(zipped ? gzipped(xml) : xml, zipped), kSegmentWords);
}

FrameContent ContentSource::next(std::int64_t frame) {
  FrameContent content;
  for (int field = 0; recipe_.anc && field < raster_.fields(); ++field)
    content.fields.at(static_cast<std::size_t>(field)) = anc_of(frame, field);
  for (const Package& package : sadm_) content.packages.push_back({package});
  return content;
}

std::vector<Anc> ContentSource::anc_of(std::int64_t frame, int field) {
  std::vector<Anc> packets;
  const auto add = [&](int type, const Buffer& data, int after_switching, int offset = 0) {
    const int line = line_of(raster_, field, after_switching);
    // A further packet on a line follows the one before it, whose flag takes three words and checksum one.
    const Anc* last = packets.empty() ? nullptr : &packets.back();
    if (last != nullptr && last->line == line && offset == 0 && last->offset < raster_.hanc_offset())
      offset = last->offset + static_cast<int>(last->words.size()) + 4;
    packets.push_back(make_anc(type >> 8, type & 0xFF, data, line, offset));
  };
  const int text_type = caption_type(raster_);
  const std::vector<Buffer> text = captions_ ? captions_->next(frame, field) : std::vector<Buffer>();
  const auto add_text = [&](int type, int after_switching) {
    for (const Buffer& data : text) {
      if (type == text_type) add(type, data, after_switching);
    }
  };
  if (recipe_.timecode) packets.push_back(timecode_packet(raster_, *recipe_.timecode, frame, field));
  add_text(0x6101, kCaptionLine);
  if (recipe_.vpid) add(0x4101, payload_identifier(raster_), kVpidLine, raster_.hanc_offset());
  if (recipe_.afd_code) add(0x4105, afd(*recipe_.afd_code), kAfdLine);
  add_text(0x4302, kTeletextLine);
  for (auto [at, end] = triggers_.equal_range(frame); field == 0 && at != end; ++at)
    add(0x4107, st2010_packets(at->second).front(), kTriggerLine);
  return packets;
}

}  // namespace ancscope::synth
