// A file of the time zone database, in the TZif format of RFC 8536.
#pragma once

#include "core/bytes.hpp"
#include "core/time_zone.hpp"

namespace ancscope {

// The zone's periods over the years that a capture can have. None if the bytes are no such file.
std::vector<ZonePeriod> parse_zone_file(Bytes file);

}  // namespace ancscope
