// Faults of an ST 2110-41 stream, and of the S-ADM that it carries.
#include <fmt/format.h>

#include "synth/variations/faults.hpp"
#include "synth/variations/sdp_edits.hpp"

namespace ancscope::synth {
namespace {

constexpr std::uint32_t kPrivateItem = 0x2000A1, kReservedItem = 0x300000, kExperimentalItem = 0x3FF000;

ContentHook adding_item(std::uint32_t type) {
  return [type](const Moment& moment, FrameContent& content) {
    if (moment.struck()) content.packages.push_back({{type, false, from_text("TEST")}});
  };
}

SdpHook listing_item(std::uint32_t type) {
  return setting_parameter("DIT", fmt::format("{:X},{:X}", kSadmType, type));
}

void add_burst(const Moment& moment, Capture& packets) {
  constexpr int kMore = 7;
  if (!moment.struck()) return;
  Packet packet = emptied(packets.back());
  for (int i = 0; i < kMore; ++i) {
    packet.time += 1000;
    packets.push_back(packet);
  }
}

// Cuts the object anew into two segments or more, each in a packet of its own, and gives `change` the object
// first.
void cut_anew(FrameContent& content, const std::function<void(Buffer&)>& change) {
  constexpr std::size_t kMostWords = 358;
  Buffer object = take_object(content);
  if (change) change(object);
  for (Package& package : segments_of(kSadmType, object, std::min(object.size() / 8 + 1, kMostWords)))
    content.packages.push_back({std::move(package)});
}

void count_offset_in_octets(const Moment& moment, FrameContent& content) {
  if (!moment.struck()) return;
  cut_anew(content, {});
  Buffer& contents = content.packages.back().front().contents;
  Buffer offset;
  put(offset, std::uint64_t{be32(contents, 0)} * 4, 4);
  std::ranges::copy(offset, contents.begin());
}

ContentHook in_object(std::function<void(Buffer&)> change) {
  return [change = std::move(change)](const Moment& moment, FrameContent& content) {
    if (moment.struck()) cut_anew(content, change);
  };
}

// The object has a tag, and then its length in four octets.
void count_tag_in_length(Buffer& object) {
  Buffer length;
  put(length, be32(object, 1) + 5U, 4);
  std::ranges::copy(length, object.begin() + 1);
}

void claim_gzip(Buffer& object) {
  constexpr std::size_t kFormatAt = 12;
  object.at(kFormatAt) = 1;
  // A large object is gzip already, and loses its signature.
  object.at(kFormatAt + 1) = '<';
}

}  // namespace

Faults fmx_faults() {
  Faults list = {
      {.id = "fmx.marker",
       .holds = "An ST 2110-41 packet has the marker bit, as if it ended a frame of video.",
       .receiver = "ST 2110-41 5.2 forbids this to senders, and asks nothing of a receiver. Advice: ignore "
                   "the marker, and end each object at its K bit.",
       .sender = in_packets([](Packet& packet) { packet.marker = true; })},
      {.id = "fmx.length",
       .holds = "A Data Item Length counts the header word too, so the package runs a word past the end of "
                "the RTP packet.",
       .receiver = advice(
           "never read past the end of the datagram, and drop the object that the package belongs to."),
       .sender = in_packets([](Packet& packet) {
         Package& package = packet.packages.back();
         package.length = static_cast<int>(package.contents.size() / 4) + 1;
       })},
      {.id = "fmx.keep-alive",
       .holds = "The ST 2110-41 sender is silent for 700 ms, with no empty packet. The sequence numbers show "
                "no loss.",
       .receiver = "The limit of 500 ms is there so that a receiver can tell when the stream is gone (ST "
                   "2110-41 5.1). Advice: report that, and go on by itself when packets come again.",
       .repeats = Repeats::periodically,
       .period = 2 * kNanosPerSecond,
       .shortest = 2 * kNanosPerSecond,
       .content =
           [](const Moment& moment, FrameContent& content) {
             if (moment.within(700 * kMillisecond)) content.packages.clear();
           }},
      {.id = "fmx.ncm",
       .holds = "Seven empty ST 2110-41 packets follow another back to back, where the Network Compatibility "
                "Model has room for four in all.",
       .receiver = "The model binds only senders (ST 2110-41 7). Advice: have room for a burst, since "
                   "switches make them too.",
       .repeats = Repeats::periodically,
       .sender = add_burst},
      {.id = "fmx.reserved-type",
       .holds = "A package has Data Item Type 300000, which is reserved.",
       .receiver = advice("skip a package of an unknown type by its Length, and keep the others."),
       .describe = listing_item(kReservedItem),
       .content = adding_item(kReservedItem)},
      {.id = "fmx.experimental-type",
       .holds = "A package has Data Item Type 3FF000, which is for experiments and may mean something else "
                "to each maker.",
       .receiver = advice("skip the package by its Length, unless the user has said what that type is."),
       .describe = listing_item(kExperimentalItem),
       .content = adding_item(kExperimentalItem)},
      {.id = "match.dit",
       .holds = "A package has the private Data Item Type 2000A1, which the DIT list of the SDP leaves out.",
       .receiver = "The list is only a guide to what may come (ST 2110-41 6). Advice: skip the package by "
                   "its Length, and keep the others.",
       .content = adding_item(kPrivateItem)},
      {.id = "fmx.segment",
       .holds = "The last segment of an S-ADM object gives its offset in octets and not in words, which "
                "leaves a hole before it.",
       .receiver = advice("check each offset before writing there, drop the object, and begin again at the "
                          "next offset of 0."),
       .content = count_offset_in_octets},
      {.id = "sadm.length",
       .holds = "The length of an S-ADM object counts its own tag and length too, so it is five octets more "
                "than there are.",
       .receiver =
           advice("check the length against the size of the object, and keep the last good metadata."),
       .content = in_object(count_tag_in_length)},
      {.id = "sadm.gzip",
       .holds = "The format byte of an S-ADM object says gzip, but what follows is not.",
       .receiver = advice("drop the object, and keep the last good metadata."),
       .content = in_object(claim_gzip)},
  };
  for (Variation& fault : list) fault.prepare = only_fmx;
  return list;
}

}  // namespace ancscope::synth
