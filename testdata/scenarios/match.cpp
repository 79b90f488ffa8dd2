// match.* and expect.*: an SDP or a profile that is right in itself, and packets that say otherwise.
#include "testdata/scenario.hpp"

namespace ancscope::testdata {
namespace {

std::function<void(Setup&)> sdp_with(const std::string& from, const std::string& to) {
  return [=](Setup& s) { s.sdp = replaced(AncSender{}.sdp(), from, to); };
}

std::function<void(Setup&)> with_ptp(const PtpLeader& leader) {
  return [=](Setup& s) {
    s.sdp = AncSender{}.sdp();
    merge(s.packets, leader.packets(s.packets));
  };
}

constexpr const char* kReference = "ptp=IEEE1588-2008:00-00-5E-FF-FE-00-53-01:127";

std::function<void(Setup&)> clocked_by(const std::string& reference, const PtpLeader& leader) {
  return [=](Setup& s) {
    with_ptp(leader)(s);
    s.sdp = replaced(s.sdp, kReference, reference);
  };
}

std::function<void(Setup&)> with_twin(bool grouped) {
  return [=](Setup& s) {
    const AncSender twin{.flow = kBlue};
    merge(s.packets, twin.packets());
    s.sdp = grouped ? dup_sdp({}, twin) : AncSender{}.sdp();
  };
}

std::function<void(Setup&)> with_rtcp(const std::string& lines) {
  return [=](Setup& s) {
    s.sdp = AncSender{}.sdp() + lines;
    Packet report{s.packets.back().time + 1000, flow_of("192.0.2.10:50041", "239.1.40.1:50041"),
                  Packet::Body::raw_udp};
    report.raw = from_hex("80C80006 5EED0001 00000000 00000000 00000000 00000030 00000600");
    s.packets.push_back(report);
  };
}

std::function<void(Setup&)> on_stream(int number) {
  return [=](Setup& s) { s.sdp = AncSender{}.sdp(), s[6].anc[0].stream = number; };
}

void add_vpid(Setup& s, const char* hex) {
  s.each([&](Packet& p) {
    if (p.marker) p.anc.push_back(make_anc(0x41, 0x01, from_hex(hex), p.anc[0].line + 1, 0xFFE));
  });
}

}  // namespace

Scenarios match_scenarios() {
  const AncSender elsewhere{.flow = flow_of("192.0.2.10:50040", "239.1.40.1:50042")};
  const auto fmx_as = [](const std::string& sdp) {
    return [=](Setup& s) { s.packets = FmxSender{}.packets(), s.sdp = sdp; };
  };
  const std::string every_frame =
      R"({"expect": [{"stream": "239.1.40.1:50040", "carries": ["afd", "60/60"], "every_frame": true}]})";
  return {
      {"match.stream-missing", "another port", 1, 0, [=](Setup& s) { s.sdp = elsewhere.sdp(); }},
      {"match.stream-missing", "a stream that is only announced", 0, 0,
       [=](Setup& s) { merge(s.packets, {sap_announcement(elsewhere.sdp(), s[1].time)}); }},
      {"match.payload-format", "ST 2110-41 under smpte291", 1, 1,
       fmx_as(AncSender{.flow = FmxSender{}.flow}.sdp())},
      {"match.payload-format", "ST 2110-41 as what it is", 0, 0, fmx_as(FmxSender{}.sdp())},
      {"match.payload-type", "101 for 100", 48, 1,
       [](Setup& s) { s.sdp = AncSender{}.sdp(), s.each([](Packet& p) { p.payload_type = 101; }); }},
      {"match.payload-type", "one of two", 0, 0, sdp_with("AVP 100", "AVP 101 100")},
      {"match.source", "the next address", 48, 1, sdp_with("40.1 192.0.2.10", "40.1 192.0.2.11")},
      {"match.source", "one of two", 0, 0, sdp_with("40.1 192.0.2.10", "40.1 192.0.2.11 192.0.2.10")},
      {"match.frame-rate", "the field rate", 1, 1, sdp_with("=25", "=50")},
      {"match.frame-rate", "another family", 1, 1, sdp_with("=25", "=30000/1001")},
      {"match.frame-rate", "60 for 59.94", 1, 1,
       [](Setup& s) { s.packets = AncSender{"1080p59.94"}.packets(), s.sdp = AncSender{"1080p60"}.sdp(); }},
      {"match.frame-rate", "120 for 119.88", 1, 1,
       [](Setup& s) { s.packets = AncSender{"1080p119.88"}.packets(), s.sdp = AncSender{"1080p120"}.sdp(); }},
      {"match.frame-rate", "25 for 1080p50", 1, 1,
       [](Setup& s) { s.packets = AncSender{"1080p50"}.packets(), s.sdp = AncSender{}.sdp(); }},
      {"match.frame-rate", "the option", 1, 1, [](Setup& s) { s.options["video_format"] = "720p59.94"; }},
      {"match.frame-rate",
       "a change of format that the SDP does not follow",
       1,
       49,
       [](Setup& s) { s.sdp = AncSender{}.sdp(), append(s, {.format = "720p59.94", .start = kStart + 1}); },
       {"anc.format-change"}},
      {"match.frame-rate",
       "a change of format that is announced",
       0,
       0,
       [](Setup& s) {
         const AncSender next{.format = "720p59.94", .start = kStart + 1};
         append(s, next);
         merge(s.packets,
               {sap_announcement(AncSender{}.sdp(), s[1].time), sap_announcement(next.sdp(), s[55].time)});
       },
       {"anc.format-change"}},
      {"match.frame-rate", "interlace with F = 00 and no lines", 0, 0,
       [](Setup& s) {
         s.sdp = AncSender{}.sdp(),
         s.each([](Packet& p) { p.field = 0, p.anc[0].line = 0x7FF, p.anc[0].offset = 0xFFF; });
       }},
      {"match.frame-rate", "1080p50 in the interlaced container of level B", 0, 0,
       sdp_with("133; exactframerate=25", "138; exactframerate=50")},
      {"match.did-sdid", "AFD is not listed", 24, 2, sdp_with("SSN", "DID_SDID={0x60,0x60}; SSN")},
      {"match.did-sdid", "more is listed than sent", 0, 0,
       sdp_with("SSN", "DID_SDID={0x60,0x60}; DID_SDID={0x41,0x05}; DID_SDID={0x61,0x01}; SSN")},
      {"match.vpid-code", "missing", 1, 1, sdp_with("VPID_Code=133; ", "")},
      {"match.vpid-code", "720 lines for interlace", 1, 1, sdp_with("=133", "=132")},
      {"match.vpid-code", "against the VPID packets", 1, 1,
       [](Setup& s) { sdp_with("=133", "=137")(s), add_vpid(s, "85050001"); }},
      {"match.vpid-code", "as in the VPID packets", 0, 0,
       [](Setup& s) { s.sdp = AncSender{}.sdp(), add_vpid(s, "85050001"); }},
      {"match.vpid-code", "missing, with no exact lines", 0, 0,
       [](Setup& s) {
         sdp_with("VPID_Code=133; ", "")(s),
             s.each([](Packet& p) { p.anc[0].line = p.marker ? 0x7FE : 0x7FF; });
       }},
      {"match.grandmaster", "another identity", 1, 6, with_ptp({.identity = kGrandmaster + 1})},
      {"match.grandmaster", "another domain", 1, 6, with_ptp({.domain = 126})},
      {"match.grandmaster", "traceable time", 1, 6, with_ptp({.traceable = true})},
      {"match.grandmaster", "the boundary clock", 1, 6, with_ptp({.grandmaster = kGrandmaster + 1})},
      {"match.grandmaster", "the grandmaster behind a boundary clock", 0, 0,
       with_ptp({.identity = kGrandmaster + 1, .grandmaster = kGrandmaster})},
      {"match.grandmaster", "the same", 0, 0, with_ptp({})},
      {"match.grandmaster", "traceable when it is not", 1, 6, clocked_by("ptp=IEEE1588-2008:traceable", {})},
      {"match.grandmaster", "traceable when it is", 0, 0,
       clocked_by("ptp=IEEE1588-2008:traceable", {.traceable = true})},
      {"match.reference-clock", "its own beside PTP", 1, 6, clocked_by("localmac=00-00-5E-00-53-01", {})},
      {"match.reference-clock", "its own with no PTP", 0, 0,
       sdp_with(kReference, "localmac=00-00-5E-00-53-01")},
      // Each field's first packet comes 0.3 ms after its timestamp.
      {"match.tsdelay", "1.1 ms over", 1, 1, sdp_with("SSN=", "TSMODE=NEW; TSDELAY=1400; SSN=")},
      {"match.tsdelay", "0.9 ms over", 0, 0, sdp_with("SSN=", "TSMODE=NEW; TSDELAY=1200; SSN=")},
      {"match.dup-group", "a twin", 1, 1, with_twin(false)},
      {"match.dup-group", "a twin in the group", 0, 0, with_twin(true)},
      {"match.rtcp", "with no word of it", 1, 1, with_rtcp("")},
      {"match.rtcp", "reflected", 0, 0, with_rtcp("a=rtcp-unicast:reflection\r\n")},
      {"match.stream-number", "a third on 1.5G", 1, 6, on_stream(2)},
      {"match.stream-number", "a second", 0, 0, on_stream(1)},
      {"expect.stream", "another group", 1, 0,
       [](Setup& s) { s.profile = R"({"expect": [{"stream": "239.1.40.2"}]})"; }},
      {"expect.stream", "the group on any port", 0, 0,
       [](Setup& s) { s.profile = R"({"expect": [{"stream": "239.1.40.1"}]})"; }},
      {"expect.content", "captions that never come", 1, 1,
       [=](Setup& s) { s.profile = replaced(every_frame, "afd", "captions"); }},
      {"expect.content", "one frame without AFD", 1, 5,
       [=](Setup& s) { s.profile = every_frame, s[6].anc.clear(), s[8].anc.clear(); }},
      {"expect.content", "AFD in one field of the frame", 0, 0,
       [=](Setup& s) { s.profile = every_frame, s[6].anc.clear(), s[12].anc.clear(); }},
      {"expect.content",
       "AFD that the network lost, or the capture began after",
       0,
       0,
       [=](Setup& s) {
         s.profile = every_frame, s[4].anc.clear(), s[6].anc.clear(), s.lose(8), s.lose(1, 2);
       },
       {"rtp.loss"}},
      {"match.dit", "an unlisted type", 24, 1, fmx_as(FmxSender{}.sdp("SSN=ST2110-41:2024; DIT=2000A0"))},
      {"match.dit", "one of two", 0, 0, fmx_as(FmxSender{}.sdp("SSN=ST2110-41:2024; DIT=100,2000A1"))},
  };
}

}  // namespace ancscope::testdata
