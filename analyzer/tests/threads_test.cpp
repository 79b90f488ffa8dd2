// Reading ahead on a second thread, and checking payloads on another. scripts/test --threads runs these under
// ThreadSanitizer.
#include <random>

#include "analyzer/capture/capture_file.hpp"
#include "analyzer/tests/reports.hpp"
#include "reports/report.hpp"
#include "rules/tests/judging.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// Of nearly 4 MB, with frames of every size up to the largest among those of a stream.
Buffer long_capture() {
  std::mt19937 random(17);
  Buffer file = pcap_header();
  for (const Packet& packet : AncSender{.frames = 1500}.packets()) {
    const Buffer frame = frame_of(packet);
    append_pcap_record(file, packet.time, frame, frame.size());
    if (random() % 100 != 0) continue;
    Buffer other(1 + random() % (random() % 2 == 0 ? 262'144 : 20'000));
    for (std::size_t at = 20; at < other.size(); at += 7) other[at] = static_cast<std::uint8_t>(random());
    append_pcap_record(file, packet.time, other, other.size());
  }
  return file;
}

// Every frame, and then the flaws.
std::string reading_of(const std::string& path, bool ahead) {
  CaptureFile file(open_bytes(path), path);
  if (ahead) file.allow_reading_ahead();
  std::string all;
  for (CapturedFrame frame; file.next(frame);) all.append(as_text(frame.bytes));
  const Flaws flaws = file.flaws();
  return all + flaws.cut + flaws.unread + std::to_string(file.consumed());
}

class FailingSource final : public ByteSource {
 public:
  std::size_t read(std::span<std::uint8_t> buffer) override {
    if (given_ > 3'000'000) throw std::bad_alloc();
    given_ += buffer.size();
    return buffer.size();
  }
  Damage damage() const override { return {}; }
  std::uint64_t consumed() const override { return given_; }

 private:
  std::uint64_t given_ = 0;
};

std::string json_report_of(const Setup& setup, bool payload_thread) {
  Settings settings = settings_of(setup);
  settings.payload_thread = payload_thread;
  Engine engine(settings);
  feed(engine, setup.packets);
  const Result result = engine.finish();
  std::string text;
  write_json_report({result, settings, {"capture"}}, [&](std::string_view piece) { text += piece; });
  return text;
}

}  // namespace

TEST_CASE("a second thread gives the same frames and flaws, of whole and damaged files") {
  const Folder folder;
  const Buffer whole = long_capture();
  REQUIRE(whole.size() > 3'000'000);
  for (const Buffer& packed : {whole, gzipped(whole)}) {
    Buffer damaged = packed;
    std::fill_n(damaged.end() - std::ssize(packed) / 4, 40'000, 0x77);
    for (const Buffer& bytes :
         {packed, damaged, Buffer(packed.begin(), packed.end() - std::ssize(packed) / 5)}) {
      const std::string path = folder.write("capture", bytes);
      const std::string alone = reading_of(path, false);
      CHECK(alone.size() > 2'000'000);
      CHECK((reading_of(path, true) == alone));
    }
  }
}

TEST_CASE("a second thread passes on what its source throws, and ends when its reader does") {
  for (const std::uint64_t wanted : {2'000'000U, 9'000'000U}) {
    ByteWindow window(std::make_unique<FailingSource>(), 4096);
    window.allow_reading_ahead();
    const auto read = [&] {
      while (window.offset() < wanted && window.fill(1000)) window.skip(1000);
    };
    if (wanted < 3'000'000) CHECK_NOTHROW(read());
    if (wanted > 3'000'000) CHECK_THROWS_AS(read(), std::bad_alloc);
  }
}

TEST_CASE("with a second thread, each command gives what it gives of a pipe") {
  const Folder folder;
  folder.write("a.pcap", long_capture());
  REQUIRE(
      run_shell(
          R"(cd "$1" && gzip -k a.pcap && zstd -q a.pcap && cp a.pcap b.pcap && zip -q ab.zip a.pcap b.pcap)",
          {folder / ""})
          .code == 0);
  const auto output = [&](const std::string& script) {
    const Outcome outcome = run_shell(R"(cd "$1"; set -o pipefail; )" + script, {folder / ""});
    CHECK(outcome.code == 0);
    CHECK(outcome.err.empty());
    return outcome.out;
  };
  const std::string rows = output(R"(cat a.pcap | "$0" dump -)");
  CHECK(std::ranges::count(rows, '\n') == 6001);
  for (const std::string name : {"a.pcap", "a.pcap.gz", "a.pcap.zst"})
    CHECK((output(R"("$0" dump )" + name) == rows));
  CHECK((output(R"("$0" dump ab.zip)") == output(R"("$0" dump <(cat a.pcap) <(cat b.pcap))")));
  CHECK(contains(output(R"("$0" check a.pcap.gz --details)"), "6000 packets"));
  CHECK(contains(output(R"("$0" annotate a.pcap.gz --out c.pcapng)"), "PASS"));
}

TEST_CASE("gzip members are read wherever their headers fall, with a second thread or none") {
  const Folder folder;
  const Buffer whole = long_capture();
  Buffer members;
  // Small ones with a name and an extra field, as bgzip makes, so that some header lies across two reads.
  for (std::size_t at = 0; at < 1'500'000; at += 700) {
    Buffer member = gzipped({whole.begin() + static_cast<std::ptrdiff_t>(at),
                             whole.begin() + static_cast<std::ptrdiff_t>(at + 700)});
    member[3] = 4 | 8;
    Buffer fields = from_hex("0600 4243 0200 0000");
    put(fields, from_text(std::string(150, 'n') + '\0'));
    member.insert(member.begin() + 10, fields.begin(), fields.end());
    put(members, member);
  }
  put(members, gzipped({whole.begin() + 1'500'100, whole.end()}));
  const std::string path = folder.write("members.gz", members);
  std::string plain = reading_of(folder.write("plain", whole), false);
  plain.resize(plain.size() - std::to_string(whole.size()).size());
  for (const bool ahead : {false, true})
    CHECK((reading_of(path, ahead) == plain + std::to_string(members.size())));
}

TEST_CASE("with a second thread for payloads, each scenario has the same report") {
  for (const Scenario& scenario : all_scenarios()) {
    INFO(scenario.rule << ": " << scenario.name);
    const Setup setup = scenario.setup();
    CHECK(json_report_of(setup, true) == json_report_of(setup, false));
  }
}

TEST_CASE("with a second thread for payloads, a long and faulty capture has the same report") {
  std::mt19937 random(40);
  Setup setup{rare_payloads()};
  for (int i = 0; i < 6; ++i) {
    const FlowKey flow = flow_of("192.0.2.10:50040", fmt::format("239.9.40.{}:50040", i + 1));
    merge(setup.packets, AncSender{.frames = 700, .flow = flow, .start = kStart + i}.packets());
  }
  merge(setup.packets, FmxSender{.count = 700}.packets());
  std::erase_if(setup.packets, [&](const Packet&) { return random() % 200 == 0; });
  setup.each([&](Packet& packet) {
    // One wrong bit, or a payload as large as a datagram can be.
    if (random() % 50 == 0)
      packet.tamper = [at = random()](Buffer& bytes) { bytes[12 + at % (bytes.size() - 12)] ^= 0x10; };
    if (random() % 500 == 0) packet.tamper = [](Buffer& bytes) { bytes.resize(65'000); };
  });
  const std::string alone = json_report_of(setup, false);
  CHECK(contains(alone, "anc.checksum"));
  CHECK(contains(alone, "net.udp-size"));
  CHECK((json_report_of(setup, true) == alone));
}

TEST_CASE("a second thread for payloads ends with its engine, though the capture does not") {
  const Settings settings{.payload_thread = true};
  const Capture packets = AncSender{.frames = 3000}.packets();
  Engine engine(settings);
  feed(engine, packets);
  CHECK(engine.kind_of(packets.front().flow) == StreamKind::anc);
}
