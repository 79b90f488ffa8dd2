// The ways in which capture tools and switches wrap the same packets.
#pragma once

#include "testdata/files.hpp"

namespace ancscope::testdata {

struct Form {
  std::string name;
  Interface interface;
  // For a form with a timestamp in the frame: the value of --time-source.
  std::string time_source;
};

std::vector<Form> link_forms();
// Each frame carries its packet's time plus `shift`.
std::vector<Form> stamped_forms(std::int64_t shift = 0);
Form erspan_without_seconds(std::int64_t shift);

// Link type 197 holds these, and so does an ERF file, end to end.
Buffer erf_record(const Packet& packet);
Buffer as_erf(const Capture& capture);

}  // namespace ancscope::testdata
