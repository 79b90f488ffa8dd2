// rtp.*: faults of the header, and of the run of packets. Those of timestamps are in clock_faults.cpp.
#include "synth/variations/faults.hpp"
#include "synth/variations/sdp_edits.hpp"

namespace ancscope::synth {
namespace {

constexpr const char* kCopesWithLoss =
    "A receiver should cope with packets that are now and then lost, late or out of order (ST 2110-10 6.2).";

void lose_packet(const Moment& moment, Capture& packets) {
  if (moment.struck()) lose_last_packet(moment, packets, 0);
}

void repeat_packet(const Moment& moment, Capture& packets) {
  if (!moment.struck()) return;
  Packet copy = *packets_on(moment, packets).back();
  copy.time += 2000;
  packets.push_back(std::move(copy));
}

// A field has only one packet otherwise, and none can pass that without being out of its window.
void lead_with_empty_packet(const Moment& moment, Capture& packets) {
  if (!moment.struck()) return;
  packets.insert(packets.begin(), emptied(packets.front()));
  packets.front().time -= 2000;
}

void swap_first_packets(const Moment& moment, Capture& packets) {
  if (moment.struck()) std::swap(packets.at(0).time, packets.at(1).time);
}

// Each strike adds so much to all later sequence numbers.
PacketHook stepping_sequence(std::int64_t step) {
  return in_every_packet([step](const Moment& moment, Packet& packet) {
    packet.sequence += static_cast<std::uint32_t>(step * moment.strikes);
  });
}

void stop_sending(const Moment& moment, Capture& packets) {
  if (moment.strikes > 0) drop_leg(moment, packets, 0);
}

}  // namespace

Faults rtp_faults() {
  return {
      {.id = "rtp.header",
       .holds = "An RTP packet has the padding bit and four octets of padding, but its last octet, which "
                "must count them, is 0.",
       .receiver =
           advice("check the count against the size of the packet before using it, and drop the packet."),
       .sender = in_packets([](Packet& packet) {
         packet.padding = 4;
         packet.tamper = [](Buffer& bytes) { bytes.back() = 0; };
       })},
      {.id = "rtp.payload-type",
       .holds = "The packets and the SDP have payload type 95, which is below the dynamic range.",
       .receiver = "ST 2110-10 6.2 forbids this to senders, and asks nothing of a receiver. Advice: use the "
                   "type that the SDP gives, or refuse the SDP and say why.",
       .repeats = Repeats::always,
       .follows = {"sdp.payload-type"},
       .describe =
           [](const Recipe&, std::string& sdp) {
             rewrite(sdp, "AVP 100", "", "AVP 95");
             rewrite(sdp, "p:100 ", "", "p:95 ");
           },
       .sender = in_every_packet([](const Moment&, Packet& packet) { packet.payload_type = 95; })},
      {.id = "rtp.sequence",
       .holds =
           "The sender fails to count a packet, so two different packets in a row have one sequence number.",
       .receiver = advice("report it. A receiver that drops repeated numbers, as one for ST 2022-7 does, "
                          "loses the second packet."),
       .sender = stepping_sequence(-1)},
      {.id = "rtp.loss",
       .holds = "The network loses an RTP packet, so its sequence number never arrives.",
       .receiver = kCopesWithLoss,
       .repeats = Repeats::periodically,
       .network = lose_packet},
      {.id = "rtp.duplicate",
       .holds = "The network delivers an RTP packet twice.",
       .receiver =
           advice("drop the copy by its sequence number, so that no caption or trigger is put out twice."),
       .network = repeat_packet},
      {.id = "rtp.reorder",
       .holds = "A field or frame has an empty RTP packet and then one with its data, and the network "
                "delivers the second first.",
       .receiver = kCopesWithLoss,
       .sender = lead_with_empty_packet,
       .network = swap_first_packets},
      {.id = "rtp.ssrc-change",
       .holds = "The stream goes on under a new SSRC, with no break in its sequence numbers or timestamps.",
       .receiver = advice("follow the new SSRC without being connected again."),
       .repeats = Repeats::periodically,
       .period = 2 * kNanosPerSecond,
       .sender = in_every_packet([](const Moment& moment, Packet& packet) {
         packet.ssrc += static_cast<std::uint32_t>(moment.strikes) << 8;
       })},
      {.id = "rtp.restart",
       .holds = "The sequence number jumps by 20000 under the same SSRC, as when a sender restarts. No field "
                "or frame is missing.",
       .receiver =
           advice("take up the new numbers as soon as two come in a row, and do not count the jump as loss."),
       .repeats = Repeats::periodically,
       .period = 2 * kNanosPerSecond,
       .sender = stepping_sequence(20000)},
      {.id = "rtp.stopped",
       .holds = "The sender stops for good, while other traffic goes on.",
       .receiver = advice("report that the stream is gone, and do not repeat its last captions or triggers."),
       .repeats = Repeats::never,
       .shortest = 4 * kNanosPerSecond,
       // Something else must go on, or the capture would end with the stream.
       .prepare =
           [](Recipe& recipe) {
             if (!recipe.ptp) recipe.anc = recipe.fmx = true;
           },
       .sender = stop_sending},
      {.id = "anc.extended-sequence",
       .holds = "The Extended Sequence Number steps by one, though the RTP sequence number has not wrapped.",
       .receiver = advice("do not take this for the loss of 65536 packets. The RTP sequence number and the "
                          "timestamps show that none is missing."),
       .repeats = Repeats::periodically,
       .prepare = with_anc,
       .sender = stepping_sequence(0x10000)},
  };
}

}  // namespace ancscope::synth
