// Faults of the packets that describe the picture: AFD, the payload identifier and HDR metadata.
#include "synth/variations/faults.hpp"

namespace ancscope::synth {
namespace {

constexpr int kVpidType = 0x4101, kHdrType = 0x410C;

void with_vpid(Recipe& recipe) { recipe.anc = recipe.vpid = true; }

void name_rate_of_other_family(const Moment& moment, FrameContent& content) {
  const int rate = moment.raster().whole_rate();
  // The picture rate codes of 29.97, 59.94 and 120, and of 25, 50 and 100.
  const int code = rate % 25 == 0 ? (rate <= 30   ? 6
                                     : rate <= 60 ? 10
                                                  : 15)
                                  : (rate <= 30   ? 5
                                     : rate <= 60 ? 9
                                                  : 13);
  in_user_data(kVpidType, [code](Buffer& data) {
    data.at(1) = static_cast<std::uint8_t>((data.at(1) & 0xF0) | code);
  })(moment, content);
}

// A content light level of 1000 and 400 cd/m2.
void send_light_level(const Moment& moment, FrameContent& content) {
  add_anc(moment, content, kHdrType, from_hex(moment.struck() ? "01 04 03E8 0190" : "01 06 9004 03E8 0190"),
          kFreeLine);
}

}  // namespace

Faults picture_faults() {
  return {
      {.id = "afd.length",
       .holds = "An AFD packet has only its first word, without the seven that are for bar data.",
       .receiver = wrong_size("read no bar data that is not there."),
       .prepare = with_afd,
       .content = in_user_data(kAfdType, [](Buffer& data) { data.resize(1); })},
      {.id = "afd.code",
       .holds = "An AFD packet has the code 12, which is reserved.",
       .receiver = advice("keep the last good code, or show the full frame."),
       .prepare = with_afd,
       .content = in_user_data(kAfdType, [](Buffer& data) { data = afd(12); })},
      {.id = "afd.bars",
       .holds = "The bar data of an AFD packet flags a top bar and no bottom bar.",
       .receiver = advice("ignore the bar data, and go by the AFD code."),
       .prepare = with_afd,
       .content = in_user_data(kAfdType,
                               [](Buffer& data) {
                                 data.resize(1);
                                 put(data, from_hex("0000 80 C08C 0000"));
                               })},
      {.id = "vpid.length",
       .holds = "A payload identifier has three words, and not four.",
       .receiver = wrong_size("drop the packet, and keep the format as it is."),
       .prepare = with_vpid,
       .content = in_user_data(kVpidType, [](Buffer& data) { data.pop_back(); })},
      {.id = "vpid.mismatch",
       .holds = "The payload identifier names a frame rate of the other family, such as 25 in video of "
                "29.97, as after a converter that passes on that of its input.",
       .receiver = advice("a receiver that makes SDI should write a payload identifier for its own output, "
                          "and not pass this one on."),
       .repeats = Repeats::always,
       .prepare = with_vpid,
       .content = name_rate_of_other_family},
      {.id = "hdr.length",
       .holds = "Each frame has the content light level of ST 2108-1, and one leaves out the SEI type and "
                "size, so it has four bytes in place of six.",
       .receiver = wrong_size("drop the packet, and keep the last good metadata."),
       .prepare = with_type(kHdrType),
       .content = send_light_level},
  };
}

}  // namespace ancscope::synth
