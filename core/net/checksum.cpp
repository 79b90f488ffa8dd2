#include "core/net/checksum.hpp"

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
constexpr std::uint64_t sum_of(const Endpoint& end) {
  const IpAddress& a = end.address;
  return (a.high >> 32) + (a.high & 0xFFFFFFFF) + (a.low >> 32) + (a.low & 0xFFFFFFFF) + end.port;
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
  std::size_t at = 0;
#pragma GCC unroll 4
  for (std::uint64_t word = 0; at + 8 <= payload.size(); at += 8) {
    std::memcpy(&word, payload.data() + at, 8);
    add(word);
  }
  constexpr bool kLittle = std::endian::native == std::endian::little;
  std::uint64_t tail = 0;
  if (const std::size_t rest = payload.size() - at; rest > 0 && at > 0) {
    std::memcpy(&tail, payload.data() + payload.size() - 8, 8);
    tail = kLittle ? tail >> (64 - 8 * rest) : tail << (64 - 8 * rest);
  } else if (rest > 0) {
    std::memcpy(&tail, payload.data(), rest);
  }
  add(tail);
  const std::uint16_t native = fold((sum >> 32) + (sum & 0xFFFFFFFF) + carries);
  return {kLittle ? std::rotl(native, 8) : native,
          static_cast<std::uint32_t>((weighted ^ weighted >> 32) * 0x9E3779B97F4A7C15 >> 32)};
}

std::uint16_t udp_checksum_for(const FlowKey& flow, std::uint16_t udp_length, std::uint16_t payload_sum) {
  constexpr std::uint64_t kProtocol = 17;
  const std::uint64_t sum = sum_of(flow.source) + sum_of(flow.destination) + kProtocol +
                            std::uint64_t{2} * udp_length + payload_sum;
  const auto checksum = static_cast<std::uint16_t>(~fold(sum));
  return checksum == 0 ? 0xFFFF : checksum;
}

}  // namespace ancscope
