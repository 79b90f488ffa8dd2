// The sdp.* rules.
#pragma once

#include <map>
#include <set>
#include <utility>

#include "core/sdp/media_description.hpp"
#include "rules/verdict/tally.hpp"

namespace ancscope {

// The sections that describe a stream of the capture, each with what was measured of it.
using DescribedStreams = std::map<const Description*, const StreamResult*>;

// With those of the lines that the section shares with others.
using FaultsBySection = std::map<const Description*, SdpFaults>;

// Judges the `judged` sections of one document, whose sections are `all`. `frame` is where it was announced,
// or 0. Each section that describes one of `streams` gets an entry in `faults`.
void check_sdp(const std::vector<Description>& all, const Descriptions& judged, PacketNumber frame,
               const DescribedStreams& streams, Findings& findings, FaultsBySection& faults);

// How the parts of the check report.
class SdpReporter {
 public:
  SdpReporter(const SdpDocument& document, PacketNumber frame, Findings& findings)
      : document_(document), frame_(frame), findings_(findings) {}

  // What follows is about the stream to this destination. `measured` is null if the capture lacks it.
  void about(const std::optional<Endpoint>& stream, const StreamResult* measured) {
    stream_ = stream;
    measured_ = measured;
  }
  // For the values of corrected lines.
  const StreamResult* measured() const { return measured_; }
  // `fix` is the corrected line. A line that several sections share is reported once.
  void add(Rule rule, int line, std::string message, std::string fix = {}, std::string_view clause = {});
  // What has been added since the last call, even if it had been reported before.
  SdpFaults take_faults() { return std::exchange(faults_, {}); }

 private:
  const SdpDocument& document_;
  PacketNumber frame_;
  Findings& findings_;
  std::optional<Endpoint> stream_;
  const StreamResult* measured_ = nullptr;
  std::set<std::pair<int, std::string>> reported_;
  SdpFaults faults_;
};

// RFC 4566: which lines there are, in what order and form.
void check_session_syntax(const SdpSession& session, SdpReporter& out);
void check_media_syntax(const Description& description, SdpReporter& out);
// Whether a receiver would listen in the right place: the c= line, the source filter and transport_params.
void check_addresses(const Description& description, SdpReporter& out);
// The a=fmtp line.
void check_parameters(const Description& description, SdpReporter& out);

}  // namespace ancscope
