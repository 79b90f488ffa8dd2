// The HTML report, as someone who has only that page reads it.
#include "analyzer/tests/browser.hpp"
#include "analyzer/tests/reports.hpp"
#include "core/text.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

std::string page_of(const Setup& setup, const Command& options = {}) {
  const Folder folder;
  Command arguments = check_arguments(write_setup(setup, folder));
  arguments.insert(arguments.end(), options.begin(), options.end());
  arguments.emplace_back("--html=-");
  return run_analyzer(arguments).out;
}

// From the first `from` to the `to` after it, or nothing.
std::string part_of(const std::string& page, const std::string& from, const std::string& to) {
  const std::size_t at = page.find(from);
  return at == std::string::npos ? "" : page.substr(at, page.find(to, at) - at);
}

// With each marked bit or byte in brackets, and one blank for any other run of tags and blanks.
std::string reading_of(std::string_view html) {
  std::string text;
  for (const std::string_view piece : split(html, '<')) {
    const auto [tag, rest] = cut(piece, '>');
    text.append(tag == "mark" ? "[" : tag == "/mark" ? "]" : " ").append(rest);
  }
  const std::vector<std::string_view> all = words(text);
  return join({all.begin(), all.end()}, " ");
}

std::string figure_of(const std::string& page, const std::string& style) {
  return reading_of(part_of(page, "<figure class=\"" + style + "\"", "</figure>"));
}

// The first scenario in which the rule fires.
Setup breaking(const std::string& rule) {
  const auto found =
      std::ranges::find_if(all_scenarios(), [&](const Scenario& s) { return s.rule == rule && s.count > 0; });
  REQUIRE(found != all_scenarios().end());
  return found->setup();
}

// One capture with a problem of each kind that has a figure, but for an outage.
Setup many_faults() {
  Setup setup{AncSender{.frames = 40}.packets()};
  setup[3].anc[0].checksum ^= 1;
  setup[20].marker = false;
  setup[41].time += 1'500'000;
  setup[42].time += 1'500'000;
  setup.lose(140);
  Capture items = FmxSender{}.packets();
  for (std::size_t i = 5; i < 11; ++i) items[i].time = items[4].time + static_cast<std::int64_t>(i) * 1000;
  merge(setup.packets, items);
  merge(
      setup.packets,
      FmxSender{.count = 2, .interval = 900'000'000, .flow = flow_of("192.0.2.11:50041", "239.1.41.2:50041")}
          .packets());
  setup.sdp = AncSender{}.sdp("VPID_Code=133; exactframerate=25; SSN=" + std::string(150, 'X'));
  return setup;
}

// Writes the demo's page and that of many faults, and returns a view of each.
std::vector<View> two_pages(const Folder& folder, int width, bool dark) {
  folder.write("demo.html", contents_of(source_file("reports/samples/demo.html")));
  folder.write("faults.html", page_of(many_faults()));
  return {{"demo.html", width, dark}, {"faults.html", width, dark}};
}

// Streams with a wrong checksum each, from so many senders that nothing joins their problems but the cause.
Capture plant_of(int streams) {
  Capture capture;
  for (int i = 0; i < streams; ++i) {
    const std::string host = fmt::format("{}.{}", i / 250, i % 250 + 1);
    Capture own = AncSender{.frames = 3,
                            .flow = flow_of("10.0." + host + ":5004", "239.9." + host + ":5004"),
                            .ssrc = static_cast<std::uint32_t>(i + 1)}
                      .packets();
    own[8].anc[0].checksum ^= 1;
    capture.insert(capture.end(), own.begin(), own.end());
  }
  std::ranges::stable_sort(capture, {}, &Packet::time);
  return capture;
}

}  // namespace

TEST_CASE("html: the page opens with each problem of the JSON report, in its order and its words") {
  const Folder folder;
  Command arguments = check_arguments(write_setup(many_faults(), folder));
  arguments.insert(arguments.end(), {"--html", folder / "r.html"});
  const Json problems = with_json(arguments).report.at("problems");
  REQUIRE(problems.size() >= 6);
  std::string text =
      reading_of(part_of(contents_of(folder / "r.html"), "<article", "<section id=\"streams\""));
  for (const auto& [entity, plain] : {std::pair{"&#39;", "'"}, {"&quot;", "\""}, {"&amp;", "&"}}) {
    while (contains(text, entity)) text = replaced(text, entity, plain);
  }
  std::size_t at = 0;
  for (const Json& problem : problems) {
    for (const char* key : {"headline", "evidence", "next_step", "filter"}) {
      if (problem.at(key).is_null()) continue;
      INFO(problem.at(key));
      at = text.find(problem.at(key).get<std::string>(), at);
      REQUIRE(at != std::string::npos);
    }
  }
}

TEST_CASE("html: a term is explained once, before the problem after the one that first uses it") {
  const std::string page = contents_of(source_file("reports/samples/demo.html"));
  for (const std::string term : {"ANC", "PTP", "leg", "SCTE 104"}) {
    INFO(term);
    CHECK(contains(page, "<dt>" + term + "</dt>"));
    CHECK(page.find("<dt>" + term + "</dt>") == page.rfind("<dt>" + term + "</dt>"));
  }
  CHECK(contains(part_of(page, "id=\"problem2\"", "</article>"), "<dt>leg</dt>"));
  CHECK_FALSE(contains(page, "<dt>deadline</dt>"));
  CHECK(contains(part_of(page_of(breaking("timing.late")), "<article", "</article>"), "<dt>deadline</dt>"));
}

TEST_CASE("html: a wrong checksum is shown bit by bit with the right one, also from a pipe") {
  Setup setup{AncSender{.frames = 500}.packets()};
  const int right = setup[1500].anc[0].checksum;
  setup[1500].anc[0].checksum ^= 1;
  const Folder folder;
  const std::string text = figure_of(
      run_shell(R"(cat "$1" | "$0" check - --html=-)", {folder.write("c", as_pcap(setup.packets))}).out,
      "packet");
  INFO(text);
  CHECK(contains(text, "Packet 1500, field by field."));
  CHECK(contains(text, fmt::format("As sent {0:09b}[{1}] = 0x{2:03X} Should be {0:09b}[{3}] = 0x{4:03X}",
                                   right >> 1, ~right & 1, right ^ 1, right & 1, right)));
  CHECK(contains(text, fmt::format("Checksum_Word 0x{:03X} ◀ Should be 0x{:03X}", right ^ 1, right)));
  CHECK(contains(text, "Sequence number 2499"));
  CHECK(contains(text, "DID 0x41 SDID 0x05"));
}

TEST_CASE("html: a fault that is found after its packet has gone by is shown in the fields that were kept") {
  Setup setup{AncSender{.frames = 500}.packets()};
  setup[1500].marker = false;
  const std::string page = page_of(setup), text = figure_of(page, "packet");
  INFO(text);
  CHECK(contains(text, "Marker 0 (no) ◀ Should be 1 (yes)"));
  CHECK(contains(text,
                 fmt::format("Sequence number 2499 Timestamp {} SSRC 0x5EED0001", setup[1500].timestamp)));
  CHECK(contains(text, fmt::format("Line_Number {}", setup[1500].anc[0].line)));
  for (const char* unknown : {"Version", "Data_Count", "Checksum_Word", "Length"})
    CHECK_FALSE(contains(text, unknown));
  CHECK(contains(figure_of(page, "run"), "no marker packet 1500 wrong"));
}

TEST_CASE("html: the right value is the one that the sender would have sent") {
  const auto shown = [](const std::function<void(Setup&)>& spoil) {
    Setup setup;
    spoil(setup);
    return figure_of(page_of(setup), "packet");
  };
  CHECK(contains(shown([](Setup& s) { s[4].anc[0].words[0] ^= 0x200; }),
                 "As sent [0]001000001 = 0x041 Should be [1]001000001 = 0x241"));
  CHECK(contains(shown([](Setup& s) { s[4].tamper = [](Buffer& b) { b[15] += 4; }; }),
                 "Length 24 ◀ Should be 20"));
  CHECK(contains(shown([](Setup& s) { s[4].tamper = [](Buffer& b) { b[19] = 0x40; }; }),
                 "Reserved 0x000040 ◀ Should be 0x000000"));
  CHECK(contains(shown([](Setup& s) { s[9].field = s[10].field = 3; }),
                 "F 3 (second field) ◀ Should be 2 (first field)"));
  CHECK(contains(shown([](Setup& s) {
                   s.sdp = AncSender{}.sdp();
                   s.each([](Packet& packet) { packet.payload_type = 101; });
                 }),
                 "Payload type 101 ◀ The SDP says 100"));

  // The last user data word of a CDP is its checksum.
  Setup captions{captioned({}, 20)};
  Anc& cdp =
      *std::ranges::find_if(captions[10].anc, [](const Anc& anc) { return (anc.words[0] & 0xFF) == 0x61; });
  const int right = cdp.words.back() & 0xFF;
  cdp.words.back() ^= 3;
  cdp.seal();
  CHECK(contains(figure_of(page_of(captions), "packet"),
                 fmt::format("Checksum 0x{:02X} ◀ Should be 0x{:02X}", right ^ 3, right)));
  CHECK(contains(figure_of(page_of(breaking("st2031.framing")), "packet"), "◀ Should be 0xE4"));
  CHECK(contains(figure_of(page_of(breaking("scte104.value")), "packet"),
                 "The message that this packet completes ◀"));
}

TEST_CASE("html: the right value of a bit-reversed byte is given in the order that it is sent in") {
  // ST 2031 sends the parity bit of a caption byte as the lowest. The pair is "AB", and A lacks that bit.
  const Setup setup{carrying(0x41, 0x08, {from_hex("99 C5 03 F5 82 43")}, "1080p29.97")};
  CHECK(
      contains(figure_of(page_of(setup), "packet"), "As sent 1000001[0] = 0x82 Should be 1000001[1] = 0x83"));
}

TEST_CASE("html: each scenario of a fault in the bytes, the order or the timing of packets has its figure") {
  const std::map<std::string, std::string> figures = {
      {"packet",
       "net.udp-size net.fragmented net.multicast-block net.udp-checksum net.multicast-mac net.ip-header "
       "rtp.header "
       "rtp.payload-type rtp.timestamp-step rtp.timestamp-stuck anc.length anc.field anc.reserved "
       "anc.word-align anc.parity anc.checksum "
       "anc.extended-sequence anc.marker anc.order anc.location anc.audio-or-edh anc.protected-value "
       "anc.block-number fmx.marker "
       "fmx.length fmx.reserved-type match.payload-type match.source match.did-sdid afd.bars afd.code "
       "afd.length cdp.cc-count "
       "cdp.checksum cdp.counter cdp.header cdp.length cdp.section cea608.field cea608.length cea608.parity "
       "cea708.block "
       "cea708.sequence hdr.length op47.checksum op47.checksum-ff op47.counter op47.header op47.length "
       "sadm.gzip sadm.length "
       "scte104.descriptor scte104.length scte104.order scte104.value st2031.framing st2031.length "
       "teletext.hamming "
       "teletext.parity timecode.jump timecode.length timecode.value vpid.length"},
      {"run", "rtp.loss rtp.reorder rtp.duplicate rtp.sequence rtp.restart rtp.ssrc-change dup.loss"},
      {"window", "timing.early"},
      {"silence", "anc.keep-alive fmx.keep-alive"},
      {"bucket", "fmx.ncm"},
      {"sdp", "sdp.ssn sdp.mediaclk sdp.exactframerate"}};
  for (const auto& [style, rules] : figures) {
    for (const std::string_view rule : words(rules)) {
      std::size_t tried = 0;
      for (const Scenario& scenario : all_scenarios()) {
        if (scenario.rule != rule || scenario.count == 0 || !scenario.also.empty()) continue;
        const std::string page = page_of(scenario.setup());
        // What is only information is no problem.
        if (!contains(page, "<dt>Rule</dt> <dd>" + scenario.rule + " (")) continue;
        INFO(scenario.rule << ": " << scenario.name);
        CHECK(contains(figure_of(page, style), style == "packet" ? "◀" : "."));
        ++tried;
      }
      INFO(rule);
      if (tried == 0) CHECK(contains(page_of(breaking(std::string(rule))), "<figure class=\"" + style));
    }
  }
}

TEST_CASE("html: loss and disorder are shown by the sequence numbers around them") {
  Setup lossy{AncSender{.first_sequence = 65526}.packets()};
  lossy.lose(10, 3);
  CHECK(contains(figure_of(page_of(lossy), "run"),
                 "65534 packet 9 65535 to 1 never arrived 2 packet 10 3 packet 11"));
  Setup disordered;
  disordered.swap(9, 10);
  CHECK(contains(figure_of(page_of(disordered), "run"),
                 "1007 packet 8 1009 packet 9 1008 packet 10 out of order 1010 packet 11"));
}

TEST_CASE("html: the lines of SDP stand beside their corrections") {
  const Folder folder;
  const std::string sdp =
      folder.write("a.sdp", replaced(AncSender{}.sdp(), "a=mediaclk:direct=0", "a=mediaclk:direct=7"));
  const std::string page = run_analyzer({"sdp", sdp, "--html=-"}).out;
  CHECK(contains(figure_of(page, "sdp"), "It reads a=mediaclk:direct=7 Write a=mediaclk:direct=0"));
  CHECK(contains(page, "<dt>SDP</dt>"));
}

TEST_CASE("html: the captions read down the time of day, with the outage and the trigger among them") {
  const std::string page =
      run_analyzer({"check", source_file("testdata/demo/demo.pcap"), "--time-zone=+02:00", "--html=-"}).out;
  const std::string text =
      reading_of(part_of(part_of(page, "<section id=\"captions\"", "</section>"), "<ol", "</ol>"));
  INFO(text);
  CHECK(contains(text, "09:59:26.9 Outage. Captions: nothing was sent for 3.0 s, until 09:59:30.0."));
  for (const char* part : {"A storm is on its way.", "Trigger.", "Splice."}) CHECK(contains(text, part));
  CHECK(contains(figure_of(page, "excerpt"), "09:59:26.9 Outage."));
}

TEST_CASE("html: the page is small enough to send however many streams there are") {
  for (const int streams : {200, 4096}) {
    const std::string page = page_of(Setup{plant_of(streams)});
    CHECK(contains(figure_of(page, "packet"), "◀ Should be"));
    CHECK(page.size() < 3'000'000);
  }
}

TEST_CASE("html: in a browser each problem has its figure, and late packets stand beyond the deadline") {
  const Folder folder;
  CHECK(in_browser(folder, two_pages(folder, 375, false), R"(page => {
          const problems = [...page.querySelectorAll('.problem')];
          const kinds = problems.map(problem => [...problem.querySelectorAll('figure')]
              .filter(figure => figure.offsetHeight > 60).map(figure => figure.className).join('+') || 'none');
          const strips = [...page.querySelectorAll('.window .strip')].map(strip => {
            const deadline = strip.querySelector('.closes').getBoundingClientRect().left;
            const left = bar => bar.getBoundingClientRect().left;
            return left(strip.querySelector('.astray')) > deadline - 2 && left(strip.querySelector('.came:not(.astray)')) < deadline;
          });
          return [...kinds.sort(), ...strips];
        })") == "excerpt,run | bucket,packet,run,run+packet,sdp,silence,window,true,true");
}

TEST_CASE("html: nothing sticks out at the width of a phone, however much is unfolded") {
  const Folder folder;
  CHECK(in_browser(folder, two_pages(folder, 375, false), R"(page => {
          page.querySelectorAll('details').forEach(fold => fold.open = true);
          const width = page.documentElement.clientWidth;
          const outside = [...page.body.querySelectorAll('*')].filter(element => {
            const box = element.getBoundingClientRect();
            return !element.parentElement.closest('[tabindex]') && (box.right > width + 0.5 || box.left < 0);
          });
          return [page.defaultView.innerWidth, page.documentElement.scrollWidth <= width, ...outside.slice(0, 5).map(e => e.tagName + e.className)];
        })") == "375,true | 375,true");
}

TEST_CASE("html: all text has a contrast of 4.5 to 1 in the light scheme and the dark") {
  const Folder folder;
  std::vector<View> views = two_pages(folder, 1000, false);
  for (const char* page : {"demo.html", "faults.html"}) views.push_back({page, 1000, true});
  // The measure is that of WCAG 2.
  CHECK(in_browser(folder, views, R"(page => {
          page.querySelectorAll('details').forEach(fold => fold.open = true);
          const style = element => page.defaultView.getComputedStyle(element);
          const parts = colour => colour.match(/[\d.]+/g).map(Number);
          const luminance = colour => [0.2126, 0.7152, 0.0722].reduce((sum, weight, i) => {
            const value = colour[i] / 255;
            return sum + weight * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
          }, 0);
          const ground = element => {
            const colour = parts(style(element).backgroundColor);
            return colour[3] === 0 ? ground(element.parentElement) : colour;
          };
          const texts = [...page.body.querySelectorAll(':not(style, title)')].filter(element =>
              [...element.childNodes].some(node => node.nodeType === Node.TEXT_NODE && node.data.trim()));
          const faint = texts.filter(element => {
            const own = style(element), back = ground(element);
            const ink = parts(element.tagName === 'text' ? own.fill : own.color).map((value, i) => value * own.opacity + back[i] * (1 - own.opacity));
            const [a, b] = [luminance(ink) + 0.05, luminance(back) + 0.05];
            return !(Math.max(a / b, b / a) >= 4.5);
          });
          return [luminance(ground(page.body)) > 0.5 ? 'light' : 'dark', texts.length > 300, ...new Set(faint.map(e => e.tagName + e.getAttribute('class')))];
        })") == "light,true | light,true | dark,true | dark,true");
}

TEST_CASE("html: the keyboard reaches all of the page in the order of reading") {
  const Folder folder;
  // With no tabindex above 0, the Tab key follows the order of the document.
  CHECK(in_browser(folder, two_pages(folder, 375, false), R"(page => {
          page.querySelectorAll('details').forEach(fold => fold.open = true);
          const view = page.defaultView, faults = new Set();
          const stops = [...page.querySelectorAll('a[href], summary, [tabindex]')];
          let above = -1;
          for (const stop of stops) {
            stop.focus({preventScroll: true, focusVisible: true});
            const top = stop.getBoundingClientRect().top + view.scrollY;
            if (page.activeElement !== stop || stop.tabIndex !== 0) faults.add('unreachable');
            if (view.getComputedStyle(stop).outlineStyle !== 'solid') faults.add('no outline');
            if (top < 0 || top < above - 4) faults.add('out of order: ' + stop.textContent);
            if (stop.hash && !page.querySelector(stop.hash)) faults.add('dead link');
            if (!stop.ariaLabel && !stop.textContent.trim()) faults.add('nameless');
            above = top;
          }
          const scrolling = [...page.body.querySelectorAll('*')].filter(element =>
              view.getComputedStyle(element).overflowX === 'auto');
          if (!scrolling.length || scrolling.some(element => !stops.includes(element))) faults.add('cannot scroll');
          return [stops[0].textContent, ...faults];
        })") == "Skip to the problems | Skip to the problems");
}
