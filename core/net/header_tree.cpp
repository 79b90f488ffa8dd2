#include "core/net/header_tree.hpp"

namespace ancscope {
namespace {

struct HeaderField {
  HeaderField(const char* label, FieldType type, BitRange where)
      : field(Field::Unregistered{}, label, type, static_cast<int>(where.size)), where(where) {}

  Field field;
  BitRange where;
};

const HeaderField kEthernetFields[] = {{"Destination address", FieldType::hex, kMacDestinationBits}};
const HeaderField kIpSourceField{"Source address", FieldType::text, kIpSourceBits};
const HeaderField kIpDestinationField{"Destination address", FieldType::text, kIpDestinationBits};
const HeaderField kUdpFields[] = {{"Source port", FieldType::number, {0, 16}},
                                  {"Destination port", FieldType::number, {16, 16}},
                                  {"Length", FieldType::number, kUdpLengthBits},
                                  {"Checksum", FieldType::hex, kUdpChecksumBits}};
const HeaderField kRtpFields[] = {{"Version", FieldType::number, kRtpVersionBits},
                                  {"Padding", FieldType::flag, kRtpPaddingBits},
                                  {"Header extension", FieldType::flag, kRtpExtensionBits},
                                  {"CSRC count", FieldType::number, kRtpCsrcCountBits},
                                  {"Marker", FieldType::flag, kRtpMarkerBits},
                                  {"Payload type", FieldType::number, kRtpPayloadTypeBits},
                                  {"Sequence number", FieldType::number, kRtpSequenceBits},
                                  {"Timestamp", FieldType::number, kRtpTimestampBits},
                                  {"SSRC", FieldType::hex, kRtpSsrcBits}};

void describe_header(std::span<const HeaderField> fields, Bytes header, Tree& tree) {
  Describer out(tree, 1);
  for (const auto& [field, where] : fields) {
    if (where.lies_in(header)) out.number(field, {where.at, where.size}, bits_at(header, where));
  }
}

}  // namespace

void describe_ethernet_header(Bytes header, Tree& tree) { describe_header(kEthernetFields, header, tree); }
void describe_udp_header(Bytes header, Tree& tree) { describe_header(kUdpFields, header, tree); }
void describe_rtp_header(Bytes header, Tree& tree) { describe_header(kRtpFields, header, tree); }

void describe_ip_addresses(const FlowKey& flow, Tree& tree) {
  Describer out(tree, 1);
  out.text(kIpSourceField.field, {kIpSourceBits.at, kIpSourceBits.size}, "{}", to_text(flow.source.address));
  out.text(kIpDestinationField.field, {kIpDestinationBits.at, kIpDestinationBits.size}, "{}",
           to_text(flow.destination.address));
}

}  // namespace ancscope
