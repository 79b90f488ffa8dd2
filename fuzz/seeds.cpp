// Where the fuzzer starts: the scenarios of the tests, in the form that each target reads.
#include <archive.h>
#include <archive_entry.h>

#include <set>

#include "analyzer/capture/excerpt.hpp"
#include "analyzer/capture/pcapng_blocks.hpp"
#include "fuzz/targets.hpp"
#include "testdata/forms.hpp"
#include "testdata/payloads.hpp"
#include "testdata/scenario.hpp"
#include "testdata/video.hpp"

namespace ancscope::fuzz {
namespace {

using namespace testdata;

// Each distinct result of `make` that is not empty, and is small enough to run quickly.
std::vector<Buffer> from_scenarios(const std::function<Buffer(const Setup&)>& make) {
  std::set<Buffer> seeds;
  for (const Scenario& scenario : all_scenarios()) {
    const Buffer seed = make(scenario.setup());
    if (!seed.empty() && seed.size() <= 16384) seeds.insert(seed);
  }
  return {seeds.begin(), seeds.end()};
}

void add_payload(Buffer& seed, const Buffer& data, std::size_t unit = 1, bool k = false) {
  if (data.size() / unit > 255) return;
  put(seed, k ? 1 : 0, 1);
  put(seed, data.size() / unit, 1);
  put(seed, data);
}

Buffer payloads_of(const Capture& capture, ContentType type) {
  Buffer seed;
  for (const Packet& packet : capture) {
    for (const Anc& anc : packet.anc) {
      const auto code = static_cast<std::uint32_t>((anc.words[0] & 0xFF) << 8 | (anc.words[1] & 0xFF));
      if (type.kind == StreamKind::anc && code == type.code)
        add_payload(seed, Buffer(anc.words.begin() + 3, anc.words.end()));
    }
    for (const Package& package : packet.packages) {
      if (type.kind == StreamKind::fmx && package.type == type.code)
        add_payload(seed, package.contents, 4, package.k);
    }
  }
  return seed;
}

// As a zip with two members if `filter` is none.
Buffer packed(const Buffer& file, int filter) {
  Buffer out(file.size() * 2 + 4096);
  std::size_t used = 0;
  archive* writer = archive_write_new();
  const bool zip = filter == ARCHIVE_FILTER_NONE;
  archive_write_set_format(writer, zip ? ARCHIVE_FORMAT_ZIP : ARCHIVE_FORMAT_RAW);
  archive_write_add_filter(writer, filter);
  archive_write_open_memory(writer, out.data(), out.size(), &used);
  for (int member = 0; member < (zip ? 2 : 1); ++member) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, member == 0 ? "a.pcap" : "b");
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_write_header(writer, entry);
    archive_write_data(writer, file.data(), file.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  out.resize(used);
  return out;
}

std::vector<Capture> captioned_streams() {
  std::vector<Buffer> cdps, pairs;
  for (const auto& [high, low] : line21_pairs("{1420}{1470}Pop{142F}{1425}Roll{142D}{1429}On{142C}")) {
    const auto counter = static_cast<int>(cdps.size());
    Triplets triplets = dtvcc_packet(counter % 4, 1, from_hex("98 38 00 00 01 1F 09 48 69 0D 89 01"));
    triplets.insert(triplets.begin(), {0xFC, high, low});
    cdps.push_back(caption_packet(3, counter, triplets));
    pairs.push_back({0x8C, high, low});
  }
  const Buffer header = teletext_header(0x801), row = teletext_row(8, 20, "\x0B\x0BText");
  return {carrying(0x61, 0x01, cdps), carrying(0x61, 0x02, pairs),
          carrying(0x43, 0x02, {op47_packet(0, {header, row}), op47_packet(1, {header})}),
          carrying(0x41, 0x08, {st2031_packet(header), st2031_packet(row), st2031_packet(header)})};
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

}  // namespace

std::vector<Buffer> capture_seeds() {
  Capture capture = AncSender{"1080i50", 1}.packets();
  merge(capture, FmxSender{1}.packets());
  const Capture ptp = PtpLeader{}.packets(capture);
  capture.insert(capture.end(), ptp.begin(), ptp.begin() + 3);
  capture.push_back(sap_announcement(FmxSender{}.sdp(), capture[0].time));
  std::vector<Buffer> seeds = {as_pcapng(capture), as_pcapng(capture, {{}}, true), gzipped(as_pcap(capture))};
  for (const Form& form : link_forms()) seeds.push_back(as_pcap(capture, form.interface));
  for (const Form& form : stamped_forms()) seeds.push_back(as_pcap(capture, form.interface));
  for (const int filter : {ARCHIVE_FILTER_NONE, ARCHIVE_FILTER_XZ, ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_LZ4,
                           ARCHIVE_FILTER_ZSTD})
    seeds.push_back(packed(as_pcap(capture), filter));
  for (const Setup& setup : streams_with_video_and_ptp()) seeds.push_back(as_pcap(setup.packets));
  seeds.push_back(as_pcap(rare_payloads()));
  PcapngBlocks excerpt(
      {"ancscope SDP: a.sdp\n" + AncSender{}.sdp()},
      excerpt_lines({{{.frames = 9}}, {{RecordingFault::Kind::unread, "a.pcap", "it is damaged"}}}));
  const std::string comments[] = {"error anc.checksum: It is wrong."};
  excerpt.add({excerpt.add_interface("eth0", 1, 1us, Stamper::software),
               {},
               frame_of(capture[0]),
               0,
               1,
               false,
               comments,
               5});
  seeds.push_back(from_text(excerpt.bytes()));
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
  return seeds;
}

std::vector<Buffer> decoder_seeds() {
  std::vector<Capture> captures = captioned_streams();
  for (const Scenario& scenario : payload_scenarios()) captures.push_back(scenario.setup().packets);
  std::set<Buffer> seeds;
  for (std::size_t i = 0; i < decoded_types().size(); ++i) {
    for (const Capture& capture : captures) {
      Buffer seed = {static_cast<std::uint8_t>(i)};
      put(seed, payloads_of(capture, decoded_types()[i]));
      if (seed.size() == 1)
        add_payload(seed, Buffer(16, 1), decoded_types()[i].kind == StreamKind::anc ? 1 : 4);
      if (seed.size() <= 4096) seeds.insert(seed);
    }
  }
  return {seeds.begin(), seeds.end()};
}

std::vector<Buffer> sdp_seeds() {
  std::vector<Buffer> seeds = from_scenarios([](const Setup& setup) { return from_text(setup.sdp); });
  seeds.push_back(from_text(R"({"transport_file": {"data": "v=0\nm=video 5000 RTP/AVP 100\n"}})"));
  seeds.push_back(from_text(R"("data": "v=0\r\ns=R\u00e9gie\r\nm=video 5000 RTP\/AVP 100\r\n",)"));
  seeds.push_back(from_text("[\"R\xE9gie\", \"v=0\\nm=video 5000 RTP/AVP 100\\n\"]"));
  seeds.push_back(from_hex("FF FE 76 00 3D 00 30 00 0A 00"));
  return seeds;
}

std::vector<Buffer> profile_seeds() {
  return {from_text(R"({"schema": 1, "name": "a", "description": "b", "extends": "legacy",
    "rules": {"timing.*": "info", "warnings": "error", "rtp.loss": "off"}, "annex_a": ["2000A1"],
    "waivers": [{"rule": "sdp.ssn", "stream": "239.1.40.1:50040", "reason": "c"}],
    "expect": [{"stream": "239.1.40.1", "carries": ["captions", "41/05"], "every_frame": true}]})")};
}

std::vector<Buffer> engine_seeds() {
  const auto seed_of = [](const Setup& setup) {
    Buffer seed(kOptionBytes, 0);
    put(seed, setup.sdp.size(), 2);
    put(seed, as_bytes(setup.sdp));
    Capture packets = setup.packets;
    // Otherwise nearly every change would be a wrong UDP checksum.
    for (Packet& packet : packets) packet.udp_checksum = 0;
    put(seed, packets.size() % 2 == 0 ? as_pcap(packets) : as_pcapng(packets));
    return seed;
  };
  std::vector<Buffer> seeds = from_scenarios(seed_of);
  for (const Setup& setup : streams_with_video_and_ptp()) seeds.push_back(seed_of(setup));
  return seeds;
}

}  // namespace ancscope::fuzz
