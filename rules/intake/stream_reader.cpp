#include "rules/intake/stream_reader.hpp"

#include <bit>
#include <utility>

#include "core/net/checksum.hpp"
#include "core/text.hpp"
#include "platform/prefetch.hpp"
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

// Whether an ST 2110-40 payload, by its own Length, ends within what was captured, with no padding to follow.
bool holds_whole_anc_payload(const Datagram& datagram) {
  const PayloadView payload = parse_rtp(datagram.payload, datagram.sent_size()).payload;
  return payload.size_known && payload.bytes.size() >= kAncHeaderSize &&
         kAncHeaderSize + be16(payload.bytes, 2) <= payload.bytes.size();
}

// By how much the IP header's length overstates the packet. A mirror that slices frames leaves them short of
// that length too, so the header is blamed only where nothing is missing from what it carries.
std::size_t ip_overstatement(const CapturedFrame& frame, const Datagram& datagram, StreamKind kind) {
  if (datagram.ip_uncaptured == 0 || datagram.first_fragment || datagram.in_tunnel_fragment ||
      datagram.piece != Datagram::Piece::whole)
    return 0;
  const bool complete = datagram.whole() || (kind == StreamKind::anc && holds_whole_anc_payload(datagram));
  return complete ? ip_overrun(frame, datagram) : 0;
}

// Whether the UDP checksum is as a host leaves it for its network card to finish.
bool has_unfinished_checksum(const Datagram& datagram) {
  return datagram.udp_checksum == pseudo_header_sum(datagram.flow, datagram.udp_length);
}

// Counts a datagram that is not all there, by what cut it.
void count_cut(const CapturedFrame& frame, const Datagram& datagram, StreamSummary& stream,
               Findings& capture_findings) {
  if (datagram.whole() || datagram.first_fragment) return;
  ++stream.packets.cut;
  const bool by_ip = datagram.ip_shortfall > 0 || ip_overstatement(frame, datagram, stream.kind) > 0;
  stream.packets.cut_by_ip += by_ip ? 1U : 0U;
  stream.packets.cut_by_tunnel |= datagram.in_tunnel_fragment;
  if (by_ip || datagram.in_tunnel_fragment) return;
  capture_findings.add(Rule::capture_snaplen, {frame.number}, "{} of the {} bytes of RTP were captured.",
                       datagram.payload.size(), datagram.sent_size());
}

Mark mark_of(RtpFault fault) {
  switch (fault) {
    case RtpFault::version: return Mark::in_rtp(kRtpVersionBits, 2);
    case RtpFault::csrc_overrun: return Mark::in_rtp(kRtpCsrcCountBits);
    case RtpFault::extension_overrun:
    case RtpFault::element: return Mark::in_rtp(kRtpExtensionBits);
    case RtpFault::padding: return Mark::in_rtp(kRtpPaddingBits);
    case RtpFault::too_short:
    case RtpFault::none: break;
  }
  return {Mark::Part::udp, kUdpLengthBits};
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

StreamReader::StreamReader(StreamSummary& summary, PayloadCheck& payloads, const Shared& shared,
                           Destination& destination)
    : summary_(summary), payloads_(&payloads), shared_(shared), destination_(destination) {
  const IpAddress& address = summary.flow.destination.address;
  in_control_block_ = address.in_control_block();
  impossible_source_ = !summary.flow.source.address.can_send();
  if (address.is_multicast()) expected_mac_ = address.multicast_mac();
}

StreamReader::Outcome StreamReader::feed(const CapturedFrame& frame, const CapturePoint& point,
                                         const Datagram& datagram, Handover& handover) {
  if (is_rtcp(datagram.payload, datagram.sent_size())) {
    ++summary_.packets.rtcp;
    return Outcome::counted;
  }
  const RtpPacket rtp = parse_rtp(datagram.payload, datagram.sent_size());
  StreamPacket packet{summary_.id, summary_.kind, frame, datagram, rtp};
  const Stamp stamp{frame.number, frame.time, point.last().point};
  const bool known_sender = sessions_[current_] && sessions_[current_]->ssrc == rtp.ssrc && rtp.has_header;
  // What is not RTP at all has no place in the sequence.
  if (!known_sender && rtp.version != 2 && !is_plainly_ours(rtp)) {
    count(stamp, datagram, rtp);
    count_cut(frame, datagram, summary_, *shared_.capture_findings);
    check_header(frame.number, rtp);
    if (shared_.observer != nullptr) tell_observer(packet);
    return Outcome::counted;
  }
  const std::uint8_t before = current_;
  const bool was_switched = switched_;
  if (!known_sender && !choose_session(rtp, frame.time)) {
    ++summary_.packets.foreign;
    return Outcome::counted;
  }

  Session& session = *sessions_[current_];
  const std::uint32_t highest = session.sequence.highest();
  const auto interface = static_cast<std::uint8_t>((stamp.point * 61U + datagram.path) % 255 + 1);
  const PayloadSums sums = datagram.whole() ? sum_payload(datagram.payload) : PayloadSums{};
  const CaptureTime previous = session.sequence.last_time();
  Arrival arrival = session.sequence.add({rtp, frame.time, interface, sums.fingerprint}, packet.sequence);
  packet.session = current_;
  Turn turn;
  bool switched = false;
  if (arrival == Arrival::seen_elsewhere || arrival == Arrival::apart) {
    // Another capture point may lag behind a change of sender, so its packets say nothing of who is sending.
    current_ = before;
    switched_ = was_switched;
    if (arrival == Arrival::apart) return Outcome::apart;
    ++summary_.packets.copies;
    packet.duplicate = true;
    if (!session.sequence.had_network_fault(packet.sequence)) check_copy(frame, datagram, sums.internet);
  } else {
    if (destination_.holder() != &session.spell || arrival == Arrival::first)
      turn = take_turn(stamp, rtp.timestamp, sessions_[before].get(), arrival);
    if (session.sequence.highest() == packet.sequence)
      session.spell.add(frame.time, rtp.timestamp, arrival == Arrival::next);
    packet.starts_session = arrival == Arrival::first || arrival == Arrival::back;
    if (packet.starts_session && summary_.packets.received > 0) {
      summary_.life.paused += std::max(frame.time - summary_.life.last_time, 0ns);
      ++summary_.life.pauses;
    }
    count(stamp, datagram, rtp);
    count_cut(frame, datagram, summary_, *shared_.capture_findings);
    switched = switched_;
    packet.duplicate = !note_arrival(arrival, frame.number, rtp, highest - packet.sequence);
  }
  packet.uncounted = arrival == Arrival::uncounted;
  if (!packet.duplicate) {
    if (!check_network(frame, datagram, sums.internet)) session.sequence.note_network_fault(packet.sequence);
    check_header(frame.number, rtp);
    sample(stamp, rtp.timestamp);
    packet.host_silence = static_cast<std::uint32_t>(
        std::clamp<Duration>(point.longest_silence(previous, frame), 0s, CapturePoint::kLongestNotedSilence) /
        1us);
    fill_record(handover.record, packet, stamp.point, sums.fingerprint);
    handover.record.relieved = turn.relieved;
    handover.record.comes_back = arrival == Arrival::back;
    handover.record.fills_in = arrival == Arrival::fills_in;
    handover.payload = rtp.payload;
    handover.check = payloads_;
    handover.replaces = turn.replaces;
    handover.arrival = arrival == Arrival::fills_in ? Arrival::late : arrival;
    // Of an uncounted one, nothing says that a packet is missing, so what spans packets is still judged.
    handover.after_gap = arrival == Arrival::next ? switched : !packet.uncounted;
    shared_.payloads->take(handover);
  }
  if (shared_.observer != nullptr) {
    // With an observer, the payload stage has no thread.
    packet.nominal_rate = summary_.payload.formats[packet.session]->nominal_rate();
    if (packet.nominal_rate == 0 && packet.kind == StreamKind::anc)
      packet.declared_rate = shared_.sdp->declared_rate(summary_.flow);
    tell_observer(packet);
  }
  return packet.duplicate ? Outcome::counted : Outcome::handed_over;
}

// With an observer, the payload has been checked by now.
[[gnu::noinline]] void StreamReader::tell_observer(const StreamPacket& packet) {
  if (shared_.specimens != nullptr) {
    shared_.specimens->offer(packet, summary_.findings, nullptr);
    shared_.specimens->offer(packet, summary_.payload.findings,
                             payloads_->faulty_message_of(packet.frame.number));
  }
  shared_.observer->packet(packet);
}

// For a packet that starts a run of numbers, or follows one of another sender. It may make `arrival` that of
// a sender that is back. `before` is the session of the stream's packet before, if it has had one.
[[gnu::noinline]] StreamReader::Turn StreamReader::take_turn(const Stamp& stamp, std::uint32_t timestamp,
                                                             const Session* before, Arrival& arrival) {
  // What another capture point missed may be from before the last change of sender.
  if (arrival == Arrival::fills_in) return {};
  Session& session = *sessions_[current_];
  const Spell* holder = destination_.holder();
  if ((arrival == Arrival::next || arrival == Arrival::after_gap) &&
      destination_.switches_back(session.spell, stamp.time, timestamp, arrival == Arrival::next)) {
    arrival = Arrival::back;
    session.sequence.forget_rate();
  }
  const bool begins = arrival == Arrival::first || arrival == Arrival::back;
  if (begins) session.spell.begin(stamp.time);
  if (holder != &session.spell) destination_.pass_to(session.spell, stamp);
  if (holder == nullptr || &holder->stream() == &summary_) return {};

  if (arrival == Arrival::next) summary_.across_flows.note(stamp.frame);
  const bool relieved = begins && before != nullptr && before->spell.was_succeeded();
  const Vacancy& vacancy = destination_.last_vacancy();
  if (relieved && vacancy.end > summary_.life.last.frame && vacancy.length > summary_.longest_vacancy.length)
    summary_.longest_vacancy = vacancy;
  return {relieved, arrival != Arrival::late ? &holder->stream().flow.source : nullptr};
}

// For a packet whose SSRC is not that of the packet before. False if it is another essence.
[[gnu::noinline]] bool StreamReader::choose_session(const RtpPacket& rtp, CaptureTime time) {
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
    if (!slot) slot = std::make_unique<Session>(Session{SequenceTracker(summary_.kind), Spell(summary_)});
    slot->spell = Spell(summary_);
    slot->sequence.reset();
    current_ = static_cast<std::uint8_t>(&slot - sessions_.data());
  }
  sessions_[current_]->ssrc = rtp.ssrc;
  return true;
}

// False for a packet that has been seen before.
bool StreamReader::note_arrival(Arrival arrival, PacketNumber frame, const RtpPacket& rtp,
                                std::uint32_t behind) {
  const bool switched = std::exchange(switched_, false);
  if (arrival == Arrival::next) {
    ++summary_.packets.sent;
    if (!switched) return true;
    summary_.within_flow.note(frame);
  }
  switch (arrival) {
    case Arrival::duplicate:
      summary_.findings.add(Rule::rtp_duplicate, {frame}, "Sequence number {} arrives again.", rtp.sequence);
      return false;
    case Arrival::seen_elsewhere:
    case Arrival::apart: return false;
    case Arrival::fills_in:
    case Arrival::late: {
      std::int32_t& depth = summary_.reorder_depths[current_];
      depth = std::max(depth, static_cast<std::int32_t>(behind));
      if (arrival == Arrival::fills_in) break;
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
    case Arrival::back:
    case Arrival::first: ++summary_.packets.sent; break;
    case Arrival::next: break;
  }
  return true;
}

void StreamReader::report_uncounted(PacketNumber frame, std::uint16_t number, std::uint16_t before) {
  const Mark mark = Mark::in_rtp(kRtpSequenceBits, static_cast<std::uint16_t>(before + 1));
  if (number == before)
    return summary_.findings.add(Rule::rtp_sequence, {frame}, mark,
                                 "A new packet has sequence number {} again.", number);
  const bool swapped = static_cast<std::uint16_t>(std::rotl(number, 8) - std::rotl(before, 8)) == 1;
  summary_.findings.add(
      Rule::rtp_sequence, {frame}, mark, "The sequence number goes from {} to {}, and keeps jumping.{}",
      before, number, swapped ? " It would count in the other byte order: it is written little-endian." : "");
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
}

void StreamReader::sample(const Stamp& stamp, std::uint32_t timestamp) {
  for (TimestampSamples& samples : summary_.samples) {
    if (samples.point() == stamp.point) return samples.add(stamp, timestamp);
  }
  if (summary_.samples.size() < kMostSampledPoints)
    summary_.samples.emplace_back(stamp.point, summary_.kind == StreamKind::anc).add(stamp, timestamp);
}

void StreamReader::prefetch_summary() const {
  prefetch(summary_.kind);
  prefetch(summary_.packets);
  prefetch(summary_.life);
  prefetch(summary_.samples);
  prefetch(destination_);
  if (!sessions_[current_]) return;
  prefetch(sessions_[current_]->spell);
  prefetch(sessions_[current_]->ssrc);
  sessions_[current_]->sequence.prefetch_state();
}

void StreamReader::prefetch_samples() const {
  if (!summary_.samples.empty()) prefetch(summary_.samples.front());
  if (sessions_[current_]) sessions_[current_]->sequence.prefetch_window();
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

// False if the packet has a fault.
bool StreamReader::check_network(const CapturedFrame& frame, const Datagram& datagram,
                                 std::uint16_t payload_sum) {
  const Place place{frame.number};
  bool sound = true;
  summary_.packets.largest_udp_length =
      std::max<std::size_t>(summary_.packets.largest_udp_length, datagram.udp_length);
  if (datagram.udp_length > kUdpSizeLimit) {
    sound = false;
    summary_.findings.add(Rule::net_udp_size, place, Mark::in(Mark::Part::udp, kUdpLengthBits),
                          "The UDP length is {} octets; the limit is {}.", datagram.udp_length,
                          kUdpSizeLimit);
  }
  if (datagram.first_fragment) {
    sound = false;
    summary_.findings.add(Rule::net_fragmented, place, Mark::in(Mark::Part::ip),
                          "A UDP datagram of {} octets is sent in IP fragments.", datagram.udp_length);
  }
  if (in_control_block_) {
    sound = false;
    summary_.findings.add(Rule::net_multicast_block, place, Mark::in(Mark::Part::ip, kIpDestinationBits),
                          "{} is in a block that is kept for network control.",
                          lazy(summary_.flow.destination.address));
  }
  if (expected_mac_ != 0 && datagram.destination_mac != expected_mac_ && datagram.destination_mac != 0) {
    sound = false;
    summary_.findings.add(Rule::net_multicast_mac, place,
                          Mark::in(Mark::Part::ethernet, kMacDestinationBits, expected_mac_),
                          "The Ethernet destination is {}; the group maps to {}.",
                          lazy(Mac{datagram.destination_mac}), lazy(Mac{expected_mac_}));
  }
  if (datagram.wrong_ip_checksum || datagram.ip_shortfall > 0 || impossible_source_) {
    sound = false;
    report_ip_header(place, datagram);
  } else if (const std::size_t excess = ip_overstatement(frame, datagram, summary_.kind); excess > 0) {
    sound = false;
    summary_.findings.add(Rule::net_ip_header, place, Mark::in(Mark::Part::ip),
                          "The length in the IP header runs {} past the end of the frame.",
                          counted(excess, "octet"));
  }
  return check_udp_checksum(place, datagram, payload_sum) && sound;
}

// The way to another capture point may have spoilt the headers around the same RTP packet.
[[gnu::noinline]] void StreamReader::check_copy(const CapturedFrame& frame, const Datagram& datagram,
                                                std::uint16_t payload_sum) {
  if (!has_unfinished_checksum(datagram)) check_network(frame, datagram, payload_sum);
}

// False if it is wrong.
bool StreamReader::check_udp_checksum(const Place& place, const Datagram& datagram,
                                      std::uint16_t payload_sum) {
  // Offload leaves the checksum unfinished.
  if (datagram.piece != Datagram::Piece::whole) return true;
  if (datagram.udp_checksum == 0) {
    if (summary_.flow.destination.address.is_v4()) return true;
    summary_.findings.add(Rule::net_udp_checksum, place, Mark::in(Mark::Part::udp, kUdpChecksumBits),
                          "The UDP checksum is 0, which IPv6 forbids.");
    return false;
  }
  if (!datagram.whole()) return true;
  const std::uint16_t expected = udp_checksum_for(datagram.flow, datagram.udp_length, payload_sum);
  if (datagram.udp_checksum == expected) return true;
  if (!has_unfinished_checksum(datagram)) {
    summary_.findings.add(
        Rule::net_udp_checksum, place, Mark::in(Mark::Part::udp, kUdpChecksumBits, expected),
        "The UDP checksum is 0x{:04X}, and should be 0x{:04X}.", datagram.udp_checksum, expected);
    return false;
  }
  ++summary_.packets.unfinished_checksums;
  shared_.capture_findings->add(
      Rule::capture_checksum_offload, place,
      "The UDP checksum of a packet from {} holds only the sum of the pseudo-header, so the packet was "
      "captured before a network card finished it.",
      lazy(datagram.flow.source.address));
  return true;
}

void StreamReader::report_ip_header(const Place& place, const Datagram& datagram) {
  if (datagram.wrong_ip_checksum) {
    summary_.findings.add(Rule::net_ip_header, place, Mark::in(Mark::Part::ip),
                          "The checksum of the IPv4 header is wrong.");
  } else if (datagram.ip_shortfall > 0) {
    summary_.findings.add(Rule::net_ip_header, place, Mark::in(Mark::Part::udp, kUdpLengthBits),
                          "The UDP length is {} octets, but the IP header leaves room for only {}.",
                          datagram.udp_length, datagram.udp_length - datagram.ip_shortfall);
  } else {
    summary_.findings.add(Rule::net_ip_header, place, Mark::in(Mark::Part::ip, kIpSourceBits),
                          "The source address is {}, which no host can have.",
                          lazy(datagram.flow.source.address));
  }
}

void StreamReader::check_header(PacketNumber frame, const RtpPacket& rtp) {
  if (rtp.fault != RtpFault::none) {
    summary_.findings.add(Rule::rtp_header, {frame}, mark_of(rtp.fault), "{}", lazy(rtp.fault));
  } else if (rtp.foreign_extension && summary_.kind == StreamKind::fmx) {
    summary_.findings.add(Rule::rtp_header, {frame}, Mark::in_rtp(kRtpExtensionBits),
                          "The header extension is in neither form of RFC 8285, as ST 2110-41 5.2 requires.");
  }
  if (rtp.has_header && rtp.fault != RtpFault::version && !is_dynamic_payload_type(rtp.payload_type)) {
    summary_.findings.add(Rule::rtp_payload_type, {frame}, Mark::in_rtp(kRtpPayloadTypeBits),
                          "The payload type is {}.", rtp.payload_type);
  }
}

}  // namespace ancscope
