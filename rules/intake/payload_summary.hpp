// What the payload stage gathers about one stream. That stage may have a thread of its own, so no other code
// reads this until the stage has finished, or unless it has no thread.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/payloads/link_choice.hpp"
#include "core/payloads/plain_form.hpp"
#include "rules/intake/caption_screens.hpp"
#include "rules/intake/format_evidence.hpp"
#include "rules/intake/layouts.hpp"
#include "rules/intake/stream_timeline.hpp"
#include "rules/verdict/tally.hpp"

namespace ancscope {

// One type that a stream carries.
struct ContentEntry {
  ContentType type;
  AncClass anc_class = AncClass::data;
  std::uint8_t block_number = 0;
  // The value of the stream's break counter when the type was last seen whole.
  std::uint32_t breaks_at_last = 0;
  // The same for its gap counter, when the type was last read.
  std::uint32_t gaps_at_last = 0;
  LinkChoice links;
  PayloadDecoder::Carries carries = PayloadDecoder::Carries::values;
  std::unique_ptr<Tracker> tracker;
  // Of a type that carries text.
  std::unique_ptr<CaptionScreens> screens;
  // Without one: as plain_form_of_item(), and how many items were looked at for that.
  PlainForm form = PlainForm::none;
  std::uint8_t glances = 0;
};

struct Contents {
  static constexpr std::size_t kMostTypes = 256;

  std::vector<ContentEntry> types;
  // Steps wherever a packet may have gone missing, so that nothing is judged across that point.
  std::uint32_t breaks = 1;
  // Steps only where packets are missing or out of order, so that nothing is read across that point.
  std::uint32_t gaps = 1;
  // Packets of which the capture hides something that would be judged.
  std::uint64_t hidden = 0;
  // There were more types than `types` has room for.
  bool unlisted = false;

  // Nothing was lost or damaged since the type was last seen.
  bool unbroken_since(const ContentEntry& entry) const { return entry.breaks_at_last == breaks; }
};

struct alignas(kCacheLine) PayloadSummary {
  Findings findings;
  StreamTimeline timeline;
  Layouts layouts;
  Contents contents;
  // By Record::session. The sessions are used in order, and those not yet used have none.
  std::array<std::unique_ptr<FormatTracker>, kMostSessions> formats;
};

}  // namespace ancscope
