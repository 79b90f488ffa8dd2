#include "synth/captions/caption_channel.hpp"

#include <fmt/format.h>

namespace ancscope::synth {
namespace {

constexpr std::int64_t kNanosPerMilli = 1'000'000;
// A late caption stays this long, if it was meant to and the next is not ready.
constexpr std::int64_t kLeastWhenLate = kNanosPerSecond / 2;

// Returns the slot after it.
std::int64_t fill_slots(std::map<std::int64_t, Buffer>& slots, std::int64_t slot, const SlotRun& run) {
  for (const Buffer& bytes : run) slots[slot++] = bytes;
  return slot;
}

// The channel's rate is divided by 1.001 if the raster's is.
std::int64_t millis_in_second(const RasterSpec& raster) { return raster.rate_den == 1 ? 1000 : 1001; }

}  // namespace

CaptionChannel::CaptionChannel(const Recipe& recipe, CaptionFormat format,
                               std::optional<std::vector<CaptionScreen>> screens)
    : raster_(*recipe.raster),
      format_(std::move(format)),
      screens_(std::move(screens)),
      end_(recipe.duration == Recipe::kEndless ? INT64_MAX : slot_at(raster_.start_of(recipe.frames()))) {}

std::int64_t CaptionChannel::slot_at(std::int64_t time) const {
  return round_div(round_div(time, kNanosPerMilli) * format_.slots_per_second, millis_in_second(raster_));
}

std::int64_t CaptionChannel::time_of_slot(std::int64_t slot) const {
  return slot * millis_in_second(raster_) * 1000 / format_.slots_per_second * 1000;
}

Buffer CaptionChannel::take(std::int64_t slot) {
  while (free_ <= slot && has_more()) plan_next();
  auto found = slots_.extract(slot);
  return found ? std::move(found.mapped()) : Buffer();
}

std::int64_t CaptionChannel::rehearse(CueRemarks& remarks) const {
  if (!screens_) return Recipe::kEndless;
  CaptionChannel copy = *this;
  for (const CaptionScreen& screen : *screens_) {
    const std::int64_t late = round_div(copy.plan_next(), kNanosPerMilli);
    copy.slots_.clear();
    if (late == 0) continue;
    remarks.add(CueRemarks::Kind::late, screen.shown.name,
                fmt::format("it {} {}.{:03} s late in {}, which cannot carry the text before that any faster",
                            screen.by_end ? "clears" : "appears", late / 1000, late % 1000, format_.name));
  }
  return time_of_slot(copy.clear_at_);
}

std::int64_t CaptionChannel::plan_next() {
  const Subtitle screen = screens_ ? screens_->at(planned_).shown
                                   : counting_screen(static_cast<std::int64_t>(planned_) + 1).shown;
  CaptionScript script = format_.script(screen.rows, screen.top, planned_++);
  const std::int64_t due = slot_at(screen.start);
  std::map<std::int64_t, Buffer> slots;
  const std::int64_t shown = std::max(plan_load(script, due, slots), due);
  if (clear_at_ < shown) plan_clear(clear_at_);
  free_ = fill_slots(slots, shown, script.show);
  // What the stream ends too soon to show is not loaded. To be on time, showing may cut the repeat of
  // clearing.
  if (shown < end_) {
    for (auto& [slot, bytes] : slots) slots_[slot] = std::move(bytes);
  }
  const std::int64_t delay = time_of_slot(shown) - screen.start;
  const std::int64_t late = shown > due && delay > raster_.start_of(2) ? delay : 0;
  const std::int64_t least = late > 0 ? slot_at(std::min(screen.end - screen.start, kLeastWhenLate)) : 0;
  clear_ = std::move(script.clear);
  clear_at_ = std::max({slot_at(screen.end), shown + least, free_});
  if (!has_more()) plan_clear(clear_at_);
  return late;
}

// Returns the slot after the last that it fills.
std::int64_t CaptionChannel::plan_load(const CaptionScript& script, std::int64_t due,
                                       std::map<std::int64_t, Buffer>& slots) {
  // Clearing takes its own slots, and may leave one idle before them.
  std::int64_t needed = format_.loads_unseen ? std::ssize(clear_) + 1 : 0;
  for (const SlotRun& run : script.load) needed += std::ssize(run);
  std::int64_t slot = std::max(free_, due - needed);
  if (!format_.loads_unseen && clear_at_ >= slot) {
    // Clearing would end the page that is being sent, so it comes just before, or else the new page does it.
    if (due - clear_at_ > 1 && slot > free_) plan_clear(slot - 1);
    clear_.clear();
  }
  for (const SlotRun& run : script.load) {
    // When the next screen is due by then, clearing would only delay it.
    if (!clear_.empty() && clear_at_ < due && clear_at_ < slot + std::ssize(run)) {
      slot = std::max(slot, clear_at_ + std::ssize(clear_));
      plan_clear(clear_at_);
    }
    slot = fill_slots(slots, slot, run);
  }
  if (clear_at_ < slot) clear_.clear();
  return slot;
}

void CaptionChannel::plan_clear(std::int64_t slot) { fill_slots(slots_, slot, std::exchange(clear_, {})); }

}  // namespace ancscope::synth
