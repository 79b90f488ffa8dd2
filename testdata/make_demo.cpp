// Writes the demo capture and its SDP into the folder given: ten seconds of a channel with an ad trigger,
// whose captions drop out for three, on two ST 2022-7 legs of which one loses a packet, with audio metadata
// and PTP beside it.
#include <cstdio>
#include <random>

#include "synth/files.hpp"
#include "synth/payloads.hpp"
#include "testdata/senders.hpp"

namespace ancscope::testdata {
namespace {

constexpr int kFrames = 315;

// The caption packets of these frames are missing.
constexpr bool in_outage(int frame) { return frame >= 120 && frame < 210; }

// The CEA-608 pair of each frame, and now and then a CEA-708 packet.
Buffer captions_of(int frame, int counter) {
  struct Line {
    int frame;
    const char* line21;
    const char* dtvcc;
  };
  constexpr Line kLines[] = {{0, "{1420}{1452}Good evening, and{1472}welcome.{142F}", "Good evening."},
                             {50, "{1420}{142E}{1472}Here is the news.{142F}", "Here is the news."},
                             {90, "{1420}{142E}{1472}A storm is on its way.{142F}", "A storm is on its way."},
                             {215, "{1420}{142E}{1472}More after the break.{142F}", "More after the break."},
                             {268, "{142C}", ""}};
  Triplets triplets = {{0xFC, 0x80, 0x80}, {0xFD, 0x80, 0x80}};
  for (const Line& line : kLines) {
    const auto pairs = line21_pairs(line.line21);
    const auto at = static_cast<std::size_t>(frame - line.frame);
    if (at < pairs.size()) triplets[0] = {0xFC, pairs[at][0], pairs[at][1]};
    if (at != pairs.size() - 2) continue;
    Buffer block = from_hex("98 20 46 00 00 1F 09 0C");
    put(block, from_text(line.dtvcc));
    std::ranges::copy(dtvcc_packet(static_cast<int>(&line - kLines), 1, block), std::back_inserter(triplets));
  }
  return caption_packet(4, counter, triplets, from_hex("73 D2 E0656E677E3FFF E1656E67C13FFF"));
}

Capture ancillary(const AncSender& sender, std::mt19937& random) {
  Capture capture = sender.packets();
  int counter = 0;
  for (int i = 0; i < 4 * kFrames; ++i) {
    Packet& packet = capture[static_cast<std::size_t>(i)];
    const int frame = i / 4;
    Anc& first = packet.anc.front();
    if (i % 2 == 0)
      first = make_anc(0x60, 0x60,
                       time_code(TimeCode::after(18L * 6 * 17982 + frame, 30, true), 1 + i % 4 / 2,
                                 i % 4 == 2 ? 1U << 27 : 0),
                       first.line, first.offset);
    if (i % 4 == 0 && !in_outage(frame))
      packet.anc.push_back(make_anc(0x61, 0x01, captions_of(frame, counter++), 9));
    if (i == 4 * 30 + 1)
      packet.anc.push_back(make_anc(
          0x41, 0x07, st2010_packets(scte104_message({{0x101, splice_request(1, 4021)}})).front(), 13));
    packet.time += 90'000 + static_cast<std::int64_t>(random() % 20'000 + random() % 20'000) +
                   (frame % 29 == 17 ? 410'000 : 0);
  }
  return capture;
}

Capture audio_metadata(const FmxSender& sender) {
  const std::string xml = R"(<frame version="ITU-R_BS.2125-1"><audioFormatExtended>)"
                          R"(<audioProgramme audioProgrammeID="APR_1001" audioProgrammeName="English 5.1"/>)"
                          R"(</audioFormatExtended></frame>)";
  Capture capture;
  for (Packet packet : sender.packets()) {
    for (const Package& package :
         segments_of(0x100, sadm_object(from_text(xml), false), packet.sequence % 10 == 0 ? 16 : 24)) {
      packet.packages = {package};
      packet.time += 15'000;
      capture.push_back(packet);
    }
  }
  renumber(capture);
  return capture;
}

void write_demo(const std::string& folder) {
  std::mt19937 random(2110);
  const AncSender red{.format = "1080i59.94", .frames = kFrames};
  AncSender blue = red;
  blue.flow = kBlue;
  const FmxSender metadata{.count = 263};

  Capture capture = ancillary(red, random);
  Capture second_leg = capture;
  second_leg.erase(second_leg.begin() + 201);
  for (Packet& packet : second_leg) {
    packet.flow = blue.flow;
    packet.time += 42'000 + static_cast<std::int64_t>(random() % 9000);
  }
  merge(capture, second_leg);
  merge(capture, audio_metadata(metadata));
  merge(capture, PtpLeader{.jitter = 40}.packets(capture));
  write_file(folder + "/demo.pcap", as_pcap(capture));
  write_file(folder + "/sdp/ancillary.sdp",
             as_bytes(replaced(dup_sdp(red, blue), "s=Test", "s=Channel 1 ancillary data")));
  write_file(folder + "/sdp/metadata.sdp", as_bytes(replaced(metadata.sdp("SSN=ST2110-41:2024; DIT=100"),
                                                             "s=Test", "s=Channel 1 audio metadata")));
}

}  // namespace
}  // namespace ancscope::testdata

int main(int argc, char** argv) {
  try {
    if (argc != 2) throw std::invalid_argument("usage: make-demo FOLDER");
    ancscope::testdata::write_demo(argv[1]);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
