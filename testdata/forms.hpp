// The ways in which capture tools and switches wrap the same packets.
#pragma once

#include "testdata/encoders.hpp"

namespace ancscope::testdata {

struct Form {
  std::string name;
  Interface interface;
  // For a form with a timestamp in the frame: the value of --time-source.
  std::string time_source;
};

// How an ERSPAN III header tells the time: the ID of its platform's subheader, and its Gra field.
struct ErspanClock {
  std::optional<unsigned> platform;
  unsigned granularity = 0;
};

std::vector<Form> link_forms();
// Linux cooked captures on GRE devices, where the GRE header is gone.
std::vector<Form> gre_device_forms();
// Each frame carries its packet's time plus `shift`.
std::vector<Form> stamped_forms(std::int64_t shift = 0);
Form erspan_stamped(const ErspanClock& clock, std::int64_t shift);
Form erspan_without_seconds(std::int64_t shift);

// Link type 197 holds these, and so does an ERF file, end to end.
Buffer erf_record(const Packet& packet);
Buffer as_erf(const Capture& capture);

}  // namespace ancscope::testdata
