#include "rules/intake/stream_reader.hpp"

#include <bit>
#include <utility>

#include "core/net/checksum.hpp"
#include "rules/intake/recognise.hpp"

namespace ancscope {
namespace {

constexpr std::size_t kUdpSizeLimit = 1460;
constexpr std::size_t kMostSampledPoints = 256;

struct Mac {
  std::uint64_t value;
};

std::string to_text(Mac mac) { return eui_text(mac.value, 6); }

// An empty payload header is too little to show for a packet that does not even say that it is RTP.
bool is_plainly_ours(const RtpPacket& rtp) {
  return rtp.has_payload && rtp.payload.sent_size > kAncHeaderSize &&
         payload_likeness(rtp).strength == Likeness::Strength::certain;
}

void fill_record(Record& record, const StreamPacket& packet, PointId point, std::uint32_t fingerprint) {
  const RtpPacket& rtp = packet.rtp;
  record = {packet.frame.number, packet.frame.time, rtp.timestamp, packet.sequence, rtp.ssrc,
            fingerprint,         packet.stream};
  record.payload_type = rtp.payload_type & 0x7F;
  record.marker = rtp.marker;
  record.session = packet.session & 3;
  record.starts_session = packet.starts_session;
  record.opaque = !rtp.has_payload;
  record.cut = !packet.datagram.whole();
  record.point = point;
  record.uncounted = packet.uncounted;
  record.joined = packet.datagram.piece == Datagram::Piece::later;
  record.host_silence = packet.host_silence;
}

}  // namespace

StreamReader::StreamReader(StreamSummary& summary, const Shared& shared,
                           const StreamReader** last_at_destination)
    : summary_(summary),
      payloads_(summary, shared.segmented, shared.observer),
      shared_(shared),
      last_at_destination_(last_at_destination) {
  const IpAddress& address = summary.flow.destination.address;
  in_control_block_ = address.in_control_block();
  impossible_source_ = !summary.flow.source.address.can_send();
  if (address.is_multicast()) expected_mac_ = address.multicast_mac();
}

bool StreamReader::feed(const Frame& frame, const CapturePoint& point, const Datagram& datagram,
                        Handover& handover) {
  if (is_rtcp(datagram.payload, datagram.sent_size())) {
    ++summary_.packets.rtcp;
    return false;
  }
  const RtpPacket rtp = parse_rtp(datagram.payload, datagram.sent_size());
  StreamPacket packet{summary_.id, summary_.kind, frame, datagram, rtp};
  const Stamp stamp{frame.number, frame.time, point.last().point};
  const bool known_sender = sessions_[current_] && sessions_[current_]->ssrc == rtp.ssrc && rtp.has_header;
  // What is not RTP at all has no place in the sequence.
  if (!known_sender && rtp.version != 2 && !is_plainly_ours(rtp)) {
    count(stamp, datagram, rtp);
    check_header(frame.number, rtp);
    if (shared_.observer != nullptr) shared_.observer->packet(packet);
    return false;
  }
  if (!known_sender && !choose_session(rtp, frame.time)) {
    ++summary_.packets.foreign;
    return false;
  }

  Session& session = *sessions_[current_];
  SenderSummary& sender = *summary_.senders[current_];
  const std::uint32_t highest = session.sequence.highest();
  const auto interface = static_cast<std::uint8_t>((stamp.point * 61U + datagram.path) % 255 + 1);
  const PayloadSums sums = datagram.whole() ? sum_payload(datagram.payload) : PayloadSums{};
  const CaptureTime previous = session.sequence.last_time();
  const Arrival arrival =
      session.sequence.add({rtp, frame.time, interface, sums.fingerprint}, packet.sequence);
  if (arrival == Arrival::first && summary_.packets.received > 0) {
    summary_.life.paused += std::max(frame.time - summary_.life.last_time, 0ns);
    ++summary_.life.pauses;
  }
  const bool relieved = *last_at_destination_ != this && was_relieved(frame.time);
  const StreamReader* replaces =
      *last_at_destination_ != this && arrival != Arrival::late ? *last_at_destination_ : nullptr;
  if (arrival != Arrival::seen_elsewhere) count(stamp, datagram, rtp);
  const bool switched = switched_;
  packet.duplicate = !note_arrival(arrival, frame.number, rtp, highest - packet.sequence);
  packet.session = current_;
  packet.starts_session = arrival == Arrival::first;
  packet.uncounted = arrival == Arrival::uncounted;
  if (!packet.duplicate) {
    check_network(frame, datagram, sums.internet);
    check_header(frame.number, rtp);
    sample(stamp, rtp.timestamp);
    packet.host_silence = static_cast<std::uint32_t>(
        std::clamp<Duration>(point.longest_silence(previous, frame), 0s, 1h) / 1us);
    fill_record(handover.record, packet, stamp.point, sums.fingerprint);
    handover.record.relieved = relieved;
    handover.payload = rtp.payload;
    handover.check = &payloads_;
    handover.format = &sender.format;
    handover.replaces = replaces != nullptr ? &replaces->summary_.flow.source : nullptr;
    handover.arrival = arrival;
    // Of an uncounted one, nothing says that a packet is missing, so what spans packets is still judged.
    handover.after_gap = arrival == Arrival::next ? switched : !packet.uncounted;
    shared_.payloads->take(handover);
  }
  if (shared_.observer != nullptr) {
    packet.nominal_rate = sender.format.nominal_rate();
    shared_.observer->packet(packet);
  }
  return !packet.duplicate;
}

// Whether another sender came in as this one paused, and has gone on until `now`.
bool StreamReader::was_relieved(CaptureTime now) const {
  if (*last_at_destination_ == nullptr || summary_.packets.received == 0) return false;
  const Lifetime& other = (*last_at_destination_)->summary_.life;
  const Duration pause = longest_pause(summary_.kind);
  return abs(other.first_time - summary_.life.last_time) <= pause && now - other.last_time <= pause;
}

// For a packet whose SSRC is not that of the packet before. False if it is another essence.
bool StreamReader::choose_session(const RtpPacket& rtp, CaptureTime time) {
  const bool started = sessions_[current_] != nullptr;
  switched_ = started;
  for (std::size_t slot = 0; slot < sessions_.size(); ++slot) {
    if (!sessions_[slot] || sessions_[slot]->ssrc != rtp.ssrc) continue;
    current_ = static_cast<std::uint8_t>(slot);
    // It did not run beside the other sender; it is back after a spell away.
    if (time - sessions_[slot]->sequence.last_time() > 600ms) sessions_[slot]->sequence.reset();
    return true;
  }
  // The same sender under a new SSRC, if the numbers go on. Packets can be missing between only if time
  // passed for them.
  const auto goes_on = [&](const SequenceTracker& sequence) {
    const std::int32_t lead = sequence.lead_of(rtp);
    return sequence.is_next(rtp) ||
           (lead > 1 && lead <= kLargestBurst && time - sequence.last_time() >= 20ms &&
            time - sequence.last_time() <= 2 * longest_pause(summary_.kind) && rtp.sequence > 1);
  };
  if (started && goes_on(sessions_[current_]->sequence)) {
    switched_ = false;
  } else {
    const Likeness likeness = rtp.has_payload ? payload_likeness(rtp) : Likeness{};
    if (started && (!likeness || likeness.kind != summary_.kind)) return false;
    const auto idle_since = [](const auto& session) {
      return session ? session->sequence.last_time() : CaptureTime::min();
    };
    auto& slot = *std::ranges::min_element(sessions_, {}, idle_since);
    if (!slot) slot = std::make_unique<Session>(Session{SequenceTracker(summary_.kind)});
    slot->sequence.reset();
    current_ = static_cast<std::uint8_t>(&slot - sessions_.data());
    if (!summary_.senders[current_]) summary_.senders[current_] = std::make_unique<SenderSummary>();
  }
  sessions_[current_]->ssrc = rtp.ssrc;
  return true;
}

// False for a packet that has been seen before.
bool StreamReader::note_arrival(Arrival arrival, FrameNumber frame, const RtpPacket& rtp,
                                std::uint32_t behind) {
  const StreamReader* previous = std::exchange(*last_at_destination_, this);
  const bool switched = std::exchange(switched_, false);
  if (arrival == Arrival::next) {
    ++summary_.packets.sent;
    if (previous != this) summary_.across_flows.note(frame);
    if (!switched) return true;
    summary_.within_flow.note(frame);
  }
  switch (arrival) {
    case Arrival::duplicate:
      summary_.findings.add(Rule::rtp_duplicate, {frame}, "Sequence number {} arrives again.", rtp.sequence);
      return false;
    case Arrival::seen_elsewhere: ++summary_.packets.copies; return false;
    case Arrival::late: {
      std::int32_t& depth = summary_.senders[current_]->reorder_depth;
      depth = std::max(depth, static_cast<std::int32_t>(behind));
      summary_.findings.add(Rule::rtp_reorder, {frame}, "Sequence number {} arrives after {}.", rtp.sequence,
                            static_cast<std::uint16_t>(rtp.sequence + behind));
      break;
    }
    case Arrival::after_gap: summary_.packets.sent += 0U - behind; break;
    case Arrival::uncounted:
      ++summary_.packets.sent;
      ++summary_.packets.uncounted;
      report_uncounted(frame, rtp.sequence, static_cast<std::uint16_t>(rtp.sequence + behind));
      break;
    case Arrival::first: ++summary_.packets.sent; break;
    case Arrival::next: break;
  }
  return true;
}

void StreamReader::report_uncounted(FrameNumber frame, std::uint16_t number, std::uint16_t before) {
  if (number == before)
    return summary_.findings.add(Rule::rtp_sequence, {frame}, "A new packet has sequence number {} again.",
                                 number);
  const bool swapped = static_cast<std::uint16_t>(std::rotl(number, 8) - std::rotl(before, 8)) == 1;
  summary_.findings.add(
      Rule::rtp_sequence, {frame}, "The sequence number goes from {} to {}, and keeps jumping.{}", before,
      number, swapped ? " It would count in the other byte order: it is written little-endian." : "");
}

void StreamReader::count(const Stamp& stamp, const Datagram& datagram, const RtpPacket& rtp) {
  Lifetime& life = summary_.life;
  if (summary_.packets.received++ == 0) {
    life = {stamp, stamp, stamp.time, stamp.time};
    summary_.ssrc = rtp.ssrc;
    summary_.payload_type = rtp.payload_type;
  }
  life.last = stamp;
  life.first_time = std::min(life.first_time, stamp.time);
  life.last_time = std::max(life.last_time, stamp.time);
  if (datagram.piece == Datagram::Piece::later) {
    ++summary_.packets.joined;
    shared_.capture_findings->add(
        Rule::capture_offload, {stamp.frame},
        "Receive offload joined several datagrams into this frame. To see when each "
        "came, capture after 'ethtool -K INTERFACE gro off'.");
  }
  if (datagram.whole() || datagram.first_fragment) return;
  ++summary_.packets.cut;
  summary_.packets.cut_by_ip += datagram.ip_shortfall > 0 ? 1U : 0U;
  summary_.packets.cut_by_tunnel |= datagram.in_tunnel_fragment;
  if (datagram.ip_shortfall > 0 || datagram.in_tunnel_fragment) return;
  shared_.capture_findings->add(Rule::capture_snaplen, {stamp.frame},
                                "{} of the {} bytes of RTP were captured.", datagram.payload.size(),
                                datagram.sent_size());
}

void StreamReader::sample(const Stamp& stamp, std::uint32_t timestamp) {
  for (TimestampSamples& samples : summary_.samples) {
    if (samples.point() == stamp.point) return samples.add({stamp, timestamp});
  }
  if (summary_.samples.size() < kMostSampledPoints)
    summary_.samples.emplace_back(stamp.point, summary_.kind == StreamKind::anc).add({stamp, timestamp});
}

std::optional<std::int32_t> StreamReader::lead_of(const Datagram& datagram) const {
  const RtpPacket rtp = parse_rtp(datagram.payload, datagram.sent_size());
  const Session* session = sessions_[current_].get();
  if (session == nullptr || !rtp.has_header || rtp.ssrc != session->ssrc) return {};
  const std::int32_t lead = session->sequence.lead_of(rtp);
  if (lead == 0 && datagram.whole() &&
      sum_payload(datagram.payload).fingerprint != session->sequence.last_fingerprint())
    return {};
  return lead;
}

void StreamReader::check_network(const Frame& frame, const Datagram& datagram, std::uint16_t payload_sum) {
  const Place place{frame.number};
  if (datagram.udp_length > kUdpSizeLimit) {
    summary_.findings.add(Rule::net_udp_size, place, "The UDP length is {} octets; the limit is {}.",
                          datagram.udp_length, kUdpSizeLimit);
  }
  if (datagram.first_fragment) {
    summary_.findings.add(Rule::net_fragmented, place, "A UDP datagram of {} octets is sent in IP fragments.",
                          datagram.udp_length);
  }
  if (in_control_block_) {
    summary_.findings.add(Rule::net_multicast_block, place,
                          "{} is in a block that is kept for network control.",
                          lazy(summary_.flow.destination.address));
  }
  if (expected_mac_ != 0 && datagram.destination_mac != expected_mac_ && datagram.destination_mac != 0) {
    summary_.findings.add(Rule::net_multicast_mac, place,
                          "The Ethernet destination is {}; the group maps to {}.",
                          lazy(Mac{datagram.destination_mac}), lazy(Mac{expected_mac_}));
  }
  if (datagram.wrong_ip_checksum || datagram.ip_shortfall > 0 || impossible_source_)
    report_ip_header(place, datagram);
  // Offload leaves the checksum unfinished.
  if (datagram.piece != Datagram::Piece::whole) return;
  if (datagram.udp_checksum == 0) {
    if (!summary_.flow.destination.address.is_v4())
      summary_.findings.add(Rule::net_udp_checksum, place, "The UDP checksum is 0, which IPv6 forbids.");
  } else if (datagram.whole()) {
    const std::uint16_t expected = udp_checksum_for(datagram.flow, datagram.udp_length, payload_sum);
    if (datagram.udp_checksum != expected) {
      summary_.findings.add(Rule::net_udp_checksum, place,
                            "The UDP checksum is 0x{:04X}, and should be 0x{:04X}.", datagram.udp_checksum,
                            expected);
    }
  }
}

void StreamReader::report_ip_header(const Place& place, const Datagram& datagram) {
  if (datagram.wrong_ip_checksum) {
    summary_.findings.add(Rule::net_ip_header, place, "The checksum of the IPv4 header is wrong.");
  } else if (datagram.ip_shortfall > 0) {
    summary_.findings.add(Rule::net_ip_header, place,
                          "The UDP length is {} octets, but the IP header leaves room for only {}.",
                          datagram.udp_length, datagram.udp_length - datagram.ip_shortfall);
  } else {
    summary_.findings.add(Rule::net_ip_header, place, "The source address is {}, which no host can have.",
                          lazy(datagram.flow.source.address));
  }
}

void StreamReader::check_header(FrameNumber frame, const RtpPacket& rtp) {
  if (rtp.fault != RtpFault::none) {
    summary_.findings.add(Rule::rtp_header, {frame}, "{}", lazy(rtp.fault));
  } else if (rtp.foreign_extension && summary_.kind == StreamKind::fmx) {
    summary_.findings.add(Rule::rtp_header, {frame},
                          "The header extension is in neither form of RFC 8285, as ST 2110-41 5.2 requires.");
  }
  if (rtp.has_header && rtp.fault != RtpFault::version && !is_dynamic_payload_type(rtp.payload_type)) {
    summary_.findings.add(Rule::rtp_payload_type, {frame}, "The payload type is {}.", rtp.payload_type);
  }
}

}  // namespace ancscope
