// sdp.*. Each SDP is announced in frame 1, so that Wireshark has a frame to show its findings on.
#include "testdata/scenario.hpp"

namespace ancscope::testdata {
namespace {

void announce(Setup& s, const std::string& sdp) {
  merge(s.packets, {sap_announcement(sdp, s[1].time - 1000)});
}

Scenario with_sdp(const char* rule, bool fires, const std::string& from, const std::string& to,
                  const std::function<std::string(Setup&)>& base) {
  return {rule, "'" + from + "' as '" + to + "'", fires ? 1U : 0U, fires ? 1U : 0U,
          [=](Setup& s) { announce(s, replaced(base(s), from, to)); }};
}

Scenario anc(const char* rule, bool fires, const std::string& from, const std::string& to) {
  return with_sdp(rule, fires, from, to, [](Setup&) { return AncSender{}.sdp(); });
}

Scenario fmx(const char* rule, bool fires, const std::string& from, const std::string& to) {
  return with_sdp(rule, fires, from, to, [](Setup& s) {
    s.packets = FmxSender{}.packets();
    return FmxSender{}.sdp();
  });
}

Scenario unicast(const char* rule, bool fires, const std::string& from, const std::string& to) {
  return with_sdp(rule, fires, from, to, [](Setup& s) {
    const AncSender sender{.flow = flow_of("192.0.2.10:50040", "192.0.2.20:50040")};
    s.packets = sender.packets();
    return sender.sdp();
  });
}

// The transport file is changed, and transport_params are true.
Scenario connected(bool fires, const std::string& from, const std::string& to) {
  return with_sdp("sdp.transport-params", fires, from, to, [](Setup&) {
    return is05_json(
        AncSender{}.sdp(),
        R"({"multicast_ip": "239.1.40.1", "destination_port": 50040, "source_ip": "192.0.2.10"})");
  });
}

// Only the red leg is captured.
Scenario dup(bool fires, const std::string& from, const std::string& to) {
  return with_sdp("sdp.dup", fires, from, to, [](Setup&) {
    return dup_sdp({}, {.flow = flow_of("192.0.2.10:50040", "239.2.40.1:50040")});
  });
}

Scenario parameter(const char* rule, bool fires, const std::string& added) {
  return anc(rule, fires, "SSN=", added + "; SSN=");
}

Scenario asking_for_delay(bool fires, const std::string& added, const std::string& named = "sdp.tsdelay") {
  Scenario scenario = parameter("sdp.tsdelay", fires, added);
  scenario.arrange = [arrange = scenario.arrange, named](Setup& s) {
    arrange(s);
    s.profile = R"({"rules": {")" + named + R"(": "info"}})";
  };
  return scenario;
}

Scenario retyped(int type) {
  const bool fires = type < 96;
  return {"sdp.payload-type", std::to_string(type), fires ? 1U : 0U, fires ? 1U : 0U, [=](Setup& s) {
            announce(s, replaced(AncSender{}.sdp(), "AVP 100", "AVP 100 " + std::to_string(type)));
          }};
}

}  // namespace

Scenarios sdp_scenarios() {
  constexpr bool kFires = true, kFine = false;
  const std::string grandmaster = "ptp=IEEE1588-2008:00-00-5E-FF-FE-00-53-01:127";
  const std::string filter = "a=source-filter: incl IN IP4 239.1.40.1 192.0.2.10\r\n";
  const std::string blue_addresses = "239.2.40.1/64\r\na=source-filter: incl IN IP4 239.2.40.1 192.0.2.10";
  return {
      anc("sdp.syntax", kFires, "t=0 0\r\n", ""),
      anc("sdp.syntax", kFires, "s=Test\r\nt=0 0", "t=0 0\r\ns=Test"),
      anc("sdp.syntax", kFires, "o=- 1 1", "o=- 1"),
      anc("sdp.syntax", kFires, "/64", ""),
      anc("sdp.syntax", kFires, "fmtp:100", "fmtp:101"),
      anc("sdp.syntax", kFires, "rtpmap:100", "rtpmap:101"),
      anc("sdp.syntax", kFires, "RTP/AVP", "udp"),
      anc("sdp.syntax", kFires, "; SSN", ";\r\n SSN"),
      anc("sdp.syntax", kFires, "t=0 0", "t=0 0\r\nhello"),
      anc("sdp.syntax", kFine, "s=Test", "s= \r\ni=Info\r\nc=IN IP4 239.9.9.9/1\r\nb=AS:100"),
      anc("sdp.syntax", kFine, "smpte291/90000\r\na=fmtp:100 VPID_Code=133; exactframerate",
          "SMPTE291/90000\r\na=fmtp:100 IPMX;vpid_code=133;ExactFrameRate"),
      anc("sdp.media-type", kFires, "m=video", "m=application"),
      fmx("sdp.media-type", kFires, "m=application", "m=video"),
      fmx("sdp.media-type", kFires, "ST2110-41/", "smpte2110-41/"),
      fmx("sdp.media-type", kFine, "ST2110-41/", "st2110-41/"),
      retyped(95),
      retyped(96),
      anc("sdp.clock-rate", kFires, "/90000", "/48000"),
      fmx("sdp.clock-rate", kFires, "/90000", ""),
      fmx("sdp.clock-rate", kFine, "/90000", "/48000"),
      anc("sdp.ssn", kFires, "; SSN=ST2110-40:2018", ""),
      anc("sdp.ssn", kFires, ":2018", ":2023"),
      anc("sdp.ssn", kFires, ":2018", ":2018; TM=CTM"),
      anc("sdp.ssn", kFine, ":2018", ":2021; TM=CTM"),
      fmx("sdp.ssn", kFires, ":2024", ":2021"),
      fmx("sdp.ssn", kFine, "SSN=ST", "SSN=SMPTE"),
      anc("sdp.tm", kFires, ":2018", ":2023; TM=FAST"),
      anc("sdp.tm", kFires, ":2018", ":2023; TM"),
      anc("sdp.tm", kFine, ":2018", ":2023; TM=LLTM"),
      anc("sdp.exactframerate", kFires, "exactframerate=25; ", ""),
      anc("sdp.exactframerate", kFires, "=25", "=25/1"),
      anc("sdp.exactframerate", kFires, "=25", "=25.0"),
      anc("sdp.exactframerate", kFires, "=25", "=50/2"),
      anc("sdp.exactframerate", kFine, "exactframerate=25; ", "exactframerate=25;"),
      parameter("sdp.troff", kFires, "TROFF=40000"),
      parameter("sdp.troff", kFires, "TROFF=-1"),
      parameter("sdp.troff", kFires, "TROFF=782.2"),
      {"sdp.troff", "a microsecond under a frame", 0, 0,
       [](Setup& s) {
         skew_clock(s.packets, 39'000'000),
             announce(s, replaced(AncSender{}.sdp(), "SSN=", "TROFF=39999; SSN="));
       }},
      parameter("sdp.troff", kFine, "TROFF=0"),
      anc("sdp.fid", kFires, "m=video 50040 RTP/AVP 100\r\nc=IN IP4 239.1.40.1/64",
          "a=group:FID V1 M1\r\nm=video 50040 RTP/AVP 100\r\nc=IN IP4 239.1.40.1/64\r\na=mid:M1"),
      anc("sdp.fid", kFine, "m=video 50040 RTP/AVP 100\r\nc=IN IP4 239.1.40.1/64",
          "a=group:LS V1 M1\r\nm=video 50040 RTP/AVP 100\r\nc=IN IP4 239.1.40.1/64\r\na=mid:M1"),
      parameter("sdp.did-sdid", kFires, "DID_SDID={0x60, 0x60}; DID_SDID={0x41,0x05}"),
      parameter("sdp.did-sdid", kFires, "DID_SDID={60,60}; DID_SDID={0x41,0x05}"),
      parameter("sdp.did-sdid", kFires, "DID_SDID={0x160,0x60}"),
      parameter("sdp.did-sdid", kFires, "DID_SDID={0x60,0x60}; DID_SDID={0x41,0x05}; DID_SDID={0xC0,0x01}"),
      parameter("sdp.did-sdid", kFine, "did_sdid={0X60,0x60}; DID_SDID={0x41,0x5}; DID_SDID={0xc0,0x00}"),
      parameter("sdp.vpid-code", kFires, "VPID_Code=133"),
      anc("sdp.vpid-code", kFires, "=133", "=0x85"),
      anc("sdp.vpid-code", kFires, "=133", "=256"),
      anc("sdp.vpid-code", kFires, "=133", "=85"),
      anc("sdp.vpid-code", kFine, "=133", "=5"),
      anc("sdp.transport", kFires, "RTP/AVP", "RTP/SAVP"),
      anc("sdp.transport", kFine, "RTP/AVP", "rtp/avp"),
      asking_for_delay(kFires, "TSMODE=NEW"),
      asking_for_delay(kFires, "TSDELAY=300"),
      asking_for_delay(kFine, "TSMODE=NEW; TSDELAY=300"),
      asking_for_delay(kFine, "TSMODE=NEW", "sdp.*"),
      anc("sdp.vpid-code", kFine, "=133", "=255"),
      fmx("sdp.dit", kFires, "2000A1", "2000a1"),
      fmx("sdp.dit", kFires, "2000A1", "0x2000A1"),
      fmx("sdp.dit", kFires, "2000A1", "100, 2000A1"),
      fmx("sdp.dit", kFires, "2000A1", "2000A1,400000"),
      fmx("sdp.dit", kFine, "2000A1", "100,2000A1,3FFFFF"),
      fmx("sdp.dit-missing", kFires, "; DIT=2000A1", ""),
      fmx("sdp.dit-missing", kFine, "DIT=", "dit="),
      anc("sdp.ts-refclk", kFires, "a=ts-refclk:" + grandmaster + "\r\n", ""),
      anc("sdp.ts-refclk", kFires, "01:127", "01"),
      anc("sdp.ts-refclk", kFires, "01:127", "01:128"),
      anc("sdp.ts-refclk", kFires, grandmaster, "ptp=traceable"),
      anc("sdp.ts-refclk", kFires, grandmaster, "localmac=00:00:5E:00:53:02"),
      anc("sdp.ts-refclk", kFine, grandmaster, "ptp=IEEE1588-2008:traceable"),
      anc("sdp.ts-refclk", kFine, grandmaster, "localmac=00-00-5e-00-53-02"),
      anc("sdp.mediaclk", kFires, "a=mediaclk:direct=0\r\n", ""),
      anc("sdp.mediaclk", kFires, "direct=0", "direct"),
      anc("sdp.mediaclk", kFires, "direct=0", "direct=1"),
      anc("sdp.mediaclk", kFires, "mediaclk", "mediaclock"),
      anc("sdp.mediaclk", kFine, "direct=0", "sender"),
      dup(kFires, "a=mid:blue", "a=mid:green"),
      dup(kFires, "DUP red blue", "DUP red"),
      dup(kFires, blue_addresses, "239.1.40.1/64\r\na=source-filter: incl IN IP4 239.1.40.1 192.0.2.10"),
      dup(kFine, blue_addresses, "239.1.40.1/64\r\na=source-filter: incl IN IP4 239.1.40.1 192.0.2.11"),
      parameter("sdp.tsmode", kFires, "TSMODE=OLD"),
      parameter("sdp.tsmode", kFires, "TSMODE=SAMP"),
      parameter("sdp.tsmode", kFires, "TSMODE=PRES; TSDELAY=1.5"),
      parameter("sdp.tsmode", kFine, "TSMODE=SAMP; TSDELAY=0"),
      parameter("sdp.tsmode", kFine, "TSMODE=NEW"),
      anc("sdp.source-filter", kFires, filter, ""),
      anc("sdp.source-filter", kFires, "IP4 239.1.40.1 ", "IP4 239.1.40.2 "),
      anc("sdp.source-filter", kFine, ": incl IN IP4 239.1.40.1 ", ":incl IN * * "),
      anc("sdp.source-filter", kFires, "40.1 192.0.2.10", "40.1 192.0.2.1O"),
      anc("sdp.source-filter", kFires, "40.1 192.0.2.10", "40.1 192.0.2.10/32"),
      anc("sdp.source-filter", kFires, "IP4 239.1.40.1 ", "IP4 239.1.40.l "),
      anc("sdp.source-filter", kFine, "40.1 192.0.2.10", "40.1 3g-gateway.studio2.example"),
      unicast("sdp.source-filter", kFires, "IP4 192.0.2.20 ", "IP4 239.1.40.1 "),
      unicast("sdp.source-filter", kFires, "IP4 192.0.2.20 ", "IP4 192.0.2.21 "),
      unicast("sdp.source-filter", kFine, "a=source-filter: incl IN IP4 192.0.2.20 192.0.2.10\r\n", ""),
      unicast("sdp.syntax", kFires, "c=IN IP4 192.0.2.20", "c=IN IP4 192.0.2.20/64"),
      unicast("sdp.syntax", kFine, "IP4 192.0.2.20 ", "IP4 * "),
      anc("sdp.unreachable", kFires, "/64", "/0"),
      anc("sdp.unreachable", kFine, "/64", "/1"),
      connected(kFires, "239.1.40.1/64\\r\\na=source-filter: incl IN IP4 239.1.40.1",
                "239.1.40.2/64\\r\\na=source-filter: incl IN IP4 239.1.40.2"),
      connected(kFires, "m=video 50040", "m=video 50042"),
      connected(kFires, "40.1 192.0.2.10", "40.1 192.0.2.11"),
      connected(kFine, "40.1 192.0.2.10", "40.1 192.0.2.11 192.0.2.10"),
      connected(kFine, ": 50040", R"(: "auto")"),
      anc("sdp.style", kFires, "v=0\r\n", "v=0\n"),
      anc("sdp.style", kFires, "t=0 0\r\n", "t=0 0\r\n\r\n"),
      anc("sdp.style", kFires, ":2018", ":2018;"),
      anc("sdp.style", kFine, "direct=0\r\n", "direct=0"),
  };
}

}  // namespace ancscope::testdata
