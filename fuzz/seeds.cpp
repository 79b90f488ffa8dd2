// Where the fuzzer starts: the scenarios of the tests, in the form that each target reads.
#include <set>

#include "fuzz/file_seeds.hpp"
#include "fuzz/targets.hpp"
#include "synth/payloads.hpp"
#include "synth/video.hpp"
#include "testdata/scenario.hpp"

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

std::vector<Capture> captioned_streams() {
  std::vector<Buffer> cdps, pairs, programme;
  for (const Pairs& packet : {xds_pairs(3, "News"), xds_pairs(5, "hl"), xds_pairs(5, "XA")}) {
    for (const auto& [high, low] : packet) programme.push_back({0x0C, high, low});
  }
  const char* const kBlocks[] = {"98 38 00 00 01 1F 09 48 69 0D 89 01", "10 25 18 00 E9 08 0E 92 01 02 41",
                                 "8D 01 42 0C 8E 8B 01 88 01", "10 90 02 00 00 8C 01 8F 43"};
  for (const auto& [high, low] : line21_pairs("{1420}{142E}{1470}Pop{1421}{1721}{142F}{1425}Roll{142D}{1429}"
                                              "On{1220}{1424}{142C}{142A}Text{142D}")) {
    const auto counter = static_cast<int>(cdps.size());
    Triplets triplets = dtvcc_packet(counter % 4, 1, from_hex(kBlocks[counter % 4]));
    triplets.insert(triplets.begin(), {0xFC, high, low});
    cdps.push_back(caption_packet(3, counter, triplets));
    pairs.push_back({0x8C, high, low});
  }
  const Buffer header = teletext_header(0x801), row = teletext_row(8, 20, "\x0B\x0BText");
  const Buffer set = teletext_designation(8, 28, 0x55, 0x20);
  const Buffer accent = teletext_triplets(8, 26, 0, {enhancement(60, 4, 0), enhancement(3, 0x12, 'e')});
  return {carrying(0x61, 0x01, cdps), carrying(0x61, 0x02, pairs), carrying(0x61, 0x02, programme),
          carrying(0x43, 0x02, {op47_packet(0, {header, set, accent, row}), op47_packet(1, {header})}),
          carrying(0x41, 0x08, {st2031_packet(header), st2031_packet(row), st2031_packet(header)})};
}

// Without UDP checksums, since nearly every change would make one wrong.
Buffer file_of(const Setup& setup) {
  Capture packets = setup.packets;
  for (Packet& packet : packets) packet.udp_checksum = 0;
  return packets.size() % 2 == 0 ? as_pcap(packets) : as_pcapng(packets);
}

}  // namespace

std::vector<Buffer> capture_seeds() {
  std::vector<Buffer> seeds = capture_files();
  std::ranges::move(from_scenarios(file_of), std::back_inserter(seeds));
  return seeds;
}

std::vector<Buffer> decoder_seeds() {
  std::vector<Capture> captures = captioned_streams();
  captures.push_back(rare_payloads());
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
  seeds.push_back(
      from_text(AncSender{}.sdp() + VideoSender{}.sdp() + VideoSender{.format = "1080p50"}.sdp()));
  seeds.push_back(from_hex("FF FE 76 00 3D 00 30 00 0A 00"));
  return seeds;
}

std::vector<Buffer> profile_seeds() {
  std::vector<Buffer> seeds = from_scenarios([](const Setup& setup) { return from_text(setup.profile); });
  seeds.push_back(from_text(R"({"schema": 1, "name": "a", "description": "b", "extends": "legacy",
    "rules": {"timing.*": "info", "warnings": "error", "rtp.loss": "off"}, "annex_a": ["2000A1"],
    "waivers": [{"rule": "sdp.ssn", "stream": "239.1.40.1:50040", "reason": "c"}],
    "expect": [{"stream": "239.1.40.1", "carries": ["captions", "41/05"], "every_frame": true}]})"));
  for (const char* option : {"239.1.40.1=[ff3e::1]:5000", "1080i59.94", "-0.000125", "2", "2000A1"})
    seeds.push_back(from_text(option));
  return seeds;
}

std::vector<Buffer> srt_seeds() {
  return {
      from_text(
          "1\r\n00:00:01,000 --> 00:00:02,500 X1:1\r\n{\\an8}<i>Über</i> &amp; &#233; ♪♪\r\nŁ…\r\n\r\n"
          "2\r\n00:00:02,000 --> 00:00:03,000\r\n<font color=red>A row that is too long for any format"),
      from_text("Title\n\n00:01.5 --> 00:02\ncaf\xE9\n2\n3\\N4<br>5\n\n00:00 --> 00:01.6\n{i}&eacute;\n")};
}

std::vector<Buffer> engine_seeds() {
  const auto seed_of = [](const std::string& sdp, const Buffer& files) {
    Buffer seed(kOptionBytes, 0);
    put(seed, sdp.size(), 2);
    put(seed, as_bytes(sdp));
    put(seed, files);
    return seed;
  };
  std::vector<Buffer> seeds =
      from_scenarios([&](const Setup& setup) { return seed_of(setup.sdp, file_of(setup)); });
  for (const Buffer& files : capture_files()) seeds.push_back(seed_of("", files));
  for (const Form& form : clock_forms()) {
    Buffer& seed = seeds.emplace_back(seed_of("", as_pcap(AncSender{.frames = 3}.packets(), form.interface)));
    seed[0] = kTimeSourceFlags;
    while (to_text(time_source_of(seed[1])) != form.time_source) ++seed[1];
  }
  return seeds;
}

}  // namespace ancscope::fuzz
