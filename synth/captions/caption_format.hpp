// What each caption format can show, and the bytes that show it. A channel carries its bytes in slots at an
// even rate: a pair of CEA-608, a service block of CEA-708, or the teletext lines of one field.
#pragma once

#include "synth/captions/subtitle.hpp"
#include "synth/packet.hpp"

namespace ancscope::synth {

// As CEA-608 allows in one caption.
constexpr std::size_t kMostCaptionRows = 4;

// The bytes of slots that belong together, such as a control code and its repeat.
using SlotRun = std::vector<Buffer>;

struct CaptionScript {
  std::vector<SlotRun> load;
  // The first slot of each takes effect, and any other repeats it. Showing replaces the caption before.
  SlotRun show;
  SlotRun clear;
};

struct CaptionFormat {
  std::string_view name;
  // With 29.97 as 30.
  int slots_per_second = 0;
  // Whether one caption can be cleared while the next is being loaded.
  bool loads_unseen = true;
  bool (*has)(char32_t character) = nullptr;
  bool (*fits)(std::u32string_view row) = nullptr;
  // The rows fit, and have only its characters. `number` counts the captions of the stream.
  std::function<CaptionScript(const TextRows& rows, bool top, std::size_t number)> script;
};

// Pop-on captions on CC1.
CaptionFormat cea608_format();
// Service 1, in blocks of at most `block_size` bytes.
CaptionFormat cea708_format(int slots_per_second, std::size_t block_size);

constexpr std::size_t kTeletextLineSize = 42;
// Page 801, with at most five lines in a slot.
CaptionFormat teletext_format(int slots_per_second);
// The header of no page, which ends the page before it.
Buffer time_filling_header();

}  // namespace ancscope::synth
