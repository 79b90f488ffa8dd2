// For front ends that want more than the final result: each packet, each finding, each measurement.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/net/frame.hpp"
#include "core/net/rtp.hpp"
#include "core/payloads/decoder.hpp"
#include "rules/catalogue/catalogue.hpp"
#include "rules/events.hpp"

namespace ancscope {

// Streams are numbered from 0 as they are recognised.
using StreamId = std::uint16_t;

struct StreamPacket {
  StreamId stream;
  StreamKind kind;
  const CapturedFrame& frame;
  const Datagram& datagram;
  const RtpPacket& rtp;
  // Which of the stream's senders it is from, and its sequence number with the wraps counted.
  std::uint8_t session = 0;
  std::uint32_t sequence = 0;
  bool starts_session = false;
  bool duplicate = false;
  // Its sequence number does not count it, so it comes after the packet that arrived before it.
  bool uncounted = false;
  // As Payload::nominal_rate.
  int nominal_rate = 0;
  // The longest that its capture point stamped nothing since the stream's packet before, in microseconds.
  std::uint32_t host_silence = CapturedFrame::kUnknownSilence;
  // While `nominal_rate` is 0: the frames per second that the SDP gives, rounded, or 0. It serves to name
  // fields, and no verdict rests on it.
  int declared_rate = 0;
};

struct Measures {
  // The packet before it in sequence.
  PacketNumber previous = 0;
  std::optional<std::int64_t> video_frame;
  std::optional<TaiTime> deadline;
  std::optional<Duration> margin;
  std::optional<Duration> earliest_packet_offset;
  std::optional<Duration> transmission_delay;
  std::optional<std::int64_t> bucket_level;
  // On the first packet of a field or frame, as in VideoRelation; and the first packet of the video's.
  std::optional<Duration> anc_latency;
  std::optional<Duration> differential_latency;
  std::optional<Duration> relative_rtp_offset;
  PacketNumber video_packet = 0;
  // How far the true arrival may be from the one that the margin is taken from.
  std::optional<Duration> uncertainty;
  // A rule that the capture neither proves kept nor broken by this packet.
  std::optional<Rule> undecided;
  Testimony testimony;
};

// What one stream's evidence changes about a rule as the catalogue has it.
struct Caveat {
  // What rests on a guess is at most a warning.
  Severity ceiling = Severity::error;
  // Replaces the rule's advice, if it is not empty. It is a whole string literal.
  std::string_view advice;
  Clue clue = Clue::none;
};

class Observer {
 public:
  virtual ~Observer() = default;

  // Whether to word every finding for finding(), not only those kept as examples.
  virtual bool wants_findings() const { return false; }
  // `where` is within the RTP payload, and empty for the packet as a whole.
  virtual void finding(PacketNumber /*frame*/, Rule /*rule*/, Extent /*where*/,
                       const std::string& /*message*/, const Caveat& /*caveat*/) {}
  // Comes before packet() of the packet that completes it. `index` counts ANC packets or Data Items in that.
  virtual void message(ContentType /*type*/, std::size_t /*index*/, Bytes /*bytes*/,
                       std::span<const PacketNumber> /*frames*/, const TextReading& /*reading*/) {}
  virtual void packet(const StreamPacket& /*packet*/) {}
  // An event, as soon as it is known, which may be some packets after its own. The result has the last word
  // on its text, and adds the events that only the end of the capture shows.
  virtual void event(const Event& /*event*/) {}
  // One of the few packets of a video flow that are read for more than their timestamp.
  virtual void video_packet(PacketNumber /*frame*/) {}
  virtual void measured(PacketNumber /*frame*/, const Measures& /*measures*/) {}
};

}  // namespace ancscope
