#include "plugin/records.hpp"

#include "core/net/checksum.hpp"
#include "core/net/erf.hpp"
#include "core/net/ptp.hpp"
#include "core/sdp/document.hpp"

namespace ancscope::plugin {
namespace {

// Nothing for any other kind of record.
std::optional<ErfHeader> erf_header(const packet_info* pinfo) {
  const wtap_rec& record = *pinfo->rec;
  if (record.rec_type != REC_TYPE_PACKET || record.rec_header.packet_header.pkt_encap != WTAP_ENCAP_ERF)
    return {};
  const erf_phdr& erf = record.rec_header.packet_header.pseudo_header.erf.phdr;
  return ErfHeader{erf.ts, erf.type, erf.flags, erf.lctr};
}

LinkType link_type(const packet_info* pinfo) {
  if (const auto erf = erf_header(pinfo)) return erf_link_type(erf->type);
  if (pinfo->rec->rec_type != REC_TYPE_PACKET) return LinkType::unknown;
  switch (pinfo->rec->rec_header.packet_header.pkt_encap) {
    case WTAP_ENCAP_ETHERNET: return LinkType::ethernet;
    case WTAP_ENCAP_RAW_IP:
    case WTAP_ENCAP_RAW_IP4:
    case WTAP_ENCAP_RAW_IP6: return LinkType::raw_ip;
    case WTAP_ENCAP_NULL:
    case WTAP_ENCAP_LOOP: return LinkType::loopback;
    case WTAP_ENCAP_SLL: return LinkType::linux_cooked;
    case WTAP_ENCAP_SLL2: return LinkType::linux_cooked2;
    default: return LinkType::unknown;
  }
}

std::optional<IpAddress> address_of(const address& from) {
  const Bytes bytes{static_cast<const std::uint8_t*>(from.data), static_cast<std::size_t>(from.len)};
  if (from.type == AT_IPv4 && bytes.size() >= 4) return IpAddress::v4(be32(bytes, 0));
  if (from.type == AT_IPv6 && bytes.size() >= 16) return IpAddress::v6(bytes, 0);
  return {};
}

// Without the UDP checksum, which only IPv6 would miss.
std::optional<Datagram> datagram_from(const packet_info* pinfo, Bytes payload, std::size_t sent_size) {
  const auto source = address_of(pinfo->net_src);
  const auto destination = address_of(pinfo->net_dst);
  if (!source || !destination || sent_size > 0xFFFF - 8) return {};
  Datagram datagram;
  datagram.flow = {{*destination, static_cast<std::uint16_t>(pinfo->destport)},
                   {*source, static_cast<std::uint16_t>(pinfo->srcport)}};
  datagram.payload = payload;
  datagram.udp_length = static_cast<std::uint16_t>(sent_size + 8);
  if (!destination->is_v4())
    datagram.udp_checksum =
        udp_checksum_for(datagram.flow, datagram.udp_length, sum_payload(datagram.payload).internet);
  return datagram;
}

}  // namespace

Bytes bytes_of(tvbuff_t* tvb) {
  const unsigned size = tvb_captured_length(tvb);
  return {tvb_get_ptr(tvb, 0, static_cast<int>(size)), size};
}

CapturedFrame frame_of(const packet_info* pinfo, tvbuff_t* tvb) {
  CapturedFrame frame;
  // The file's own time: a time shift in the GUI does not have the frames dissected again.
  const nstime_t& time = pinfo->rec->ts;
  if ((pinfo->rec->presence_flags & WTAP_HAS_TS) != 0 && time.secs >= 0) {
    frame.time =
        CaptureTime{time_from(static_cast<std::uint64_t>(time.secs), static_cast<std::uint64_t>(time.nsecs))};
  }
  // The precision is a count of decimal places.
  for (int places = pinfo->rec->tsprec; places >= 0 && places < 9; ++places) frame.resolution *= 10;
  frame.link = link_type(pinfo);
  frame.bytes = bytes_of(tvb);
  if (frame.link == LinkType::unknown) return frame;
  if ((pinfo->rec->presence_flags & WTAP_HAS_INTERFACE_ID) != 0) {
    frame.interface = pinfo->rec->rec_header.packet_header.interface_id;
    if (const char* description = interface_description(pinfo, frame.interface))
      frame.stamper = stamper_in(description);
  }
  guint32 flags = 0;
  frame.damaged =
      wtap_block_get_uint32_option_value(pinfo->rec->block, OPT_PKT_FLAGS, &flags) == WTAP_OPTTYPE_SUCCESS &&
      flags_link_error(flags);
  if (const auto erf = erf_header(pinfo)) apply_erf(*erf, frame);
  return frame;
}

std::uint64_t drops_before(const packet_info* pinfo) {
  if (const auto erf = erf_header(pinfo)) return erf->lost();
  guint64 dropped = 0;
  const bool told = pinfo->rec->rec_type == REC_TYPE_PACKET &&
                    wtap_block_get_uint64_option_value(pinfo->rec->block, OPT_PKT_DROPCOUNT, &dropped) ==
                        WTAP_OPTTYPE_SUCCESS;
  return told && dropped < UINT32_MAX ? dropped : 0;
}

std::optional<Datagram> datagram_of(const packet_info* pinfo, tvbuff_t* udp) {
  return datagram_from(pinfo, bytes_of(udp), tvb_reported_length(udp));
}

// Epan does not say where the datagram lies, so its header is found by the ports.
std::optional<Datagram> signalling_of(const packet_info* pinfo) {
  const auto port = static_cast<std::uint16_t>(pinfo->destport);
  if (pinfo->ptype != PT_UDP || (!is_ptp_port(port) && port != kSapPort)) return {};
  const Bytes bytes =
      bytes_of(get_data_source_tvb(static_cast<const data_source*>(g_slist_last(pinfo->data_src)->data)));
  for (std::size_t at = 0; at + 8 <= bytes.size(); ++at) {
    const std::size_t length = be16(bytes, at + 4);
    if (be32(bytes, at) == (pinfo->srcport << 16 | port) && length >= 8 && at + length <= bytes.size())
      return datagram_from(pinfo, bytes.subspan(at + 8, length - 8), length - 8);
  }
  return {};
}

}  // namespace ancscope::plugin
