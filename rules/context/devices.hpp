// Which streams come from one device. Only separate devices count as separate opinions.
#pragma once

#include "rules/context/legs.hpp"

namespace ancscope {

// By StreamId: an address that stands for its device. The legs of one stream have the same.
inline std::vector<IpAddress> devices_of(const CaptureSummary& capture, const std::vector<LegGroup>& groups) {
  std::vector<IpAddress> devices;
  devices.reserve(capture.streams.size());
  for (const StreamSummary& stream : capture.streams)
    devices.push_back(capture.witnesses.senders().device_of(stream.flow.source.address));
  for (const LegGroup& group : groups) {
    for (const StreamId leg : group.legs) devices[leg] = devices[group.legs.front()];
  }
  return devices;
}

}  // namespace ancscope
