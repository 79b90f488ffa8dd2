// The generated streams that keep every rule. The engine judges them, and what each is said to hold is read
// from its bytes.
#include <set>

#include "synth/tests/generated.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

constexpr std::int64_t kBriefStream = 1'200'000'000;

void check_conforms(const Generated& made, Severity least = Severity::info) {
  const Result result = judge(made);
  INFO(fired(result) << (result.problems.empty() ? "" : result.problems.front().headline));
  CHECK(fired(result, least).empty());
  CHECK(result.verdict == Verdict::pass);
  CHECK(std::ranges::none_of(result.problems,
                             [](const Problem& problem) { return problem.severity > Severity::info; }));
}

Recipe with_everything(const RasterSpec& raster, char model) {
  Recipe recipe{.raster = &raster, .duration = kBriefStream, .fmx = true, .model = model, .vpid = true};
  recipe.breaks = {{kBriefStream / 2}};
  return recipe;
}

// The UDP payloads of an awkward stream at 1080p50, without its PTP.
std::vector<Buffer> datagrams_of(std::string_view awkward, std::int64_t duration = kBriefStream) {
  const Recipe recipe{
      .raster = &raster_spec("1080p50"), .duration = duration, .anc = !awkward.starts_with("fmx"), .ptp = {}};
  std::vector<Buffer> datagrams;
  for (const Packet& packet : generated(recipe, &variation_named(awkward_streams(), awkward)).packets)
    datagrams.push_back(udp_payload_of(packet));
  return datagrams;
}

// The values that `read` finds in them.
std::set<std::uint64_t> values_in(std::string_view awkward,
                                  const std::function<std::uint64_t(const Buffer&)>& read) {
  std::set<std::uint64_t> values;
  for (const Buffer& datagram : datagrams_of(awkward)) values.insert(read(datagram));
  return values;
}

// RFC 8331 Figure 1.
std::uint64_t anc_count_in(const Buffer& datagram) { return datagram.at(16); }

}  // namespace

TEST_CASE("a generated stream conforms in every raster and both models") {
  for (const RasterSpec& raster : raster_specs()) {
    for (const char model : {'c', 'l'}) {
      INFO(raster.name << " " << model);
      Generated made = generated(with_everything(raster, model));
      check_conforms(made);
      // The VPID alone must say enough.
      made.sdps.clear();
      if (model == 'c') check_conforms(made, Severity::warning);
    }
  }
}

TEST_CASE("a generated pair conforms, over IPv4 and IPv6, and has the same packets on both legs") {
  Recipe recipe = with_everything(raster_spec("1080i50"), 'l');
  recipe.dup = true;
  if (GENERATE(false, true))
    recipe.anc_legs = {flow_of("[2001:db8:1::10]:5004", "[ff3e::db8:0:40]:5004"),
                       flow_of("[2001:db8:2::10]:5004", "[ff3e::db8:0:140]:5004")};
  const Generated made = generated(recipe);
  check_conforms(made);
  const Result result = judge(made);
  REQUIRE(result.streams.size() == 4);
  for (const StreamResult& stream : result.streams) {
    REQUIRE(stream.redundancy);
    CHECK(stream.redundancy->from_sdp);
    CHECK(stream.redundancy->compared == stream.packets);
  }
}

TEST_CASE("generated time code counts on through a dropped minute and through midnight") {
  const auto [format, start, digest] = GENERATE(table<std::string, TimeCode, std::string>({
      {"1080i59.94", {0, 0, 59, 0}, "VITC1 00:00:59;00 to 00:01:00;07"},
      {"720p59.94", {23, 59, 59, 15}, "VITC1 23:59:59;15 to 00:00:00;20"},
      {"1080p25", {23, 59, 59, 0}, "VITC1 23:59:59:00 to 00:00:00:04"},
  }));
  const Result result =
      judge(generated({.raster = &raster_spec(format), .duration = kBriefStream, .timecode = start}));
  CHECK(fired(result).empty());
  const std::vector<Content>& content = result.streams.at(0).content;
  const auto timecode = std::ranges::find(content, ContentType{StreamKind::anc, 0x6060}, &Content::type);
  REQUIRE(timecode != content.end());
  CHECK(timecode->digest == digest);
}

TEST_CASE("generated triggers come at their times, each with its own event and length") {
  Recipe recipe{.raster = &raster_spec("1080i50"), .duration = 3 * kNanosPerSecond};
  recipe.breaks = {{kNanosPerSecond}, {2 * kNanosPerSecond, 90 * kNanosPerSecond}};
  const Result result = judge(generated(recipe));
  std::vector<std::string> triggers;
  for (const Event& event : result.streams.at(0).events) {
    if (event.kind == EventKind::scte104)
      triggers.push_back(to_text(event.timecode.value_or(TimeAddress{})) + " " + event.text);
  }
  CHECK(triggers == std::vector<std::string>{"10:00:01:00 splice start normal event 1001, pre-roll 4 s, "
                                             "duration 30 s; it takes effect at 10:00:05:00",
                                             "10:00:02:00 splice start normal event 1002, pre-roll 4 s, "
                                             "duration 90 s; it takes effect at 10:00:06:00"});
}

TEST_CASE("every awkward stream conforms") {
  for (const Variation& awkward : awkward_streams()) {
    for (const char* format : {"525i59.94", "625i50", "720p59.94", "1080psf25", "1080p23.98", "2160p120"}) {
      for (const char model : {'c', 'l'}) {
        INFO(awkward.id << " " << format << " " << model);
        Recipe recipe = with_everything(raster_spec(format), model);
        recipe.dup = model == 'l';
        check_conforms(generated(recipe, &awkward), Severity::warning);
      }
    }
  }
}

TEST_CASE("the awkward streams are packed as they say") {
  using Values = std::set<std::uint64_t>;
  CHECK(*values_in("empty-packets", anc_count_in).begin() == 0);
  CHECK(values_in("empty-packets", [](const Buffer& d) { return d[1] >> 7 == 1 ? anc_count_in(d) : 0; }) ==
        Values{0});
  CHECK(values_in("keep-alives-only", anc_count_in) == Values{0});
  CHECK(values_in("one-per-packet", anc_count_in) == Values{1});
  // The smallest ANC packet takes 12 octets, and 1460 less the three headers leaves 1432.
  CHECK(*values_in("most-packets", anc_count_in).rbegin() == 1432 / 12);
  CHECK(*values_in("largest-packets", [](const Buffer& d) { return d.size() + 8; }).rbegin() == 1460);
  CHECK(values_in("unspecified-lines", [](const Buffer& d) { return be32(d, 20) >> 8; }) == Values{0x7FFFFF});
  CHECK(values_in("rtp-padding", [](const Buffer& d) { return d[0] & 0x20U; }) == Values{0x20});
  CHECK(values_in("rtp-padding", [](const Buffer& d) { return d.back(); }).size() == 60);
  CHECK(values_in("rtp-extensions", [](const Buffer& d) { return (d[0] & 0x10) != 0 ? be32(d, 12) : 0; }) ==
        Values{0x10000002, 0xBEDE0000, 0xBEDE0002});
  // A package of one word of segment has a Length of 2.
  CHECK(values_in("fmx-small-segments", [](const Buffer& d) { return be32(d, 12) & 0x1FF; }) == Values{2});
  CHECK(*values_in("fmx-keep-alives", [](const Buffer& d) { return d.size(); }).begin() == 12);

  Values alignments;
  const Buffer datagram = datagrams_of("word-alignment").front();
  for (std::size_t at = 20; at < datagram.size();) {
    const std::size_t bits = 32 + 10 * (4 + (be32(datagram, at + 4) >> 2 & 0xFF)),
                      padding = (32 - bits % 32) % 32;
    alignments.insert(padding);
    at += (bits + padding) / 8;
  }
  CHECK(alignments.size() == 16);
}

TEST_CASE("the counters of the awkward streams wrap") {
  const auto wraps = [](std::string_view awkward, std::size_t at) {
    const std::vector<Buffer> datagrams = datagrams_of(awkward);
    return be16(datagrams.front(), at) > 0xFF00 && be16(datagrams.back(), at) < 0x100;
  };
  CHECK(wraps("sequence-wrap", 2));
  CHECK(be16(datagrams_of("sequence-wrap").back(), 12) == 1);
  CHECK(wraps("extended-sequence-wrap", 12));
  CHECK(wraps("timestamp-wrap", 4));
  CHECK_FALSE(wraps("rtp-padding", 2));
}

TEST_CASE("the awkward streams at the edges of the window are 2 microseconds inside it") {
  const auto margins = [](std::string_view awkward) {
    const Recipe recipe{.raster = &raster_spec("1080p25"), .duration = kBriefStream};
    return judge(generated(recipe, &variation_named(awkward_streams(), awkward))).streams.at(0).timing.margin;
  };
  CHECK(margins("window-deadline").high == Approx(2000).margin(2));
  CHECK(margins("window-opening").low == Approx(40'000'000 - 2000).margin(2));
}
