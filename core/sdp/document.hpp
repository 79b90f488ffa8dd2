// SDP text as lines, sessions and media sections (RFC 4566). It reads whatever it can and judges nothing.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/bytes.hpp"
#include "core/sdp/is05.hpp"

namespace ancscope {

constexpr std::size_t kLargestSdp = std::size_t{1} << 20;

struct SdpLine {
  int number = 0;
  char type = 0;
  // After "x=", trimmed.
  std::string value;

  // For "a=name:value" lines.
  std::string_view attribute_name() const;
  std::string_view attribute_value() const;
  std::string text() const { return std::string{type, '='} + value; }
};

// The session part, or one media section starting with its m= line.
struct SdpSection {
  std::vector<SdpLine> lines;

  const SdpLine* find(char type) const;
  std::vector<const SdpLine*> attributes(std::string_view name) const;
};

struct SdpSession {
  int first_line = 1;
  SdpSection header;
  std::vector<SdpSection> media;
  // The transport_params that came with it in NMOS IS-05 JSON.
  std::vector<TransportLeg> legs;
};

// Something in the file that is not plain SDP.
struct SdpOddity {
  enum class Kind : std::uint8_t {
    encoding,
    escapes,
    lost_params,
    bare_line_end,
    blank_line,
    stray_blanks,
    wrapped_line,
    not_a_line
  };

  Kind kind;
  int line;
  std::string text;
};

struct SdpDocument {
  // A file name, or where in a capture it was announced.
  std::string name;
  // As plain SDP, without the encoding or the JSON that it came in. With transport_params, it is JSON that
  // has only those and the SDP.
  std::string text;
  std::vector<SdpSession> sessions;
  std::vector<SdpOddity> oddities;
  // Why there are no sessions.
  std::string error;
  // With an error: it was read, and is plainly something else, such as a note.
  bool unrelated = false;
  // With an error: there is the start of SDP in it.
  bool meant_as_sdp = false;
};

// Takes UTF-8 or UTF-16 with any line ends, or NMOS IS-05 JSON that holds SDP, whole or as a pasted string.
SdpDocument parse_sdp(std::string name, Bytes bytes);

constexpr std::uint16_t kSapPort = 9875;

// The SDP in a SAP announcement (RFC 2974), unless it is a deletion or encrypted.
std::optional<std::string> sdp_in_sap(Bytes packet);

}  // namespace ancscope
