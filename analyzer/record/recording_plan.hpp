// What `record` or `watch` is to keep, and where it must be asked for.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rules/settings.hpp"

namespace ancscope {

struct Wanted {
  enum class Role : std::uint8_t {
    stream,
    // From a folder of SDP, so that it need not come.
    offered_stream,
    video_headers,
    // Known only so that the kernel can leave it out.
    unkept_video,
  };

  // Its port is 0 for any.
  Endpoint destination;
  // Empty for any.
  std::vector<IpAddress> sources;
  Role role = Role::stream;
  // Of a leg: the one interface that it is joined on, if there is one for each.
  std::optional<std::size_t> interface;
  // Of a leg: the destinations of the others.
  std::vector<Endpoint> twins;

  bool is_stream() const { return role <= Role::offered_stream; }
  bool is_joined_on(std::size_t index) const {
    return role != Role::unkept_video && interface.value_or(index) == index;
  }
  bool operator==(const Wanted&) const = default;
};

struct RecordingPlan {
  std::vector<Wanted> flows;
  // The SDP that describes them.
  std::vector<const SdpInput*> sdp;
};

// `groups` are as --group takes them. Throws InputError if there is no stream, or one that has no address.
RecordingPlan plan_recording(const std::vector<SdpInput>& sdp, const std::vector<std::string>& groups,
                             std::size_t interfaces, bool video_headers, std::string_view command = "record");
// The same, but it may have no stream.
RecordingPlan plan_flows(const std::vector<SdpInput>& sdp, const std::vector<std::string>& groups,
                         std::size_t interfaces, bool video_headers);

// Those of PTP and SAP.
const std::vector<IpAddress>& signalling_groups();

}  // namespace ancscope
