// For each rule, captures that break it and captures just inside its limit. The rules' tests judge them,
// and the plugin's tests ask tshark to agree.
#pragma once

#include <functional>
#include <map>

#include "testdata/encoders.hpp"
#include "testdata/senders.hpp"

namespace ancscope::testdata {

// A capture, and what the user says about it.
struct Setup {
  Capture packets = AncSender{}.packets();
  std::string sdp;
  // Options of `ancscope check` by their names as preferences, such as "clock" or "video_format".
  std::map<std::string, std::string> options;
  // The text of a profile.
  std::string profile;

  // By frame number.
  Packet& operator[](std::size_t frame) { return packets.at(frame - 1); }
  // Loses frames [first, first + count) on the way.
  void lose(std::size_t first, std::size_t count = 1);
  // As if the sender had never sent them.
  void omit(std::size_t first, std::size_t count = 1);
  // Exchanges two packets but for their times.
  void swap(std::size_t a, std::size_t b);
  void each(const std::function<void(Packet&)>& change);
};

// Carries the stream on, with its sequence numbers, as another sender would make it.
void append(Setup& setup, const AncSender& sender);

// A stream with one of `payloads` in each field or frame, in place of the AFD. An empty one leaves the AFD.
Capture carrying(int did, int sdid, const std::vector<Buffer>& payloads,
                 const std::string& format = "1080i50");
// A stream whose frames 0, 1, ... carry these CEA-608 pairs in CDPs at 1080p29.97, and then filler, to
// `frames`.
Capture captioned(const std::map<int, Pairs>& by_frame, int frames, int field = 0);
// Gives each field or frame the time code that `make` gives for the number of its frame, as VITC.
void set_time_code(Capture& capture, const std::string& format, const std::function<TimeCode(int)>& make);
// Adds a payload identifier, such as "85050001", to the last packet of each field or frame in [first, end).
void add_vpids(Capture& capture, const std::string& hex, std::size_t first = 0, std::size_t end = SIZE_MAX);
// Gives `count` fields or frames of an AncSender, from `first` on, the timestamp of the one before them.
void hold_timestamp(Capture& capture, std::size_t first, std::size_t count);
// An ST 2110-41 stream with one of `packages` in each packet.
Capture carrying(const std::vector<Package>& packages);

// Each payload of which the demo has none, and the corners of those that it has.
Capture rare_payloads();

struct Scenario {
  std::string rule;
  std::string name;
  // 0 if the rule must not fire.
  std::uint64_t count = 0;
  // Of the first example; 0 if it has none.
  PacketNumber frame = 0;
  std::function<void(Setup&)> arrange;
  // The other rules that must fire, each for a reason of its own.
  std::vector<std::string> also;

  Setup setup() const;
};

using Scenarios = std::vector<Scenario>;

const Scenarios& all_scenarios();
Scenarios joined(std::initializer_list<Scenarios> lists);

Scenarios transport_scenarios();
Scenarios datagram_scenarios();
Scenarios anc_scenarios();
Scenarios timing_scenarios();
Scenarios lifetime_scenarios();
Scenarios fmx_scenarios();
Scenarios sdp_scenarios();
Scenarios match_scenarios();
Scenarios payload_scenarios();
Scenarios content_scenarios();
Scenarios caption_scenarios();
Scenarios contradiction_scenarios();
Scenarios video_and_ptp_scenarios();
Scenarios witness_scenarios();

}  // namespace ancscope::testdata
