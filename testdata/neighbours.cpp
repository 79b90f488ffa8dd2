#include "testdata/neighbours.hpp"

#include <fmt/format.h>

#include "testdata/audio.hpp"

namespace ancscope::testdata {

AncSender Neighbours::sender(int number) const {
  return {"1080p50",
          frames,
          flow_of(fmt::format("192.0.2.{}:50040", 100 + number), fmt::format("239.1.40.{}:50040", number)),
          kStart,
          static_cast<std::uint32_t>(1000 * number),
          static_cast<std::uint32_t>(number)};
}

Setup Neighbours::setup() const {
  Setup made{{}};
  // A setup has one text for the SDP of all its streams.
  made.profile = R"({"schema": 1, "name": "plant", "rules": {"sdp.style": "off"}})";
  for (int number = 1; number <= senders; ++number) {
    Capture own = sender(number).packets();
    skew_clock(own, (number - 1) * stagger);
    merge(made.packets, own);
    made.sdp += sender(number).sdp();
  }
  if (audio) {
    const AudioSender sound{.flow = flow_of("192.0.2.30:50030", "239.1.30.1:50030"), .channels = 1};
    merge(made.packets, sound.packets(start_of_frame(0), frames * 20));
  }
  if (ptp) merge(made.packets, PtpLeader{}.packets(made.packets));
  return made;
}

bool is_from(const Packet& packet, int sender) { return packet.ssrc == static_cast<std::uint32_t>(sender); }

void delay_frames(Setup& setup, int sender, std::int64_t delay, int first, int period) {
  setup.each([&](Packet& packet) {
    const auto frame = static_cast<int>(packet.sequence - static_cast<std::uint32_t>(1000 * sender)) / 2;
    if (is_from(packet, sender) && frame >= first && (frame - first) % period == 0) packet.time += delay;
  });
  merge(setup.packets, {});
}

void set_behind(Setup& setup, int sender, int frames) {
  setup.each([&](Packet& packet) {
    if (is_from(packet, sender)) packet.timestamp -= static_cast<std::uint32_t>(frames) * 1800;
  });
}

}  // namespace ancscope::testdata
