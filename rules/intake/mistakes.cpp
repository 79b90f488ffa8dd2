#include "rules/intake/mistakes.hpp"

#include <bit>

#include "core/st2110/anc_words.hpp"
#include "core/st2110/registry.hpp"

namespace ancscope {
namespace {

std::uint32_t swapped16(Bytes bytes, std::size_t at) { return std::rotl(le32(bytes, at), 16); }

// Whether `count` ANC packets fill the payload with each ten-bit word in `width` whole bytes.
bool wide_words_fill(const PayloadView& payload, unsigned count, std::size_t width) {
  std::size_t at = kAncHeaderSize;
  for (; count > 0 && at + 4 + 3 * width <= payload.bytes.size(); --count) {
    const std::size_t end = at + 4 + (payload.bytes[at + 3 + 3 * width] + std::size_t{4}) * width;
    at = count == 1 && end == payload.sent_size ? end : (end + 3) / 4 * 4;
  }
  return count == 0 && at == payload.sent_size && at > kAncHeaderSize;
}

// Whether `count` ANC packets fill the payload from `start`, with their words read by `word` and their sizes
// by `size_of`.
bool anc_packets_fill(const PayloadView& payload, std::size_t start, unsigned count,
                      std::uint32_t (*word)(Bytes, std::size_t), std::size_t (*size_of)(std::size_t)) {
  std::size_t at = start;
  for (; count > 0 && at + 8 <= payload.bytes.size(); --count) {
    const AncHead head{word(payload.bytes, at + 4)};
    if (!head.parity_ok()) return false;
    at += size_of(head.data_count());
  }
  return count == 0 && at == payload.sent_size && at > start;
}

std::size_t size_rounded_down(std::size_t data_count) { return 4 + (data_count + 4) * 10 / 32 * 4; }
std::size_t size_in_whole_bytes(std::size_t data_count) { return 4 + ((data_count + 4) * 10 + 7) / 8; }
std::size_t size_in_bytes_rounded_down(std::size_t data_count) { return 4 + (data_count + 4) * 10 / 8; }
std::size_t size_cut_then_aligned(std::size_t data_count) {
  return (size_in_bytes_rounded_down(data_count) + 3) / 4 * 4;
}

}  // namespace

std::string_view anc_framing_mistake(const PayloadView& payload) {
  const Bytes bytes = payload.bytes;
  if (bytes.size() < kAncHeaderSize) return {};
  const auto fill = [&](unsigned count, auto word, auto size_of) {
    return anc_packets_fill(payload, kAncHeaderSize, count, word, size_of);
  };
  const std::size_t sent = payload.sent_size - kAncHeaderSize;
  const std::uint16_t length = be16(bytes, 2);
  if (fill(bytes[4], be32, anc_packet_size)) {
    if (std::rotl(length, 8) == sent)
      return " Length is in the wrong byte order: it is written little-endian.";
    if (std::rotl(be16(bytes, 0), 8) == sent)
      return " The first word of the header is in the wrong byte order: it is written little-endian.";
    if (length == payload.sent_size) return " Length counts the payload header, and should not.";
    return std::size_t{4} * length == sent ? " Length counts 32-bit words, and should count bytes." : "";
  }
  if (fill(bytes[7], be32, anc_packet_size))
    return " The word with ANC_Count and F is in the wrong byte order: it is written little-endian.";
  if (fill(bytes[7], le32, anc_packet_size) || fill(bytes[4], le32, anc_packet_size))
    return " The 32-bit words are in the wrong byte order: they are written little-endian.";
  if (fill(bytes[5], swapped16, anc_packet_size))
    return " The bytes are in the wrong byte order: those of each 16 bits are swapped.";
  for (const auto size_of : {size_rounded_down, size_in_bytes_rounded_down, size_cut_then_aligned}) {
    if (fill(bytes[4], be32, size_of))
      return " The size of each ANC packet is rounded down, which cuts off its end. Round it up to 32 bits.";
  }
  if (length == sent && (be32(bytes, 4) & 0x3FFFFF) == 0 &&
      (wide_words_fill(payload, bytes[4], 1) || wide_words_fill(payload, bytes[4], 2)))
    return " The words are written in 8 or 16 bits each, and should be packed in 10.";
  return fill(bytes[4], be32, size_in_whole_bytes)
             ? " The ANC packets lack word_align: each must be padded to 32 bits."
             : "";
}

std::string_view anc_reserved_mistake(const PayloadView& payload) {
  const std::uint32_t bits = be32(payload.bytes, 4) & 0xFFFFFF;
  if (bits == 0x020000 || bits == 0x030000) return " They read as F in the wrong place, six bits too low.";
  return bits == 0x000002 || bits == 0x000003 ? " They read as F in the wrong place, at the end of the word."
                                              : "";
}

std::string_view fmx_framing_mistake(const PayloadView& payload) {
  if (payload.bytes.size() < 4 || payload.sent_size < 8 || payload.sent_size % 4 != 0) return {};
  const std::size_t words = payload.sent_size / 4 - 1;
  const std::size_t length = be32(payload.bytes, 0) & 0x1FF;
  if ((le32(payload.bytes, 0) & 0x1FF) == words)
    return " The header word is in the wrong byte order: it is written little-endian.";
  if (length == 4 * words) return " Length counts bytes, and should count 32-bit words.";
  return length == words + 1 ? " Length may be counting the header word, and should not." : "";
}

bool holds_anc_packet(const PayloadView& payload, bool intact) {
  // After the header as it should be, and after none, half of one, or one word more.
  for (const std::uint32_t at : {8U, 0U, 4U, 12U}) {
    if (at + 8 > payload.bytes.size()) continue;
    const auto plausible = [&](AncHead head) {
      return head.parity_ok() && at + anc_packet_size(head.data_count()) <= payload.sent_size + 4 &&
             anc_class(head.type()) != AncClass::unregistered;
    };
    if (plausible({be32(payload.bytes, at + 4)}) && (!intact || has_right_checksum(payload.bytes, at)))
      return true;
    // A checksum cannot be read in the wrong byte order.
    if (!intact && plausible({le32(payload.bytes, at + 4)})) return true;
  }
  return false;
}

}  // namespace ancscope
