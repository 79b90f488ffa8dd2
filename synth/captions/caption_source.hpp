// The captions or teletext of a generated stream, field by field.
#pragma once

#include <memory>

#include "synth/recipe.hpp"

namespace ancscope::synth {

class CaptionSource {
 public:
  virtual ~CaptionSource() = default;

  // The user data of the ANC packets in that field. It is called once for each field, in order, from frame 0.
  virtual std::vector<Buffer> next(std::int64_t frame, int field) = 0;
};

// DID and SDID: OP-47 at 25, 50 and 100 frames a second, and otherwise the caption distribution packet.
inline int caption_type(const RasterSpec& raster) { return raster.whole_rate() % 25 == 0 ? 0x4302 : 0x6101; }

// `remarks` gets a sentence for each cue that cannot be carried just as the file has it.
std::unique_ptr<CaptionSource> make_caption_source(const Recipe& recipe, std::vector<std::string>& remarks);

// How long a stream must be to show and clear all the recipe's subtitles, with half a second to spare.
std::int64_t duration_of_subtitles(Recipe recipe);

}  // namespace ancscope::synth
