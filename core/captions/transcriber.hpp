// From the caption data of one type in one stream to the cues of each of its channels.
#pragma once

#include "core/captions/dtvcc.hpp"
#include "core/captions/line21.hpp"
#include "core/captions/subtitle_pages.hpp"

namespace ancscope {

class Transcriber : public CaptionSink {
 public:
  // `make_emit` is called once for each channel that may have cues.
  Transcriber(const TeletextChoice& choice, SubtitlePages::MakeEmit make_emit, ScreenEvents* events = nullptr)
      : make_emit_(std::move(make_emit)), events_(events), pages_(choice, make_emit_, events) {}

  // Of the data that follows. It must not go back.
  void set_time(Duration time) {
    time_ = time;
    for (auto& [number, service] : services_) service.advance_to(time);
  }

  void pair(int field, std::uint8_t first, std::uint8_t second) override;
  void pause(int field) override;
  void service_block(unsigned service, Bytes data, Charset charset) override;
  void teletext(Bytes packet) override { pages_.add(packet, time_); }
  void interrupt() override;
  // Reading goes on, but a command may be missing or wrong here.
  void doubt();

  // Ends the cues that are on screen. Returns sentences on text that is in none.
  std::vector<std::string> finish(Duration time);

 private:
  SubtitlePages::MakeEmit make_emit_;
  ScreenEvents* events_;
  Duration time_{};
  std::map<int, Line21Field> fields_;
  std::map<unsigned, DtvccService> services_;
  SubtitlePages pages_;
};

}  // namespace ancscope
