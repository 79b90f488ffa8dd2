// The headers around a payload, field by field. Wireshark has its own fields for these, so ours are not
// registered there.
#pragma once

#include "core/fields.hpp"
#include "core/net/address.hpp"

namespace ancscope {

// Where the fields that checks point at lie in their headers. Those of IP are as in version 4.
constexpr BitRange kMacDestinationBits{0, 48};
constexpr BitRange kIpSourceBits{96, 32}, kIpDestinationBits{128, 32};
constexpr BitRange kUdpLengthBits{32, 16}, kUdpChecksumBits{48, 16};
constexpr BitRange kRtpVersionBits{0, 2}, kRtpPaddingBits{2, 1}, kRtpExtensionBits{3, 1},
    kRtpCsrcCountBits{4, 4}, kRtpMarkerBits{8, 1}, kRtpPayloadTypeBits{9, 7}, kRtpSequenceBits{16, 16},
    kRtpTimestampBits{32, 32}, kRtpSsrcBits{64, 32};

// Each describes the fields that `header` holds whole. Bit positions count from its start.
void describe_ethernet_header(Bytes header, Tree& tree);
void describe_udp_header(Bytes header, Tree& tree);
void describe_rtp_header(Bytes header, Tree& tree);
void describe_ip_addresses(const FlowKey& flow, Tree& tree);

}  // namespace ancscope
