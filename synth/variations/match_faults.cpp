// match.*: an SDP that is right in itself, and packets that say otherwise.
#include <fmt/format.h>

#include "synth/variations/faults.hpp"
#include "synth/variations/sdp_edits.hpp"

namespace ancscope::synth {
namespace {

void describe_as_anc(const Recipe& recipe, std::string& sdp) {
  rewrite(sdp, "m=application", "", "m=video");
  rewrite(sdp, "ST2110-41/", "", "smpte291/");
  rewrite(sdp, "SSN=", "\r",
          fmt::format("exactframerate={}; SSN=ST2110-40:2018", recipe.raster->exactframerate()));
}

void name_another_source(const Recipe& recipe, std::string& sdp) {
  IpAddress source = main_legs(recipe).front().source.address;
  const std::string right = fmt::format(" {}\r\na=rtpmap", to_text(source));
  source.low ^= 1;
  rewrite(sdp, right, "", fmt::format(" {}\r\na=rtpmap", to_text(source)));
}

void name_another_rate(const Recipe& recipe, std::string& sdp) {
  const int rate = recipe.raster->whole_rate();
  const char* other = rate % 25 != 0 ? (rate > 30 ? "50" : "25") : rate > 30 ? "60000/1001" : "30000/1001";
  setting_parameter("exactframerate", other)(recipe, sdp);
}

void describe_first_leg_alone(const Recipe& recipe, std::string& sdp) {
  sdp.erase(sdp.find("a=mid:"));
  dropping_line("a=group:")(recipe, sdp);
}

// The interfaces of several 12G links have too many data streams for any number to be surely wrong.
void with_afd_on_one_link(Recipe& recipe) {
  constexpr int kOne12GLink = 206;
  with_afd(recipe);
  if (recipe.raster->vpid_code > kOne12GLink)
    change_raster(recipe, recipe.raster->whole_rate() % 25 == 0 ? "2160p50" : "2160p59.94");
}

// RFC 3550 6.4.1 and 6.5, on the next port, each second. The counts of packets and octets are left at 0.
void add_sender_report(const Moment& moment, Capture& packets) {
  // From 1900, and from TAI to UTC.
  constexpr std::int64_t kToNtp = 2'208'988'800 - 37;
  if (moment.frame % moment.raster().whole_rate() != 0) return;
  const Packet& first = packets.front();
  Packet report{first.time + 50'000, first.flow, Packet::Body::raw_udp, false};
  ++report.flow.source.port;
  ++report.flow.destination.port;
  put(report.raw, 0x80C80006, 4);
  put(report.raw, first.ssrc, 4);
  put(report.raw, static_cast<std::uint64_t>(moment.time / kNanosPerSecond + kToNtp), 4);
  put(report.raw, static_cast<std::uint64_t>((moment.time % kNanosPerSecond << 32) / kNanosPerSecond), 4);
  put(report.raw, first.timestamp, 4);
  put(report.raw, 0, 8);
  put(report.raw, 0x81CA0003, 4);
  put(report.raw, first.ssrc, 4);
  put(report.raw, from_hex("01 04 74657374 0000"));
  packets.push_back(std::move(report));
}

}  // namespace

Faults match_faults() {
  return {
      {.id = "match.stream-missing",
       .holds = "The SDP names another UDP port than the stream goes to, as a stale file does.",
       .receiver = advice("report that no packets come."),
       .repeats = Repeats::always,
       .describe = move_to_another_port},
      {.id = "match.payload-format",
       .holds = "The SDP describes an ST 2110-40 stream, and the packets are ST 2110-41.",
       .receiver = "A receiver should check the length and checksum of each ANC packet (RFC 8331 7), and "
                   "these fail. Advice: put out nothing, and report it.",
       .repeats = Repeats::always,
       .prepare = only_fmx,
       .describe = describe_as_anc},
      {.id = "match.payload-type",
       .holds = "A packet has payload type 101, and the SDP lists only 100.",
       .receiver = "A receiver must ignore a payload type that it does not know (RFC 3550 5.1). Advice: "
                   "report such packets, or the stream only seems to be absent.",
       .sender = in_packets([](Packet& packet) { packet.payload_type = 101; })},
      {.id = "match.source",
       .holds = "The source filter of the SDP names the address next to the one that the packets come from.",
       .receiver = advice("report that no packets come, since a join for that source brings none."),
       .repeats = Repeats::always,
       .describe = name_another_source},
      {.id = "match.frame-rate",
       .holds = "The exactframerate of the SDP is of the other family than the timestamps show, such as 25 "
                "for 29.97.",
       .receiver = advice("place the data by its timestamps, and report that they contradict the SDP."),
       .repeats = Repeats::always,
       .prepare = with_anc,
       .describe = name_another_rate},
      {.id = "match.vpid-code",
       .holds = "The packets name exact lines, and the SDP has no VPID_Code to say of which raster.",
       .receiver = "A receiver that makes SDI should use the proposed lines if VPID_Code suits its output, "
                   "and otherwise choose them itself (ST 2110-40 5.2.3).",
       .repeats = Repeats::always,
       .prepare = with_afd,
       .describe = dropping_parameter("VPID_Code")},
      {.id = "match.grandmaster",
       .holds = "The SDP names another grandmaster than the one that leads, as after a changeover that the "
                "sender has not written down.",
       .receiver = advice("go on receiving, and report that the sender may follow another clock."),
       .repeats = Repeats::always,
       .prepare = with_ptp,
       .describe = setting_line("a=ts-refclk:", "ptp=IEEE1588-2008:00-00-5E-FF-FE-00-53-02:127"),
       .needs_capture = true},
      {.id = "match.reference-clock",
       .holds =
           "The SDP says that the sender runs on its own clock, with localmac, though its network has PTP.",
       .receiver = "A receiver may take streams with the same localmac to share a clock (ST 2110-10 8.2). "
                   "Advice: do not compare their timestamps with those of other streams.",
       .repeats = Repeats::always,
       .prepare = with_ptp,
       .describe = setting_line("a=ts-refclk:", "localmac=00-00-5E-00-53-01"),
       .needs_capture = true},
      {.id = "match.tsdelay",
       .holds = "The SDP says TSDELAY=20000, but the packets are not sent anywhere near 20 ms after their "
                "timestamps.",
       .receiver =
           advice("hold each packet until the picture that its timestamp names, however soon it comes."),
       .repeats = Repeats::always,
       .prepare = with_anc,
       .describe = adding_parameters("TSMODE=NEW; TSDELAY=20000")},
      {.id = "match.dup-group",
       .holds = "The stream is sent on both legs of a pair, and its SDP describes only the first.",
       .receiver = "ST 2110-10 8.5 asks the group of senders, and nothing of a receiver. Advice: show that "
                   "the stream has no protection.",
       .repeats = Repeats::always,
       .prepare = [](Recipe& recipe) { recipe.dup = true; },
       .describe = describe_first_leg_alone},
      {.id = "match.rtcp",
       .holds = "The sender sends an RTCP report to its source-specific group each second, and the SDP does "
                "not say where receivers may answer.",
       .receiver = "A receiver must put up with RTCP, and need not send any (ST 2110-10 6.2).",
       .repeats = Repeats::always,
       .prepare = require_multicast,
       .network = add_sender_report,
       .needs_capture = true},
      {.id = "match.stream-number",
       .holds =
           "An AFD packet has StreamNum 16, and the interface that VPID_Code names has no such data stream.",
       .receiver = "A receiver that makes SDI should choose a place itself where the proposed one does not "
                   "apply to its output (ST 2110-40 5.2.3).",
       .prepare = with_afd_on_one_link,
       .content = in_anc(kAfdType, [](Anc& anc) { anc.stream = 16; })},
  };
}

}  // namespace ancscope::synth
