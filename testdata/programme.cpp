#include "testdata/programme.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "testdata/captions.hpp"
#include "testdata/dice.hpp"

namespace ancscope::testdata {
namespace {

constexpr std::size_t kMessageNumberAt = 6;

// The frames of time code in a second.
int time_code_base(const RasterSpec& raster) {
  const auto rate = (raster.rate_num + raster.rate_den - 1) / raster.rate_den;
  return rate % 25 == 0 ? 25 : rate % 30 == 0 ? 30 : 24;
}

int pictures_per_time_code(const RasterSpec& raster) {
  return raster.fields() == 2 || raster.rate_num > 30 * raster.rate_den ? 2 : 1;
}

void add_time_code(const TestProgramme& programme, Signal& signal) {
  const RasterSpec& raster = raster_spec(programme.format);
  const int base = time_code_base(raster), each = pictures_per_time_code(raster);
  for (int picture = 0; picture < programme.pictures; ++picture) {
    const TimeCode time = TimeCode::after(programme.first_time_code + picture / each, base, base == 30);
    // ST 12-1 flags the second field, or the second frame of a pair.
    const std::uint64_t flag = picture % each == 0 ? 0 : std::uint64_t{1} << (base == 25 ? 59 : 27);
    const int field = picture % raster.fields();
    signal.things.push_back({kTimeCodeType, picture, 9, time_code(time, 1 + field, flag)});
    if (programme.ltc && field == 0)
      signal.things.push_back({kTimeCodeType, picture, 10, time_code(time, 0, flag)});
  }
}

const std::string& caption_at(const TestProgramme& programme, int picture) {
  return programme.captions[static_cast<std::size_t>(picture / TestProgramme::kCaptionPeriod) %
                            programme.captions.size()];
}

void add_cdps(const TestProgramme& programme, Signal& signal) {
  const RasterSpec& raster = raster_spec(programme.format);
  const bool halves = raster.rate_num > 30 * raster.rate_den;
  const int rate_code = halves ? 7 : time_code_base(raster) == 30 ? 4 : 1;
  std::deque<std::array<std::uint8_t, 2>> line21;
  std::deque<std::array<std::uint8_t, 3>> dtvcc;
  for (int picture = 0; picture < programme.pictures; picture += raster.fields()) {
    if (picture % TestProgramme::kCaptionPeriod == 0) {
      const std::string& text = caption_at(programme, picture);
      std::ranges::copy(line21_pairs("{1420}{142E}{1470}" + text + "{142F}"), std::back_inserter(line21));
      std::ranges::copy(dtvcc_packet(picture / TestProgramme::kCaptionPeriod, 1,
                                     dtvcc_codes("98 38 3C 00 00 1F 09 0C '" + text + "' 03")),
                        std::back_inserter(dtvcc));
    }
    Triplets triplets;
    if (!halves || picture % 2 == 0) {
      if (line21.empty()) line21.push_back({0x80, 0x80});
      triplets.push_back({0xFC, line21.front()[0], line21.front()[1]});
      line21.pop_front();
    }
    if (!halves || picture % 2 == 1) triplets.push_back({0xFD, 0x80, 0x80});
    for (int room = halves ? 9 : 18; room > 0 && !dtvcc.empty(); --room, dtvcc.pop_front())
      triplets.push_back(dtvcc.front());
    signal.things.push_back({kCdpType, picture, 9, caption_packet(rate_code, 0, triplets)});
  }
}

void add_teletext(const TestProgramme& programme, Signal& signal) {
  const Buffer filler = teletext_header(0x8FF, false, false);
  for (int picture = 0; picture < programme.pictures; ++picture) {
    const int step = picture % TestProgramme::kCaptionPeriod;
    const Buffer line = step == 0 ? teletext_header(0x801)
                        : step == 1
                            ? teletext_row(8, 22, "\x0B\x0B" + caption_at(programme, picture) + "\n\n")
                            : filler;
    signal.things.push_back({kOp47Type, picture, 10, op47_packet(0, {line})});
  }
}

Buffer numbered_bytes(std::uint32_t seed, int picture) {
  Buffer bytes;
  put(bytes, seed, 4);
  put(bytes, static_cast<std::uint64_t>(picture), 4);
  return bytes;
}

void add_items(const TestProgramme& programme, Signal& signal) {
  for (int picture = 0; picture < programme.pictures; ++picture) {
    if (picture % 2 == 0) {
      const std::string frame =
          fmt::format("<frame><frameFormat frameFormatID='FF_{:08X}' flowID='{}'/></frame>", picture / 2 + 1,
                      programme.seed);
      signal.things.push_back({kSadmType, picture, 0, sadm_object(from_text(frame), false)});
    }
    if (!programme.user_data) continue;
    signal.things.push_back({kCountingItemType, picture, 0, numbered_bytes(programme.seed, picture)});
    signal.things.push_back({kSteadyItemType, picture, 0, from_text("studio 4")});
  }
}

void add_anc(const TestProgramme& programme, Signal& signal) {
  const int fields = raster_spec(programme.format).fields();
  if (programme.time_code) add_time_code(programme, signal);
  if (!programme.captions.empty())
    (programme.caption_type() == kCdpType ? add_cdps : add_teletext)(programme, signal);
  for (int picture = 0; picture < programme.pictures; ++picture) {
    if (const auto next = programme.afd.upper_bound(picture); next != programme.afd.begin())
      signal.things.push_back({kAfdType, picture, 11, afd(std::prev(next)->second)});
    if (programme.user_data && picture % fields == 0)
      signal.things.push_back({kUserType, picture, 13, numbered_bytes(programme.seed, picture)});
  }
  for (const auto& [picture, event] : programme.triggers) {
    signal.things.push_back(trigger(picture, event));
    if (!programme.copies) continue;
    signal.things.push_back(trigger(picture + fields, event));
    signal.things.back().copy = true;
  }
}

// A thing, or a part of one, ready to be packed.
struct Piece {
  std::size_t thing = 0;
  Anc anc;
  Package package;
};

std::vector<Piece> item_pieces(const Signal& signal, const std::vector<std::size_t>& things,
                               std::size_t part_size) {
  std::vector<Piece> pieces;
  for (const std::size_t index : things) {
    const Thing& thing = signal.things[index];
    for (Package& package : thing.type == kSadmType ? segments_of(thing.type, thing.data, part_size / 4)
                                                    : std::vector<Package>{{thing.type, false, thing.data}})
      pieces.push_back({index, {}, std::move(package)});
  }
  return pieces;
}

// In the order of the raster.
std::vector<Piece> anc_pieces(const Signal& signal, const std::vector<std::size_t>& things,
                              std::size_t part_size, const RasterSpec& raster, int lines_on) {
  std::vector<Piece> pieces;
  std::map<std::pair<int, bool>, int> used;
  for (const std::size_t index : things) {
    const Thing& thing = signal.things[index];
    const bool hanc = thing.type == kTimeCodeType;
    for (Buffer& data : thing.type == kTriggerType ? st2010_packets(thing.data, part_size)
                                                   : std::vector<Buffer>{thing.data}) {
      if (thing.copy) data[0] |= 1;
      int& offset = used[{thing.line, hanc}];
      pieces.push_back(
          {index, make_anc(static_cast<int>(thing.type >> 8), static_cast<int>(thing.type & 0xFF), data,
                           thing.line + lines_on, offset + (hanc ? raster.hanc_offset() : 0))});
      offset += static_cast<int>(data.size()) + 7;
    }
  }
  // A line begins with its HANC.
  std::ranges::sort(pieces, {}, [&](const Piece& piece) {
    return std::tuple(piece.anc.line, piece.anc.offset < raster.active_samples, piece.anc.offset);
  });
  return pieces;
}

}  // namespace

double Signal::pictures_per_second() const {
  const RasterSpec& raster = raster_spec(format);
  return static_cast<double>(raster.rate_num * raster.fields()) / static_cast<double>(raster.rate_den);
}

std::vector<Thing*> Signal::of(std::uint32_t type, int first, int end) {
  std::vector<Thing*> found;
  for (Thing& thing : things) {
    if (thing.type == type && thing.picture >= first && thing.picture < end) found.push_back(&thing);
  }
  return found;
}

void Signal::drop(std::uint32_t type, int first, int end) {
  std::erase_if(things, [&](const Thing& thing) {
    return thing.type == type && thing.picture >= first && thing.picture < end;
  });
}

void Signal::delay(std::uint32_t type, int pictures) {
  for (Thing* thing : of(type)) thing->picture += pictures;
}

void Signal::delay(int pictures) {
  for (Thing& thing : things) thing.picture += pictures;
}

void Signal::renumber(int first) {
  std::map<std::uint32_t, int> counts;
  for (Thing& thing : things) {
    Buffer& data = thing.data;
    int& count = counts[thing.type];
    count += thing.copy ? 0 : 1;
    const auto number = static_cast<unsigned>(first + count - 1);
    const auto set = [&](std::size_t at) {
      data[at] = static_cast<std::uint8_t>(number >> 8);
      data[at + 1] = static_cast<std::uint8_t>(number);
    };
    if (thing.type == kTriggerType) data[kMessageNumberAt] = static_cast<std::uint8_t>(number);
    if (thing.type == kCdpType) set(5);
    if (thing.type != kCdpType && thing.type != kOp47Type) continue;
    set(data.size() - 3);
    seal_sum(data);
  }
}

void alter(Thing& thing) {
  Buffer& data = thing.data;
  switch (thing.type) {
    // The hour.
    case kTimeCodeType: data[12] ^= 0x10; break;
    case kCdpType:
      data[10] = data[11] = odd_parity('#');
      seal_sum(data);
      break;
    case kOp47Type:
      std::ranges::copy(teletext_row(8, 20, "\x0B\x0B####\n\n"), data.begin() + 12);
      seal_sum(data);
      break;
    case kAfdType: data = afd(4); break;
    // The length of the break.
    case kTriggerType: data[data.size() - 4] ^= 0x40; break;
    // A digit of the flow's id.
    case kSadmType: data[data.size() - 12] ^= 1; break;
    default: data[0] ^= 0x80;
  }
}

Thing trigger(int picture, std::uint32_t event, int pre_roll_ms) {
  return {kTriggerType, picture, 12, scte104_message({{0x0101, splice_request(1, event, pre_roll_ms)}})};
}

std::vector<std::string> TestProgramme::some_captions(std::uint32_t seed, int count) {
  Dice dice(seed);
  const auto word = [&] {
    return dice.one_of({"KITE", "RAIN", "OVER", "THE", "HILL", "NEWS", "AT", "TEN", "GOAL", "WEST", "WIND"});
  };
  std::vector<std::string> captions;
  while (std::ssize(captions) < count) {
    const char* first = word();
    const char* second = word();
    captions.push_back(fmt::format("{} {} {}", first, second, dice.between(10'000, 99'999)));
  }
  return captions;
}

std::uint32_t TestProgramme::caption_type() const {
  return time_code_base(raster_spec(format)) == 25 ? kOp47Type : kCdpType;
}

Signal TestProgramme::signal() const {
  Signal made{format, fmx, start};
  (fmx ? add_items : add_anc)(*this, made);
  std::size_t id = 0;
  for (Thing& thing : made.things) thing.id = thing.copy ? id : ++id;
  made.renumber(0);
  return made;
}

SignalSender::Sent SignalSender::send(const Signal& signal, int first, int end) const {
  const RasterSpec& raster = raster_spec(signal.format);
  std::vector<std::vector<std::size_t>> by_picture(static_cast<std::size_t>(end - first));
  for (std::size_t i = 0; i < signal.things.size(); ++i) {
    const int picture = signal.things[i].picture;
    if (picture >= first && picture < end) by_picture[static_cast<std::size_t>(picture - first)].push_back(i);
  }
  // An even one, so that a programme starts at the same moment in fields and in frames.
  const std::int64_t origin = raster.frame_at(signal.start * raster.fields()) / 2 * 2;
  Sent sent;
  sent.packets.reserve(4 * by_picture.size());
  for (int picture = first; picture < end; ++picture) {
    const std::int64_t frame = (origin + picture) / raster.fields();
    const int field = picture % raster.fields();
    const int lines_on = raster.switching_line[static_cast<std::size_t>(field)] - raster.switching_line[0];
    std::int64_t time = time_of(raster, {frame, 20 + lines_on, 0, '-'});
    const auto begin_packet = [&] {
      Packet& packet = sent.packets.emplace_back();
      packet.body = signal.fmx ? Packet::Body::fmx : Packet::Body::anc;
      packet.time = time;
      time += signal.fmx ? 1'500'000 : 2000;
      packet.flow = flow;
      packet.ssrc = ssrc;
      packet.sequence = first_sequence + static_cast<std::uint32_t>(sent.pictures.size());
      packet.timestamp = raster.timestamp(frame, field) + timestamp_offset;
      packet.field = raster.scan == 'p' ? 0 : 2 + field;
      sent.pictures.push_back(picture);
      sent.things.emplace_back();
    };
    const auto& things = by_picture[static_cast<std::size_t>(picture - first)];
    begin_packet();
    for (Piece& piece : signal.fmx ? item_pieces(signal, things, part_size)
                                   : anc_pieces(signal, things, part_size, raster, lines_on)) {
      const auto& so_far = sent.packets.back().anc;
      if (!sent.things.back().empty() &&
          (packing == Packing::singly ||
           (packing == Packing::by_line && !signal.fmx && so_far.back().line != piece.anc.line)))
        begin_packet();
      if (signal.fmx) {
        sent.packets.back().packages.push_back(std::move(piece.package));
      } else {
        sent.packets.back().anc.push_back(std::move(piece.anc));
      }
      sent.things.back().push_back(piece.thing);
    }
    if (signal.fmx) continue;
    if (packing == Packing::empty_marker && !things.empty()) begin_packet();
    sent.packets.back().marker = true;
  }
  return sent;
}

}  // namespace ancscope::testdata
