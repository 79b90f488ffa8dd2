// Which packets of a clip are saved, where there is no room for all.
#pragma once

#include <set>

#include "analyzer/watch/save/clip.hpp"

namespace ancscope {

struct ClipCut {
  Duration from{};
  // Nothing if all are kept. PTP and SAP always are.
  std::optional<std::set<Endpoint>> destinations;
  // No less than the size of the file.
  std::uint64_t size = 0;

  bool keeps(const KeptPacket& packet) const;
};

// Other streams go first, and those of the alarms' senders last of them. Then most of the time before the
// incident goes. Nothing if that is not enough.
std::optional<ClipCut> cut_to_fit(const Clip& clip, std::uint64_t room);

}  // namespace ancscope
