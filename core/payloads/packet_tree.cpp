#include "core/payloads/packet_tree.hpp"

#include <algorithm>

#include "core/payloads/plain_form.hpp"
#include "core/st2110/anc_words.hpp"
#include "core/st2110/fmx.hpp"

namespace ancscope {

using enum FieldType;

const Field anc_packet_field{"anc.packet", "ANC packet", group};
const Field data_item_field{"fmx.package", "Data Item Package", group};

namespace {

constexpr Named kFieldNames[] = {
    {0, "progressive, or not specified"}, {1, "not valid"}, {2, "first field"}, {3, "second field"}};
constexpr Named kLineNames[] = {{Location::kAnyLine, "no specific line"},
                                {Location::kAnyVancLine, "any line after switching, before the picture"},
                                {Location::kLargeLine, "too large for 11 bits"}};
constexpr Named kOffsetNames[] = {{Location::kAnyOffset, "no specific offset"},
                                  {Location::kHanc, "within HANC"},
                                  {Location::kVanc, "between SAV and EAV"},
                                  {Location::kLargeOffset, "too large for 12 bits"}};

const Field kExtendedSequence{"anc.extended_sequence", "Extended Sequence Number", number, 16};
const Field kLength{"anc.length", "Length", number, 16};
const Field kCount{"anc.count", "ANC_Count", number};
const Field kField{"anc.f", "F", number, 2, kFieldNames};
const Field kReserved{"anc.reserved", "Reserved", hex, 22};
const Field kChroma{"anc.c", "C (colour-difference channel)", flag};
const Field kLine{"anc.line", "Line_Number", number, 11, kLineNames};
const Field kOffset{"anc.offset", "Horizontal_Offset", number, 12, kOffsetNames};
const Field kHasStream{"anc.s", "S (StreamNum is given)", flag};
const Field kStream{"anc.stream", "StreamNum", number, 7};
const Field kDid{"anc.did", "DID", hex};
const Field kSdid{"anc.sdid", "SDID", hex};
const Field kBlockNumber{"anc.dbn", "Data Block Number", number};
const Field kName{"anc.name", "Type", text};
const Field kDataCount{"anc.data_count", "Data_Count", number};
const Field kUserData{"anc.udw", "User data (low 8 bits)", bytes};
const Field kUserWords{"anc.words", "User data (10-bit words)", text};
const Field kChecksum{"anc.checksum", "Checksum_Word", hex, 10};
const Field kChecksumGood{"anc.checksum_good", "Checksum is correct", flag};
const Field kAlign{"anc.word_align", "word_align", hex, 30};
const Field kAncCut{"anc.cut", "Cut short by the capture", text};

const Field kItemType{"fmx.type", "Data Item Type", hex, 22};
const Field kItemName{"fmx.name", "Type", text};
const Field kItemK{"fmx.k", "K", flag};
const Field kItemLength{"fmx.length", "Length (32-bit words)", number, 9};
const Field kItemContents{"fmx.contents", "Contents", bytes};
const Field kKeepAlive{"fmx.keep_alive", "Keep-alive (no Data Items)", flag};
const Field kFmxCut{"fmx.cut", "Cut short by the capture", text};

std::string full_name(ContentType type) {
  const std::string_view document = content_document(type);
  return document.empty() ? std::string(content_name(type))
                          : fmt::format("{}, {}", content_name(type), document);
}

// Every packet gets a headline: its decoder's, or else its name.
void describe_contents(ContentType type, const Payload* payload, const DescribeOptions& options,
                       Describer out, Tree& tree) {
  const std::size_t headlines = tree.headlines.size();
  const PayloadDecoder* decoder = find_decoder(type, options.segmented);
  if (decoder != nullptr && payload != nullptr) decoder->describe(*payload, out);
  if (decoder == nullptr && payload != nullptr && type.kind == StreamKind::fmx)
    describe_plain_form(payload->data, to_text(type), out);
  if (tree.headlines.size() > headlines) return;
  if (content_document(type).empty()) return out.headline("{} {}", content_name(type), to_text(type));
  out.headline("{}", content_name(type));
}

void describe_words(const AncPacket& packet, const WholeAncPacket& whole, const DescribeOptions& options,
                    Describer& out, Tree& tree) {
  AncWords words;
  unpack_words(whole, words);
  const std::size_t count = packet.data_count();
  const Extent user{62, count * 10};
  if (count > 0) out.bytes(kUserData, user, words.user_data());
  std::string all_bits;
  bool eight_bit = true;
  for (std::size_t i = 0; i < count && out.wants(Detail::texts); ++i)
    eight_bit = eight_bit && parity_holds(whole.word(3 + i));
  for (std::size_t i = 0; i < count && !eight_bit; ++i) {
    all_bits += fmt::format("{}{:03X}", i > 0 ? " " : "", whole.word(3 + i));
  }
  if (!eight_bit) out.text(kUserWords, user, "{}", all_bits);

  const Payload payload{words.user_data(), packet.sdid(), options.nominal_rate};
  describe_contents({StreamKind::anc, packet.type()}, &payload, options, out.from(user.at, 10), tree);

  const Extent checksum{user.at + user.size, 10};
  out.number(kChecksum, checksum, words.checksum);
  out.number(kChecksumGood, checksum, words.checksum_ok() ? 1 : 0);
  const Extent align{checksum.at + 10, packet.size * 8 - checksum.at - 10};
  if (align.size > 0)
    out.number(kAlign, align, be32(whole.bytes(), whole.bytes().size() - 4) & ((1U << align.size) - 1));
}

void describe_anc_packet(Bytes bytes, const AncPacket& packet, const DescribeOptions& options, Describer out,
                         Tree& tree) {
  const ContentType type{StreamKind::anc, packet.type()};
  const Location location = packet.location;
  const auto group = out.group(anc_packet_field, {0, slice(bytes, packet.at, packet.size).size() * 8});
  tree.nodes.back().number = type.code;
  if (out.wants(Detail::all))
    group.summary("{} ({}), {}", content_name(type), to_text(type), to_text(location));
  out.number(kChroma, {0, 1}, location.chroma() ? 1 : 0);
  out.number(kLine, {1, 11}, location.line());
  out.number(kOffset, {12, 12}, location.offset());
  out.number(kHasStream, {24, 1}, location.has_stream() ? 1 : 0);
  out.number(kStream, {25, 7}, location.stream());
  out.number(kDid, {32, 10}, packet.did());
  out.number(packet.is_type1() ? kBlockNumber : kSdid, {42, 10}, packet.sdid());
  if (out.wants(Detail::texts)) out.text(kName, {32, packet.is_type1() ? 10U : 20U}, "{}", full_name(type));
  out.number(kDataCount, {52, 10}, packet.data_count());
  if (const auto whole = WholeAncPacket::in(bytes, packet.at))
    return describe_words(packet, *whole, options, out, tree);
  describe_contents(type, nullptr, options, out, tree);
}

void describe_anc(const PayloadView& view, const DescribeOptions& options, Describer& out, Tree& tree) {
  const AncPayload payload(view);
  if (!payload.has_header) return;
  out.number(kExtendedSequence, {0, 16}, payload.extended_sequence);
  out.number(kLength, {16, 16}, payload.length);
  out.number(kCount, {32, 8}, payload.anc_count);
  out.number(kField, {40, 2}, static_cast<std::uint64_t>(payload.field));
  out.number(kReserved, {42, 22}, payload.reserved);
  if (!field_text(payload.field).empty()) out.headline("{}", field_text(payload.field));
  if (payload.anc_count == 0) out.headline("No ANC data");
  for (const AncPacket& packet : payload.packets()) {
    describe_anc_packet(view.bytes, packet, options, out.from(packet.at * std::size_t{8}), tree);
  }
}

void describe_fmx(const PayloadView& view, const DescribeOptions& options, Describer& whole, Tree& tree) {
  if (view.sent_size == 0) {
    whole.number(kKeepAlive, {}, 1);
    whole.headline("Keep-alive");
  }
  DataItems items(view);
  while (const auto item = items.next()) {
    const ContentType type{StreamKind::fmx, item->type};
    Describer out = whole.from(item->at * 8);
    const auto group = out.group(data_item_field, {0, 32 + item->contents.size() * 8});
    tree.nodes.back().number = type.code;
    if (out.wants(Detail::all))
      group.summary("{} ({}), {} words", content_name(type), to_text(type), item->length);
    out.number(kItemType, {0, 22}, item->type);
    if (out.wants(Detail::texts)) out.text(kItemName, {0, 22}, "{}", full_name(type));
    out.number(kItemK, {22, 1}, item->k ? 1 : 0);
    out.number(kItemLength, {23, 9}, item->length);
    if (!item->contents.empty()) out.bytes(kItemContents, {32, item->contents.size() * 8}, item->contents);
    const Payload payload{item->contents, static_cast<std::uint8_t>(item->k ? 1 : 0)};
    describe_contents(type, item->whole ? &payload : nullptr, options, out.from(32, 8), tree);
  }
}

}  // namespace

bool is_in_outline(const Field& field) {
  const Field* const outline[] = {&kExtendedSequence,
                                  &kField,
                                  &anc_packet_field,
                                  &kChroma,
                                  &kLine,
                                  &kOffset,
                                  &kHasStream,
                                  &kStream,
                                  &kDid,
                                  &kSdid,
                                  &kName,
                                  &data_item_field,
                                  &kItemType,
                                  &kItemName};
  return std::ranges::count(outline, &field) > 0;
}

std::string_view field_text(FieldBits field) {
  return field == FieldBits::first ? "Field 1" : field == FieldBits::second ? "Field 2" : "";
}

void describe_stream_payload(StreamKind kind, const PayloadView& payload, const DescribeOptions& options,
                             Tree& tree) {
  Describer out(tree, 1);
  if (kind == StreamKind::anc) {
    describe_anc(payload, options, out, tree);
  } else {
    describe_fmx(payload, options, out, tree);
  }
  if (payload.bytes.size() < payload.sent_size) {
    out.text(kind == StreamKind::anc ? kAncCut : kFmxCut, {}, "{} of {} payload bytes were captured",
             payload.bytes.size(), payload.sent_size);
    out.headline("[cut short]");
  }
}

}  // namespace ancscope
