#include "core/net/offload.hpp"

#include "core/net/checksum.hpp"
#include "core/net/rtp.hpp"

namespace ancscope {
namespace {

// Whether there is the header of a packet of the same sender at `at`, a little later in the sequence than the
// one at `before`.
bool carries_on(Bytes payload, std::size_t before, std::size_t at) {
  if (be32(payload, at + 8) != be32(payload, 8) || payload[at] != payload[0] ||
      (payload[at + 1] & 0x7F) != (payload[1] & 0x7F))
    return false;
  const auto ahead = static_cast<std::uint16_t>(be16(payload, at + 2) - be16(payload, before + 2));
  const std::uint32_t ticks = be32(payload, at + 4) - be32(payload, before + 4);
  return ahead >= 1 && ahead <= 8 && ticks <= 90000;
}

bool repeats_every(Bytes payload, std::size_t size) {
  for (std::size_t at = size; at + kRtpHeaderSize <= payload.size(); at += size) {
    if (!carries_on(payload, at - size, at)) return false;
  }
  return true;
}

}  // namespace

std::size_t joined_size(const Datagram& datagram) {
  const Bytes payload = datagram.payload;
  if (payload.size() < 2 * kRtpHeaderSize || !has_rtp_version(payload) || datagram.first_fragment) return 0;
  // Most packets of ST 2110-40 need no search: their Length accounts for the whole.
  if (be16(payload, kRtpHeaderSize + 2) + kRtpHeaderSize + 8 == datagram.sent_size()) return 0;
  for (std::size_t size = kRtpHeaderSize; size + kRtpHeaderSize <= payload.size(); size += 4) {
    if (payload[size] != payload[0] || !repeats_every(payload, size)) continue;
    // Offload does not mend the checksum. One that is right was made by a sender that joined them itself.
    const bool sent_so =
        datagram.whole() && datagram.udp_checksum == udp_checksum_for(datagram.flow, datagram.udp_length,
                                                                      sum_payload(payload).internet);
    return sent_so ? 0 : size;
  }
  return 0;
}

Datagram piece_of(const Datagram& joined, std::size_t at, std::size_t size) {
  Datagram piece = joined;
  piece.udp_length = static_cast<std::uint16_t>(std::min(size, joined.sent_size() - at) + 8);
  piece.payload = slice(joined.payload, at, size);
  piece.piece = at == 0 ? Datagram::Piece::first : Datagram::Piece::later;
  return piece;
}

}  // namespace ancscope
