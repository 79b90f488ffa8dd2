// The files that `extract` makes of each type that a stream carries.
#pragma once

#include <memory>

#include "analyzer/content/track.hpp"
#include "analyzer/extract/folder.hpp"
#include "analyzer/selection.hpp"
#include "core/captions/subtitle_pages.hpp"
#include "reports/subtitles.hpp"

namespace ancscope {

// What the tracks of all streams share.
struct Extraction {
  OutputFolder& folder;
  const Selection& selection;
  SubtitleFormat format = SubtitleFormat::srt;
  TeletextChoice teletext;
  // By file name: what it holds.
  std::map<std::string, std::string> written;
  // By the reason: how many things were past a limit.
  std::map<std::string, std::uint64_t> refused;
};

// Null for a type of which nothing is extracted. File names begin with `stem`.
std::unique_ptr<Track> make_track(ContentType type, const PayloadDecoder& decoder, const std::string& stem,
                                  Extraction& extraction);

}  // namespace ancscope
