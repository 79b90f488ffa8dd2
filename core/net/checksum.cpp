#include "core/net/checksum.hpp"

#include <array>
#include <bit>

namespace ancscope {
namespace {

constexpr std::uint16_t fold(std::uint64_t sum) {
  sum = (sum >> 32) + (sum & 0xFFFFFFFF);
  sum = (sum >> 16) + (sum & 0xFFFF);
  sum = (sum >> 16) + (sum & 0xFFFF);
  return static_cast<std::uint16_t>((sum >> 16) + (sum & 0xFFFF));
}

// The IPv4 mapping adds FFFF, which is zero in ones' complement.
constexpr std::uint64_t sum_of(const IpAddress& a) {
  return (a.high >> 32) + (a.high & 0xFFFFFFFF) + (a.low >> 32) + (a.low & 0xFFFFFFFF);
}

constexpr std::uint64_t sum_of_pseudo_header(const FlowKey& flow, std::uint16_t udp_length) {
  constexpr std::uint64_t kProtocol = 17;
  return sum_of(flow.source.address) + sum_of(flow.destination.address) + kProtocol + udp_length;
}

}  // namespace

PayloadSums sum_payload(Bytes payload) {
  // Fletcher's scheme on native 64-bit words; the ones' complement sum is the same in either byte order.
  std::uint64_t sum = 0;
  std::uint64_t carries = 0;
  std::uint64_t weighted = payload.size();
  const auto add = [&](std::uint64_t word) {
    sum += word;
    carries += sum < word ? 1 : 0;
    weighted = std::rotl(weighted, 5) + sum;
  };
  Bytes left = payload;
#pragma GCC unroll 4
  for (; left.size() >= 8; left = left.subspan(8)) add(read_native<std::uint64_t>(left, 0));
  constexpr bool kLittle = std::endian::native == std::endian::little;
  std::uint64_t tail = 0;
  if (const std::size_t rest = left.size(); rest > 0 && payload.size() > 8) {
    tail = read_native<std::uint64_t>(payload, payload.size() - 8);
    tail = kLittle ? tail >> (64 - 8 * rest) : tail << (64 - 8 * rest);
  } else if (rest > 0) {
    std::array<std::uint8_t, 8> padded{};
    copy_bytes(payload, padded);
    tail = read_native<std::uint64_t>(padded, 0);
  }
  add(tail);
  const std::uint16_t native = fold((sum >> 32) + (sum & 0xFFFFFFFF) + carries);
  return {kLittle ? std::rotl(native, 8) : native,
          static_cast<std::uint32_t>((weighted ^ weighted >> 32) * 0x9E3779B97F4A7C15 >> 32)};
}

std::uint16_t udp_checksum_for(const FlowKey& flow, std::uint16_t udp_length, std::uint16_t payload_sum) {
  const std::uint64_t sum = sum_of_pseudo_header(flow, udp_length) + flow.source.port +
                            flow.destination.port + udp_length + payload_sum;
  const auto checksum = static_cast<std::uint16_t>(~fold(sum));
  return checksum == 0 ? 0xFFFF : checksum;
}

std::uint16_t pseudo_header_sum(const FlowKey& flow, std::uint16_t udp_length) {
  return fold(sum_of_pseudo_header(flow, udp_length));
}

}  // namespace ancscope
