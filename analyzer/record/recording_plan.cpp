#include "analyzer/record/recording_plan.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/sdp/media_description.hpp"
#include "core/text.hpp"

namespace ancscope {
namespace {

Wanted parse_group(const std::string& text) {
  const auto [first, second] = cut(text, '@');
  const bool has_source = first.size() < text.size();
  const auto destination = parse_endpoint(has_source ? second : first);
  const auto source = has_source ? parse_address(first) : std::nullopt;
  if (!destination || (has_source && (!source || source->is_v4() != destination->address.is_v4()))) {
    throw InputError(fmt::format(
        "--group is '{}', but must be like 239.1.40.1, 239.1.40.1:50040 or 192.0.2.10@232.1.40.1", text));
  }
  return {*destination, source ? std::vector{*source} : std::vector<IpAddress>()};
}

void place_leg(const Description& leg, const std::vector<Description>& all, std::size_t interfaces,
               Wanted& wanted) {
  const SdpLine* group = duplication_group(leg);
  if (group == nullptr) return;
  const auto members = group_members(*group, "DUP").value_or(std::vector<std::string_view>());
  if (members.size() == interfaces)
    wanted.interface = static_cast<std::size_t>(std::ranges::find(members, leg.mid) - members.begin());
  for (const Description& other : all) {
    if (&other != &leg && other.destination && duplication_group(other) == group)
      wanted.twins.push_back(*other.destination);
  }
}

// Returns whether it has anything to keep.
bool add_flows(const SdpInput& input, std::size_t interfaces, bool with_video, std::vector<Wanted>& flows) {
  using enum Wanted::Role;
  const std::vector<Description> sections = read_descriptions(input.document);
  bool used = false;
  for (const Description& section : sections) {
    // A port of 0 turns a section off (RFC 3264 8.2).
    if ((!section.kind && !section.is_video()) || section.port == 0) continue;
    if (!section.destination && input.from_folder) continue;
    if (!section.destination)
      throw InputError(section.place(),
                       "the stream has no address in a c= line; give it with --group instead");
    Wanted wanted{*section.destination};
    // A source that no packet can have is a fault of the SDP, which `check` reports.
    std::ranges::copy_if(section.sources, std::back_inserter(wanted.sources), [&](const IpAddress& source) {
      return source.can_send() && source.is_v4() == wanted.destination.address.is_v4();
    });
    wanted.role = !section.kind       ? (with_video ? video_headers : unkept_video)
                  : input.from_folder ? offered_stream
                                      : stream;
    place_leg(section, sections, interfaces, wanted);
    used |= wanted.role != unkept_video;
    const auto same = std::ranges::find_if(flows, [&](const Wanted& other) {
      return other.destination == wanted.destination && other.sources == wanted.sources &&
             other.interface == wanted.interface;
    });
    if (same == flows.end()) {
      flows.push_back(std::move(wanted));
    } else {
      same->role = std::min(same->role, wanted.role);
    }
  }
  return used;
}

}  // namespace

RecordingPlan plan_flows(const std::vector<SdpInput>& sdp, const std::vector<std::string>& groups,
                         std::size_t interfaces, bool video_headers) {
  RecordingPlan plan;
  std::ranges::transform(groups, std::back_inserter(plan.flows), parse_group);
  for (const SdpInput& input : sdp) {
    if (add_flows(input, interfaces, video_headers, plan.flows)) plan.sdp.push_back(&input);
  }
  return plan;
}

RecordingPlan plan_recording(const std::vector<SdpInput>& sdp, const std::vector<std::string>& groups,
                             std::size_t interfaces, bool video_headers, std::string_view command) {
  RecordingPlan plan = plan_flows(sdp, groups, interfaces, video_headers);
  if (std::ranges::none_of(plan.flows, &Wanted::is_stream)) {
    throw InputError(
        sdp.empty() ? fmt::format("{} needs --sdp or --group, to know which streams to ask for", command)
                    : fmt::format("the SDP describes no ST 2110-40 or ST 2110-41 stream to {}", command));
  }
  if (video_headers && std::ranges::count(plan.flows, Wanted::Role::video_headers, &Wanted::role) == 0)
    throw InputError("--video-headers needs the SDP of the video too; add it with another --sdp");
  return plan;
}

const std::vector<IpAddress>& signalling_groups() {
  static const std::vector<IpAddress> groups = [] {
    std::vector<IpAddress> all;
    // IEEE 1588-2008 Annexes D and E, in the scopes that are in use; then RFC 2974 3 and RFC 2365 6.
    for (const char* text :
         {"224.0.1.129", "224.0.0.107", "ff0e::181", "ff05::181", "ff02::6b", "224.2.127.254",
          "239.255.255.255", "239.195.255.255", "ff0e::2:7ffe", "ff05::2:7ffe"})
      all.push_back(parse_address(text).value_or(IpAddress{}));
    return all;
  }();
  return groups;
}

}  // namespace ancscope
