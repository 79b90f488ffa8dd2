// The choice of hardware timestamps, against a model of a driver. The numbers are those of
// linux/net_tstamp.h.
#include "analyzer/record/card.hpp"

#include <cerrno>

#include "analyzer/tests/reports.hpp"
#include "testdata/senders.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

constexpr int kTransmitOff = 0, kTransmitOn = 1, kOneStep = 2;
constexpr int kNoPackets = 0, kAllPackets = 1, kPtpEvents = 12;

struct ModelCard final : Card {
  bool can_stamp_all() override { return capable; }
  int read(StampSetting& out) override {
    out = setting;
    return read_error;
  }
  int write(StampSetting& asked) override {
    ++writes;
    if (write_error != 0) return write_error;
    if (asked.receive == kAllPackets && instead) asked = *instead;
    setting = asked;
    return 0;
  }

  StampSetting setting;
  bool capable = true;
  int read_error = 0;
  int write_error = 0;
  // What it makes of a request for all packets.
  std::optional<StampSetting> instead;
  int writes = 0;
};

}  // namespace

TEST_CASE("a card is made to stamp all that it receives, and keeps what ptp4l set for sending") {
  for (const StampSetting before :
       {StampSetting{0, kTransmitOff, kNoPackets}, StampSetting{0, kTransmitOn, kPtpEvents},
        StampSetting{1, kOneStep, kPtpEvents}}) {
    ModelCard card;
    card.setting = before;
    CHECK(start_stamping(card).empty());
    CHECK(card.setting == StampSetting{before.flags, before.transmit, kAllPackets});
    CHECK(start_stamping(card).empty());
    CHECK(card.writes == 1);
  }
}

TEST_CASE("a card that cannot do so safely is left as it was, with the reason") {
  const StampSetting ptp4l{0, kOneStep, kPtpEvents};
  const auto reason = [&](auto spoil, int writes) {
    ModelCard card;
    card.setting = ptp4l;
    spoil(card);
    std::string why = start_stamping(card);
    CHECK(card.setting == ptp4l);
    CHECK(card.writes == writes);
    return why;
  };
  CHECK(contains(reason([](ModelCard& card) { card.capable = false; }, 0), "cannot stamp every packet"));
  CHECK(contains(reason([](ModelCard& card) { card.read_error = EOPNOTSUPP; }, 0), "could disturb ptp4l"));
  CHECK(contains(reason([](ModelCard& card) { card.write_error = EPERM; }, 1), "cap_net_admin"));
  CHECK(contains(reason([](ModelCard& card) { card.write_error = ERANGE; }, 1), "refuses"));
  CHECK(contains(reason([&](ModelCard& card) { card.instead = ptp4l; }, 2), "still serve PTP"));
  CHECK(contains(reason(
                     [](ModelCard& card) {
                       card.instead = {0, kTransmitOn, kAllPackets};
                     },
                     2),
                 "still serve PTP"));
}

TEST_CASE("with timestamps that are known to be software's, a lone packet must be over 10 ms late to fail") {
  const Folder folder;
  const auto check = [&](const std::string& description, std::int64_t delay, bool throughout, bool with_ptp) {
    Capture capture = AncSender{.format = "1080p25", .frames = 50}.packets();
    const RasterSpec& raster = raster_spec("1080p25");
    const std::int64_t margin = time_of(raster, {0, 9, 0, 'c'}) - time_of(raster, {0, 9, 0, '-'}) - 20'000;
    for (std::size_t i = 0; i < capture.size(); ++i)
      capture[i].time += throughout || i == 41 ? margin + delay : 0;
    if (with_ptp) merge(capture, PtpLeader{}.packets(capture));
    const Interface interface { .description = description };
    return with_json(
        {"check", folder.write("a.pcapng", as_pcapng(capture, {interface})), "--video-format=1080p25"});
  };
  for (const bool with_ptp : {true, false}) {
    CHECK(check("eth1 (software timestamps)", 9'900'000, false, with_ptp).code == 3);
    CHECK(check("eth1 (software timestamps)", 10'100'000, false, with_ptp).code == 1);
    CHECK(check("eth1 (software timestamps)", 100'000, true, with_ptp).code == 1);
    CHECK(check("eth1 (software timestamps)", -100'000, true, with_ptp).code == 0);
    const Checked hardware = check("eth1 (hardware timestamps)", 100'000, false, with_ptp);
    CHECK(hardware.code == 1);
    CHECK(hardware.report["capture"]["clock"]["timestamps"] == "hardware");
    CHECK_FALSE(check("eth1", 0, false, with_ptp).report["capture"]["clock"].contains("timestamps"));
  }
}
