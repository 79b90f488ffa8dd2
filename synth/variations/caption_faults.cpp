// Faults of caption distribution packets, and of the CEA-608 and CEA-708 in them. Each stream has captions of
// its own, so that the fault falls on known text.
#include <fmt/format.h>

#include "synth/variations/faults.hpp"

namespace ancscope::synth {
namespace {

constexpr int kCdpType = 0x6101, kLine21Type = 0x6102;
constexpr std::uint8_t kField1 = 0xFC, kField2 = 0xFD;

// The pace of the caption packets in a raster. One whose rate has no code has a packet in every other frame,
// or every fourth.
struct CdpPace {
  int frames_each;
  int per_second;
  int rate_code;

  explicit CdpPace(const RasterSpec& raster)
      : frames_each(raster.whole_rate() == 96                               ? 4
                    : raster.whole_rate() == 48 || raster.whole_rate() > 60 ? 2
                                                                            : 1),
        per_second(raster.whole_rate() / frames_each),
        rate_code((per_second == 24   ? 2
                   : per_second == 25 ? 3
                   : per_second == 30 ? 5
                   : per_second == 50 ? 6
                                      : 8) -
                  (raster.rate_den == 1 ? 0 : 1)) {}

  // Line 21 has at most 30 pairs a second in each field.
  int packets_each_pair() const { return per_second > 30 ? 2 : 1; }
};

// A caption packet that is about to be made.
struct Cdp {
  const Moment& moment;
  CdpPace pace;
  // From 0.
  std::int64_t number;
  std::int64_t counter = number;
  int rate_code = pace.rate_code;
  Triplets triplets;

  // It is the first since a strike.
  bool struck() const { return moment.strikes > 0 && moment.since < pace.frames_each; }

  // Adds the pairs that are due, of a script that began `packets` ago on one field.
  void add_line21(std::string_view script, std::int64_t packets, std::uint8_t field = kField1) {
    const Pairs pairs = line21_pairs(script);
    const auto slot = static_cast<std::size_t>(packets / pace.packets_each_pair());
    for (const std::uint8_t each : {kField1, kField2}) {
      if (pace.packets_each_pair() == 2 && number % 2 != each - kField1) continue;
      const bool speaks = each == field && slot < pairs.size();
      triplets.push_back(
          {each, speaks ? pairs[slot][0] : odd_parity(0), speaks ? pairs[slot][1] : odd_parity(0)});
    }
  }

  void add_filler() { add_line21("", 0); }

  // A pop-on caption on CC1 counts the seconds.
  void add_seconds() {
    add_line21(fmt::format("{{1420}}{{142E}}{{1470}}TEST {:02}{{142F}}", number / pace.per_second % 60),
               number % pace.per_second);
  }

  // Service 1 has a new caption twice a second, and End of Text in the packets between.
  void add_service(std::int64_t sequence, bool visible = true) {
    const std::int64_t phase = number % (pace.per_second / 2);
    const Buffer block = phase == 0
                             ? from_hex(visible ? "8C01 98 20 46 00 01 1F 09" : "8C01 98 00 46 00 01 1F 09")
                         : phase == 1 ? from_text(fmt::format("TEST {:02}", number / pace.per_second % 60))
                                      : Buffer{0x03};
    for (const auto& triplet : dtvcc_packet(static_cast<int>(sequence % 4), 1, block))
      triplets.push_back(triplet);
  }
};

void with_own_cdps(Recipe& recipe) {
  with_type(kCdpType)(recipe);
  if (caption_type(*recipe.raster) == kCdpType) recipe.captions = false;
}

// `fill` says what each packet holds, and `spoil` changes the bytes of a struck one.
ContentHook sending_cdps(std::function<void(Cdp&)> fill, std::function<void(Buffer&)> spoil = {}) {
  return [fill = std::move(fill), spoil = std::move(spoil)](const Moment& moment, FrameContent& content) {
    const CdpPace pace(moment.raster());
    if (moment.frame % pace.frames_each != 0) return;
    Cdp cdp{moment, pace, moment.frame / pace.frames_each};
    fill(cdp);
    Buffer bytes = caption_packet(cdp.rate_code, static_cast<int>(cdp.counter & 0xFFFF), cdp.triplets);
    if (spoil && cdp.struck()) spoil(bytes);
    add_anc(moment, content, kCdpType, bytes, kCaptionLine);
  };
}

// Flips bits in one byte of a struck packet, and makes its checksum right again.
ContentHook flipping_in_cdp(std::size_t at, std::uint8_t bits) {
  return sending_cdps(&Cdp::add_seconds, [at, bits](Buffer& bytes) {
    bytes.at(at) ^= bits;
    seal_sum(bytes);
  });
}

// From each strike on.
ContentHook sending_script(std::string script, std::uint8_t field = kField1) {
  return sending_cdps([script = std::move(script), field](Cdp& cdp) {
    cdp.add_line21(cdp.moment.strikes > 0 ? script : "", cdp.moment.since / cdp.pace.frames_each, field);
  });
}

void drop_last_triplet(Buffer& bytes) {
  constexpr std::size_t kLengthByte = 2, kCountByte = 8;
  bytes.erase(bytes.end() - 7, bytes.end() - 4);
  bytes.at(kLengthByte) = static_cast<std::uint8_t>(bytes.size());
  --bytes.at(kCountByte);
  seal_sum(bytes);
}

void send_row_at_once(Cdp& cdp) {
  if (!cdp.struck()) return cdp.add_filler();
  for (const auto& pair : line21_pairs("{1425}{142D}TOO FAST"))
    cdp.triplets.push_back({kField1, pair[0], pair[1]});
}

void overrun_service_block(Cdp& cdp) {
  cdp.add_filler();
  const std::size_t first = cdp.triplets.size();
  cdp.add_service(cdp.number);
  // The header of the block, whose low bits are its size.
  if (cdp.struck()) cdp.triplets.at(first)[2] += 4;
}

void with_line21_packets(Recipe& recipe) {
  with_type(kLine21Type)(recipe);
  recipe.captions = false;
  if (timecode_base(*recipe.raster) != 30 || recipe.raster->whole_rate() > 60)
    change_raster(recipe, "1080i59.94");
}

void send_line21_packets(const Moment& moment, FrameContent& content) {
  const bool second = moment.raster().whole_rate() > 30 && moment.frame % 2 == 1;
  Buffer data = from_hex(second ? "0C 8080" : "8C 8080");
  if (moment.struck()) data.push_back(0x80);
  add_anc(moment, content, kLine21Type, data, kCaptionLine);
}

Faults faults_of_cdps() {
  return {
      {.id = "cdp.header",
       .holds = "A caption distribution packet begins with 96 68, and not 96 69.",
       .receiver = advice("a caption decoder should skip the packet, and go on with the next."),
       .content = flipping_in_cdp(1, 1)},
      {.id = "cdp.length",
       .holds =
           "The cdp_length of a caption packet leaves out its footer, and so is four less than Data_Count.",
       .receiver = wrong_size("go by Data_Count, and never read past it."),
       .content = sending_cdps(&Cdp::add_seconds,
                               [](Buffer& bytes) {
                                 bytes.at(2) -= 4;
                                 seal_sum(bytes);
                               })},
      {.id = "cdp.section",
       .holds = "The flags of a caption packet promise a time code section, and it has none.",
       .receiver = advice("know each section by its own identifier, and not by the flags."),
       .content = flipping_in_cdp(4, 0x80)},
      {.id = "cdp.cc-count",
       .holds = "A caption packet has one triplet of padding too few for its frame rate, and its cc_count "
                "says so.",
       .receiver = advice("read as many triplets as cc_count gives, and pad them again for an encoder."),
       .content = sending_cdps(&Cdp::add_seconds, drop_last_triplet)},
      {.id = "cdp.checksum",
       .holds = "The bytes of a caption packet do not sum to zero. The checksum of the ANC packet around it "
                "is right.",
       .receiver =
           advice("count the error. A decoder that drops the packet loses two characters or a command."),
       .content = sending_cdps(&Cdp::add_seconds, [](Buffer& bytes) { ++bytes.back(); })},
      {.id = "cdp.counter",
       .holds =
           "The counter of the caption packets skips one, as after a frame synchroniser has dropped a frame.",
       .receiver = advice("drop any unfinished CEA-708 packet, and go on from the new count."),
       .repeats = Repeats::periodically,
       .content = sending_cdps([](Cdp& cdp) {
         cdp.add_seconds();
         cdp.counter += cdp.moment.strikes;
       })},
      {.id = "cdp.rate",
       .holds = "The caption packets are made for another frame rate than they come at, as after a converter "
                "that does not pack them anew. They declare 29.97, or 25 in video of 29.97 or 30.",
       .receiver = advice("take the pace from the video, and pack the captions anew for an encoder."),
       .repeats = Repeats::always,
       .content = sending_cdps([](Cdp& cdp) {
         cdp.add_seconds();
         cdp.rate_code = cdp.pace.per_second == 30 ? 3 : 4;
       })},
  };
}

Faults faults_of_cea608() {
  const std::string loaded = "{1420}{142E}{1470}LOST";
  return {
      {.id = "cea608.parity",
       .holds = "A pair of CEA-608 filler is 00 00, without the parity bits that make it 80 80.",
       .receiver = advice("treat the pair as filler, and show nothing for it."),
       .content = sending_cdps([](Cdp& cdp) {
         cdp.add_filler();
         if (cdp.struck()) cdp.triplets.front() = {cdp.triplets.front()[0], 0, 0};
       })},
      {.id = "cea608.rate",
       .holds = "A whole row of CC1 comes in one caption packet: eight pairs, where line 21 has room for one "
                "in a frame.",
       .receiver = advice("queue the pairs, and put them out at the pace of line 21."),
       .repeats = Repeats::periodically,
       .content = sending_cdps(send_row_at_once)},
      {.id = "cea608.field",
       .holds =
           "A caption with the commands of CC1 is sent on field 2, as when an inserter swaps the fields.",
       .receiver = advice("pass it on as it is. A decoder that is set to CC1 shows nothing."),
       .repeats = Repeats::periodically,
       .content = sending_script("{1425}{1470}FIELD 2", kField2)},
      {.id = "cea608.unseen",
       .holds = "Pop-on captions are loaded on CC1 one after another, and no End Of Caption ever shows them.",
       .receiver = advice("pass them on as they are. A decoder is right to show nothing."),
       .repeats = Repeats::periodically,
       .period = 2 * kNanosPerSecond,
       .shortest = 3 * kNanosPerSecond,
       .content = sending_script(loaded + loaded + loaded + loaded)},
      {.id = "cea608.columns",
       .holds = "A roll-up row on CC1 has 40 characters, and the screen has 32 columns.",
       .receiver = advice(
           "a decoder should write each further character over the last column, and never past its row."),
       .repeats = Repeats::periodically,
       .period = 2 * kNanosPerSecond,
       .shortest = 2 * kNanosPerSecond,
       .content = sending_script("{1425}{142D}{1470}THIS ROW OF CAPTIONS IS TOO LONG TO FIT.")},
      {.id = "cea608.length",
       .holds =
           "The stream has CEA-608 filler in packets of ST 334-1, and one has four words in place of three.",
       .receiver = wrong_size("drop the packet, or read only its first three words."),
       .prepare = with_line21_packets,
       .content = send_line21_packets},
  };
}

Faults faults_of_cea708() {
  return {
      {.id = "cea708.sequence",
       .holds = "The sequence number of the CEA-708 packets skips one, though no caption packet is missing.",
       .receiver = advice("a decoder should take it that data was lost, and show the next whole caption."),
       .repeats = Repeats::periodically,
       .content = sending_cdps([](Cdp& cdp) {
         cdp.add_filler();
         cdp.add_service(cdp.number + cdp.moment.strikes);
       })},
      {.id = "cea708.block",
       .holds = "A block of CEA-708 service 1 claims four bytes more than it has, and so runs past the end "
                "of its packet.",
       .receiver = advice("a decoder should drop the block, and take no byte of the next packet for it."),
       .content = sending_cdps(overrun_service_block)},
      {.id = "cea708.unseen",
       .holds = "Captions of CEA-708 service 1 go to a hidden window, which is deleted and never displayed.",
       .receiver = advice("pass them on as they are. A decoder is right to show nothing."),
       .shortest = 4 * kNanosPerSecond,
       .content = sending_cdps([](Cdp& cdp) {
         cdp.add_filler();
         cdp.add_service(cdp.number, !cdp.moment.within(1600 * kMillisecond));
       })},
  };
}

}  // namespace

Faults caption_faults() {
  Faults list = joined({faults_of_cdps(), faults_of_cea608(), faults_of_cea708()});
  for (Variation& fault : list) {
    if (!fault.prepare) fault.prepare = with_own_cdps;
  }
  return list;
}

}  // namespace ancscope::synth
