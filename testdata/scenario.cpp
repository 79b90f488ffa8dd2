#include "testdata/scenario.hpp"

namespace ancscope::testdata {

void Setup::lose(std::size_t first, std::size_t count) {
  const auto begin = packets.begin() + static_cast<std::ptrdiff_t>(first - 1);
  packets.erase(begin, begin + static_cast<std::ptrdiff_t>(count));
}

void Setup::omit(std::size_t first, std::size_t count) {
  lose(first, count);
  renumber(packets);
}

void Setup::swap(std::size_t a, std::size_t b) {
  std::swap((*this)[a], (*this)[b]);
  std::swap((*this)[a].time, (*this)[b].time);
}

void Setup::each(const std::function<void(Packet&)>& change) {
  for (Packet& packet : packets) change(packet);
}

Setup Scenario::setup() const {
  Setup made;
  arrange(made);
  return made;
}

void append(Setup& setup, const AncSender& sender) {
  merge(setup.packets, sender.packets());
  renumber(setup.packets);
}

Capture carrying(int did, int sdid, const std::vector<Buffer>& payloads, const std::string& format) {
  Capture capture = AncSender{format, std::max(12, static_cast<int>(payloads.size()))}.packets();
  for (std::size_t i = 0; i < payloads.size(); ++i) {
    Anc& anc = capture[2 * i + 1].anc[0];
    if (!payloads[i].empty()) anc = make_anc(did, sdid, payloads[i], anc.line);
  }
  return capture;
}

Capture captioned(const std::map<int, Pairs>& by_frame, int frames, int field) {
  Pairs pairs(static_cast<std::size_t>(frames), {0x80, 0x80});
  for (const auto& [frame, some] : by_frame) {
    for (std::size_t i = 0; i < some.size(); ++i) pairs.at(static_cast<std::size_t>(frame) + i) = some[i];
  }
  std::vector<Buffer> packets;
  packets.reserve(pairs.size());
  for (const auto& pair : pairs)
    packets.push_back(caption_packet(4, static_cast<int>(packets.size()),
                                     {{static_cast<std::uint8_t>(0xFC + field), pair[0], pair[1]}}));
  return carrying(0x61, 0x01, packets, "1080p29.97");
}

void set_time_code(Capture& capture, const std::string& format, const std::function<TimeCode(int)>& make) {
  const int fields = raster_spec(format).fields();
  for (std::size_t at = 0; at < capture.size(); at += 2) {
    const auto unit = static_cast<int>(at / 2);
    Anc& anc = capture[at].anc[0];
    anc = make_anc(0x60, 0x60, time_code(make(unit / fields), 1 + unit % fields), anc.line, anc.offset);
  }
}

void add_vpids(Capture& capture, const std::string& hex, std::size_t first, std::size_t end) {
  for (std::size_t unit = first; unit < std::min(end, capture.size() / 2); ++unit) {
    std::vector<Anc>& anc = capture[2 * unit + 1].anc;
    anc.push_back(make_anc(0x41, 0x01, from_hex(hex), anc[0].line + 1, 0xFFE));
  }
}

void hold_timestamp(Capture& capture, std::size_t first, std::size_t count) {
  for (std::size_t at = 2 * first; at < std::min(2 * (first + count), capture.size()); ++at)
    capture[at].timestamp = capture[at - 1].timestamp;
}

Capture carrying(const std::vector<Package>& packages) {
  Capture capture = FmxSender{static_cast<int>(packages.size())}.packets();
  for (std::size_t i = 0; i < packages.size(); ++i) capture[i].packages = {packages[i]};
  return capture;
}

Scenarios joined(std::initializer_list<Scenarios> lists) {
  Scenarios all;
  for (const Scenarios& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

const Scenarios& all_scenarios() {
  static const Scenarios all = joined(
      {transport_scenarios(), datagram_scenarios(), anc_scenarios(), timing_scenarios(), lifetime_scenarios(),
       fmx_scenarios(), sdp_scenarios(), match_scenarios(), payload_scenarios(), content_scenarios(),
       caption_scenarios(), video_and_ptp_scenarios(), witness_scenarios(), contradiction_scenarios()});
  return all;
}

}  // namespace ancscope::testdata
