// What the SDP of one stream says, and what is wrong with it, for the conformance statement.
#pragma once

#include <map>
#include <string>

#include "rules/catalogue/catalogue.hpp"

namespace ancscope {

// The first message of each rule that a section breaks, whatever the profile makes of the rule.
using SdpFaults = std::map<Rule, std::string>;

// A line or parameter that the statement quotes.
enum class SdpItem : std::uint8_t {
  media,
  rtpmap,
  reference_clock,
  media_clock,
  source_filter,
  group,
  ssn,
  tm,
  exactframerate,
  troff,
  vpid_code,
  did_sdid,
  dit,
  tsmode,
  tsdelay
};

// As SDP spells it, such as "a=rtpmap" or "SSN".
constexpr std::string_view to_text(SdpItem item) {
  constexpr std::string_view kNames[] = {
      "m=",        "a=rtpmap", "a=ts-refclk", "a=mediaclk",     "a=source-filter",
      "a=group",   "SSN",      "TM",          "exactframerate", "TROFF",
      "VPID_Code", "DID_SDID", "DIT",         "TSMODE",         "TSDELAY"};
  return kNames[static_cast<std::size_t>(item)];
}

struct SdpFacts {
  // Of every version that described the stream.
  SdpFaults faults;
  // The rest is of the last version. Each is as it is written, such as "SSN=ST2110-40:2023".
  std::map<SdpItem, std::string> quotes;
  std::uint32_t clock_offset = 0;
  bool in_duplication_group = false;
};

}  // namespace ancscope
