// Zips: members of any name, in any order, and with any damage.
#include <random>

#include "analyzer/tests/reports.hpp"
#include "testdata/zip_file.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// Four files of twelve packets.
std::vector<Zipped> short_ring() { return ring_buffer_of(AncSender{}.packets(), 12); }

Checked check_zip(const Buffer& zip) { return with_json({"check", Folder().write("a.zip", zip)}); }

Outcome check_zip_in_locale(const std::vector<Zipped>& members, const std::string& locale) {
  return run_shell(R"(LC_ALL=$2 "$0" check "$1")", {Folder().write("a.zip", as_zip(members)), locale});
}

struct NameInZip {
  Zipped member;
  std::string shown;
};

std::vector<NameInZip> names_ending_in(const std::string& ending) {
  return {{{"régie" + ending, {}, true}, "régie" + ending},
          {{"字幕/régie" + ending}, "字幕/régie" + ending},
          // In CP437, 0x82 is é and 0xE1 is ß.
          {{"r\x82gie-\xE1" + ending}, "régie-ß" + ending},
          {{"r\xFF\xFEgie" + ending, {}, true}, R"(r\xFF\xFEgie)" + ending},
          {{"__" + ending, {}, false, "字幕" + ending}, "字幕" + ending},
          {{std::string("r\0\x1Bgie", 6) + ending}, R"(r\x00\x1Bgie)" + ending},
          {{"r\x82gie\\one" + ending}, "régie/one" + ending}};
}

// Linux adds what a child has read to the count of the shell that waited for it.
std::uint64_t bytes_read_in_checking(const std::vector<Zipped>& members) {
  const Outcome outcome =
      run_shell(R"("$0" check "$1" > /dev/null && awk '/^rchar/ {print $2}' /proc/$$/io; exit)",
                {Folder().write("a.zip", as_zip(members))});
  REQUIRE(outcome.code == 0);
  return std::stoull(outcome.out);
}

}  // namespace

TEST_CASE("zip members are read or refused by name whatever the encoding and the locale") {
  for (const std::string ending : {".pcap", ".zip"}) {
    for (auto [member, shown] : names_ending_in(ending)) {
      for (const char* locale : {"C", "C.UTF-8"}) {
        INFO(shown << " in " << locale);
        std::vector<Zipped> members = short_ring();
        member.bytes = members.back().bytes;
        members.back() = member;
        CHECK(contains(check_zip_in_locale(members, locale).out, "48 packets"));
        Buffer& bytes = members.back().bytes;
        bytes = ending == ".zip" ? as_zip({member}) : Buffer(bytes.begin() + 30, bytes.end());
        const Outcome outcome = check_zip_in_locale(members, locale);
        CHECK(outcome.code == 2);
        CHECK(contains(outcome.err, "a.zip/" + shown + ": it is "));
      }
    }
  }
}

TEST_CASE("zip members that hold the attributes of macOS are passed over under any name") {
  std::vector<Zipped> members = short_ring();
  members.push_back({"__MACOSX/._régie.pcap", from_hex("00051607 00020000"), true});
  members.push_back({"régie.pcap/", {}, true});
  const Checked checked = check_zip(as_zip(members));
  CHECK(checked.code == 0);
  CHECK(checked.report.at("findings").empty());
}

TEST_CASE("zip members are found with or without the directory, however they are stored") {
  for (const bool deflated : {false, true}) {
    for (const bool descriptor : {false, true}) {
      INFO(deflated << " " << descriptor);
      std::vector<Zipped> members = short_ring();
      for (Zipped& member : members) member.deflated = deflated, member.descriptor = descriptor;
      const Buffer whole = as_zip(members);
      const auto directory = static_cast<std::ptrdiff_t>(as_text(whole).find("PK\1\2"));
      // Zeros replace the end. Only where the directory has begun is it known that no member is missing.
      for (const auto& [kept, code] : {std::pair{std::ssize(whole), 0}, {directory + 9, 0}, {directory, 3}}) {
        Buffer zip = whole;
        std::fill(zip.begin() + kept, zip.end(), 0);
        const Checked checked = check_zip(zip);
        CHECK(checked.code == code);
        CHECK(checked.stream().at("packets") == 48);
      }
    }
  }
}

TEST_CASE("zip members after one with a damaged header are still read") {
  Buffer zip = as_zip(short_ring());
  zip[as_text(zip).find("PK\3\4", 1)] = '?';
  const Checked checked = check_zip(zip);
  CHECK(checked.code == 3);
  CHECK(checked.stream().at("packets") == 36);
  CHECK(contains(checked.report.at("findings").at(0).at("message").get<std::string>(), "ring.pcap1"));
}

TEST_CASE("zip members are never lost in silence to a damaged directory") {
  std::vector<Zipped> members = ring_buffer_of(AncSender{}.packets(), 24);
  // Nothing but its bytes says that it is a capture.
  members.back().name = "b";
  const Buffer whole = as_zip(members);
  const std::size_t directory = as_text(whole).find("PK\1\2");
  for (std::size_t at = directory; at < whole.size(); ++at) {
    INFO(at - directory);
    Buffer zip = whole;
    zip[at] = zip[at] == 0 ? 0x2E : 0;
    const Checked checked = check_zip(zip);
    CHECK((checked.code == 3 || (checked.code == 0 && checked.stream().at("packets") == 48)));
  }
  Buffer twice_damaged = whole;
  twice_damaged.resize(whole.size() - 10);
  twice_damaged[as_text(whole).find("PK\3\4", 1)] = '?';
  CHECK(check_zip(twice_damaged).code == 3);
}

TEST_CASE("zip members that fail their CRC convict nobody") {
  Capture capture = AncSender{}.packets();
  capture[5].anc[0].checksum ^= 1;
  Buffer zip = as_zip({{.name = "a.pcap", .bytes = as_pcap(capture), .deflated = false}});
  CHECK(check_zip(zip).code == 1);
  zip[as_text(zip).find("PK\1\2") - 1] ^= 1;
  CHECK(check_zip(zip).code == 3);
}

TEST_CASE("zip members of a method that cannot be unpacked are named") {
  constexpr std::uint8_t kDeflate64 = 9;
  Buffer zip = as_zip({short_ring().front()});
  zip[8] = zip[as_text(zip).find("PK\1\2") + 10] = kDeflate64;
  const Outcome outcome = run_analyzer({"check", Folder().write("a.zip", zip)});
  CHECK(outcome.code == 2);
  CHECK(contains(outcome.err, "a.zip/ring.pcap0: "));
  CHECK(contains(outcome.err, "unzip it first"));
}

TEST_CASE("zips that were joined end to end are both read") {
  const std::vector<Zipped> ring = short_ring();
  Buffer zips = as_zip({ring[0], ring[1]});
  put(zips, as_zip({ring[2], ring[3]}));
  CHECK(check_zip(zips).stream().at("packets") == 48);
}

TEST_CASE("zip members are read in work that grows as their number does, in any order") {
  std::vector<Zipped> members = ring_buffer_of(AncSender{"1080i50", 1000}.packets(), 4);
  const std::uint64_t tenth = bytes_read_in_checking({members.begin(), members.begin() + 100});
  std::shuffle(members.begin(), members.end(), std::mt19937(1));
  CHECK(bytes_read_in_checking(members) < 11 * tenth);
}
