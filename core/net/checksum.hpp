// Sums over a datagram.
#pragma once

#include "core/net/address.hpp"

namespace ancscope {

// Two sums of a UDP payload, made in one pass over it.
struct PayloadSums {
  // Ones' complement sum of its big-endian 16-bit words.
  std::uint16_t internet = 0;
  // Depends on each byte's position too. For telling whether two ST 2022-7 legs sent the same bytes.
  std::uint32_t fingerprint = 0;
};

PayloadSums sum_payload(Bytes payload);

// The checksum that RFC 768 asks of a whole datagram whose payload has the given sum.
std::uint16_t udp_checksum_for(const FlowKey& flow, std::uint16_t udp_length, std::uint16_t payload_sum);

// What a host leaves in the checksum field for its network card to finish: the sum of RFC 768's pseudo-header
// alone, not complemented.
std::uint16_t pseudo_header_sum(const FlowKey& flow, std::uint16_t udp_length);

}  // namespace ancscope
