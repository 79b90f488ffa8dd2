// A stream of caption packets, from scripts for CEA-608 and CEA-708.
#pragma once

#include "testdata/scenario.hpp"

namespace ancscope::testdata {

// CEA-708 codes in hexadecimal, with text in single quotation marks: "8C 01 'KITE' 0D".
Buffer dtvcc_codes(std::string_view script);

// At 1080p29.97. The CDP of frame n is in packet 2n + 2 of the capture.
struct CaptionScripts {
  int frames = 60;
  // By the frame in which each starts: scripts for line21_pairs(), which take a frame for each pair.
  std::map<int, std::string> field1;
  std::map<int, std::string> field2;
  // By frame: one block of service 1, as a script for dtvcc_codes().
  std::map<int, std::string> service1;
  // Of service 1. If it is empty, the packets have no service information.
  std::string language;

  std::vector<Buffer> cdps() const;
  Capture packets() const { return carrying(0x61, 0x01, cdps(), "1080p29.97"); }
};

// The scripts, one every `period` frames from `first` on.
std::map<int, std::string> every(int period, const std::vector<std::string>& scripts, int first = 0);

}  // namespace ancscope::testdata
