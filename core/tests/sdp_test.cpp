#include "core/sdp/media_description.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

std::string plain() {
  return AncSender{}.sdp(
      "DID_SDID={0x61,0x01}; VPID_Code=133; exactframerate=30000/1001; TM=LLTM; TROFF=700; "
      "SSN=ST2110-40:2023");
}

std::string replace_all(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

std::string utf16(const std::string& text, bool little_endian, bool mark) {
  std::string wide = !mark ? "" : little_endian ? "\xFF\xFE" : "\xFE\xFF";
  for (const char c : text) wide += little_endian ? std::string{c, '\0'} : std::string{'\0', c};
  return wide;
}

}  // namespace

TEST_CASE("SDP is read the same however it was saved") {
  const std::string filter = "a=source-filter: incl IN IP4 239.1.40.1 192.0.2.10\r\n";
  const std::string connection = "c=IN IP4 239.1.40.1/64\r\n";
  const std::pair<const char*, std::string> forms[] = {
      {"plain", plain()},
      {"LF", replace_all(plain(), "\r\n", "\n")},
      {"CR", replace_all(plain(), "\r\n", "\r")},
      {"blank lines and indents", replace_all(plain(), "\r\n", " \r\n\r\n\t")},
      {"a byte-order mark", "\xEF\xBB\xBF" + plain()},
      {"UTF-16LE", utf16(plain(), true, true)},
      {"UTF-16BE", utf16(plain(), false, true)},
      {"UTF-16LE without a mark", utf16(plain(), true, false)},
      {"a closing NUL", plain() + '\0'},
      {"a last semicolon and a bare parameter", replaced(plain(), ":2023", ":2023; IPMX;")},
      {"another case", replaced(replaced(plain(), "VPID_Code", "vpid_code"), "smpte291", "SMPTE291")},
      {"a wrapped line", replaced(plain(), "; TM", ";\r\n   TM")},
      {"session-level lines", replaced(replaced(replaced(plain(), filter, ""), connection, ""), "t=0 0\r\n",
                                       connection + "t=0 0\r\n" + filter)},
      {"after another SDP",
       "v=0\r\ns=Audio\r\nm=audio 5004 RTP/AVP 97\r\na=rtpmap:97 L24/48000/2\r\n\r\n" + plain()},
      {"IS-05", R"({"master_enable": true, "transport_file": {"type": "application/sdp", "data": ")" +
                    replace_all(plain(), "\r\n", "\\r\\n") + "\"}}"},
  };
  for (const auto& [name, text] : forms) {
    INFO(name);
    const SdpDocument document = parse_sdp("test", as_bytes(text));
    REQUIRE(document.error.empty());
    const Description d = read_descriptions(document).back();
    CHECK(d.kind == StreamKind::anc);
    CHECK(d.destination == parse_endpoint("239.1.40.1:50040"));
    CHECK(d.sources == std::vector{parse_address("192.0.2.10").value()});
    CHECK(d.payload_types == std::vector{100});
    CHECK(d.frame_rate == Rate{30000, 1001});
    CHECK(d.model == Model::lltm);
    CHECK(d.troff == 700us);
    CHECK(d.vpid_code == 133);
    CHECK(d.content == std::vector<std::uint32_t>{0x6101});
    CHECK(d.reference_clocks.at(0).domain == 127);
    CHECK(d.reference_clocks.at(0).grandmaster == kGrandmaster);
  }
}

TEST_CASE("what is not SDP says why") {
  const auto error_of = [](const std::string& text) { return parse_sdp("test", as_bytes(text)).error; };
  CHECK(contains(error_of(" \r\n"), "empty"));
  CHECK(contains(error_of("Dear all,\nplease find attached"), "no v= or m= line"));
  CHECK(contains(error_of(std::string(as_text(as_pcap(AncSender{}.packets())))), "binary"));
  CHECK(contains(error_of(R"({"transport_file": {"data": null}})"), "JSON with no SDP"));
  CHECK(contains(error_of(std::string(100000, '[') + std::string(100000, ']')), "JSON with no SDP"));
  CHECK(error_of(plain() + std::string(kLargestSdp - plain().size(), '\n')).empty());
  CHECK(contains(error_of(plain() + std::string(kLargestSdp + 1 - plain().size(), '\n')), "1 MiB"));
}

TEST_CASE("SAP gives up its SDP in each of its forms") {
  const auto sap = [](const char* header, const Buffer& body) {
    Buffer packet = from_hex(header);
    put(packet, body);
    return sdp_in_sap(packet);
  };
  const Buffer typed = from_text(std::string("application/sdp") + '\0' + plain());
  CHECK(sap("20 00 0001 C000020A", typed) == plain());
  CHECK(sap("20 00 0001 C000020A", from_text(plain())) == plain());
  CHECK(sap("30 01 0001 20010DB8000000000000000000000001 AAAAAAAA", typed) == plain());
  CHECK(sap("21 00 0001 C000020A", gzipped(typed)) == plain());
  CHECK_FALSE(sap("24 00 0001 C000020A", typed));
  CHECK_FALSE(sap("22 00 0001 C000020A", typed));
  CHECK_FALSE(sap("20 FF 0001", {}));
}
