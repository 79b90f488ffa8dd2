#include "fuzz/file_seeds.hpp"

#include <archive.h>
#include <archive_entry.h>

#include "analyzer/capture/excerpt.hpp"
#include "analyzer/capture/pcapng_blocks.hpp"
#include "fuzz/targets.hpp"
#include "synth/video.hpp"
#include "testdata/scenario.hpp"
#include "testdata/zip_file.hpp"

namespace ancscope::fuzz {
namespace {

using namespace testdata;

Buffer packed(const Buffer& file, int filter) {
  Buffer out(file.size() * 2 + 4096);
  std::size_t used = 0;
  archive* writer = archive_write_new();
  archive_write_set_format(writer, ARCHIVE_FORMAT_RAW);
  archive_write_add_filter(writer, filter);
  archive_write_open_memory(writer, out.data(), out.size(), &used);
  archive_entry* entry = archive_entry_new();
  archive_entry_set_filetype(entry, AE_IFREG);
  archive_write_header(writer, entry);
  archive_write_data(writer, file.data(), file.size());
  archive_entry_free(entry);
  archive_write_free(writer);
  out.resize(used);
  return out;
}

// Short enough for a seed, which the scenarios of video and PTP are not.
std::vector<Setup> streams_with_video_and_ptp() {
  std::vector<Setup> setups;
  for (const bool other_forms : {false, true}) {
    Capture capture = AncSender{"1080i59.94", 3}.packets();
    merge(capture,
          PtpLeader{.metadata = smpte_metadata(4, 1, -37, kStart - 3600), .metadata_in_announce = other_forms}
              .packets(capture));
    Capture video = VideoSender{.format = "1080i59.94", .frames = 3, .jpeg_xs = other_forms}.packets();
    for (Packet& packet : video) packet.snap_length = 160;
    merge(capture, video);
    setups.push_back({capture});
  }
  return setups;
}

Buffer as_files(const std::vector<Buffer>& files) {
  Buffer seed;
  for (const Buffer& file : files) {
    if (!seed.empty()) put(seed, as_bytes(kFileBreak));
    put(seed, file);
  }
  return seed;
}

// A ring buffer out of order, two hosts that overlap, and files that are empty, cut off or long.
std::vector<Buffer> recordings() {
  const Capture capture = AncSender{"1080p50", 6}.packets(), blue = AncSender{"1080p50", 6, kBlue}.packets();
  const Buffer early = as_pcap({capture.begin(), capture.begin() + 6});
  const Buffer late = as_pcap({capture.begin() + 6, capture.end()});
  Buffer backwards = late;
  put(backwards, early);
  Packet jumbo = capture.front();
  jumbo.body = Packet::Body::raw_udp;
  jumbo.raw.resize(30'000);
  return {as_files({late, early}), as_files({as_pcapng(capture), gzipped(as_pcap(blue))}),
          as_files({early, {}, {late.begin(), late.end() - 5}}), backwards,
          gzipped(as_pcap(Capture(50, jumbo)))};
}

// Each compression, alone and as two streams end to end.
std::vector<Buffer> compressed_files(const Buffer& file) {
  std::vector<Buffer> seeds;
  for (const int filter : {ARCHIVE_FILTER_GZIP, ARCHIVE_FILTER_XZ, ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_LZ4,
                           ARCHIVE_FILTER_ZSTD}) {
    const Buffer once = packed(file, filter);
    Buffer twice = once;
    put(twice, once);
    seeds.insert(seeds.end(), {once, twice});
  }
  return seeds;
}

// Each way to name and to size a member, in a zip that is whole or cut off.
std::vector<Buffer> zips(const Buffer& file) {
  const Buffer zip = as_zip({{.name = "a.pcap", .bytes = file, .deflated = false},
                             {.name = "r\x82gie", .bytes = file, .unicode_path = "régie", .descriptor = true},
                             {.name = "notes/é.txt", .bytes = from_text("Notes"), .utf8 = true},
                             {.name = "b.pcap", .bytes = file}});
  return {zip, {zip.begin(), zip.end() - 400}, {zip.begin(), zip.end() - 10}};
}

// The blocks and options of pcapng that the scenarios do not write.
Buffer rare_blocks(const Packet& packet) {
  PcapngBlocks blocks(
      {"ancscope SDP: a.sdp\n" + AncSender{}.sdp()},
      excerpt_lines({{{.frames = 9}}, {{RecordingFault::Kind::unread, "a.pcap", "it is damaged"}}}));
  const std::uint32_t interface = blocks.add_interface("eth0", 1, 1us, Stamper::software);
  const std::string comments[] = {"error anc.checksum: It is wrong."};
  Buffer frame = frame_of(packet);
  blocks.add({interface, {}, frame, 0, 1, false, comments, 5});
  blocks.add(interface, {.dropped_by_card = 1, .dropped_by_system = 2});
  Buffer file = from_text(blocks.bytes());
  // A Simple Packet Block.
  frame.resize(frame.size() / 4 * 4);
  const auto put_word = [&](std::size_t word) {
    put(file, __builtin_bswap32(static_cast<std::uint32_t>(word)), 4);
  };
  for (const std::size_t word : {std::size_t{3}, frame.size() + 16, frame.size()}) put_word(word);
  put(file, frame);
  put_word(frame.size() + 16);
  return file;
}

}  // namespace

std::vector<Form> clock_forms() {
  std::vector<Form> forms = stamped_forms();
  for (const ErspanClock& clock : {ErspanClock{3, 0}, ErspanClock{5, 2}, ErspanClock{{}, 1}})
    forms.push_back(erspan_stamped(clock, 0));
  return forms;
}

std::vector<Buffer> capture_files() {
  Capture capture = AncSender{"1080i50", 1}.packets();
  merge(capture, FmxSender{1}.packets());
  const Capture ptp = PtpLeader{}.packets(capture);
  capture.insert(capture.end(), ptp.begin(), ptp.begin() + 3);
  capture.push_back(sap_announcement(FmxSender{}.sdp(), capture[0].time));
  std::vector<Buffer> seeds = {as_pcapng(capture), as_pcapng(capture, {{}}, true)};
  for (const Form& form : link_forms()) seeds.push_back(as_pcap(capture, form.interface));
  for (const Form& form : clock_forms()) seeds.push_back(as_pcap(capture, form.interface));
  for (const Form& form : gre_device_forms()) seeds.push_back(as_pcap(capture, form.interface));
  std::ranges::move(compressed_files(as_pcap(capture)), std::back_inserter(seeds));
  std::ranges::move(zips(as_pcap(capture)), std::back_inserter(seeds));
  for (const Setup& setup : streams_with_video_and_ptp()) seeds.push_back(as_pcap(setup.packets));
  seeds.push_back(as_pcap(rare_payloads()));
  seeds.push_back(rare_blocks(capture[0]));
  Capture flawed = FmxSender{6}.packets();
  join_by_offload(flawed, 0, 3);
  flawed[1].flags = 1 << 24;
  flawed[2].drops_before = 3;
  Buffer joined = as_pcapng(flawed);
  put(joined, as_pcap(flawed, {.linktype = 197, .framing = erf_record}));
  seeds.push_back(joined);
  seeds.push_back(as_erf(flawed));
  for (Packet& packet : capture) packet.flow = flow_of("[2001:db8::1]:5000", "[ff3e::1]:5000");
  seeds.push_back(as_pcap(capture));
  std::ranges::move(recordings(), std::back_inserter(seeds));
  return seeds;
}

}  // namespace ancscope::fuzz
