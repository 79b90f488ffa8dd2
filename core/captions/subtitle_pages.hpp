// Teletext pages as timed subtitles.
#pragma once

#include <map>
#include <set>

#include "core/captions/cues.hpp"
#include "core/captions/screen_events.hpp"
#include "core/payloads/teletext_page.hpp"

namespace ancscope {

struct TeletextChoice {
  TeletextRegion region = TeletextRegion::western;
  // To be read beside those that are flagged as subtitles.
  std::set<unsigned> pages;
};

class SubtitlePages {
 public:
  using MakeEmit = std::function<CueMaker::Emit(Channel)>;

  SubtitlePages(const TeletextChoice& choice, MakeEmit make_emit, ScreenEvents* events = nullptr)
      : choice_(choice), make_emit_(std::move(make_emit)), events_(events) {}

  void add(Bytes packet, Duration time);
  // Ends the pages in progress, whose next rows may be of another page.
  void interrupt();
  void finish(Duration time);
  // Sentences on what was left out, or is not what viewers see.
  std::vector<std::string> remarks() const;

 private:
  struct Page {
    CueMaker cues;
    // By row; and from 26 on, by row and designation code.
    std::map<int, TeletextPacket> rows;
    std::vector<std::uint8_t> last_shown;
    bool hides_text = false;
    bool lacks_box = false;
    std::optional<CharacterSetDispute> dispute;
  };

  void show(Bytes packets);

  const TeletextChoice& choice_;
  MakeEmit make_emit_;
  ScreenEvents* events_;
  PageAssembler assembler_;
  // By magazine.
  std::array<Duration, 8> last_packet_{};
  std::map<unsigned, Page> pages_;
  // Those with text that are neither subtitles nor chosen.
  std::set<unsigned> passed_over_;
};

}  // namespace ancscope
