// What is remembered of a layout must hide no fault of a later packet.
#include <set>

#include "rules/tests/judging.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// Those that its bytes alone give.
std::string faults_of_frame(const Setup& setup, PacketNumber frame) {
  std::string faults;
  for (const Finding& finding : all_findings(judge(setup))) {
    const std::set rules = {Rule::anc_length,           Rule::anc_field,           Rule::anc_reserved,
                            Rule::anc_word_align,       Rule::anc_parity,          Rule::anc_checksum,
                            Rule::anc_channel,          Rule::anc_protected_value, Rule::anc_location,
                            Rule::anc_extended_sequence};
    for (const Example& example : finding.examples)
      faults += rules.contains(finding.rule) && example.frame == frame ? example.message + "\n" : "";
  }
  return faults;
}

}  // namespace

TEST_CASE("each wrong bit of a payload gives the same findings, whether or not its layout has come before") {
  constexpr PacketNumber kFrame = 14;
  Setup known{AncSender{.frames = 5}.packets()};
  known.options["video_format"] = "1080i50";
  Setup fresh = known;
  for (PacketNumber frame = 1; frame < kFrame; ++frame) ++fresh[frame].anc.at(0).offset;
  const std::size_t bits = 8 * (udp_payload_of(known[kFrame]).size() - 12);
  std::size_t found = 0;
  for (std::size_t bit = 0; bit < bits; ++bit) {
    known[kFrame].tamper = fresh[kFrame].tamper = [bit](Buffer& bytes) {
      bytes[12 + bit / 8] ^= static_cast<std::uint8_t>(0x80 >> bit % 8);
    };
    const std::string faults = faults_of_frame(known, kFrame);
    INFO("bit " << bit);
    CHECK(faults == faults_of_frame(fresh, kFrame));
    found += faults.empty() ? 0U : 1U;
  }
  // Only the location, and the top bit of each user data word, can be wrong unseen.
  CHECK(found >= bits - 32 - 8);
}

TEST_CASE("a stream with more layouts than are kept is judged and listed in full") {
  Setup setup{AncSender{.frames = 40}.packets()};
  for (PacketNumber frame = 2; frame <= setup.packets.size(); frame += 2)
    setup[frame].anc.at(0).offset = static_cast<int>(frame % 64);
  setup[150].anc.at(0).checksum ^= 1;
  setup[152].time += 1'000'000;
  const Result result = judge(setup);
  CHECK(fired(result) == "anc.checksum x 1, timing.late x 1");
  REQUIRE(result.streams.at(0).content.size() == 2);
  for (const Content& content : result.streams.at(0).content) CHECK(content.count == 80);
}
