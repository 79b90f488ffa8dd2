// However the same packets were saved, the result is the same.
#include "testdata/forms.hpp"
#include "analyzer/tests/reports.hpp"
#include "core/text.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// Both kinds of stream, with one late packet and one wrong checksum, at whole microseconds.
Capture packets(const FlowKey& flow = AncSender{}.flow) {
  Capture capture = AncSender{.flow = flow}.packets();
  capture[6].time += 1'100'000;
  capture[7].time += 1'100'000;
  capture[20].anc[0].checksum ^= 1;
  merge(capture, FmxSender{10}.packets());
  for (Packet& packet : capture) packet.time -= packet.time % 1000;
  return capture;
}

Json streams_of(const Buffer& file, Command options = {}) {
  const Folder folder;
  options.insert(options.begin(), {"check", folder.write("capture", file)});
  const Checked checked = with_json(options);
  CHECK(checked.code == 1);
  CHECK(checked.report.at("findings").empty());
  return checked.report.at("streams");
}

const Json& clean() {
  static const Json streams = streams_of(as_pcap(packets()));
  return streams;
}

Capture part(const Capture& capture, std::ptrdiff_t from, std::ptrdiff_t to) {
  return {capture.begin() + from, capture.begin() + std::min(to, std::ssize(capture))};
}

Json streams_from_shell(const std::string& script, const Command& arguments) {
  return Json::parse(run_shell(script, arguments).out).at("streams");
}

}  // namespace

TEST_CASE("the clean file has the faults that were planted") {
  CHECK(findings_of({{"streams", clean()}, {"findings", Json::array()}}, "error") ==
        "anc.checksum x 1, timing.late x 2");
}

TEST_CASE("pcap in either byte order and precision") {
  for (const bool big_endian : {false, true}) {
    for (const int resolution : {6, 9})
      CHECK(streams_of(as_pcap(packets(), {.resolution = resolution}, big_endian)) == clean());
  }
}

TEST_CASE("pcapng with sections and interfaces that differ in every way") {
  std::vector<Interface> interfaces = {{.snap_length = 200, .resolution = 6},
                                       {.resolution = 0x80 + 32, .offset_seconds = kStart - 100},
                                       {.resolution = 12, .offset_seconds = kStart - 100}};
  for (const Form& form : link_forms()) interfaces.push_back(form.interface);
  Capture capture = packets();
  for (std::size_t i = 0; i < capture.size(); ++i)
    capture[i].interface = static_cast<int>(i % interfaces.size());
  Buffer file = as_pcapng(part(capture, 0, 30), interfaces);
  std::ranges::reverse(interfaces);
  put(file, as_pcapng(part(capture, 30, 99), interfaces, true));
  CHECK(streams_of(file) == clean());
}

TEST_CASE("every link layer and mirror") {
  for (const Form& form : link_forms()) {
    INFO(form.name);
    CHECK(streams_of(as_pcap(packets(), form.interface)) == clean());
  }
}

TEST_CASE("every payload of a GRE device in a cooked capture") {
  for (const Form& form : gre_device_forms()) {
    INFO(form.name);
    const std::string source = form.time_source.empty() ? "capture" : form.time_source;
    CHECK(streams_of(as_pcap(packets(), form.interface), {"--time-source", source}) == clean());
  }
}

TEST_CASE("ERSPAN I and II on a GRE device are told apart where a MAC address could mislead") {
  // The first begins as the header of type II does. The second has 0x8100 where type I has its EtherType.
  Capture unicast = AncSender{.flow = flow_of("192.0.2.10:50040", "192.0.2.20:50040")}.packets();
  for (Packet& packet : unicast) packet.destination_mac = 0x1C34DA000001;
  const Capture multicast = AncSender{.flow = flow_of("192.0.2.10:50040", "239.1.129.0:50040")}.packets();
  for (const Form& form : gre_device_forms()) {
    if (!contains(form.name, "ERSPAN")) continue;
    INFO(form.name);
    for (const Capture& capture : {unicast, multicast})
      CHECK(with_json({"check", Folder().write("gre", as_pcap(capture, form.interface))})
                .stream()
                .at("packets") == 48);
  }
}

TEST_CASE("ERSPAN III gives the time in each platform and granularity of the draft") {
  // This is the host's error, as when it keeps UTC.
  constexpr std::int64_t kBehind = 37'000'123'000;
  Capture capture = packets();
  for (Packet& packet : capture) packet.time -= kBehind;
  const ErspanClock fine[] = {{0, 3}, {3, 1}, {3, 3}, {5, 2}, {6, 2}, {7, 3}, {{}, 1}};
  for (const ErspanClock& clock : fine) {
    const Form form = erspan_stamped(clock, kBehind);
    INFO(form.name);
    CHECK(streams_of(as_pcap(capture, form.interface), {"--time-source=erspan"}) == clean());
  }
  // These have steps of 100 µs, so they are compared with a file of that resolution.
  const ErspanClock coarse[] = {{1, 0}, {3, 0}, {4, 0}, {{}, 0}};
  for (const ErspanClock& clock : coarse) {
    const Form form = erspan_stamped(clock, kBehind);
    INFO(form.name);
    CHECK(streams_of(as_pcap(capture, form.interface), {"--time-source=erspan"}) ==
          streams_of(as_pcapng(packets(), {{.resolution = 4}})));
  }
}

TEST_CASE("ERSPAN III that counts from anywhere or in an unknown unit gives no time") {
  const auto code_of = [](const ErspanClock& clock, std::int64_t ahead) {
    Capture capture = AncSender{}.packets();
    for (Packet& packet : capture) packet.time -= ahead;
    const Buffer file = as_pcap(capture, erspan_stamped(clock, ahead).interface);
    return run_analyzer({"check", Folder().write("stamped", file), "--time-source=erspan"}).code;
  };
  for (const unsigned granularity : {0U, 1U}) {
    CHECK(code_of({{}, granularity}, 39'999'000'000) == 0);
    CHECK(code_of({{}, granularity}, 40'001'000'000) == 2);
    CHECK(code_of({3, granularity}, 999'000'000'000) == 0);
  }
  CHECK(code_of({{}, 3}, 0) == 2);
  CHECK(code_of({8, 3}, 0) == 2);
}

TEST_CASE("IPv6 and unicast") {
  for (const FlowKey& flow : {flow_of("[2001:db8::10]:50040", "[ff3e::40:1]:50040"),
                              flow_of("[2001:db8::10]:50040", "[2001:db8::20]:50040"),
                              flow_of("192.0.2.10:50040", "192.0.2.20:50040")}) {
    const Json streams = streams_of(as_pcap(packets(flow)));
    const auto is_anc = [](const Json& stream) { return stream.at("kind") == "st2110-40"; };
    const Json& ours = *std::ranges::find_if(streams, is_anc);
    const Json& theirs = *std::ranges::find_if(clean(), is_anc);
    CHECK(ours.at("destination") == to_text(flow.destination));
    for (const char* key : {"timing", "content", "passed", "format"}) CHECK(ours.at(key) == theirs.at(key));
  }
}

TEST_CASE("a timestamp in the frame is used when asked for") {
  constexpr std::int64_t kHostError = 123'456'789'000;
  Capture capture = packets();
  for (Packet& packet : capture) packet.time += kHostError;
  for (const Form& form : stamped_forms(-kHostError)) {
    INFO(form.name);
    const Buffer file = as_pcap(capture, form.interface);
    CHECK(streams_of(file, {"--time-source", form.time_source}) == clean());
    CHECK(streams_of(file).at(0).at("packets") == clean().at(0).at("packets"));
    CHECK(contains(run_analyzer({"check", Folder().write("stamped", file)}).out,
                   "--time-source " + form.time_source));
  }
  Capture a_little_off = packets();
  for (Packet& packet : a_little_off) packet.time += 400'000'000;
  CHECK(streams_of(as_pcap(a_little_off, erspan_without_seconds(-400'000'000).interface),
                   {"--time-source=erspan"}) == clean());
  const Folder folder;
  const Outcome none =
      run_analyzer({"check", folder.write("plain", as_pcap(capture)), "--time-source=metamako"});
  CHECK(with_json({"check", folder / "plain"}).report["capture"]["unused_time_source"].is_null());
  CHECK(none.code == 2);
  CHECK(contains(none.err, "plain: no frame has a timestamp"));
}

TEST_CASE("trailers with and without a last FCS in one run") {
  std::vector<Interface> trailed;
  for (const Form& form : stamped_forms()) {
    if (form.time_source == "metamako") trailed.push_back(form.interface);
  }
  Capture capture = packets();
  for (std::size_t i = 0; i < capture.size(); ++i)
    capture[i].interface = static_cast<int>(i % trailed.size());
  CHECK(streams_of(as_pcapng(capture, trailed), {"--time-source=metamako"}) == clean());
}

TEST_CASE("ERF as a file and within pcap and pcapng") {
  const Interface erf{.linktype = 197, .resolution = 6, .framing = erf_record};
  const Capture capture = packets();
  for (const Buffer& file : {as_erf(capture), as_pcap(capture, erf), as_pcapng(capture, {erf})})
    CHECK(streams_of(file) == clean());
}

TEST_CASE("a stream to the port of a tunnel is no tunnel") {
  for (const char* port : {"4789", "6081", "6635", "4754", "37008", "2152"}) {
    INFO(port);
    const Json streams =
        streams_of(as_pcap(packets(flow_of("192.0.2.10:50040", std::string("239.1.40.1:") + port))));
    CHECK(streams.at(0).at("packets") == 48);
  }
}

TEST_CASE("xz and bzip2 and lz4 whole and in parts") {
  const Folder folder;
  const std::string path = folder.write("capture", as_pcap(packets()));
  for (const char* program : {"xz", "bzip2", "lz4"}) {
    INFO(program);
    CHECK(streams_from_shell(R"($2 -c "$1" > "$1.z"; "$0" check "$1.z" --json -)", {path, program}) ==
          clean());
    CHECK(streams_from_shell(R"((head -c 999 "$1" | $2; tail -c +1000 "$1" | $2) | "$0" check - --json -)",
                             {path, program}) == clean());
  }
}

TEST_CASE("a zip as macOS and Windows make it") {
  const Folder folder;
  folder.write("whole/R\xE9gie.pcap", as_pcap(packets()));
  folder.write("whole/__MACOSX/._R\xE9gie.pcap", from_hex("00051607 00020000"));
  folder.write("whole/.DS_Store", from_hex("00000001 42756431"));
  folder.write("whole/sender.sdp", AncSender{}.sdp());
  folder.write("ring/b", gzipped(as_pcapng(part(packets(), 0, 17))));
  folder.write("ring/a.pcap", as_pcap(part(packets(), 17, 99)));
  // With data descriptors, as a stream; stored; Zip64; from a pipe; and the files of a ring buffer.
  for (const char* script : {R"(cd "$1/whole"; zip -qr - . | cat > ../a.zip; "$0" check ../a.zip --json -)",
                             R"(cd "$1/whole"; zip -qr0 ../b.zip .; "$0" check ../b.zip --json -)",
                             R"(cd "$1/whole"; zip -qr -fz ../c.zip .; "$0" check ../c.zip --json -)",
                             R"(cd "$1"; cat a.zip | "$0" check - --json -)",
                             R"(cd "$1"; zip -qr d.zip ring; "$0" check d.zip --json -)"}) {
    INFO(script);
    CHECK(streams_from_shell(script, {folder / ""}) == clean());
  }
}

TEST_CASE("files joined with cat are read as one") {
  Buffer file = as_pcap(part(packets(), 0, 10));
  put(file, as_pcapng(part(packets(), 10, 20)));
  put(file, pcap_header());
  put(file, as_pcap(part(packets(), 20, 99), {.resolution = 6}, true));
  CHECK(streams_of(file) == clean());
}

TEST_CASE("gzip and zstd and standard input") {
  const Folder folder;
  for (const Buffer& file : {as_pcap(packets()), as_pcapng(packets())}) {
    const std::string path = folder.write("capture", file);
    for (const char* script :
         {R"(gzip -c "$1" > "$1.gz"; "$0" check "$1.gz" --json -)",
          R"(zstd -qf "$1"; "$0" check "$1.zst" --json -)",
          R"((head -c 999 "$1" | gzip; tail -c +1000 "$1" | gzip) | "$0" check - --json -)",
          R"(zstd < "$1" | "$0" check - --json -)", R"(dd if="$1" bs=7 status=none | "$0" check - --json -)",
          R"("$0" check <(cat "$1") --json -)"}) {
      INFO(script);
      CHECK(streams_from_shell(script, {path}) == clean());
    }
  }
}

TEST_CASE("the files of a ring buffer in any order") {
  const Folder folder;
  Command files = {folder.write("a", as_pcap(part(packets(), 40, 99))),
                   folder.write("b", as_pcapng(part(packets(), 0, 17))),
                   folder.write("c", gzipped(as_pcap(part(packets(), 17, 40)))),
                   folder.write("d", pcap_header())};
  do {
    Command arguments = files;
    arguments.insert(arguments.begin(), "check");
    CHECK(with_json(arguments).report.at("streams") == clean());
  } while (std::ranges::next_permutation(files).found);
}

TEST_CASE("a packet seen on two interfaces is not the sender's fault but one sent twice is reported") {
  const auto doubled = [](int interface) {
    Capture capture = AncSender{}.packets();
    Capture copies = capture;
    for (Packet& packet : copies) {
      packet.interface = interface;
      packet.time += 900;
    }
    merge(capture, copies);
    return with_json({"check", Folder().write("capture", as_pcapng(capture))});
  };
  const Checked two = doubled(1);
  CHECK(two.stream().at("packets") == 48);
  CHECK(two.stream().at("findings").empty());
  CHECK(doubled(0).stream().at("findings").at(0).at("rule") == "rtp.duplicate");
}

TEST_CASE("a file cut anywhere in a record is judged up to the cut") {
  const Folder folder;
  const Capture capture = AncSender{}.packets();
  for (const bool pcapng : {false, true}) {
    const auto file = [&](std::ptrdiff_t count) {
      return pcapng ? as_pcapng(part(capture, 0, count)) : as_pcap(part(capture, 0, count));
    };
    const std::size_t whole = file(20).size();
    for (const std::size_t size : {whole, whole + 1, whole + 15, whole + 40, file(21).size() - 1}) {
      const Checked checked = with_json({"check", folder.write("cut", Bytes(file(21)).first(size))});
      CHECK(checked.code == 0);
      CHECK(checked.stream().at("packets") == 20);
      CHECK(findings_of(checked.report, "warning") == (size == whole ? "" : "capture.truncated x 1"));
    }
  }
  const Buffer zipped = gzipped(as_pcap(capture));
  const Checked checked =
      with_json({"check", folder.write("cut.gz", Bytes(zipped).first(zipped.size() - 4))});
  CHECK(checked.stream().at("packets") == 48);
  CHECK(findings_of(checked.report, "warning") == "capture.truncated x 1");
}

TEST_CASE("Ctrl-C on a pipe reports what was read") {
  const Folder folder;
  // The pipe stays open, so only the signal can end the run. It is sent once the analyzer has a handler.
  const char* script =
      R"(set -m; mkfifo "$1.pipe"; "$0" check "$1.pipe" --json - & exec 3> "$1.pipe"; cat "$1" >&3
    until (( 0x$(awk '/^SigCgt/ {print $2}' /proc/$!/status) & 2 )) && [[ $(< /proc/$!/comm) == ancscope ]]; do
      sleep 0.01
    done
    kill -INT $!; wait $!)";
  CHECK(streams_from_shell(script, {folder.write("capture", as_pcap(packets()))}) == clean());
}
