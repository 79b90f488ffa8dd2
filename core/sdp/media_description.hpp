// What an SDP media section says about its stream, read as generously as the text allows.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/net/address.hpp"
#include "core/sdp/document.hpp"
#include "core/st2110/registry.hpp"
#include "core/video/deadline.hpp"
#include "core/video/picture.hpp"

namespace ancscope {

// One entry of an a=fmtp line.
struct Parameter {
  std::string name;
  std::string value;
};

struct Parameters {
  std::vector<Parameter> all;

  // The first of that name, in any case.
  const Parameter* find(std::string_view name) const;
  std::vector<const Parameter*> each(std::string_view name) const;
};

// An a=ts-refclk value (RFC 7273 4, ST 2110-10 8.2).
struct ReferenceClock {
  enum class Kind : std::uint8_t { unreadable, ptp, other };

  Kind kind = Kind::unreadable;
  bool has_version = false;
  bool traceable = false;
  std::optional<std::uint64_t> grandmaster;
  std::optional<int> domain;
};

// An a=source-filter value (RFC 4570 3).
struct SourceFilter {
  bool inclusive = false;
  // Nothing for "*" or a host name.
  std::optional<IpAddress> destination;
  std::vector<IpAddress> sources;
  // The destination and sources that are neither addresses nor host names.
  std::vector<std::string> mistyped;
};

// Where the lines of a media section say that its stream is.
struct WrittenAddresses {
  // That of the c= line, even if it is unspecified.
  std::optional<IpAddress> address;
  std::uint16_t port = 0;
  std::vector<IpAddress> sources;
};

// Its pointers are into the SdpDocument that it was read from.
struct Description {
  const SdpDocument* document = nullptr;
  const SdpSession* session = nullptr;
  const SdpSection* section = nullptr;
  const SdpLine* connection = nullptr;
  const SdpLine* rtpmap = nullptr;
  const SdpLine* fmtp = nullptr;

  // Nothing for video, audio and all else.
  std::optional<StreamKind> kind;
  std::string encoding;
  std::optional<std::int64_t> clock_rate;
  // These three are as written, but for what the transport_params of NMOS IS-05 say otherwise. The
  // destination is nothing if the address is missing, a host name or unspecified.
  std::optional<Endpoint> destination;
  std::uint16_t port = 0;
  // From inclusive source filters. Empty allows any source.
  std::vector<IpAddress> sources;
  WrittenAddresses written;
  // The entry of transport_params that is about this section, or null.
  const TransportLeg* leg = nullptr;
  // Its session has transport_params, and they leave this section out or turn it off.
  bool turned_off = false;
  // Those of the m= line.
  std::vector<int> payload_types;
  Parameters parameters;
  std::string mid;

  std::vector<ReferenceClock> reference_clocks;
  // a=mediaclk:sender.
  bool asynchronous = false;
  std::uint32_t clock_offset = 0;

  std::optional<Rate> frame_rate;
  std::optional<Model> model;
  std::optional<Duration> troff;
  std::optional<Duration> stated_delay;
  // That TSDELAY, if TSMODE says that the sender keeps the timestamps of its input.
  std::optional<Duration> preserved_delay;
  std::optional<std::uint8_t> vpid_code;
  // From DID_SDID or DIT. Empty allows any type.
  std::vector<std::uint32_t> content;
  // Of the video sections that accompany it: the picture that they agree on, and where each goes.
  std::optional<Picture> picture;
  std::vector<Endpoint> videos;

  const SdpLine& media_line() const { return section->lines.front(); }
  // The section's attributes of that name, or else the session's.
  std::vector<const SdpLine*> attributes(std::string_view name) const;
  // "file.sdp:5".
  std::string place() const;
  // ST 2110-20 or JPEG XS, with a destination.
  bool is_video() const;
  // Whether its RTP clock should follow the PTP time of the network.
  bool follows_ptp() const;
};

using Descriptions = std::vector<const Description*>;

// One for each media section.
std::vector<Description> read_descriptions(const SdpDocument& document);

// The identification tags of an a=group line with the given semantics, or nothing for another kind.
std::optional<std::vector<std::string_view>> group_members(const SdpLine& group, std::string_view semantics);
// The a=group:DUP line that lists the section.
const SdpLine* duplication_group(const Description& description);

ReferenceClock parse_reference_clock(std::string_view value);
SourceFilter parse_source_filter(std::string_view value);
// Reads "{0x61,0x01}", forgiving blanks and missing braces or prefixes. Bare digits are decimal if only that
// gives a registered type.
std::optional<AncType> parse_did_sdid(std::string_view value);
// What a VPID_Code is meant to be, even in hexadecimal.
std::optional<std::uint8_t> parse_vpid_code(std::string_view value);
// Reads a DIT list, forgiving blanks, prefixes and lower case.
std::optional<std::vector<std::uint32_t>> parse_item_types(std::string_view value);
// Without blanks and quotation marks around it.
std::string_view bare(std::string_view value);

}  // namespace ancscope
