// Streams that keep every rule, and are where receivers often go wrong.
#include "synth/generator.hpp"
#include "synth/variations/hooks.hpp"

namespace ancscope::synth {
namespace {

constexpr int kUnspecifiedLine = 0x7FF, kUnspecifiedOffset = 0xFFF;

void with_fmx(Recipe& recipe) { recipe.fmx = true; }

// Calls `divide(packet, pieces)` for each ST 2110-40 packet, and sends the pieces in its place.
void divide_packets(const Moment& moment, Capture& packets,
                    const std::function<void(const Packet&, Capture&)>& divide) {
  Capture all;
  for (const Packet& packet : packets) {
    const std::size_t first = all.size();
    packet.body == Packet::Body::anc ? divide(packet, all) : all.push_back(packet);
    // A microsecond apart, with the last at the time of the whole, or the first if the window has only just
    // opened.
    for (std::size_t i = first; i < all.size(); ++i) {
      all[i].marker = packet.marker && i + 1 == all.size();
      const auto after = static_cast<std::int64_t>(i - first),
                 before = static_cast<std::int64_t>(all.size() - 1 - i);
      all[i].time += 1000 * (moment.recipe.place == WindowPlace::opening ? after : -before);
    }
  }
  packets = std::move(all);
}

Packet holding(Packet packet, std::vector<Anc> anc) {
  packet.anc = std::move(anc);
  return packet;
}

// When something is to wrap.
std::int64_t half_way(const Recipe& recipe) { return std::min(recipe.duration / 2, 5 * kNanosPerSecond); }

void wrap_sequence_at(Recipe& recipe, std::uint32_t wrap) {
  recipe.first_sequence = wrap - static_cast<std::uint32_t>(recipe.raster->frames_in(half_way(recipe)));
}

std::vector<Variation> awkward_packing() {
  return {
      {.id = "empty-packets",
       .holds = "Each field or frame has an RTP packet with no ANC packet before its data, and another after "
                "it, which has the marker.",
       .receiver = "RFC 8331 2.1 allows an ANC_Count of 0. The receiver must get all of the data, and take "
                   "the marker of an empty packet as the end.",
       .prepare = with_anc,
       .sender =
           [](const Moment& moment, Capture& packets) {
             divide_packets(moment, packets, [](const Packet& packet, Capture& pieces) {
               pieces.insert(pieces.end(), {holding(packet, {}), packet, holding(packet, {})});
             });
           }},
      {.id = "keep-alives-only",
       .holds =
           "The stream carries nothing: each field or frame has one RTP packet, with no ANC packet in it.",
       .receiver = "ST 2110-40 5.5 makes a sender do this when it has no data. The receiver should show the "
                   "stream as present, and put out no ANC.",
       .prepare = with_anc,
       .content = [](const Moment&, FrameContent& content) { content.fields = {}; }},
      {.id = "one-per-packet",
       .holds = "Each ANC packet has an RTP packet of its own, and only the last of a field or frame has the "
                "marker.",
       .receiver = "RFC 8331 2.1 lets a field or frame take any number of RTP packets with one timestamp. "
                   "The receiver must read on to the marker.",
       .prepare = with_anc,
       .sender =
           [](const Moment& moment, Capture& packets) {
             divide_packets(moment, packets, [](const Packet& packet, Capture& pieces) {
               for (const Anc& anc : packet.anc) pieces.push_back(holding(packet, {anc}));
               if (packet.anc.empty()) pieces.push_back(packet);
             });
           }},
      {.id = "most-packets",
       .holds = "Each field or frame has an RTP packet with 119 ANC packets of user data, the most that fit "
                "in a datagram of the standard size.",
       .receiver = "ANC_Count may be up to 255 (RFC 8331 2.1), and ST 2110-10 6.3 makes every receiver take "
                   "datagrams of 1460 octets.",
       .prepare = with_user_data,
       .sender =
           [](const Moment& moment, Capture& packets) {
             FrameContent many;
             add_user_packets(moment, many,
                              std::vector<std::size_t>(kRoomForAnc / packed_size(user_packet(1, 0, 0)), 1));
             divide_packets(moment, packets, [&](const Packet& packet, Capture& pieces) {
               pieces.push_back(packet);
               if (packet.marker)
                 pieces.push_back(holding(packet, many.fields.at(packet.field == 3 ? 1 : 0)));
             });
           }},
      {.id = "largest-packets",
       .holds = "Each field or frame has an RTP packet of exactly 1460 octets, with four ANC packets of 255 "
                "words and one of 88.",
       .receiver = "ST 2110-10 6.3 makes every receiver take datagrams of that size, and Data_Count may be "
                   "up to 255 (RFC 8331 2.1).",
       .prepare = with_user_data,
       .sender =
           [](const Moment& moment, Capture& packets) {
             FrameContent large;
             add_user_packets(moment, large, {255, 255, 255, 255, 88});
             divide_packets(moment, packets, [&](const Packet& packet, Capture& pieces) {
               pieces.push_back(packet);
               if (packet.marker)
                 pieces.push_back(holding(packet, large.fields.at(packet.field == 3 ? 1 : 0)));
             });
           }},
      {.id = "word-alignment",
       .holds = "Each field or frame has ANC packets of 0 to 15 words of user data, which between them have "
                "every length of word_align, from 0 to 30 bits.",
       .receiver = "Each ANC packet is padded to 32 bits, and one that ends there has no padding (RFC 8331 "
                   "2.1). The receiver must find all sixteen.",
       .prepare = with_user_data,
       .content =
           [](const Moment& moment, FrameContent& content) {
             add_user_packets(moment, content, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15});
           }},
      {.id = "unspecified-lines",
       .holds = "No ANC packet names its place: Line_Number is 0x7FF and Horizontal_Offset is 0xFFF.",
       .receiver = "These values mean that there is no particular place (RFC 8331 2.1). A receiver that "
                   "makes SDI must choose legal ones (ST 2110-40 5.2.3).",
       .prepare = with_anc,
       .content =
           [](const Moment&, FrameContent& content) {
             for (std::vector<Anc>& field : content.fields) {
               for (Anc& anc : field) {
                 anc.line = kUnspecifiedLine;
                 anc.offset = kUnspecifiedOffset;
               }
             }
           }},
      {.id = "fmx-small-segments",
       .holds = "The ST 2110-41 object of each frame is cut into segments of one word, with up to 100 "
                "packages in an RTP packet.",
       .receiver = "A packet may hold any number of Data Item Packages (ST 2110-41 5.4). The receiver must "
                   "put each object together by its offsets (Annex A).",
       .prepare = with_fmx,
       .content =
           [](const Moment&, FrameContent& content) {
             constexpr std::size_t kInAPacket = 100;
             const Buffer object = take_object(content);
             for (const Package& package : segments_of(kSadmType, object, 1)) {
               if (content.packages.empty() || content.packages.back().size() == kInAPacket)
                 content.packages.emplace_back();
               content.packages.back().push_back(package);
             }
           }},
      {.id = "fmx-keep-alives",
       .holds = "The ST 2110-41 stream has its object only every two seconds. In between it has an empty "
                "packet every 480 ms or so.",
       .receiver = "A packet may hold no package, and a sender may be silent for 500 ms (ST 2110-41 5.1). "
                   "The receiver should show the stream as present.",
       .prepare = with_fmx,
       .content =
           [](const Moment& moment, FrameContent& content) {
             const std::int64_t rate = moment.raster().whole_rate(), phase = moment.frame % (2 * rate);
             if (phase != 0) content.packages.assign(phase % (rate * 12 / 25) == 0 ? 1 : 0, {});
           }},
  };
}

std::vector<Variation> awkward_transport() {
  return {
      {.id = "rtp-padding",
       .holds = "The RTP packets have the P bit, and from 1 to 255 octets of padding after the payload.",
       .receiver = "The last octet counts the padding, which the receiver must leave out (RFC 3550 5.1).",
       .sender =
           [](const Moment& moment, Capture& packets) {
             constexpr std::int64_t kLargestPayload = 1452;
             for (Packet& packet : packets) {
               const std::int64_t room = kLargestPayload - std::ssize(udp_payload_of(packet));
               packet.padding = static_cast<int>(std::min(1 + moment.frame % 255, room));
             }
           }},
      {.id = "rtp-extensions",
       .holds = "The RTP packets have header extensions of RFC 8285, in turn with one-byte and two-byte "
                "headers, and with no element at all.",
       .receiver =
           "ST 2110-10 6.2 makes every receiver tolerate an extended header. The payload begins after it.",
       .sender =
           [](const Moment& moment, Capture& packets) {
             constexpr std::array kExtensions = {"BEDE 0002 13 01020304 20 05 00",
                                                 "1000 0002 01 05 0102030405 00", "BEDE 0000"};
             constexpr std::size_t kLargestPayload = 1440;
             for (Packet& packet : packets) {
               if (udp_payload_of(packet).size() <= kLargestPayload)
                 packet.extension =
                     from_hex(kExtensions.at(static_cast<std::size_t>(moment.frame) % kExtensions.size()));
             }
           }},
      {.id = "sequence-wrap",
       .holds = "The RTP sequence number goes from 65535 to 0 within the first five seconds, and the "
                "Extended Sequence Number from 0 to 1.",
       .receiver =
           "The two make one number of 32 bits (RFC 8331 2.1). The receiver must see no loss and no restart.",
       .prepare = [](Recipe& recipe) { wrap_sequence_at(recipe, 0x10000); }},
      {.id = "extended-sequence-wrap",
       .holds = "The sequence number and the Extended Sequence Number both go from 65535 to 0 within the "
                "first five seconds.",
       .receiver =
           "The number of 32 bits wraps too (RFC 8331 2.1). The receiver must see no loss and no restart.",
       .prepare = [](Recipe& recipe) { wrap_sequence_at(recipe, 0); }},
      {.id = "timestamp-wrap",
       .holds = "The RTP timestamp goes from 4294967295 to 0 within the first five seconds, as that of every "
                "stream does every 13 hours and 15 minutes.",
       .receiver = "The timestamp has 32 bits and wraps (RFC 3550 5.1). The receiver must keep the data with "
                   "its pictures.",
       .prepare =
           [](Recipe& recipe) {
             constexpr std::int64_t kWrap = std::int64_t{1} << 32;
             const std::int64_t next_wrap =
                 (recipe.start / kNanosPerSecond * kAncClockRate / kWrap + 1) * kWrap;
             recipe.start = to_duration(Ticks{next_wrap}).count() - half_way(recipe);
           },
       .needs_capture = true},
      {.id = "window-opening",
       .holds = "Each packet arrives 2 µs after its transmission window opens, which is a whole frame before "
                "its deadline.",
       .receiver = "Every receiver must take streams of both models (ST 2110-40 6.4 and 6.5), so it must "
                   "hold data for a frame, and put it out with its own picture.",
       .prepare =
           [](Recipe& recipe) {
             recipe.anc = true;
             recipe.place = WindowPlace::opening;
           },
       .needs_capture = true},
      {.id = "window-deadline",
       .holds = "Each packet arrives 2 µs before its deadline.",
       .receiver = "Every receiver must take streams of both models (ST 2110-40 6.4 and 6.5), so it must "
                   "still put the data out with its own picture.",
       .prepare =
           [](Recipe& recipe) {
             recipe.anc = true;
             recipe.place = WindowPlace::deadline;
           },
       .needs_capture = true},
  };
}

}  // namespace

const std::vector<Variation>& awkward_streams() {
  static const std::vector<Variation> all = [] {
    std::vector<Variation> list = awkward_packing();
    std::ranges::move(awkward_transport(), std::back_inserter(list));
    for (Variation& each : list) each.repeats = Variation::Repeats::always;
    std::ranges::sort(list, {}, &Variation::id);
    return list;
  }();
  return all;
}

}  // namespace ancscope::synth
