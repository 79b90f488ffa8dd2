#include "fuzz/mishaps.hpp"

#include <fmt/format.h>

#include "synth/payloads.hpp"
#include "synth/video.hpp"

namespace ancscope::fuzz {
namespace {

using namespace testdata;

constexpr std::int64_t kMillisecond = 1'000'000;

// The packets that a mishap befalls: from one on, some of those of its flow, or some of all flows.
struct Victims {
  Setup& setup;
  std::size_t first;
  std::size_t count;
  std::size_t stride;

  Packet& front() const { return setup.packets[first]; }
  void of_flow(const std::function<void(Packet&)>& change) const {
    const FlowKey flow = front().flow;
    visit([&](const Packet& packet) { return packet.flow == flow; }, change);
  }
  void of_all(const std::function<void(Packet&)>& change) const {
    visit([](const Packet&) { return true; }, change);
  }
  // Adds a changed copy of each of the flow.
  void copy(const std::function<void(Packet&)>& change) const {
    Capture copies;
    of_flow([&](Packet& packet) { change(copies.emplace_back(packet)); });
    merge(setup.packets, copies);
  }
  void remove() const {
    of_flow([](Packet& packet) { packet.time = -1; });
    const Packet last = setup.packets.back();
    std::erase_if(setup.packets, [](const Packet& packet) { return packet.time == -1; });
    if (setup.packets.empty()) setup.packets.emplace_back(last).time = kStart * kNanosPerSecond;
  }

  template <class Chosen>
  void visit(Chosen chosen, const std::function<void(Packet&)>& change) const {
    std::size_t seen = 0;
    for (std::size_t i = first; i < setup.packets.size() && seen / stride < count; ++i) {
      if (chosen(setup.packets[i]) && seen++ % stride == 0) change(setup.packets[i]);
    }
  }
};

// From a microsecond to over a year, either way.
std::int64_t draw_span(Choices& choices) {
  const auto unit = choices.one_of<std::int64_t>(
      {1000, 100'000, kMillisecond, 10 * kMillisecond, kNanosPerSecond, 2 * 86400 * kNanosPerSecond});
  return unit * (1 + choices.below(250)) * choices.one_of({1, 1, -1});
}

std::uint32_t draw_jump(Choices& choices) {
  return static_cast<std::uint32_t>(
      choices.one_of<std::int64_t>({1, -1, 64, 1501, 1800, -3003, 65536, 1 << 28}) * (1 + choices.below(8)));
}

// Within the times that a capture file can hold.
void shift(Packet& packet, std::int64_t by) {
  packet.time = std::clamp<std::int64_t>(packet.time + by, 0, UINT32_MAX * kNanosPerSecond);
}

// Of the bytes that the packet has by then, which an earlier mishap may have changed.
void also_tamper(std::function<void(Buffer&)>& tamper, const std::function<void(Buffer&)>& more) {
  tamper = [before = tamper, more](Buffer& bytes) {
    if (before) before(bytes);
    if (!bytes.empty()) more(bytes);
  };
}

// A scenario's own tampering counts on the packet being as the scenario made it.
Packet& untampered(Packet& packet) {
  packet.tamper = packet.tamper_ip = nullptr;
  return packet;
}

void in_the_network(const Victims& victims, Choices& choices) {
  const int kind = choices.below(7);
  const std::int64_t span = draw_span(choices);
  if (kind == 0) victims.remove();
  if (kind == 1) victims.of_flow([&](Packet& packet) { shift(packet, span); });
  if (kind == 2) victims.copy([&](Packet& packet) { shift(packet, span); });
  if (kind == 3) victims.of_flow([](Packet& packet) { packet.flow.vlan = 100; });
  if (kind == 4) victims.of_flow([](Packet& packet) { untampered(packet).fragment_size = 32; });
  if (kind == 5) {
    // A second leg.
    victims.copy([&](Packet& packet) {
      packet.flow.destination.address.low ^= 0x30000;
      shift(packet, span);
    });
  }
  if (kind == 6) {
    const std::size_t at = choices.below(std::size_t{48});
    const std::uint8_t bits = choices.bytes(1)[0];
    victims.of_flow([&](Packet& packet) {
      also_tamper(packet.tamper_ip, [=](Buffer& bytes) { bytes[at % bytes.size()] ^= bits; });
    });
  }
  std::ranges::stable_sort(victims.setup.packets, {}, &Packet::time);
}

void in_the_host(const Victims& victims, Choices& choices) {
  const int kind = choices.below(8);
  const std::int64_t span = draw_span(choices), start = victims.front().time;
  // Its clock steps, or it stalls and stamps a batch at once.
  if (kind == 0) victims.of_all([&](Packet& packet) { shift(packet, span); });
  if (kind == 1)
    victims.of_all(
        [&](Packet& packet) { shift(packet, std::max<std::int64_t>(start + span - packet.time, 0)); });
  if (kind == 2) {
    const std::int64_t ppm = choices.one_of({30, -50, 400, 1000, -20'000});
    victims.of_all([&](Packet& packet) { shift(packet, (packet.time - start) / 1'000'000 * ppm); });
  }
  if (kind == 3)
    victims.of_all(
        [&](Packet& packet) { packet.time -= packet.time % std::min(std::abs(span), 20 * kMillisecond); });
  if (kind == 4) {
    const std::size_t length = choices.below(std::size_t{200});
    victims.of_all([&](Packet& packet) { packet.snap_length = length; });
  }
  if (kind == 5) victims.of_all([](Packet& packet) { packet.flags = 1 << 24; });
  if (kind >= 6) {
    const auto elsewhere = [&](Packet& packet) { ++(kind == 6 ? packet.interface : packet.recorder); };
    choices.flag() ? victims.copy(elsewhere) : victims.of_flow(elsewhere);
  }
}

void in_the_headers(const Victims& victims, Choices& choices) {
  const int kind = choices.below(10);
  const std::uint32_t jump = draw_jump(choices);
  victims.of_flow([&](Packet& packet) {
    if (kind == 0) packet.sequence += jump;
    if (kind == 1) packet.timestamp += jump;
    if (kind == 2) packet.ssrc += jump;
    if (kind == 3) packet.flow.source.port += static_cast<std::uint16_t>(jump);
    if (kind == 4) packet.flow.source.address.low ^= 1;
    if (kind == 5) packet.marker = !packet.marker;
    if (kind == 6) packet.field = static_cast<int>(jump % 4);
    if (kind == 7) packet.payload_type = static_cast<int>(jump % 128);
    if (kind == 8) packet.sequence = victims.front().sequence;
    if (kind == 9) packet.timestamp = victims.front().timestamp;
  });
}

// As a sender that forgets the network's byte order, in one word after the RTP header or from there on.
void swap_byte_order(Buffer& bytes, unsigned how) {
  const std::size_t word = (how & 1) != 0 ? 2 : 4, first = 12 + word * (how >> 1 & 3);
  const std::size_t end = (how & 8) != 0 ? std::min(first + word, bytes.size()) : bytes.size();
  for (std::size_t at = first; at + word <= end; at += word)
    std::ranges::reverse(std::span(bytes).subspan(at, word));
}

void in_the_bytes(const Victims& victims, Choices& choices) {
  const int kind = choices.below(5);
  const std::size_t at = choices.below(std::size_t{128});
  const std::uint8_t bits = choices.bytes(1)[0];
  victims.of_flow([&](Packet& packet) {
    packet.tamper_ip = nullptr;
    also_tamper(packet.tamper, [=](Buffer& bytes) {
      if (kind == 3) return bytes.resize(at);
      if (kind == 4) return swap_byte_order(bytes, bits);
      bytes[at % bytes.size()] ^= bits;
    });
  });
}

// Each leaves the ANC packets with a right parity and checksum, so that their contents are decoded.
void in_the_anc(const Victims& victims, Choices& choices) {
  static const Capture rare = rare_payloads();
  const int kind = choices.below(5), number = choices.below(2048);
  const std::uint8_t bits = choices.bytes(1)[0];
  const Packet& other = choices.among(rare);
  victims.of_flow([&](Packet& packet) {
    std::vector<Anc>& all = untampered(packet).anc;
    if (kind == 0) all.clear();
    if (kind == 1 && all.size() < 8) all.insert(all.end(), other.anc.begin(), other.anc.end());
    if (all.empty()) return;
    Anc& anc = all.back();
    if (kind == 2) anc.line = number;
    if (kind == 3) anc.offset = 2 * number + (bits & 1);
    if (kind != 4 || anc.words.size() <= 3) return;
    Buffer data(anc.words.begin() + 3, anc.words.end());
    data[static_cast<std::size_t>(number) % data.size()] ^= bits;
    anc = make_anc(anc.words[0] & 0xFF, anc.words[1] & 0xFF, data, anc.line, anc.offset);
  });
}

void in_the_ptp(const Victims& victims, Choices& choices) {
  PtpLeader leader{.domain = choices.one_of({127, 0}),
                   .identity = kGrandmaster + choices.below(2U),
                   .two_step = choices.flag(),
                   .traceable = choices.flag(),
                   .error = choices.flag() ? draw_span(choices) : 0,
                   .jitter = choices.one_of({0, 2000, 400'000}),
                   .path_delay = choices.one_of({0, 20'000}),
                   .delay_mechanism = choices.one_of<char>({0, 'e', 'p', 'q'}),
                   .announces = !choices.flag(),
                   .utc_offset_valid = !choices.flag(),
                   .ptp_timescale = !choices.flag(),
                   .clock_class = choices.one_of({6, 7, 13, 52, 248})};
  if (choices.flag())
    leader.metadata = smpte_metadata(choices.below(5), choices.below(4), -37, kStart - 3600);
  Packet from = victims.front(), until = from;
  from.time = std::max(from.time, kNanosPerSecond);
  until.time = from.time + choices.below(4) * kNanosPerSecond;
  merge(victims.setup.packets, leader.packets({from, until}));
}

void in_the_sdp(const Victims& victims, Choices& choices) {
  std::string& sdp = victims.setup.sdp;
  const char* const kParameters[] = {
      "TSMODE=SAMP; TSDELAY=20000; ", "TSMODE=PRES; TSDELAY=700; ", "TM=LLTM; ", "TROFF=600; ",
      "DID_SDID={0x61,0x01}; ",       "exactframerate=50; "};
  const std::string_view format = "a=fmtp:100 ";
  const FlowKey flow = victims.front().flow;
  // A second session stands for a second file in a folder.
  if (sdp.empty() || choices.below(4) == 3) sdp += AncSender{.flow = flow}.sdp();
  if (choices.below(4) == 3) sdp += VideoSender{.format = choices.one_of({"1080i50", "1080p50"})}.sdp();
  const char* parameters = choices.among(kParameters);
  if (const std::size_t at = sdp.find(format); at != std::string::npos)
    sdp.insert(at + format.size(), parameters);
  if (!choices.flag()) return;
  merge(victims.setup.packets, {sap_announcement(sdp, victims.front().time)});
  sdp.clear();
}

// What the user says and demands, rightly or not.
void in_the_options(const Victims& victims, Choices& choices) {
  auto& options = victims.setup.options;
  const std::string here = to_text(victims.front().flow.destination);
  const std::string other = to_text(choices.among(victims.setup.packets).flow.destination);
  const int kind = choices.below(5);
  if (kind == 0) options["video"] = choices.flag() ? here : other + "=" + here;
  if (kind == 1) options["clock"] = choices.one_of({"tai", "utc", "measured", "unlocked"});
  if (kind == 2) options["video_format"] = choices.one_of({"1080i50", "1080p59.94", "720p50"});
  if (kind == 3) options["frame_delay"] = choices.one_of({"0", "1", "3"});
  if (kind == 4) {
    victims.setup.profile = fmt::format(
        R"({{"schema": 1, "expect": [{{"stream": "{}", "carries": ["{}"]{}}}]}})", here,
        choices.one_of({"cc1", "service1", "page801"}), choices.one_of({"", R"(, "max_silence_s": 1)"}));
  }
}

}  // namespace

void suffer_mishap(Setup& setup, Choices& choices) {
  const auto befall = choices.one_of({in_the_network, in_the_host, in_the_headers, in_the_bytes, in_the_anc,
                                      in_the_ptp, in_the_sdp, in_the_options});
  const Victims victims{setup, choices.below(std::size_t{65536}) % setup.packets.size(),
                        choices.one_of<std::size_t>({1, 2, 5, 20, 100, SIZE_MAX}),
                        choices.one_of<std::size_t>({1, 1, 2, 7})};
  befall(victims, choices);
}

}  // namespace ancscope::fuzz
