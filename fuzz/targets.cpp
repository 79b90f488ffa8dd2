#include "fuzz/targets.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include "analyzer/annotate/comments.hpp"
#include "analyzer/capture/capture_file.hpp"
#include "analyzer/capture/companions.hpp"
#include "analyzer/capture/excerpt.hpp"
#include "analyzer/capture/feeder.hpp"
#include "analyzer/capture/stored_sdp.hpp"
#include "analyzer/capture/supply.hpp"
#include "analyzer/extract/folder.hpp"
#include "core/net/checksum.hpp"
#include "core/net/offload.hpp"
#include "core/net/ptp_metadata.hpp"
#include "core/payloads/packet_tree.hpp"
#include "core/video/video_headers.hpp"
#include "fuzz/promises.hpp"
#include "reports/content/tracks.hpp"
#include "rules/engine.hpp"
#include "rules/inputs.hpp"
#include "synth/captions/caption_source.hpp"
#include "synth/captions/srt_reader.hpp"

namespace ancscope::fuzz {
namespace {

using testdata::Buffer;

constexpr std::uint32_t kSegmented[] = {0x2000A1};

void read_remarks(const FileFormat& file) {
  const FileRemarks remarks = file.file_remarks();
  const std::vector<std::string> lines = excerpt_lines(parse_excerpt(remarks.excerpt));
  insist(excerpt_lines(parse_excerpt(lines)) == lines, "an excerpt changes when it is written again");
  for (const std::string& comment : remarks.comments) sdp_in_comment(comment, "input");
  for (const std::string& comment : file.frame_comments()) is_own_comment(comment);
  file.interface_name();
}

// A few compressed bytes can stand for hours of reading.
constexpr PacketNumber kMostFrames = 4096;
constexpr std::size_t kMostFiles = 4;

// Writes the input as one file, or as several where it has kFileBreak.
std::vector<std::string> files_of(Bytes input) {
  static const auto descriptors = [] {
    std::array<int, kMostFiles> made{};
    for (int& descriptor : made) descriptor = memfd_create("input", MFD_CLOEXEC);
    return made;
  }();
  std::vector<std::string> paths;
  std::string_view rest = as_text(input);
  for (const int descriptor : descriptors) {
    const std::string_view file = rest.substr(0, rest.find(kFileBreak));
    insist(
        ftruncate(descriptor, 0) == 0 && pwrite(descriptor, file.data(), file.size(), 0) == std::ssize(file),
        "cannot write the input to a file");
    paths.push_back(fmt::format("/proc/self/fd/{}", descriptor));
    if (file.size() == rest.size()) break;
    rest.remove_prefix(file.size() + kFileBreak.size());
  }
  return paths;
}

// Each frame comes in a buffer of its own size, so that a read past its end is caught. False if no file has
// one.
template <class Visit>
bool for_each_frame(Bytes input, Visit&& visit) {
  PacketNumber frames = 0;
  try {
    for (const Supply& supply : supplies_of(files_of(input))) {
      CaptureFile file(supply.open(), "input", 1 + input.size() % 4096);
      for (CapturedFrame frame; frames < kMostFrames && file.next(frame);) {
        const Buffer copy(frame.bytes.begin(), frame.bytes.end());
        frame.bytes = copy;
        if (++frames == 1) read_remarks(*file.format());
        visit(frame);
      }
    }
  } catch (const InputError&) {
    return frames > 0;
  }
  return frames > 0;
}

// Gives the engine each frame in a buffer of its own size too.
class CopyingFeeder final : public Feeder {
 public:
  using Feeder::Feeder;

  void take(const CapturedFrame& frame, const FileFormat& file) override {
    if (frame.number > kMostFrames) throw CaptureError("it is too long to fuzz");
    const Buffer bytes(frame.bytes.begin(), frame.bytes.end());
    CapturedFrame copy = frame;
    copy.bytes = bytes;
    Feeder::take(copy, file);
  }
};

void insist_within(const Tree& tree, std::size_t size) {
  for (const Node& node : tree.nodes)
    insist(node.bits.size == 0 || node.bits.at < size * 8, "a field lies outside its bytes");
}

// Every container and file format, and then every header from the link layer to the payload formats.
bool run_capture(Bytes input) {
  std::array stamps{FrameStamps(TimeSource::arista), FrameStamps(TimeSource::metamako),
                    FrameStamps(TimeSource::exablaze), FrameStamps(TimeSource::erspan)};
  return for_each_frame(input, [&](const CapturedFrame& frame) {
    Datagram datagram;
    const Carries carries = parse_frame(frame.link, frame.bytes, datagram);
    for (FrameStamps& source : stamps) source.read(frame, carries, datagram);
    if (carries == Carries::udp || carries == Carries::layer2_ptp) {
      parse_ptp(datagram.payload);
      parse_smpte_metadata(datagram.payload);
    }
    signalling_in(carries, datagram);
    if (carries != Carries::udp) return;
    rtp_destination_of_rtcp(datagram);
    sdp_in_sap(datagram.payload);
    sum_payload(datagram.payload);
    stamp_in(frame, datagram);
    insist(joined_size(datagram) < std::max<std::size_t>(datagram.payload.size(), 1),
           "a piece is not within its datagram");
    const RtpPacket rtp = parse_rtp(datagram.payload, datagram.sent_size());
    if (!rtp.has_payload) return;
    parse_row_headers(rtp.payload);
    parse_jpeg_xs_start(rtp.payload.bytes);
    for (const StreamKind kind : {StreamKind::anc, StreamKind::fmx}) {
      Tree tree;
      describe_stream_payload(kind, rtp.payload, {50, kSegmented}, tree);
    }
  });
}

class MessageDescriber final : public PayloadEvents {
 public:
  explicit MessageDescriber(const PayloadDecoder& decoder) : decoder_(decoder) {}

  void fault(const PayloadFault& /*fault*/, Extent /*where*/, fmt::string_view format,
             fmt::format_args args) override {
    segmentation_fault({}, format, args);
  }
  void segmentation_fault(std::optional<std::uint32_t> /*due*/, fmt::string_view format,
                          fmt::format_args args) override {
    insist(!fmt::vformat(format, args).empty(), "a fault has no words");
  }
  bool has_room_for(EventKind /*kind*/, bool /*routine*/) override { return true; }
  void happened(const Happening& happening) override {
    insist(!happening.text.empty(), "an event has no words");
  }
  bool wants_messages() const override { return true; }
  void message(Bytes bytes, std::span<const PacketNumber> /*frames*/) override {
    const Buffer copy(bytes.begin(), bytes.end());
    Tree tree;
    Describer out(tree);
    decoder_.describe_message(copy, out);
    insist_within(tree, copy.size());
  }

 private:
  const PayloadDecoder& decoder_;
};

// One payload decoder and what `extract` makes of it. Each payload has a byte of flags and a size before it.
bool run_decoders(Bytes input) {
  Cursor cursor(input);
  const ContentType type = decoded_types()[cursor.u8() % decoded_types().size()];
  const PayloadDecoder& decoder = *find_decoder(type, kSegmented);
  OutputFolder folder(std::filesystem::temp_directory_path().string(), false, {});
  Extraction extraction{folder,
                        {},
                        input.size() % 2 == 0 ? SubtitleFormat::srt : SubtitleFormat::vtt,
                        {kTeletextRegions[input.size() % std::size(kTeletextRegions)], {0x100}}};
  extraction.on_caption = [](PacketNumber, Channel, std::string_view) {};
  Cuts cuts;
  const auto tracker = decoder.track();
  const auto track = make_track(type, decoder, "stream", extraction);
  MessageDescriber events(decoder);
  std::uint32_t count = 0;
  for (; cursor.position() < input.size() && !cursor.overran(); ++count) {
    const unsigned flags = cursor.u8();
    const Bytes taken = cursor.take(cursor.u8() * std::size_t{type.kind == StreamKind::anc ? 1U : 4U});
    const Buffer data(taken.begin(), taken.end());
    constexpr int kRates[] = {50, 60, 25, 30, 24, 120, 100, 0};
    const int rate = kRates[flags >> 2 & 7];
    const auto qualifier = static_cast<std::uint8_t>(type.kind == StreamKind::anc ? type.code : flags & 1);
    const Payload payload{data, qualifier, rate};
    const PayloadContext context{count + 1,
                                 count * 1800,
                                 {},
                                 (flags & 2) == 0,
                                 rate == 0 ? 0 : 90000.0 / rate,
                                 (flags & 0x22) == 0x22};
    Tree tree;
    Describer out(tree);
    decoder.describe(payload, out);
    insist_within(tree, data.size());
    tracker->feed(payload, context, events);
    if (track) track->add(payload, context, count * 20ms, cuts);
  }
  tracker->digest();
  if (track) track->finish(count * 20ms);
  return count > 0;
}

bool run_sdp(Bytes input) {
  Settings settings;
  settings.sdp.push_back({parse_sdp("input", input)});
  if (settings.sdp[0].document.sessions.empty()) return false;
  write_reports(judge_sdp(settings), settings);
  return true;
}

// False if `use` refuses its input, as it may.
bool accepts(const std::function<void()>& use) {
  try {
    use();
    return true;
  } catch (const InputError&) {
    return false;
  }
}

// The text as a profile, and as the value of each option that is more than a choice from a list.
bool run_profile(Bytes input) {
  const std::string text(as_text(input));
  Settings settings;
  const bool accepted[] = {accepts([&] { settings.use(parse_profile("input", text)); }),
                           accepts([&] { settings.video_format = &parse_video_format(text); }),
                           accepts([&] { settings.videos = {parse_video_choice(text)}; }),
                           accepts([&] { settings.clock_offset = parse_clock_offset(text); }),
                           accepts([&] { settings.frame_delay = parse_frame_delay(text); }),
                           accepts([&] { settings.segmented_types = {parse_item_type(text)}; })};
  if (std::ranges::count(accepted, true) == 0) return false;
  write_reports(judge_sdp(settings), settings);
  return true;
}

// The reader, the fitting and timing of all its cues, and the packets of the first seconds.
bool run_srt(Bytes input) {
  constexpr int kFrames = 200;
  synth::Recipe recipe;
  if (!accepts([&] { recipe.subtitles = synth::read_srt("input", input); })) return false;
  recipe.raster = &synth::raster_specs()[input.size() % synth::raster_specs().size()];
  recipe.duration = synth::duration_of_subtitles(recipe);
  std::vector<std::string> remarks;
  const auto source = synth::make_caption_source(recipe, remarks);
  const int fields = recipe.raster->fields();
  for (int count = 0; count < kFrames * fields; ++count) {
    for (const Buffer& data : source->next(count / fields, count % fields))
      insist(data.size() <= 255, "captions do not fit an ANC packet");
  }
  return true;
}

Settings settings_from(Cursor& cursor) {
  Settings settings;
  const unsigned flags = cursor.u8(), format = cursor.u8(), delay = cursor.u8();
  const auto offset = static_cast<std::int8_t>(cursor.u8());
  settings.clock = (flags & 0x13) == 0x10 ? ClockMode::measured : static_cast<ClockMode>(flags & 3);
  if ((flags & 4) != 0) settings.model = Model::lltm;
  if (format > 0 && format <= video_formats().size()) settings.video_format = &video_formats()[format - 1];
  if (delay > 0 && delay <= 4) settings.frame_delay = static_cast<int>(delay - 1);
  if (offset != 0 && settings.clock != ClockMode::unlocked && settings.clock != ClockMode::measured)
    settings.clock_offset = offset * 1ms;
  if (flags >= kTimeSourceFlags) settings.time_source = time_source_of(format);
  settings.segmented_types = {kSegmented[0]};
  settings.plots = true;
  SdpDocument sdp = parse_sdp("input.sdp", cursor.take(cursor.u16()));
  if (!sdp.sessions.empty()) settings.sdp.push_back({std::move(sdp), (flags & 8) != 0});
  return settings;
}

// A whole check of one file or several, with the observers that the plugin has.
bool run_engine(Bytes input) {
  Listener listener;
  Cursor cursor(input);
  const Settings settings = settings_from(cursor);
  Engine engine(settings, {&listener, &listener, true});
  try {
    CopyingFeeder feeder(engine);
    read_recording(supplies_of(files_of(cursor.rest())), feeder, false);
    feeder.finish("input");
  } catch (const InputError&) {
    return false;
  }
  const Result result = engine.finish(&listener);
  if (gets_reports(input)) write_reports(result, settings);
  return true;
}

}  // namespace

const std::vector<ContentType>& decoded_types() {
#define PAYLOAD(kind, first, last, decoder) {StreamKind::kind, first},
  static const std::vector<ContentType> types = {
      {StreamKind::fmx, kSegmented[0]},
#include "core/payloads/table.def"
  };
#undef PAYLOAD
  return types;
}

std::span<const Target> targets() {
  static constexpr Target kTargets[] = {{"capture", run_capture, capture_seeds},
                                        {"decoders", run_decoders, decoder_seeds},
                                        {"sdp", run_sdp, sdp_seeds},
                                        {"profile", run_profile, profile_seeds},
                                        {"srt", run_srt, srt_seeds},
                                        {"engine", run_engine, engine_seeds},
                                        {"plant", run_plant, plant_seeds},
                                        {"sides", run_sides, sides_seeds}};
  return kTargets;
}

}  // namespace ancscope::fuzz
