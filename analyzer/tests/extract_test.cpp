// `extract` loses nothing in silence.
#include "analyzer/tests/reports.hpp"
#include "core/payloads/channel.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

struct Written {
  Files files;
  std::string said;
};

Written extract_from(const Capture& capture, Command options = {}) {
  const Folder folder;
  options.insert(options.begin(),
                 {"extract", folder.write("c.pcap", as_pcap(capture)), "--out", folder / "out"});
  const Outcome outcome = run_analyzer(options);
  INFO(outcome.err);
  REQUIRE(outcome.code == 0);
  return {extracted_files(folder / "out"), outcome.err};
}

Capture with_pages(const std::vector<std::vector<Buffer>>& lines) {
  std::vector<Buffer> packets;
  packets.reserve(lines.size());
  for (const auto& some : lines) packets.push_back(op47_packet(static_cast<int>(packets.size()), some));
  return carrying(0x43, 0x02, packets, "1080p25");
}

}  // namespace

TEST_CASE("extract says where loss or damage cut the text and is quiet otherwise") {
  const Setup whole{captioned({{0, line21_pairs("{1429}IT IS NOT RED.")}}, 20)};
  CHECK(extract_from(whole.packets).said.empty());
  Setup reordered = whole;
  reordered.swap(8, 10);
  CHECK(extract_from(reordered.packets).said.empty());
  CHECK(contains(extract_from(reordered.packets).files.at("cc1.srt"), "IT IS NOT RED."));

  Setup lossy = whole;
  lossy.lose(11, 4);
  CHECK(contains(extract_from(lossy.packets).files.at("cc1.srt"), "IT IS RED."));
  CHECK(contains(extract_from(lossy.packets).said,
                 "missing or wrong where packets were lost: at 00:00:00.233 (frame 11)."));
  const auto said_of = [&](const std::function<void(Setup&)>& change) {
    Setup setup = whole;
    change(setup);
    return extract_from(setup.packets).said;
  };
  const auto second_cdp = [](const Buffer& cdp) {
    return [=](Setup& s) { s[8].anc[0] = make_anc(0x61, 0x01, cdp, s[8].anc[0].line); };
  };
  Buffer unsealed = caption_packet(4, 3);
  ++unsealed.back();
  CHECK(contains(said_of([](Setup& s) { s[8].snap_length = 80; }),
                 "the capture cuts a packet short: at 00:00:00.100 (frame 8)."));
  CHECK(contains(said_of([](Setup& s) { s[8].anc[0].words.back() ^= 1; }),
                 "wrong checksum or parity: at 00:00:00.100 (frame 8)."));
  CHECK(
      contains(said_of(second_cdp(unsealed)), "the checksum of a caption packet is wrong: at 00:00:00.100"));
  CHECK(contains(said_of(second_cdp(caption_packet(4, 3, {{0xFC, 0x41, 0xC1}}))),
                 "a caption pair has wrong parity"));
  CHECK(contains(said_of([](Setup& s) { s.omit(7, 2); }),
                 "the counter of the caption packets skips: at 00:00:00.133"));
  CHECK(contains(extract_from(captioned({{0, line21_pairs("{1420}NEXT")}}, 20)).said,
                 "loaded but not yet shown"));
}

TEST_CASE("extract writes the text services and CEA-608 in ST 2031 and CEA-708 that was joined late") {
  CHECK(extract_from(captioned({{0, line21_pairs("{142A}ONE{142D}A-{122A}B")}}, 12)).files.at("t1.srt") ==
        "1\n00:00:00,066 --> 00:00:00,200\nONE\n\n2\n00:00:00,200 --> 00:00:00,407\nA—B\n\n");
  const Written vbi = extract_from(
      carrying(0x41, 0x08, {from_hex("99 C5 03 F5 29 94"), from_hex("99 C5 03 F5 83 43")}, "1080p29.97"));
  CHECK(contains(vbi.files.at("st2031.cc1.srt"), "\nAB\n"));
  CHECK(contains(vbi.files.at("st2031.field1.scc"), "9429 c1c2"));
  CHECK(contains(
      extract_from(carrying(0x61, 0x01, {caption_packet(3, 0, dtvcc_packet(0, 1, from_text("\rLATE")))}))
          .files.at("service1.srt"),
      "\nLATE\n"));
}

TEST_CASE("extract follows the magazine's character set or the region that is chosen") {
  const std::vector<Buffer> page = {teletext_header(0x888, true, true, 4),
                                    teletext_row(8, 22, "\x0B\x0Bpriwet"), teletext_header(0x8FF)};
  const Capture designated = with_pages({{teletext_designation(8, 29, 0x24)}, page});
  CHECK(contains(extract_from(designated).files.at("page888.srt"), "привет"));
  CHECK(
      contains(extract_from(with_pages({{teletext_designation(1, 29, 0x24)}, page})).files.at("page888.srt"),
               "priwet"));
  CHECK(contains(extract_from(with_pages({page}), {"--teletext-region=cyrillic"}).files.at("page888.srt"),
                 "привет"));
  const Folder folder;
  const std::string plain = folder.write("plain.pcap", as_pcap(with_pages({page})));
  CHECK(contains(run_analyzer({"dump", folder.write("c.pcap", as_pcap(designated))}).out, "привет"));
  CHECK(contains(run_analyzer({"dump", plain, "--teletext-region=cyrillic"}).out, "привет"));
  CHECK(contains(run_analyzer({"check", plain, "--teletext-region=cyrillic", "--html=-"}).out, "привет"));
  const Outcome refused = run_analyzer({"dump", plain, "--teletext-region=russian"});
  CHECK(refused.code == 2);
  CHECK(contains(refused.err, "cyrillic"));
}

TEST_CASE("extract says when a page's header and its designation differ") {
  const auto said = [](int option, int row, unsigned designation) {
    return extract_from(with_pages({{teletext_header(0x888, true, true, option),
                                     teletext_designation(8, row, designation),
                                     teletext_row(8, 22, "\x0B\x0BText"), teletext_header(0x8FF)}}))
        .said;
  };
  CHECK(contains(said(0, 28, 0x25), "English characters, but its packet X/28 asks for Ukrainian Cyrillic"));
  CHECK(contains(said(1, 29, 0x04), "packet M/29 asks for French. The text is read as German"));
  CHECK(said(5, 28, 0x25).empty());
}

TEST_CASE("extract reads teletext whose framing code is wrong") {
  Buffer packet = op47_packet(0, {teletext_header(0x888), teletext_row(8, 22, "\x0B\x0BText")});
  packet[11] = packet[56] = 0xE4;
  seal_sum(packet);
  CHECK(contains(extract_from(carrying(0x43, 0x02, {packet})).files.at("page888.srt"), "Text"));
}

TEST_CASE("extract names the teletext that it leaves out and writes a page that is asked for") {
  const Capture capture =
      with_pages({{teletext_header(0x777, false), teletext_row(7, 22, "Unflagged"), teletext_header(0x888),
                   teletext_row(8, 22, "id\x0B\x0BSeen\x0A\x0A")}});
  const Written usual = extract_from(capture);
  CHECK(usual.files.size() == 1);
  CHECK(contains(usual.files.at("page888.srt"), "\nSeen\n"));
  CHECK(contains(usual.said, "Page 888 has text outside its boxes"));
  CHECK(contains(usual.said, "--page 777"));
  const Written chosen = extract_from(capture, {"--page", "777", "--page", "123"});
  CHECK(contains(chosen.files.at("page777.srt"), "\nUnflagged\n"));
  CHECK(contains(chosen.said, "page 123 has no text"));
  CHECK_FALSE(contains(chosen.said, "777"));
  const Folder folder;
  CHECK(run_analyzer(
            {"extract", folder.write("c.pcap", as_pcap(capture)), "--out", folder / "out", "--page", "900"})
            .code == 2);
}

TEST_CASE("extract flags a duplicate trigger and keeps S-ADM whose length is short") {
  std::vector<Buffer> packets(2, st2010_packets(scte104_message({{0x101, splice_request(1, 7)}})).front());
  packets[1][0] |= 1;
  const Json triggers = Json::parse(extract_from(carrying(0x41, 0x07, packets)).files.at("scte104.json"));
  CHECK(triggers.at(0).at("duplicate") == false);
  CHECK(triggers.at(1).at("duplicate") == true);
  const std::string xml = "<frame></frame>";
  for (const bool zipped : {false, true}) {
    // The outer length, and the inner one.
    for (const std::size_t at : {4U, 10U}) {
      Buffer object = sadm_object(zipped ? gzipped(from_text(xml)) : from_text(xml), zipped);
      object[at] = static_cast<std::uint8_t>(object[at] - 6);
      std::vector<Package> packages(3, segments_of(0x100, object, 358).front());
      CHECK(extract_from(carrying(packages)).files.at("type000100.000001.xml") == xml);
    }
  }
}

TEST_CASE("check gives text to just the channels that extract writes") {
  const auto root = corpus("captures/st2110-40");
  if (!root) return;
  std::size_t channels = 0;
  for (const std::string& capture : files_in(*root)) {
    const Folder folder;
    folder.write("out/empty", "");
    run_analyzer({"extract", capture, "--out", folder / "out"});
    std::set<std::string> written, counted;
    for (const std::string& path : files_in(folder / "out")) {
      const std::size_t from = path.find('.', path.rfind('_')) + 1;
      if (path.ends_with(".srt")) written.insert(path.substr(from, path.size() - from - 4));
    }
    const Checked checked = with_json({"check", capture});
    for (const Json& content : checked.stream().at("content")) {
      for (const Json& channel : content.value("channels", Json::array())) {
        if (channel.at("characters") > 0)
          counted.insert(key_of(parse_channel(channel.at("name").get<std::string>()).value_or(Channel{})));
      }
    }
    INFO(capture);
    CHECK(counted == written);
    channels += counted.size();
  }
  CHECK(channels >= 6);
}

TEST_CASE("extract takes the names that profiles have for types and channels") {
  // 1429 starts a caption on CC1, and 1C29 one on CC2.
  const Capture capture = captioned({{0, line21_pairs("{1429}FIRST {1C29}SECOND")}}, 20);
  const Files all = extract_from(capture).files;
  CHECK(all.size() == 3);
  CHECK(extract_from(capture, {"--type=captions"}).files == all);
  CHECK(extract_from(capture, {"--type=cc2"}).files == Files{{"cc2.srt", all.at("cc2.srt")}});
  CHECK(contains(all.at("cc2.srt"), "SECOND"));

  const Capture pages = with_pages({{teletext_header(0x777, false), teletext_row(7, 22, "Unflagged"),
                                     teletext_header(0x888), teletext_row(8, 22, "\x0B\x0BSeen")}});
  const Files page = extract_from(pages, {"--type=page777"}).files;
  CHECK(page.size() == 1);
  CHECK(contains(page.at("page777.srt"), "Unflagged"));

  const Folder folder;
  const Outcome none = run_analyzer(
      {"extract", folder.write("c.pcap", as_pcap(capture)), "--out", folder / "out", "--type=op47,scte104"});
  CHECK(none.out.empty());
  CHECK(contains(none.err, "that match --type op47,scte104"));
}
