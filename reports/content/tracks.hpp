// The files that are extracted from each type that a stream carries.
#pragma once

#include <memory>

#include "reports/content/extraction.hpp"
#include "reports/content/track.hpp"

namespace ancscope {

// Null for a type of which nothing is extracted. File names begin with `stem`.
std::unique_ptr<Track> make_track(ContentType type, const PayloadDecoder& decoder, const std::string& stem,
                                  Extraction& extraction);

}  // namespace ancscope
