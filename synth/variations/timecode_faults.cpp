// timecode.*: faults of ancillary time code.
#include "synth/variations/faults.hpp"

namespace ancscope::synth {
namespace {

int frames_each_address(const RasterSpec& raster) { return raster.whole_rate() / timecode_base(raster); }

// The packet of that field, if the time code were at `frame`.
Anc timecode_at(const Moment& moment, std::int64_t frame, int field) {
  return timecode_packet(moment.raster(), moment.recipe.timecode.value_or(TimeCode{}), frame, field);
}

// The time code is the first packet of each field.
void set_timecode(const Moment& moment, FrameContent& content, std::int64_t frame) {
  for (int field = 0; field < moment.raster().fields(); ++field)
    content.fields.at(static_cast<std::size_t>(field)).front() = timecode_at(moment, frame, field);
}

ContentHook in_timecode(std::function<void(Buffer&)> change) {
  return [change = std::move(change)](const Moment& moment, FrameContent& content) {
    if (moment.struck()) in_user_data(type_of(content.fields[0].front()), change)(moment, content);
  };
}

void jump_timecode(const Moment& moment, FrameContent& content) {
  if (moment.strikes > 0)
    set_timecode(moment, content, moment.frame + moment.strikes * 10 * moment.raster().whole_rate());
}

// Each strike stops it for a second. The frames that share an address still take turns.
void pause_timecode(const Moment& moment, FrameContent& content) {
  if (moment.strikes == 0) return;
  const std::int64_t second = moment.raster().whole_rate(), each = frames_each_address(moment.raster());
  const std::int64_t paused = (moment.strikes - 1) * second + std::min(moment.since, second);
  set_timecode(moment, content, (moment.frame - paused) / each * each + moment.frame % each);
}

// The time code of higher rates has no LTC and VITC.
void with_ltc(Recipe& recipe) {
  with_timecode(recipe);
  if (recipe.raster->whole_rate() > 60)
    change_raster(recipe, recipe.raster->whole_rate() == 100 ? "1080p50" : "1080p59.94");
}

void add_ltc_ahead(const Moment& moment, FrameContent& content) {
  const int each = frames_each_address(moment.raster());
  if (moment.frame % each != 0) return;
  const Anc vitc = timecode_at(moment, moment.frame + std::int64_t{5} * each, 0);
  Buffer data = user_data_of(vitc);
  // DBB1, of which each of the first eight words has a bit, is 0 for LTC and 1 for VITC1.
  data.at(0) &= 0xF7;
  add_anc(moment, content, type_of(vitc), data, kFreeLine).offset = vitc.offset;
}

}  // namespace

Faults timecode_faults() {
  return {
      {.id = "timecode.length",
       .holds = "A time code packet has 15 words, and not 16.",
       .receiver = wrong_size("drop the packet, and count on from the last address."),
       .prepare = with_timecode,
       .content = in_timecode([](Buffer& data) { data.pop_back(); })},
      {.id = "timecode.value",
       .holds = "The units of seconds in a time code are hexadecimal A, as when a generator writes binary in "
                "place of decimal digits.",
       .receiver = advice("ignore the address, and count on from the last good one."),
       .prepare = with_timecode,
       .content = in_timecode(
           [](Buffer& data) { data.at(4) = static_cast<std::uint8_t>(0xA0 | (data.at(4) & 0x0F)); })},
      {.id = "timecode.jump",
       .holds = "The time code jumps ten seconds ahead, as at an edit, while the RTP timestamps run on.",
       .receiver = advice("follow the new time code, and keep placing the data by its RTP timestamps."),
       .repeats = Repeats::periodically,
       .prepare = with_timecode,
       .content = jump_timecode},
      {.id = "timecode.frozen",
       .holds =
           "The time code stands still for a second, as from a paused server, and then runs on from there.",
       .receiver = advice("pass it on as it is, and do not take the frames for repeats."),
       .repeats = Repeats::periodically,
       .period = 3 * kNanosPerSecond,
       .shortest = 2 * kNanosPerSecond,
       .prepare = with_timecode,
       .content = pause_timecode},
      {.id = "timecode.mismatch",
       .holds = "The stream has both LTC and VITC, and the LTC is five frames ahead.",
       .receiver = advice("keep the two apart, and say which one is used."),
       .repeats = Repeats::always,
       .prepare = with_ltc,
       .content = add_ltc_ahead},
  };
}

}  // namespace ancscope::synth
