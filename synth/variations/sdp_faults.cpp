// sdp.*: an SDP that is wrong in itself, for a stream that is right.
#include <fmt/format.h>

#include "core/error.hpp"
#include "synth/variations/faults.hpp"
#include "synth/variations/sdp_edits.hpp"

namespace ancscope::synth {
namespace {

void group_by_fid(const Recipe& recipe, std::string& sdp) {
  if (!recipe.dup) sdp += "a=mid:red\r\n";
  rewrite(sdp, "t=0 0\r\n", "", "t=0 0\r\na=group:FID video red\r\n");
}

// It is the default offset of the raster, so the packets are in time however it is read.
void state_troff_with_fraction(const Recipe& recipe, std::string& sdp) {
  const RasterSpec& raster = *recipe.raster;
  const std::int64_t tenths = raster.start_of(raster.default_offset[0]) / raster.default_offset[1] / 100;
  adding_parameters(fmt::format("TROFF={}.{}", tenths / 10, tenths % 10))(recipe, sdp);
}

void require_ttl(Recipe& recipe) {
  const IpAddress& to = main_legs(recipe).front().destination.address;
  if (!to.is_v4() || !to.is_multicast())
    throw InputError("this fault needs a --destination that is an IPv4 multicast group");
}

// As a sender's /active of NMOS IS-05, whose transport file still has the port of an earlier connection.
void wrap_in_is05(const Recipe& recipe, std::string& sdp) {
  std::vector<std::string> legs;
  for (std::size_t leg = 0; leg < recipe.legs(); ++leg) {
    const FlowKey& flow = main_legs(recipe).at(leg);
    legs.push_back(fmt::format(R"({{"source_ip": "{}", "destination_ip": "{}", "destination_port": {}}})",
                               to_text(flow.source.address), to_text(flow.destination.address),
                               flow.destination.port));
  }
  move_to_another_port(recipe, sdp);
  rewrite(sdp, "\r\n", "", "\\r\\n");
  sdp = fmt::format(
      R"({{"master_enable": true, "transport_params": [{}], "transport_file": {{"type": "application/sdp", "data": "{}"}}}})"
      "\n",
      fmt::join(legs, ", "), sdp);
}

Faults faults_of_lines() {
  return {
      {.id = "sdp.syntax",
       .holds = "The SDP has no t= line, which every SDP must have.",
       .receiver = advice(
           "accept it, since the line says nothing that a receiver needs, or refuse it and name the line."),
       .describe = dropping_line("t=")},
      {.id = "sdp.media-type",
       .holds = "The m= line of the ST 2110-40 stream says application, and not video.",
       .receiver = advice("know the stream by smpte291 in a=rtpmap, or refuse the SDP and say why."),
       .prepare = with_anc,
       .describe = replacing("m=video", "m=application")},
      {.id = "sdp.payload-type",
       .holds = "The m= line lists payload type 95, which is below the dynamic range, after the 100 that the "
                "packets have.",
       .receiver = advice("use the type that a=rtpmap describes."),
       .describe = replacing("AVP 100", "AVP 100 95")},
      {.id = "sdp.clock-rate",
       .holds = "The a=rtpmap line gives a clock of 48000, as for audio. The timestamps count at 90 kHz.",
       .receiver =
           advice("take 90 kHz, which is the only rate of ST 2110-40 (5.3), or refuse the SDP and say why."),
       .prepare = with_anc,
       .describe = replacing("/90000", "/48000")},
      {.id = "sdp.fid",
       .holds = "The SDP puts the stream in an FID group with its video, as RFC 8331 allows and ST 2110-40 "
                "does not.",
       .receiver = "ST 2110-40 7 forbids the group, and asks nothing of a receiver. Advice: ignore it.",
       .prepare = with_anc,
       .describe = group_by_fid},
      {.id = "sdp.ts-refclk",
       .holds = "The a=ts-refclk line says ptp=traceable, without the name of the PTP standard, as the 2017 "
                "edition of ST 2110-10 showed it.",
       .receiver = "A note in ST 2110-10 8.2 says that receivers might put up with this form. Advice: do so.",
       .prepare =
           [](Recipe& recipe) {
             if (recipe.ptp) with_traceable_time(recipe);
           },
       .describe = setting_line("a=ts-refclk:", "ptp=traceable")},
      {.id = "sdp.mediaclk",
       .holds = "The SDP has no a=mediaclk line.",
       .receiver =
           "ST 2110-10 8.3 asks the line of senders, and nothing of a receiver. Advice: take it as direct=0.",
       .describe = dropping_line("a=mediaclk:")},
      {.id = "sdp.dup",
       .holds = "The DUP group of a pair names a leg that no a=mid line has.",
       .receiver = advice("receive the leg that it can find, and report that there is no protection."),
       .prepare = [](Recipe& recipe) { recipe.dup = true; },
       .describe = replacing("DUP red blue", "DUP red secondary")},
      {.id = "sdp.source-filter",
       .holds = "The SDP of a multicast stream has no a=source-filter line.",
       .receiver = "The line is only recommended to senders (ST 2110-10 8.4), and a receiver must support "
                   "IGMPv3 (6.5). Advice: join the group for any source.",
       .prepare = require_multicast,
       .describe = dropping_line("a=source-filter:")},
      {.id = "sdp.unreachable",
       .holds = "The c= line gives a TTL of 0, as in a device that is not yet set up. Packets with that TTL "
                "would never leave the sender.",
       .receiver = advice("ignore the TTL, and join the group."),
       .prepare = require_ttl,
       .describe = [](const Recipe& recipe,
                      std::string& sdp) { rewrite(sdp, fmt::format("/{}\r", recipe.ttl), "", "/0\r"); }},
      {.id = "sdp.transport-params",
       .holds = "In place of plain SDP there is the JSON of an NMOS IS-05 connection. Its transport_params "
                "are right, and its transport file has another port.",
       .receiver = advice("go by transport_params, and report that the transport file differs."),
       .describe = wrap_in_is05},
      {.id = "sdp.transport",
       .holds = "The m= line names the profile RTP/AVPF. The packets are plain RTP.",
       .receiver = "Streams keep to the profile of RFC 3551 (ST 2110-10 6.2), so a receiver need know no "
                   "other. Advice: receive it as RTP/AVP, or refuse the SDP and say why.",
       .describe = replacing("RTP/AVP", "RTP/AVPF")},
      {.id = "sdp.style",
       .holds = "The lines of the SDP end in LF alone, and not in CR LF.",
       .receiver = "A parser should accept such lines (RFC 4566 5).",
       .describe = replacing("\r\n", "\n")},
  };
}

Faults faults_of_parameters() {
  return {
      {.id = "sdp.ssn",
       .holds = "The SDP has TM and says SSN=ST2110-40:2018, though TM came with the edition of 2023.",
       .receiver = "A receiver must read the year 2021 as 2023 (ST 2110-40 7), and no more is asked. Advice: "
                   "accept any SSN, or none.",
       .prepare = with_anc,
       .describe = setting_parameter("SSN", "ST2110-40:2018")},
      {.id = "sdp.tm",
       .holds = "The SDP says TM=2110TPN, which is a type of video sender and not a transmission model.",
       .receiver = "Without TM a receiver should assume CTM (ST 2110-40 7). Advice: do the same for a value "
                   "that it does not know.",
       .prepare = with_anc,
       .describe = setting_parameter("TM", "2110TPN")},
      {.id = "sdp.exactframerate",
       .holds = "The SDP has no exactframerate, like that of many a sender built before 2023.",
       .receiver = "ST 2110-40 7 asks it of senders, and nothing of a receiver. Advice: take the rate from "
                   "the video or from the timestamps.",
       .prepare = with_anc,
       .describe = dropping_parameter("exactframerate")},
      {.id = "sdp.troff",
       .holds = "The SDP gives TROFF to a tenth of a microsecond, and not as a whole number.",
       .receiver = advice("round it, or use the default offset."),
       .prepare = with_anc,
       .describe = state_troff_with_fraction},
      {.id = "sdp.did-sdid",
       .holds = "The DID_SDID value for AFD is {41,05}, without 0x before each number.",
       .receiver = advice("read the numbers as hexadecimal, or ignore the list."),
       .prepare = with_afd,
       .describe = replacing("{0x41,0x05}", "{41,05}")},
      {.id = "sdp.vpid-code",
       .holds = "VPID_Code is written in hexadecimal, with 0x, and not in decimal.",
       .receiver = "A receiver that makes SDI should use the proposed lines if VPID_Code suits its output, "
                   "and otherwise choose them itself (ST 2110-40 5.2.3).",
       .prepare = with_anc,
       .describe =
           [](const Recipe& recipe, std::string& sdp) {
             setting_parameter("VPID_Code", fmt::format("0x{:02X}", recipe.raster->vpid_code))(recipe, sdp);
           }},
      {.id = "sdp.tsmode",
       .holds = "The SDP says TSMODE=SAMP, and has no TSDELAY to go with it.",
       .receiver = "What a receiver does without TSDELAY is its own choice (ST 2110-10 8.7).",
       .describe = adding_parameters("TSMODE=SAMP")},
      {.id = "sdp.dit",
       .holds = "The DIT list of an ST 2110-41 stream says 0x100, where the 0x is not allowed.",
       .receiver = advice("accept the prefix, or ignore the list, since each package names its own type."),
       .prepare = only_fmx,
       .describe = replacing("DIT=", "DIT=0x")},
      {.id = "sdp.dit-missing",
       .holds = "The SDP of an ST 2110-41 stream has no DIT list.",
       .receiver = "The list is only recommended to senders (ST 2110-41 6). Advice: accept the SDP, and go "
                   "by the type in each package.",
       .prepare = only_fmx,
       .describe = dropping_parameter("DIT")},
  };
}

}  // namespace

Faults sdp_faults() {
  Faults list = joined({faults_of_lines(), faults_of_parameters()});
  for (Variation& fault : list) fault.repeats = Repeats::always;
  return list;
}

}  // namespace ancscope::synth
