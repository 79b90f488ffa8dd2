#include "testdata/captions.hpp"

#include "core/text.hpp"

namespace ancscope::testdata {

Buffer dtvcc_codes(std::string_view script) {
  Buffer codes;
  bool quoted = false;
  for (const std::string_view part : split(script, '\'')) {
    put(codes, quoted ? from_text(part) : from_hex(part));
    quoted = !quoted;
  }
  return codes;
}

std::vector<Buffer> CaptionScripts::cdps() const {
  std::vector<Triplets> triplets(static_cast<std::size_t>(frames), {{0xFC, 0x80, 0x80}, {0xFD, 0x80, 0x80}});
  for (const std::size_t field : {0U, 1U}) {
    for (const auto& [first, script] : field == 0 ? field1 : field2) {
      auto frame = static_cast<std::size_t>(first);
      for (const auto& pair : line21_pairs(script))
        triplets.at(frame++)[field] = {static_cast<std::uint8_t>(0xFC + field), pair[0], pair[1]};
    }
  }
  int sequence = 0;
  for (const auto& [frame, script] : service1)
    std::ranges::copy(dtvcc_packet(sequence++, 1, dtvcc_codes(script)),
                      std::back_inserter(triplets.at(static_cast<std::size_t>(frame))));
  const Buffer services = language.empty() ? Buffer{} : dtvcc_codes("73 D1 E1 '" + language + "' C1 3F FF");
  std::vector<Buffer> packets;
  packets.reserve(triplets.size());
  for (const Triplets& each : triplets)
    packets.push_back(caption_packet(4, static_cast<int>(packets.size()), each, services));
  return packets;
}

std::map<int, std::string> every(int period, const std::vector<std::string>& scripts, int first) {
  std::map<int, std::string> by_frame;
  for (const std::string& script : scripts)
    by_frame.emplace(first + period * static_cast<int>(by_frame.size()), script);
  return by_frame;
}

}  // namespace ancscope::testdata
