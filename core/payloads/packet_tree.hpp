// Both payload formats, field by field.
#pragma once

#include "core/fields.hpp"
#include "core/net/rtp.hpp"
#include "core/payloads/decoder.hpp"

namespace ancscope {

struct DescribeOptions {
  // As Payload::nominal_rate.
  int nominal_rate = 0;
  // Data Item Types that the user declares to use Annex A.
  std::span<const std::uint32_t> segmented;
};

// Where the fields that checks point at lie: in the header of an ST 2110-40 payload, in an ANC packet, and in
// a Data Item Package.
constexpr BitRange kExtendedSequenceBits{0, 16}, kAncLengthBits{16, 16}, kAncCountBits{32, 8}, kFBits{40, 2},
    kAncReservedBits{42, 22};
constexpr BitRange kLocationBits{0, 32}, kChromaBits{0, 1}, kLineBits{1, 11}, kOffsetBits{12, 12},
    kStreamNumBits{25, 7}, kDidAndSdidBits{32, 20};
constexpr BitRange kItemTypeBits{0, 22}, kItemLengthBits{23, 9};

// Bit positions count from the start of the RTP payload.
void describe_stream_payload(StreamKind kind, const PayloadView& payload, const DescribeOptions& options,
                             Tree& tree);

// The fields that a decoder's tree is nested in. Each group's `number` is its ContentType code.
extern const Field anc_packet_field;
extern const Field data_item_field;

// Whether the field says only what an item is, where it goes or where its packet stands in the stream.
bool is_in_outline(const Field& field);

// "Field 1", "Field 2" or nothing.
std::string_view field_text(FieldBits field);

}  // namespace ancscope
