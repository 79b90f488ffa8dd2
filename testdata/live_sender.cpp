// Plays the tests' own senders in real time, on the system's clock, for the tests of `ancscope record`. Those
// need video, and streams that `generate` does not make.
//   live-sender SECONDS FRAMES_LATE [anc|video],INTERFACE,SOURCE,DESTINATION...
// It aims at the middle of each window, and prints "missed" whenever this host keeps it from that.
#include <cstdio>
#include <map>

#include "analyzer/generate/send/player.hpp"
#include "core/text.hpp"
#include "synth/video.hpp"
#include "testdata/senders.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

constexpr const char* kFormat = "1080p25";
constexpr Duration kFrame = 40ms;
constexpr int kTtl = 1;

void send_all(const std::vector<std::string>& arguments) {
  const HostClock clock("tai");
  // The player moves a stream that should have begun to the next frame.
  const std::int64_t start = clock.now() / kNanosPerSecond - 1;
  const int frames = std::stoi(arguments.at(0)) * static_cast<int>(1s / kFrame);
  const Duration shift = std::stoi(arguments.at(1)) * kFrame - kFrame / 2;
  Capture all;
  std::map<FlowKey, Outlet> outlets;
  for (const std::string& argument : std::span(arguments).subspan(2)) {
    const auto parts = split(argument, ',');
    const FlowKey flow = flow_of(parts.at(2), parts.at(3));
    outlets.try_emplace(flow, find_sending_interface(std::string(parts.at(1))), flow, kTtl);
    merge(all,
          parts.at(0) == "anc"
              ? AncSender{kFormat, frames, flow, start}.packets()
              : VideoSender{.format = kFormat, .frames = frames, .flow = flow, .start = start}.packets());
  }
  std::setbuf(stdout, nullptr);
  std::size_t made = 0;
  bool ready = false;
  const PlayHooks hooks{.next = [&]() -> std::optional<Departure> {
                          if (made == all.size()) return {};
                          const Packet& packet = all[made++];
                          return Departure{packet.time + shift.count(), &outlets.at(packet.flow),
                                           udp_payload_of(packet), true, kFrame / 4};
                        },
                        .notice =
                            [](const Mishap& mishap) {
                              if (mishap.kind != Mishap::Kind::not_sent) std::puts("missed");
                            },
                        .goes_on =
                            [&] {
                              if (!std::exchange(ready, true)) std::puts("ready");
                              return true;
                            }};
  play_in_real_time(clock, raster_spec(kFormat), hooks);
}

}  // namespace

int main(int argc, char** argv) {
  try {
    send_all({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "live-sender: %s\n", error.what());
    return 1;
  }
}
