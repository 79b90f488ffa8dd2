// The transport_params of NMOS IS-05 say where a stream is.
#include "rules/tests/judging.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

constexpr const char* kRedLeg = R"({"multicast_ip": "239.1.40.1", "source_ip": "192.0.2.10"})";
constexpr const char* kBlueLeg = R"({"multicast_ip": "239.2.40.1", "source_ip": "198.51.100.10"})";

std::string stale_file() { return AncSender{.flow = flow_of("192.0.2.10:50040", "239.1.40.9:50040")}.sdp(); }

// It must be the same after `record` or `annotate` has stored the JSON in a capture.
std::string fired_with(const std::string& json, const Capture& packets = AncSender{}.packets()) {
  std::string found = fired(judge({packets, json}), Severity::warning);
  CHECK(fired(judge({packets, parse_sdp("stored", as_bytes(json)).text}), Severity::warning) == found);
  return found;
}

std::string fired_with_leg(const std::string& leg) { return fired_with(is05_json(AncSender{}.sdp(), leg)); }

}  // namespace

TEST_CASE("a stream is judged where transport_params put it") {
  const std::string moved = "sdp.transport-params x 1";
  CHECK(fired_with(is05_json(stale_file(), kRedLeg)) == moved);
  CHECK(fired_with(is05_json(stale_file(), R"({"destination_ip": "239.1.40.1", "source_port": 1})")) ==
        moved);
  CHECK(fired_with(is05_json(replaced(stale_file(), "rate=25", "rate=30"), kRedLeg)) ==
        "match.frame-rate x 1, " + moved);
  CHECK(fired_with_leg(R"({"multicast_ip": "239.1.40.9"})") == "match.stream-missing x 1, " + moved);
  CHECK(fired_with_leg(R"({"destination_port": "50042"})") == "match.stream-missing x 1, " + moved);
  CHECK(fired_with_leg(R"({"source_ip": "192.0.2.11"})") == "match.source x 48, " + moved);
  CHECK(fired_with(is05_json(replaced(AncSender{}.sdp(), "40.1 192.0.2.10", "40.1 192.0.2.11"),
                             R"({"source_ip": null})")) == moved);
}

TEST_CASE("what transport_params leave open is taken from the file") {
  for (const char* leg :
       {"", "{}", "null", R"({"destination_ip": "auto", "destination_port": "auto", "source_ip": "auto"})",
        R"({"multicast_ip": "239.1.40.1", "interface_ip": "192.0.2.99", "source_ip": null})",
        R"({"multicast_ip": null, "interface_ip": "auto", "source_ip": "0.0.0.0", "destination_port": 0})",
        R"({"interface_ip": "192.0.2.99", "destination_port": 50040.0})",
        R"({"multicast_ip": "239.1.40.9", "rtp_enabled": false})"}) {
    INFO(leg);
    CHECK(fired_with_leg(leg).empty());
  }
  const std::string off = replaced(is05_json(AncSender{}.sdp(), kBlueLeg), "true", "false");
  CHECK(fired(judge({.sdp = off})) == "sdp.unreachable x 1");
}

TEST_CASE("transport_params are read from JSON with text around it, or are said to be unread") {
  const std::string json = is05_json(stale_file(), kRedLeg);
  for (const std::string& text : {"```json\n" + json + "\n```\n", "// Studio 2\n" + json,
                                  "HTTP/1.1 200 OK\r\n\r\n[" + json + "]", "[12:00:01] active: " + json})
    CHECK(fired_with(text) == "sdp.transport-params x 1");
  const Result fragment = judge({.sdp = json.substr(1)});
  CHECK(std::ranges::any_of(fragment.findings.back().examples, [](const Example& example) {
    return contains(example.message, "transport_params are not used");
  }));
}

TEST_CASE("a unicast receiver listens on its interface") {
  const AncSender sender{.flow = flow_of("192.0.2.10:50040", "192.0.2.20:50040")};
  const auto listening_on = [&](const std::string& address) {
    return fired_with(
        is05_json(sender.sdp(), R"({"multicast_ip": null, "interface_ip": ")" + address + "\"}"),
        sender.packets());
  };
  CHECK(listening_on("192.0.2.20").empty());
  CHECK(listening_on("192.0.2.21") == "match.stream-missing x 1, sdp.transport-params x 1");
}

TEST_CASE("each leg of a pair has its own transport_params") {
  const AncSender blue{.flow = kBlue};
  Capture both = AncSender{}.packets();
  merge(both, blue.packets());
  const auto with_legs = [&](const std::string& first, const std::string& second, const Capture& packets) {
    return fired_with(is05_json(dup_sdp({}, blue), first + (second.empty() ? "" : ",") + second), packets);
  };
  const std::string off = R"({"multicast_ip": null, "interface_ip": "192.0.2.99", "rtp_enabled": false})";
  CHECK(with_legs(kRedLeg, kBlueLeg, both).empty());
  CHECK(with_legs(kBlueLeg, kRedLeg, both).empty());
  CHECK(with_legs(kRedLeg, off, both).empty());
  CHECK(with_legs(kBlueLeg, "", blue.packets()).empty());
  CHECK(with_legs(kRedLeg, replaced(kBlueLeg, "40.1", "40.9"), both) == "sdp.transport-params x 1");
  CHECK(with_legs(kRedLeg, off, blue.packets()) == "match.stream-missing x 1");
  CHECK(fired_with_leg(off + "," + kRedLeg).empty());
}

TEST_CASE("only active transport_params count, and only for their own file") {
  const std::string moved = is05_json(stale_file(), kRedLeg);
  const std::string staged = is05_json(AncSender{}.sdp(), kBlueLeg);
  CHECK(fired_with(R"({"staged": )" + staged + "}").empty());
  CHECK(fired_with(R"({"staged": )" + staged + R"(, "active": )" + moved + "}") ==
        "sdp.transport-params x 1");
  CHECK(fired_with(R"({"active": )" + moved + R"(, "staged": )" + staged + "}") ==
        "sdp.transport-params x 1");
  // A sender, whose SDP is a resource of its own.
  const std::string sender = replaced(is05_json(stale_file(), R"({"destination_ip": "239.1.40.1"})"),
                                      R"("transport_params")", R"("active": {"transport_params")");
  CHECK(fired_with(sender + "}") == "sdp.transport-params x 1");

  Capture two = AncSender{}.packets();
  merge(two, FmxSender{}.packets());
  CHECK(fired_with(R"([{"params": )" + is05_json(FmxSender{}.sdp(), "") + R"(}, {"params": )" + moved + "}]",
                   two) == "sdp.transport-params x 1");
}
