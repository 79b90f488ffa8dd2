// The captions or subtitles of one type as the viewer reads them, with a lane for each channel.
#pragma once

#include "compare/programme.hpp"

namespace ancscope {

struct CaptionLane {
  std::vector<LaneItem> items;
  // One for each item.
  std::vector<std::string> texts;
};

using CaptionLanes = std::map<Channel, CaptionLane>;

CaptionLanes read_captions(const StoredStream& stream, const Programme& programme, ContentType type);

}  // namespace ancscope
