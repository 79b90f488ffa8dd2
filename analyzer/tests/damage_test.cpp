// What cannot be read never passes, what can is not lost, and the rig's faults are not the sender's.
#include <filesystem>

#include "analyzer/tests/reports.hpp"
#include "testdata/forms.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

const Capture kTwoSeconds = AncSender{"1080i50", 50}.packets();

Checked check_bytes(const Buffer& file, const Command& options = {}) {
  const Folder folder;
  Command arguments = {"check", folder.write("capture", file)};
  arguments.insert(arguments.end(), options.begin(), options.end());
  return with_json(arguments);
}

// An Interface Statistics Block of interface 0, little-endian, with one count.
Buffer with_statistics(Buffer file, std::uint8_t option, std::uint8_t count) {
  put(file, from_hex("05000000 28000000 00000000 00000000 00000000"));
  put(file, Buffer{option, 0, 8, 0, count, 0, 0, 0, 0, 0, 0, 0});
  put(file, from_hex("00000000 28000000"));
  return file;
}

std::string left_in(const Folder& folder) {
  std::string names;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder / "")) {
    if (contains(entry.path().string(), "/.ancscope-")) names += entry.path().string() + " ";
  }
  return names;
}

}  // namespace

TEST_CASE("damage anywhere in a file is passed over and is neither a pass nor the sender's fault") {
  for (const Buffer& whole : {as_pcap(kTwoSeconds), as_pcapng(kTwoSeconds), as_erf(kTwoSeconds)}) {
    for (std::ptrdiff_t at = 2048; at < 2200; at += 19) {
      for (const int fill : {0xFF, 0x5A}) {
        INFO(whole.size() << " " << at << " " << fill);
        Buffer file = whole;
        std::fill_n(file.begin() + at, 300, static_cast<std::uint8_t>(fill));
        const Checked checked = check_bytes(file);
        CHECK(checked.code == 3);
        CHECK(checked.stream().at("packets") >= 195);
        CHECK(findings_of(checked.report, "warning") == "capture.truncated x 1");
      }
    }
    Buffer holed = whole;
    std::fill_n(holed.begin() + 4096, 4096, 0);
    CHECK(check_bytes(holed).code == 3);
  }
}

TEST_CASE("a wrong length that swallows the rest of a file is no cut") {
  Buffer file = as_pcap(kTwoSeconds);
  const std::size_t record = as_pcap({kTwoSeconds.begin(), kTwoSeconds.begin() + 20}).size();
  file[record + 10] = file[record + 14] = 2;
  const Checked checked = check_bytes(file);
  CHECK(checked.code == 3);
  CHECK(checked.stream().at("packets") == 199);
  CHECK(check_bytes(file, {"--ignore=capture.truncated"}).code == 0);
}

TEST_CASE("a fault after damage or after a join still fails") {
  Capture capture = kTwoSeconds;
  capture[150].anc[0].checksum ^= 1;
  Buffer damaged = as_pcap(capture);
  std::fill_n(damaged.begin() + 2048, 300, 0xFF);
  // The first was cut off by the end of its tcpdump.
  Buffer joined = as_pcap({capture.begin(), capture.begin() + 21});
  joined.resize(joined.size() - 30);
  put(joined, as_pcap({capture.begin() + 20, capture.end()}));
  for (const Buffer& file : {damaged, joined})
    CHECK(findings_of(check_bytes(file).report, "error") == "anc.checksum x 1");
  CHECK(check_bytes(joined).stream().at("packets") == 200);
}

TEST_CASE("zeros or tcpdump's last words after the records are no packets") {
  Buffer records = as_erf(kTwoSeconds);
  records.resize(records.size() + 5000);
  CHECK(check_bytes(records).report["capture"]["packets"] == 200);
  for (const Buffer& whole : {as_pcap(kTwoSeconds), as_pcapng(kTwoSeconds)}) {
    for (const Buffer& tail :
         {Buffer(5000, 0), from_text("200 packets captured\n200 packets received by filter\n")}) {
      Buffer file = whole;
      put(file, tail);
      const Checked checked = check_bytes(file);
      CHECK(checked.code == 0);
      CHECK(checked.report["capture"]["packets"] == 200);
    }
    // After a crash, they begin at a sector within a record.
    for (std::ptrdiff_t sector = 20; sector < 28; ++sector) {
      Buffer file = whole;
      std::fill(file.begin() + sector * 512, file.end(), 0);
      CHECK(check_bytes(file).code == 0);
    }
  }
}

TEST_CASE("compressed data that is damaged is incomplete and that which is cut is not") {
  const Folder folder;
  const std::string path = folder.write("capture", as_pcap(kTwoSeconds));
  for (const char* program : {"gzip", "xz", "bzip2", "lz4", "zstd"}) {
    INFO(program);
    const std::string first = run_shell(R"(head -c 9000 "$1" | $2)", {path, program}).out;
    std::string second = run_shell(R"(tail -c +9001 "$1" | $2)", {path, program}).out;
    const bool in_large_blocks = contains("bzip2 lz4", program);
    CHECK(check_bytes(from_text(first + second.substr(0, 20))).code == (in_large_blocks ? 3 : 0));
    second[1] = '?';
    const Checked checked = check_bytes(from_text(first + second));
    CHECK(checked.code == 3);
    CHECK(checked.stream().at("packets") >= 80);
  }
}

TEST_CASE("bytes that fail their own check convict nobody") {
  Capture capture = kTwoSeconds;
  capture[50].anc[0].checksum ^= 1;
  Buffer file = gzipped(as_pcap(capture));
  CHECK(check_bytes(file).code == 1);
  file[file.size() - 6] ^= 1;
  CHECK(check_bytes(file).code == 3);
}

TEST_CASE("a member of a zip that cannot be read is not passed over") {
  const Folder folder;
  folder.write("cap.pcap", as_pcap({kTwoSeconds.begin(), kTwoSeconds.begin() + 100}));
  folder.write("other", as_pcap({kTwoSeconds.begin() + 100, kTwoSeconds.end()}));
  Buffer zip = from_text(run_shell(R"(cd "$1"; zip -q a.zip cap.pcap other; cat a.zip)", {folder / ""}).out);
  CHECK(check_bytes(zip).code == 0);
  std::fill_n(zip.begin() + static_cast<std::ptrdiff_t>(as_text(zip).find("other")) + 33, 40, 0xFF);
  CHECK(check_bytes(zip).code == 3);
}

TEST_CASE("files joined out of order or cut in a ring are not the network's loss") {
  const auto third = [](std::ptrdiff_t n) {
    return as_pcap({kTwoSeconds.begin() + 64 * n, kTwoSeconds.begin() + 64 * n + 64});
  };
  Buffer wrapped = third(2);
  for (const std::ptrdiff_t n : {0, 1}) put(wrapped, third(n));
  CHECK(check_bytes(wrapped).code == 3);
  CHECK(contains(findings_of(check_bytes(wrapped).report, "warning"), "capture.time x 1"));
  const Folder folder;
  const Checked ring =
      with_json({"check", folder.write("0", third(0)), folder.write("1", Bytes(third(1)).first(3000)),
                 folder.write("2", third(2))});
  CHECK(findings_of(ring.report, "warning") == "capture.truncated x 1");
}

TEST_CASE("a stream that ends in damaged frames has not stopped") {
  Capture capture = AncSender{"1080i50", 250}.packets();
  for (Packet& packet : std::span(capture).last(300)) packet.flags = 1 << 24;
  CHECK(findings_of(check_bytes(as_pcapng(capture)).report, "warning").empty());
}

TEST_CASE("one damaged address makes no stream and a closed tunnel convicts no sender") {
  const Folder folder;
  const Command sdp = {"--sdp", folder.write("a.sdp", AncSender{}.sdp())};
  Capture capture = kTwoSeconds;
  capture[50].tamper_ip = [](Buffer& ip) { ip[15] ^= 4; };
  const Checked checked = check_bytes(as_pcap(capture), sdp);
  CHECK(checked.code == 0);
  CHECK(checked.report.at("streams").size() == 1);
  const Interface ipsec{.framing = [](const Packet& packet) { return ipv4_frame(50, datagram_of(packet)); }};
  CHECK(check_bytes(as_pcap(kTwoSeconds, ipsec), sdp).code == 3);
}

TEST_CASE("dump and extract end incomplete too") {
  const Folder folder;
  Buffer file = as_pcap(kTwoSeconds);
  std::fill_n(file.begin() + 2048, 300, 0xFF);
  const std::string path = folder.write("damaged", file);
  for (const Command& command :
       {Command{"dump", path}, {"extract", path, "--out", folder / "out"}, {"sdp", "--from", path}}) {
    const Outcome outcome = run_analyzer(command);
    CHECK(outcome.code == 3);
    CHECK(contains(outcome.err, "damaged: at byte"));
  }
}

TEST_CASE("an empty file among others is a note") {
  const Folder folder;
  const std::string good = folder.write("0.pcap", as_pcap(kTwoSeconds));
  for (const std::size_t size : {0U, 10U, 24U}) {
    const std::string newest = folder.write("1.pcap", Bytes(pcap_header()).first(size));
    const Checked checked = with_json({"check", newest, good, "--fail-on=warning", "--profile=strict"});
    CHECK(checked.code == 0);
    CHECK(findings_of(checked.report, "info") == (size < 24 ? "capture.empty x 1" : ""));
  }
}

TEST_CASE("what is no capture is named with a way on that works") {
  const Folder folder;
  folder.write("in/a.pcap", as_pcap(kTwoSeconds));
  folder.write("notes/a.txt", "Sent on Monday");
  for (const auto& [make, advice] :
       {std::pair{"tar -czf x in", "tar -xf"},
        {"zip -qr - notes > x", "no capture in it"},
        {"zip -qrP secret - in > x", "encrypted; unzip it first"},
        {"zip -qr y.zip in; zip -q - y.zip > x", "zip within a zip"},
        {"head -c 99999 /dev/urandom > r; zip -q -s 64k s.zip r; mv s.z01 x", "split"},
        {"lz4 -ql < in/a.pcap > x", "lz4 -dc"},
        {"echo '<html>404</html>' > x", "it is text"}}) {
    const Outcome outcome = run_shell(std::string("cd \"$1\"; ") + make + "; \"$0\" check x", {folder / ""});
    INFO(outcome.err);
    CHECK(outcome.code == 2);
    CHECK(contains(outcome.err, advice));
    CHECK_FALSE(contains(outcome.err, "editcap"));
  }
  const Outcome cut =
      run_shell(R"(cd "$1"; zip -qr0 - in | head -c 15000 > x; "$0" check x --json -)", {folder / ""});
  CHECK(cut.code == 3);
  CHECK(Json::parse(cut.out)["streams"][0]["packets"] >= 100);
}

TEST_CASE("loss that the host's own drops explain is only information") {
  Setup setup{kTwoSeconds};
  setup.lose(101, 8);
  const auto judged = [](const Buffer& file) {
    const Checked checked = check_bytes(file, {"--fail-on=warning"});
    return std::to_string(checked.code) + " " + findings_of(checked.report, "info");
  };
  const Buffer silent = as_pcapng(setup.packets);
  CHECK(judged(with_statistics(silent, 5, 0)) == "1 ");
  CHECK(judged(with_statistics(silent, 5, 7)) == "1 capture.drops x 7");
  CHECK(judged(with_statistics(silent, 7, 8)) == "0 capture.drops x 8, rtp.loss x 8");
  setup[101].drops_before = 8;
  for (const Buffer& file : {with_statistics(as_pcapng(setup.packets), 5, 8), as_erf(setup.packets)})
    CHECK(judged(file) == "0 capture.drops x 8, rtp.loss x 8");
}

TEST_CASE("a frame that ERF or ERSPAN marks as bad is not the sender's checksum") {
  Setup setup{kTwoSeconds};
  setup[9].flags = 1 << 24;
  setup[9].anc[0].checksum ^= 1;
  const Interface mirror{.framing = [](const Packet& packet) {
    Buffer body =
        from_hex(packet.flags != 0 ? "1000 22EB 00000001 2000 1805" : "1000 22EB 00000001 2000 0005");
    put(body, 0, 8);
    put(body, frame_of(packet));
    return ipv4_frame(47, body);
  }};
  for (const Buffer& file : {as_erf(setup.packets), as_pcap(setup.packets, mirror)}) {
    const Checked checked = check_bytes(file, {"--fail-on=warning"});
    CHECK(checked.code == 0);
    CHECK(findings_of(checked.report, "info") == "capture.link-errors x 1, rtp.loss x 1");
  }
}

TEST_CASE("datagrams that offload joined are each checked but leave the timing undecided") {
  Capture capture = kTwoSeconds;
  capture[5].anc[0].checksum ^= 1;
  join_by_offload(capture, 4, 2);
  const Checked checked = check_bytes(as_pcap(capture));
  CHECK(checked.stream().at("packets") == 200);
  CHECK(findings_of(checked.report, "error") == "anc.checksum x 1");
  CHECK(check_bytes(as_pcap(capture), {"--ignore=anc.checksum"}).code == 3);
  CHECK(check_bytes(as_pcap(capture), {"--ignore=anc.checksum", "--clock=unlocked"}).code == 0);
}

TEST_CASE("an IP length past the frame is the header's fault in every form, with or without a snap length") {
  Capture capture = AncSender{}.packets();
  // This is more than an FCS or padding could pass for.
  capture[9].tamper_ip = [](Buffer& ip) { overstate_ip_length(ip, 5); };
  for (const Form& form : link_forms()) {
    INFO(form.name);
    CHECK(findings_of(check_bytes(as_pcap(capture, form.interface)).report, "warning") ==
          "net.ip-header x 1");
  }
  for (const FlowKey& flow : {AncSender{}.flow, flow_of("[2001:db8::10]:50040", "[ff3e::40:1]:50040")}) {
    for (const int excess : {8, 9}) {
      capture = AncSender{.flow = flow}.packets();
      // Eight bytes follow the UDP datagram on the wire, and the capture leaves them out.
      capture[9].snap_length = frame_of(capture[9]).size();
      capture[9].tamper_ip = [excess](Buffer& ip) { overstate_ip_length(ip, excess), put(ip, 0, 8); };
      for (const Buffer& file : {as_pcap(capture), as_pcapng(capture)})
        CHECK(findings_of(check_bytes(file).report, "warning") == (excess == 9 ? "net.ip-header x 1" : ""));
    }
  }
}

TEST_CASE("an IP length past the frame is not the header's fault if a mirror sliced the frame") {
  const Interface slicing{.framing = [](const Packet& packet) {
    Buffer frame = frame_of(packet);
    frame.resize(70);
    return frame;
  }};
  CHECK(findings_of(check_bytes(as_pcap(kTwoSeconds, slicing)).report, "warning") == "capture.snaplen x 200");
  // Here the UDP length is too great as well, but the payload's own Length shows that nothing is missing.
  Capture capture = kTwoSeconds;
  capture[9].tamper_ip = [](Buffer& ip) { overstate_ip_length(ip, 4), ip[25] += 4; };
  CHECK(findings_of(check_bytes(as_pcap(capture)).report, "warning") == "net.ip-header x 1");
}

TEST_CASE("packets of a stream that lack the chosen timestamp are not passed over in silence") {
  const Form form = stamped_forms().front();
  Capture capture = kTwoSeconds;
  capture.back().interface = 1;
  CHECK(check_bytes(as_pcapng(capture, {form.interface, {}}), {"--time-source", form.time_source}).code == 3);
}

TEST_CASE("Ctrl-C on a file is incomplete") {
  const Folder folder;
  const std::string path = folder.write("capture", as_pcap(AncSender{"1080i50", 2500}.packets()));
  // The pipe holds the analyzer up, with the file open and mostly unread, until the signal has come.
  const char* script = R"(set -m; mkfifo "$1.out"; "$0" dump "$1" > "$1.out" & exec 3< "$1.out"
    head -c 1 <&3; kill -INT $!; cat <&3 > /dev/null; wait $!)";
  const Outcome outcome = run_shell(script, {path});
  CHECK(outcome.code == 3);
  CHECK(contains(outcome.err, "capture: the reading was interrupted"));
}

TEST_CASE("no signal leaves a temporary file") {
  const Folder folder;
  const std::string path = folder.write("capture", as_pcap(rare_payloads()));
  const char* script =
      R"(set -m; cd "$1"; rm -f pipe; mkfifo pipe; "$0" $3 pipe & exec 3> pipe; cat capture >&3
    for _ in {1..1000}; do [[ -n $(find . -name '.ancscope-*') ]] && break; sleep 0.01; done
    find . -name '.ancscope-*' | wc -l; kill -$2 $!; wait $!)";
  for (const auto& [signal, code] : {std::pair{"TERM", 143}, {"HUP", 129}, {"PIPE", 141}}) {
    for (const char* command : {"check --json a.json --html a.html", "extract --out out"}) {
      INFO(signal << " " << command);
      const Outcome outcome = run_shell(script, {folder / "", signal, command});
      CHECK(outcome.out != "0\n");
      CHECK(outcome.code == code);
      CHECK(left_in(folder).empty());
    }
  }
}

// A sanitizer needs far more address space than the limit leaves.
#ifndef __SANITIZE_ADDRESS__
TEST_CASE("running out of memory gives a sentence") {
  Capture capture;
  for (std::uint32_t i = 0; i < 4000; ++i) {
    Packet& packet = capture.emplace_back(kTwoSeconds[1]);
    packet.flow.destination.address = IpAddress::v4(0xEF010000 + i);
  }
  const Folder folder;
  const Outcome outcome = run_shell(R"(ulimit -d 16000; "$0" check "$1" --json "$1.json")",
                                    {folder.write("many", as_pcap(capture))});
  CHECK(outcome.code == 2);
  CHECK(contains(outcome.err, "not enough memory"));
  CHECK(left_in(folder).empty());
}
#endif
