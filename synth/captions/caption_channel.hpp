// Puts the captions of one channel in its slots, each loaded just ahead of its time.
#pragma once

#include <map>

#include "synth/captions/caption_format.hpp"
#include "synth/captions/screens.hpp"
#include "synth/recipe.hpp"

namespace ancscope::synth {

class CaptionChannel {
 public:
  // With no screens, it counts the seconds.
  CaptionChannel(const Recipe& recipe, CaptionFormat format,
                 std::optional<std::vector<CaptionScreen>> screens);

  // The bytes of a slot, or none if it is idle. The slots are asked for in rising order.
  Buffer take(std::int64_t slot);

  // Goes through all the screens and remarks on those that are late. Returns when the last has been cleared.
  std::int64_t rehearse(CueRemarks& remarks) const;

 private:
  std::int64_t slot_at(std::int64_t time) const;
  std::int64_t time_of_slot(std::int64_t slot) const;
  bool has_more() const { return !screens_ || planned_ < screens_->size(); }
  // Returns how late the screen is shown, or 0 if that is within two frames or the nearest slot.
  std::int64_t plan_next();
  std::int64_t plan_load(const CaptionScript& script, std::int64_t due,
                         std::map<std::int64_t, Buffer>& slots);
  void plan_clear(std::int64_t slot);

  const RasterSpec& raster_;
  CaptionFormat format_;
  std::optional<std::vector<CaptionScreen>> screens_;
  // The first slot that the stream does not have.
  std::int64_t end_;
  std::size_t planned_ = 0;
  std::map<std::int64_t, Buffer> slots_;
  // No further slot before this will be filled.
  std::int64_t free_ = 0;
  // What clears the last screen and when, until that is planned or the next screen makes it needless.
  SlotRun clear_;
  std::int64_t clear_at_ = 0;
};

}  // namespace ancscope::synth
