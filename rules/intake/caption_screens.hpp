// The screens of a viewer who watches every channel of one type in one stream. It runs the decoders that
// `extract` runs, reports the text that never reaches a screen, and measures the text that does.
#pragma once

#include "core/captions/caption_match.hpp"
#include "core/captions/screen_meter.hpp"
#include "core/captions/transcriber.hpp"
#include "rules/intake/stream_timeline.hpp"
#include "rules/verdict/tally.hpp"

namespace ancscope {

// What became of the captions of one channel.
struct CaptionFates {
  // A decoder surely displays some of them.
  bool proven = false;
  std::uint64_t presumed_characters = 0;
  // Those that were discarded: surely, and where the capture may lack the command that showed them.
  std::uint64_t unseen = 0;
  std::uint64_t doubtful = 0;
  // Enough were unseen for a finding.
  bool reported = false;
  MissingCommand missing = MissingCommand::end_of_caption;
};

// Such as "End Of Caption".
std::string_view to_text(MissingCommand command);

class CaptionScreens final : private ScreenEvents {
 public:
  CaptionScreens(ContentType type, TeletextRegion region, StreamTimeline& timeline, Findings& findings);
  CaptionScreens(const CaptionScreens&) = delete;
  CaptionScreens& operator=(const CaptionScreens&) = delete;
  ~CaptionScreens() override = default;

  // Before each payload of the type.
  void begin_payload() { transcriber_.set_time(time_ = std::max(time_, timeline_.now.elapsed)); }
  CaptionSink& sink() { return transcriber_; }
  // Something is lost, damaged or out of order here.
  void doubt();

  CaptionFates fates_of(Channel channel) const;
  // Adds to the channels that `content` has, as if the stream ended now. More payloads may follow.
  void measure(Content& content) const;

 private:
  struct Screen {
    CaptionFates fates;
    // By CaptionMode.
    std::array<std::uint64_t, kCaptionModes.size()> characters{};
    // A bit for each of the last captions, the latest lowest: set if it was unseen.
    std::uint8_t history = 0;
    // Those of them that no finding has counted yet.
    std::uint8_t uncounted = 0;
    std::string last_unseen;
  };

  // All that is made from cues.
  struct Meters {
    std::map<Channel, ScreenMeter> channels;
    // CC1 with service 1, and CC3 with service 2.
    std::array<CaptionMatch, 2> matches;
  };

  void popped(Channel channel, const HiddenText& text) override;
  void typed(Channel channel, unsigned characters, CaptionMode mode) override;
  void rolled(Channel channel, unsigned characters) override;
  void presumed(Channel channel, unsigned characters) override;
  void discarded(Channel channel, const HiddenText& text, MissingCommand missing) override;
  void overflowed(Channel channel, int row) override;

  void show(Channel channel, unsigned characters, CaptionMode mode);
  void report_unseen(Channel channel, Screen& screen, std::string_view how_many);
  CueMaker::Emit meter_for(Channel channel);
  ScreenMeter::RowLeft match_for(Channel channel) const;
  ScreenMeasures measures_of(Channel channel, const ScreenMeter& meter, Duration end) const;

  ContentType type_;
  StreamTimeline& timeline_;
  Findings& findings_;
  Duration time_{};
  std::map<Channel, Screen> screens_;
  // measure() ends a copy of the decoders, whose cues and events come here too. It puts the meters back
  // afterwards, and the events are ignored meanwhile.
  mutable Meters meters_;
  mutable bool measuring_ = false;
  TeletextChoice teletext_;
  Transcriber transcriber_;
};

}  // namespace ancscope
