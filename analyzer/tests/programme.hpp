// Ten seconds of a channel as a device may hand it on, for the reports of `compare` and its manual.
#pragma once

#include <map>
#include <set>

#include "synth/payloads.hpp"
#include "testdata/senders.hpp"

namespace ancscope::testdata {

struct Programme {
  static constexpr int kFrames = 300;

  // This, or "720p59.94". Frames are counted at 29.97 a second in both.
  std::string format = "1080i59.94";
  FlowKey flow = AncSender{}.flow;
  // In frames: of everything, and of the captions beyond that.
  int delay = 0;
  int caption_lag = 0;
  int caption_line = 9;
  int afd_code = 8;
  // Events 4021 to 4023.
  std::set<std::uint32_t> triggers = {4021, 4022, 4023};
  std::vector<std::string> captions = {"Good evening.", "Here is the news.", "A storm is on its way.",
                                       "More after the break."};
  // In nanoseconds, of each packet.
  std::int64_t lateness = 0;

  // The same, from a device that holds it for two frames.
  Programme passed_on() const {
    Programme output = *this;
    output.flow = flow_of("192.0.2.20:50040", "239.1.40.2:50040");
    output.delay += 2;
    return output;
  }

  Capture packets() const {
    constexpr int kPacketsPerFrame = 4, kFirstTrigger = 30, kTriggerPeriod = 100;
    constexpr std::int64_t kEighteenHours = 18L * 6 * 17982;
    const bool progressive = format != "1080i59.94";
    Capture capture =
        AncSender{.format = format, .frames = kFrames * (progressive ? 2 : 1), .flow = flow}.packets();
    const std::map<int, Pairs::value_type> pairs = caption_pairs();
    int counter = 0;
    for (int i = 0; i < kPacketsPerFrame * kFrames; ++i) {
      Packet& packet = capture[static_cast<std::size_t>(i)];
      const int frame = i / kPacketsPerFrame - delay, part = i % kPacketsPerFrame;
      Anc& first = packet.anc.front();
      const Buffer time = time_code(TimeCode::after(kEighteenHours + frame, 30, true), 1 + part / 2,
                                    part == 2 ? 1U << 27 : 0);
      first = part % 2 == 0 ? make_anc(0x60, 0x60, time, first.line, first.offset)
                            : make_anc(0x41, 0x05, afd(afd_code), first.line, first.offset);
      if (part == 0 || (progressive && part == 2)) {
        Triplets triplets = {{0xFC, 0x80, 0x80}, {0xFD, 0x80, 0x80}};
        if (const auto pair = pairs.find(frame - caption_lag); pair != pairs.end())
          triplets[0] = {0xFC, pair->second[0], pair->second[1]};
        if (progressive) triplets.erase(triplets.begin() + (part == 0 ? 1 : 0));
        Packet& carrier = caption_line > first.line + 1 ? capture[static_cast<std::size_t>(i) + 1] : packet;
        carrier.anc.push_back(
            make_anc(0x61, 0x01, caption_packet(progressive ? 7 : 4, counter++, triplets), caption_line));
      }
      const auto event = static_cast<std::uint32_t>(4021 + frame / kTriggerPeriod);
      if (part == 1 && frame % kTriggerPeriod == kFirstTrigger && triggers.contains(event))
        packet.anc.push_back(make_anc(
            0x41, 0x07, st2010_packets(scte104_message({{0x101, splice_request(1, event)}})).front(), 13));
      packet.time += lateness;
    }
    return capture;
  }

 private:
  // By frame.
  std::map<int, Pairs::value_type> caption_pairs() const {
    constexpr int kFirstCaption = 10, kCaptionPeriod = 65;
    std::map<int, Pairs::value_type> pairs;
    for (std::size_t i = 0; i < captions.size(); ++i) {
      int frame = kFirstCaption + static_cast<int>(i) * kCaptionPeriod;
      for (const auto& pair : line21_pairs("{1420}{142E}{1472}" + captions[i] + "{142F}"))
        pairs[frame++] = pair;
    }
    return pairs;
  }
};

inline Capture with_ptp(Capture capture) {
  merge(capture, PtpLeader{}.packets(capture));
  return capture;
}

// The files of the worked examples in docs/compare.md, by name.
inline std::map<std::string, Capture> compare_examples() {
  const Programme input;
  Programme faulty = input.passed_on(), slow = faulty, converted = faulty, updated = input;
  faulty.triggers.erase(4022);
  faulty.caption_line = 12;
  slow.caption_lag = 4;
  converted.format = "720p59.94";
  updated.lateness = 1'500'000;
  updated.triggers.clear();
  Capture both = input.packets();
  merge(both, slow.packets());
  return {{"input.pcap", with_ptp(input.packets())},
          {"output.pcap", with_ptp(faulty.packets())},
          {"both.pcap", with_ptp(both)},
          {"converted.pcap", with_ptp(converted.packets())},
          {"old-firmware.pcap", with_ptp(input.packets())},
          {"new-firmware.pcap", with_ptp(updated.packets())}};
}

}  // namespace ancscope::testdata
