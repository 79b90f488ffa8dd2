// Gathers the caption text for the HTML report, just as `extract` would write it.
#pragma once

#include "core/captions/subtitle_pages.hpp"
#include "reports/content/content_reader.hpp"
#include "reports/transcript.hpp"
#include "rules/settings.hpp"

namespace ancscope {

class TranscriptMaker final : public Observer {
 public:
  explicit TranscriptMaker(const Settings& settings);

  void packet(const StreamPacket& packet) override;
  Transcripts finish();

 private:
  const Settings& settings_;
  TeletextChoice teletext_;
  std::map<StreamId, ContentReader> readers_;
  Transcripts transcripts_;
};

}  // namespace ancscope
