// The timestamp of an ERSPAN type III header, by draft-foschiano-erspan-03 4.3.
#pragma once

#include <optional>

#include "core/bytes.hpp"
#include "core/time.hpp"

namespace ancscope {

struct ErspanTime {
  CaptureTime time;
  Duration resolution = 1ns;
};

// `host` is the capturing host's time for the frame, and supplies what the header leaves out. The result is
// empty if the header is cut, has no timestamp, or counts in a way that gives no time.
std::optional<ErspanTime> read_erspan_time(Bytes header, CaptureTime host);

}  // namespace ancscope
