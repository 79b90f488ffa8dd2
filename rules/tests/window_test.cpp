// The transmission window, in every raster and both models.
#include "rules/tests/judging.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

enum class Where : std::uint8_t { exact_vanc, exact_hanc, any_hanc, any_vanc, no_line, empty };

// Gives the packet a location, and returns the line and sample that it is timed from.
Due locate(Packet& packet, const RasterSpec& raster, int field, Where where) {
  const int line = raster.switching_line[static_cast<std::size_t>(field)] + 2;
  const auto place = [&](int at_line, int offset) {
    packet.anc = {make_anc(0x50, 0x10, {1, 2, 3}, at_line, offset)};
  };
  switch (where) {
    case Where::exact_vanc: place(line + 3, raster.sd() ? 1200 : 600); return {0, line + 3, 600};
    case Where::exact_hanc: place(line, raster.hanc_offset()); return {0, line, raster.active_samples + 12};
    case Where::any_hanc:
      place(line + 1, 0xFFE);
      return {0, line + 1, raster.active_samples + (raster.sd() ? 2 : 8)};
    case Where::any_vanc: place(line + 1, 0xFFD); return {0, line + 1, 0};
    case Where::no_line: place(0x7FF, 0xFFF); return {0, line, 0};
    default:
      packet.anc.clear();
      return {0, raster.last_vanc_line[static_cast<std::size_t>(field)], raster.active_samples};
  }
}

// One packet a field, each `nanoseconds` after its deadline, or after the opening of its window.
Setup at_edge(const RasterSpec& raster, char model, std::optional<int> troff, bool opening,
              std::int64_t nanoseconds) {
  const AncSender sender{raster.name, 6};
  Setup setup{sender.packets()};
  std::erase_if(setup.packets, [](const Packet& packet) { return !packet.marker; });
  renumber(setup.packets);
  for (int i = 0; i < std::ssize(setup.packets); ++i) {
    Packet& packet = setup.packets[static_cast<std::size_t>(i)];
    Due due = locate(packet, raster, i % raster.fields(), static_cast<Where>(i / raster.fields()));
    due.frame = sender.first_frame() + i / raster.fields() - (opening ? 1 : 0);
    due.model = model;
    due.troff_us = troff;
    packet.time = time_of(raster, due) + nanoseconds;
  }
  setup.options["video_format"] = raster.name;
  setup.sdp = replaced(sender.sdp(), ":2018",
                       std::string(":2023; TM=") + (model == 'l' ? "LLTM" : "CTM") +
                           (troff ? "; TROFF=" + std::to_string(*troff) : ""));
  return setup;
}

}  // namespace

TEST_CASE("a packet 1 us inside either edge of its window passes and one 1 us outside fails") {
  for (const RasterSpec& raster : raster_specs()) {
    const std::string every_packet = " x " + std::to_string(6 * raster.fields());
    for (const char model : {'c', 'l'}) {
      for (const std::optional<int> troff : {std::optional<int>{}, {0}, {7000}}) {
        INFO(raster.name << " model " << model << " TROFF " << troff.value_or(-1));
        const Result inside = judge(at_edge(raster, model, troff, false, -1000));
        CHECK(fired(inside).empty());
        CHECK(inside.verdict == Verdict::pass);
        // The expected deadline is rounded down, and a margin to the nearest nanosecond.
        CHECK(inside.streams.at(0).timing.margin.low >= 1000);
        CHECK(inside.streams.at(0).timing.margin.high <= 1001);
        CHECK(fired(judge(at_edge(raster, model, troff, false, 1000))) == "timing.late" + every_packet);
        CHECK(fired(judge(at_edge(raster, model, troff, true, 1000))).empty());
        CHECK(fired(judge(at_edge(raster, model, troff, true, -1000))) == "timing.early" + every_packet);
      }
    }
  }
}

TEST_CASE("a capture in microseconds is not failed for its rounding") {
  const RasterSpec& raster = raster_spec("1080p59.94");
  CHECK(fired(judge(at_edge(raster, 'l', {}, true, 1), 1us)).empty());
  CHECK(fired(judge(at_edge(raster, 'l', {}, true, -1000), 1us)) == "timing.early x 6");
}

TEST_CASE("a raster in doubt is judged by the most lenient that fits") {
  // Line 11 passes 227 us into a 720p frame, and 150 us into a 1080p one.
  const auto sent_at = [](const char* format, std::int64_t nanoseconds) {
    const AncSender sender{"1080p59.94"};
    Setup setup{sender.packets()};
    setup.each([](Packet& packet) { packet.anc[0].offset = 0; });
    setup[6].time = time_of(raster_spec(format), {sender.first_frame() + 2, 11, 0}) + nanoseconds;
    return judge(setup);
  };
  CHECK(to_text(sent_at("720p59.94", 0).streams.at(0).format) == "720p59.94 or 1080p59.94");
  CHECK(fired(sent_at("720p59.94", 0)).empty());
  CHECK(fired(sent_at("720p59.94", 1)) == "timing.late x 1");
  CHECK(contains(sent_at("720p59.94", 1).streams.at(0).findings.at(0).message, "most lenient"));
}

TEST_CASE("a finding names the constant frame delay that would fit") {
  Setup setup;
  skew_clock(setup.packets, 3 * 40'000'000L);
  const StreamResult stream = judge(setup).streams.at(0);
  CHECK(contains(stream.findings.at(0).message, "--frame-delay 3"));
  // Line 9 starts 8 lines of 35.556 us after the alignment point, and its time code 516 samples before that.
  CHECK(std::abs(stream.timing.transmission_delay.high - (120'000'000 + 284'444 - 6'949 + 20'000)) <= 2);
  CHECK(stream.timing.grid_offset.low == 0);
  CHECK(stream.timing.grid_offset.high == 0);

  setup[1].time -= 80'000'000;
  CHECK_FALSE(contains(judge(setup).streams.at(0).findings.at(0).message, "--frame-delay"));
}

TEST_CASE("the clause of a late packet is that of its model") {
  const RasterSpec& raster = raster_spec("720p50");
  CHECK(judge(at_edge(raster, 'c', {}, false, 1)).streams.at(0).findings.at(0).clause ==
        "ST 2110-40:2023 6.5");
  CHECK(judge(at_edge(raster, 'l', {}, false, 1)).streams.at(0).findings.at(0).clause ==
        "ST 2110-40:2023 6.4");
}

TEST_CASE("a short snap length leaves checksums unjudged but not markers and deadlines") {
  Setup setup;
  setup.each([](Packet& packet) { packet.snap_length = 72; });
  CHECK(judge(setup).verdict == Verdict::incomplete);
  CHECK(contains(reason_for(judge(setup).streams.at(0), Rule::anc_checksum), "snap length"));
  setup[6].time += 2'000'000;
  setup[10].marker = false;
  CHECK(fired(judge(setup)) == "anc.marker x 1, capture.snaplen x 48, timing.late x 1");
}

TEST_CASE("a layout that was sound is judged anew in another place, and so are more layouts than are kept") {
  Setup setup{AncSender{"1080i50", 40}.packets()};
  // The lines of a first field, in a second.
  setup[23].anc = setup[21].anc;
  // The later line of a field before the earlier.
  std::swap(setup[41].anc, setup[42].anc);
  for (std::size_t frame = 61; frame <= 157; frame += 4)
    setup[frame].anc[0].offset += static_cast<int>(frame);
  setup[157].anc[0].line = 1200;
  const Result result = judge(setup);
  CHECK(fired(result) == "anc.location x 2, anc.order x 1");
}
