// The pictures of a timing problem. They are HTML and not SVG, so that their text keeps its size on a phone.
// Each is empty if the stream has nothing to show in it.
#pragma once

#include "reports/report.hpp"

namespace ancscope {

// The window with all arrivals in it, and a close-up of the edge that matters. `finding` is one of late or
// early packets, or null where the arrivals are too close to an edge to be judged.
std::string window_html(const StreamResult& stream, const Finding* finding);
// The arrivals around the exhibit's packet, with the silence before it. `limit` is the longest allowed, or 0.
std::string silence_html(const Exhibit& exhibit, Duration limit);
// The bucket of ST 2110-41 at its fullest, and the burst that first overflowed it. `exhibit` may be null.
std::string bucket_html(const BucketSummary& bucket, const Exhibit* exhibit);

}  // namespace ancscope
