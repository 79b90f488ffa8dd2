// The public captures and SDP files, against answers that a separate reader worked out (model-labelled).
#include <fmt/format.h>

#include "analyzer/tests/reports.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

std::string content_of(const Json& stream) {
  std::string text;
  for (const Json& entry : stream.at("content")) {
    text += entry.contains("did")
                ? fmt::format("{:02X}/{:02X}", entry["did"].get<int>(), entry["sdid"].get<int>())
                : fmt::format("{:X}", entry["type"].get<int>());
    text += fmt::format("x{} ", entry["count"].get<int>());
  }
  return text;
}

}  // namespace

TEST_CASE("each public capture gives its right answer") {
  const auto folder = corpus("captures/");
  if (!folder) return;
  struct Answer {
    const char* file;
    int packets;
    const char* format;
    const char* content;
    const char* clock;
    const char* errors;
    int code;
  };
  const char* mixed = "41/05x49 41/07x1 60/60x74 61/01x25 ";
  const Answer answers[] = {
      {"st2110-40/ST2110-40-OP47_Teletext.pcap", 1336, "interlaced 25 1080i50",
       "43/02x1336 53/02x1336 60/60x2004 ", "tai", "", 0},
      {"st2110-40/anc_with_some_rtp_padding.pcap", 50, "progressive 60000/1001 1080p59.94", "60/60x33 ",
       "tai", "timing.late x 17", 1},
      {"st2110-40/ST2110-40-Closed_Captions.cap", 3599, "progressive 60000/1001", "61/01x1799 ", "unlocked",
       "", 3},
      {"st2110-40/ST2110-40_ancillary_data.pcap", 1000, "progressive 60000/1001 720p59.94",
       "60/60x500 61/01x250 ", "unlocked", "", 3},
      {"st2110-40/ST2110-40_OP47_French_Diacriticals.pcap", 500, "interlaced 25 1080i50",
       "41/01x500 43/02x500 60/60x750 ", "utc", "", 3},
      {"st2110-40/anc_with_timecode+CC+AFD.pcap", 199, "interlaced 30000/1001 1080i59.94", mixed, "unlocked",
       "", 3},
      {"st2110-40/anc_with_wrong_2markers_and_2fields.pcap", 199, "interlaced 30000/1001 1080i59.94", mixed,
       "unlocked", "anc.marker x 2", 1},
      {"st2110-40/anc_with_1of4_invalid_DID_SDID.pcap", 100, "interlaced 30000/1001 1080i59.94",
       "01/01x37 41/05x24 41/07x1 61/01x13 ", "unlocked", "anc.checksum x 20, anc.parity x 37", 1},
      {"st2110-40/anc_truncated.pcap.gz", 100, "progressive 50", "41/05x50 60/60x50 ", "tai", "", 3},
      {"st2110-41/st2110-41_stereo_cm.pcap", 1536, "48000", "100x1536 ", "unlocked", "", 0},
      {"st2110-41/st2110-41_51_me_3d_ad.pcap", 3146, "48000", "100x3146 ", "unlocked", "net.udp-size x 1573",
       1},
  };
  for (const Answer& answer : answers) {
    INFO(answer.file);
    const Checked checked = with_json({"check", *folder + answer.file});
    REQUIRE(checked.report["streams"].size() == 1);
    const Json& stream = checked.stream();
    std::string format = stream.contains("clock_rate") ? stream["clock_rate"].dump() : "";
    if (stream.contains("format")) {
      format = stream["format"]["scan"].get<std::string>() + " " +
               stream["format"]["frame_rate"].get<std::string>();
      if (!stream["format"]["name"].is_null()) format += " " + stream["format"]["name"].get<std::string>();
    }
    CHECK(stream["packets"] == answer.packets);
    CHECK(format == answer.format);
    CHECK(content_of(stream) == answer.content);
    CHECK(checked.report["capture"]["clock"]["base"] == answer.clock);
    CHECK(findings_of(checked.report, "error") == answer.errors);
    CHECK(checked.code == answer.code);
  }
}

TEST_CASE("margins of the public captures are right to the nanosecond") {
  const auto folder = corpus("captures/st2110-40/");
  if (!folder) return;
  const auto margins = [&](const char* file, const char* model) {
    const Json timing = with_json({"check", *folder + file, "--model", model}).stream()["timing"];
    return std::pair<std::int64_t, std::int64_t>(timing["min_margin_ns"], timing["max_margin_ns"]);
  };
  CHECK(margins("ST2110-40-OP47_Teletext.pcap", "ctm") ==
        std::pair<std::int64_t, std::int64_t>(1204155, 1250303));
  CHECK(margins("ST2110-40-OP47_Teletext.pcap", "lltm") ==
        std::pair<std::int64_t, std::int64_t>(488600, 534748));
  CHECK(margins("anc_with_some_rtp_padding.pcap", "ctm") ==
        std::pair<std::int64_t, std::int64_t>(-15093420, 998467));
}

TEST_CASE("findings on the public captures are at the right frames and name their cause") {
  const auto folder = corpus("captures/");
  if (!folder) return;
  const auto first_finding = [&](const char* file) {
    return with_json({"check", *folder + file}).stream()["findings"].at(0);
  };
  const Json markers = first_finding("st2110-40/anc_with_wrong_2markers_and_2fields.pcap");
  CHECK(markers["examples"][0]["frame"] == 10);
  CHECK(markers["examples"][1]["frame"] == 55);
  CHECK(contains(first_finding("st2110-40/anc_with_some_rtp_padding.pcap")["message"].get<std::string>(),
                 "empty marker packets"));
  CHECK(
      contains(first_finding("st2110-41/st2110-41_51_me_3d_ad.pcap")["message"].get<std::string>(), "1464"));
  // Its first checksum is C1DB, which is 0A0A + A42E + E4A4 + 2E65 + 0011 + 0088 with the carry: the
  // pseudo-header.
  const Checked unfinished =
      with_json({"check", *folder + "st2110-40/ST2110-40_OP47_French_Diacriticals.pcap"});
  CHECK(findings_of(unfinished.report, "info") == "capture.checksum-offload x 500");
  CHECK(with_json({"check", *folder + "st2110-41/st2110-41_stereo_cm.pcap"}).stream()["sdp"] ==
        "SAP frame 1:6");
}

TEST_CASE("captures of other things read without complaint and list their flows") {
  const auto folder = corpus("captures/");
  if (!folder) return;
  for (const char* kind : {"not-ours", "ptp", "pcapng"}) {
    for (const std::string& file : files_in(*folder + kind)) {
      INFO(file);
      const Checked checked = with_json({"check", file});
      CHECK(checked.code == 3);
      CHECK(checked.report["streams"].empty());
      for (const Json& finding : checked.report["findings"]) {
        CHECK(finding["rule"].get<std::string>().starts_with("ptp."));
        CHECK(finding["severity"] == "info");
      }
      int listed = 0;
      for (const Json& flow : checked.report["other_flows"]) listed += flow["packets"].get<int>();
      CHECK(listed == checked.report["capture"]["packets"]);
    }
  }
}

// The answers are from Wireshark's own reading of each Announce and Sync.
TEST_CASE("the public PTP captures show what their headers say") {
  const auto folder = corpus("captures/ptp/");
  if (!folder) return;
  const auto report = [&](const char* file) { return with_json({"check", *folder + file}).report; };
  // One Sync a second; and a UTC offset of 36 s, which was right in its day.
  CHECK(findings_of(report("PTP_at_clock.pcap"), "info") == "ptp.interval x 1");
  CHECK(report("PTP_at_clock.pcap")["other_flows"][4]["kind"] == "UDP");
  CHECK(report("PTP_clock.pcap")["findings"].empty());
  CHECK(report("ptpv1.pcap")["findings"].empty());
  const Json lab = report("tcpdump_ptp_ethernet.pcap");
  CHECK(findings_of(lab, "info") ==
        "ptp.clock-class x 2, ptp.grandmaster-change x 1, ptp.interval x 1, ptp.timescale x 2");
  CHECK(lab["findings"][0]["examples"][0]["frame"] == 22);
  CHECK(lab["capture"]["ptp_domains"][0]["grandmaster"] == "00-00-06-FF-FF-01-00-00");
}

TEST_CASE("the public JPEG XS capture has its format") {
  const auto file = corpus("captures/not-ours/125mbps-JPEGXS.pcap");
  if (file) CHECK(with_json({"check", *file}).report["other_flows"][0]["format"] == "1080i59.94");
}

TEST_CASE("each public SDP file breaks the rules that its text breaks") {
  const auto folder = corpus("sdp");
  if (!folder) return;
  const std::string old = "sdp.exactframerate x 1, sdp.ssn x 1";
  const std::string old_pair = "sdp.exactframerate x 2, sdp.ssn x 2";
  // The rest are senders from before the 2023 edition, with nothing else wrong.
  const std::map<std::string, std::string> errors = {
      {"a08", old_pair},
      {"a09", old_pair},
      {"a10", "sdp.did-sdid x 1, sdp.exactframerate x 1, sdp.media-type x 1, sdp.ssn x 1"},
      {"a11", "sdp.exactframerate x 1, sdp.mediaclk x 1, sdp.ssn x 1, sdp.ts-refclk x 1"},
      {"a12", ""},
      {"a13", ""},
      {"b01", old + ", sdp.ts-refclk x 1"},
      {"b02", old_pair + ", sdp.ts-refclk x 2"},
      {"b06", old + ", sdp.syntax x 2"},
      {"b07", "sdp.dit x 1, sdp.media-type x 1, sdp.ssn x 1"},
      {"b08", "sdp.ssn x 1"},
      {"b09", "sdp.clock-rate x 1, " + old},
      {"b11", ""},
      {"b12", "sdp.exactframerate x 1"},
      {"b13", "sdp.ssn x 1"},
      {"c02", "sdp.dup x 1, " + old_pair},
      {"c04", ""},
      {"c05", ""},
      {"c07", "sdp.exactframerate x 1, sdp.mediaclk x 1, sdp.ssn x 1, sdp.ts-refclk x 1"},
      {"c08", "sdp.ssn x 1"},
      {"c09", "sdp.dup x 1, " + old},
      {"c12", "sdp.media-type x 1"},
  };
  for (const std::string& file : files_in(*folder)) {
    if (!file.ends_with(".sdp")) continue;
    INFO(file);
    const std::string key = file.substr(folder->size() + 1, 3);
    const std::string expected = errors.contains(key) ? errors.at(key) : old;
    const Checked checked = with_json({"sdp", file});
    CHECK(findings_of(checked.report, "error") == expected);
    // a13 is KLV.
    CHECK(checked.code == (key == "a13" ? 3 : expected.empty() ? 0 : 1));
  }
}

TEST_CASE("the SDP written from each public capture passes against it") {
  const auto folder = corpus("captures/");
  if (!folder) return;
  const Folder scratch;
  for (const char* kind : {"st2110-40", "st2110-41"}) {
    for (const std::string& file : files_in(*folder + kind)) {
      INFO(file);
      const std::string sdp = scratch.write("written.sdp", run_analyzer({"sdp", "--from", file}).out);
      const Checked alone = with_json({"sdp", sdp});
      CHECK(alone.code == 0);
      CHECK(alone.report["findings"].empty());
      const Checked described = with_json({"check", file, "--sdp", sdp});
      CHECK(described.stream()["sdp"].is_string());
      CHECK(described.stream()["findings"] == with_json({"check", file}).stream()["findings"]);
    }
  }
}
