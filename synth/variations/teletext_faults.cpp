// Faults of teletext, and of the packets of OP-47 and ST 2031 that carry it. Each stream has subtitles of its
// own, so that the fault falls on known text.
#include <fmt/format.h>

#include "synth/variations/faults.hpp"

namespace ancscope::synth {
namespace {

constexpr int kOp47Type = 0x4302, kSt2031Type = 0x4108;

using Lines = std::vector<Buffer>;

// Teletext belongs to the family of 25 frames a second.
std::function<void(Recipe&)> with_own_teletext(int type) {
  return [type](Recipe& recipe) {
    with_type(type)(recipe);
    recipe.captions = false;
    if (recipe.raster->whole_rate() % 25 != 0) change_raster(recipe, "1080i50");
  };
}

// A header of no page ends the one before it, and fills the time between subtitles.
Buffer filler_header() { return teletext_header(0x8FF, false, false); }

// Page 801 counts the seconds.
Lines subtitle_of(const Moment& moment) {
  const std::string text =
      fmt::format("\r\v\vTest {:02}\n\n", moment.frame / moment.raster().whole_rate() % 60);
  return {teletext_header(0x801), teletext_row(8, 22, text), filler_header()};
}

Lines lines_of(const Moment& moment) {
  return moment.frame % moment.raster().whole_rate() == 0 ? subtitle_of(moment) : Lines{filler_header()};
}

void add_op47(const Moment& moment, FrameContent& content, const Lines& lines, std::int64_t skipped = 0) {
  add_anc(moment, content, kOp47Type, op47_packet(static_cast<int>((moment.frame + skipped) & 0xFFFF), lines),
          kTeletextLine);
}

ContentHook spoiling_op47(std::function<void(Buffer&)> spoil) {
  return [spoil = in_user_data(kOp47Type, std::move(spoil))](const Moment& moment, FrameContent& content) {
    add_op47(moment, content, lines_of(moment));
    spoil(moment, content);
  };
}

// A struck frame has a subtitle, with bits flipped in one byte of one line.
ContentHook flipping_in_subtitle(std::size_t line, std::size_t at, std::uint8_t bits) {
  return [=](const Moment& moment, FrameContent& content) {
    Lines lines = moment.struck() ? subtitle_of(moment) : lines_of(moment);
    if (moment.struck()) lines.at(line).at(at) ^= bits;
    add_op47(moment, content, lines);
  };
}

ContentHook spoiling_st2031(std::function<void(Buffer&)> spoil) {
  return [spoil = in_user_data(kSt2031Type, std::move(spoil))](const Moment& moment, FrameContent& content) {
    for (const Buffer& line : lines_of(moment))
      add_anc(moment, content, kSt2031Type, st2031_packet(line), kTeletextLine);
    spoil(moment, content);
  };
}

}  // namespace

Faults teletext_faults() {
  Faults list = {
      {.id = "op47.header",
       .holds = "A teletext line in an OP-47 packet has the framing code E4, as in ST 2031, and not 27.",
       .receiver = advice("a subtitle decoder should skip that line, and go on with the next."),
       .content = spoiling_op47([](Buffer& bytes) {
         bytes.at(11) = 0xE4;
         seal_sum(bytes);
       })},
      {.id = "op47.length",
       .holds = "The length in an OP-47 packet leaves out its footer, and so is four less than Data_Count.",
       .receiver = wrong_size("go by Data_Count, and never read past it."),
       .content = spoiling_op47([](Buffer& bytes) {
         bytes.at(2) -= 4;
         seal_sum(bytes);
       })},
      {.id = "op47.checksum",
       .holds = "The bytes of an OP-47 packet do not sum to zero. The checksum of the ANC packet around it "
                "is right.",
       .receiver = advice("count the error, and judge each line by its own Hamming codes and parity."),
       .content = spoiling_op47([](Buffer& bytes) { bytes.back() += 0x10; })},
      {.id = "op47.checksum-ff",
       .holds = "The bytes of an OP-47 packet sum to FF, since the inserter inverts the sum and does not "
                "negate it.",
       .receiver = advice("accept the packet, since there are inserters that always do this."),
       .content = spoiling_op47([](Buffer& bytes) { --bytes.back(); })},
      {.id = "op47.counter",
       .holds = "The counter of the OP-47 packets skips one, as when a packet is dropped before the sender.",
       .receiver = advice("go on from the new count."),
       .repeats = Repeats::periodically,
       .content = [](const Moment& moment,
                     FrameContent& content) { add_op47(moment, content, lines_of(moment), moment.strikes); }},
      {.id = "teletext.hamming",
       .holds = "The address of a row of teletext page 801 has two wrong bits, which its Hamming code can "
                "find but not correct.",
       .receiver = advice("a subtitle decoder should drop the row, and not guess where it belongs."),
       .repeats = Repeats::periodically,
       .content = flipping_in_subtitle(1, 0, 0x03)},
      {.id = "teletext.parity",
       .holds = "The first letter of a subtitle on teletext page 801 has even parity.",
       .receiver = advice("a subtitle decoder should show a blank there, and the rest of the row."),
       .repeats = Repeats::periodically,
       .content = flipping_in_subtitle(1, 5, 0x80)},
      {.id = "st2031.length",
       .holds = "An ST 2031 packet is a word short, so its teletext data unit runs past its end.",
       .receiver = wrong_size("drop the data unit, and never read past Data_Count."),
       .prepare = with_own_teletext(kSt2031Type),
       .content = spoiling_st2031([](Buffer& bytes) { bytes.pop_back(); })},
      {.id = "st2031.framing",
       .holds = "The teletext in an ST 2031 packet has the framing code 27, as in OP-47, and not E4.",
       .receiver = advice("a subtitle decoder should skip that line, and go on with the next."),
       .prepare = with_own_teletext(kSt2031Type),
       .content = spoiling_st2031([](Buffer& bytes) { bytes.at(4) = 0x27; })},
  };
  for (Variation& fault : list) {
    if (!fault.prepare) fault.prepare = with_own_teletext(kOp47Type);
  }
  return list;
}

}  // namespace ancscope::synth
