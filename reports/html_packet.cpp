// The right value of a field is found by putting the right bits into a copy of the packet and decoding that
// too. So it is worded just as the wrong one is, and this file knows nothing of any payload.
#include "reports/html_packet.hpp"

#include <functional>
#include <utility>

#include "core/payloads/packet_tree.hpp"
#include "reports/html_fields.hpp"
#include "reports/html_parts.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

// What is marked is shown beyond these.
constexpr std::size_t kMostShownItems = 12, kMostShownFields = 48, kMostShownBytes = 96;
// A mark of more bits than this has no right value, and is not spelt out.
constexpr std::size_t kMostSpeltBits = 64;

using PacketBytes = std::vector<std::uint8_t>;

bool is_within(BitRange inner, BitRange outer) {
  return inner.size > 0 && inner.at >= outer.at && inner.at + inner.size <= outer.at + outer.size;
}

bool is_item(const Node& node) { return node.field == &anc_packet_field || node.field == &data_item_field; }

// The marked bits in the units that an engineer reads them in.
std::vector<BitRange> words_of(const Mark& mark) {
  const std::size_t size = mark.bits.size;
  const std::size_t step = mark.low_bytes || (size % 10 == 0 && mark.right != 0) ? 10
                           : size % 8 == 0                                       ? 8
                                                                                 : size;
  std::vector<BitRange> words;
  for (std::size_t at = mark.bits.at; at < mark.bits.at + size; at += step)
    words.push_back(mark.low_bytes ? BitRange{at + 2, 8} : BitRange{at, step});
  return words;
}

// One header, the payload or a message: its fields, and which of them are at fault.
class Layer {
 public:
  using Describe = std::function<void(Bytes, Tree&)>;

  // The bits of `mark` count from the start of `bytes` or, with Mark::Part::item, from that of the item.
  Layer(Bytes bytes, const Describe& describe, const std::optional<Mark>& mark)
      : sent_(bytes.begin(), bytes.end()), right_(sent_) {
    describe(sent_, tree_);
    if (mark) locate(*mark);
    if (mark_.right) {
      std::uint64_t value = *mark_.right;
      const std::vector<BitRange> words = words_of(mark_);
      for (auto word = words.rbegin(); word != words.rend(); value >>= word++->size)
        set_bits(right_, *word, value);
      describe(right_, right_tree_);
    }
    choose_fields();
  }

  bool is_marked() const { return whole_ || mark_.bits.size > 0 || marked_item_ != nullptr; }

  // Each word of the mark as it was sent and, below it, as it should be.
  std::string bits_html(std::string_view right_label) const {
    if (!mark_.right) return {};
    std::string html;
    for (const BitRange word : words_of(mark_)) {
      html += fmt::format("<div><span>As sent</span> {} <span>{}</span> {}</div>", spelt(word, sent_),
                          right_label, spelt(word, right_));
    }
    return "<div class=\"bits\">" + html + "</div>\n";
  }

  // Its own fields under `title`, and then those of each item.
  std::string html(std::string_view title, std::string_view right_label) const {
    const std::span<const Node> nodes = tree_.nodes;
    const auto next_item = [&](auto from) { return std::find_if(from, nodes.end(), is_item); };
    auto first = next_item(nodes.begin());
    std::string html = first != nodes.begin() || whole_
                           ? fields_html(title, {nodes.begin(), first}, whole_, right_label)
                           : "";
    std::size_t items = 0, left_out = 0;
    for (auto end = first; first != nodes.end(); first = end) {
      end = next_item(first + 1);
      const bool at_fault = &*first == marked_item_;
      if (++items > kMostShownItems && !at_fault && !first->bits.overlaps(mark_.bits)) {
        ++left_out;
        continue;
      }
      const std::string summary = first->text.empty() ? "" : ": " + first->text;
      html += fields_html(fmt::format("{} {}{}", first->field->label, items, summary), {first + 1, end},
                          at_fault, right_label);
    }
    return html + (left_out > 0 ? html::aside(fmt::format("And {} more in this packet.", left_out)) : "");
  }

 private:
  void locate(Mark mark) {
    if (mark.part == Mark::Part::item) {
      std::size_t index = 0;
      const auto item = std::ranges::find_if(
          tree_.nodes, [&](const Node& node) { return is_item(node) && index++ == mark.item; });
      if (item == tree_.nodes.end()) return;
      mark.bits.at += item->bits.at;
      if (mark.bits.size == 0) marked_item_ = &*item;
    } else {
      whole_ = mark.bits.size == 0;
    }
    if (mark.bits.size == 0 || mark.bits.size > kMostSpeltBits || !mark.bits.lies_in(sent_))
      mark.right.reset();
    mark_ = mark;
    // The fault is in bytes that no field describes, such as those that are left over.
    const auto meets = [&](const Node& node) { return node.bits.overlaps(mark_.bits); };
    if (mark_.bits.size > 0 && std::ranges::none_of(tree_.nodes, meets)) whole_ = true;
  }

  // With no right value, all that is marked is in doubt.
  bool has_wrong_bit(BitRange bits) const {
    if (!mark_.right || !bits.overlaps(mark_.bits)) return bits.overlaps(mark_.bits);
    const std::size_t end = std::min(bits.at + bits.size, mark_.bits.at + mark_.bits.size);
    for (std::size_t at = std::max(bits.at, mark_.bits.at); at < end; ++at) {
      if (bits_at(sent_, {at, 1}) != bits_at(right_, {at, 1})) return true;
    }
    return false;
  }

  // Null if the right bits do not change the field's value.
  const Node* corrected(const Node& node) const {
    const auto found = std::ranges::find_if(right_tree_.nodes, [&](const Node& other) {
      return other.field == node.field && other.bits.at == node.bits.at;
    });
    const bool differs =
        found != right_tree_.nodes.end() && (found->number != node.number || found->text != node.text);
    return differs ? &*found : nullptr;
  }

  // Fields overlap, so those that fit the mark most closely are chosen.
  void choose_fields() {
    for (const Node& node : tree_.nodes) {
      if (node.field->type != FieldType::group && has_wrong_bit(node.bits)) marked_.push_back(&node);
    }
    const auto prefer = [&](auto is_better) {
      if (std::ranges::any_of(marked_, is_better)) std::erase_if(marked_, std::not_fn(is_better));
    };
    prefer([&](const Node* node) { return is_within(node->bits, mark_.bits); });
    prefer([&](const Node* node) { return corrected(*node) != nullptr; });
    prefer([&](const Node* node) {
      return !mark_.right && is_within(mark_.bits, node->bits) && is_within(node->bits, mark_.bits);
    });
    prefer([&](const Node* node) { return node->field->type != FieldType::text || !mark_.right; });
    if (marked_.empty() || is_within(marked_.front()->bits, mark_.bits)) return;
    const std::size_t least =
        std::ranges::min(marked_, {}, [](const Node* node) { return node->bits.size; })->bits.size;
    prefer([&](const Node* node) { return node->bits.size == least; });
  }

  std::string spelt(BitRange word, Bytes bytes) const {
    std::string digits;
    bool in_mark = false;
    for (std::size_t at = word.at; at < word.at + word.size; ++at) {
      const bool wrong = has_wrong_bit({at, 1});
      if (std::exchange(in_mark, wrong) != wrong) digits += wrong ? "<mark>" : "</mark>";
      digits += std::to_string(bits_at(bytes, {at, 1}));
    }
    if (in_mark) digits += "</mark>";
    const std::string hex =
        word.size < 8 ? "" : fmt::format(" = 0x{:0{}X}", bits_at(bytes, word), (word.size + 3) / 4);
    return "<samp>" + digits + hex + "</samp>";
  }

  // A long run is cut to the part around the mark.
  std::string bytes_html(const Node& node) const {
    const Bytes bytes = as_bytes(node.text);
    if (bytes.empty()) return {};
    const std::size_t unit = std::max<std::size_t>(node.bits.size / bytes.size(), 1);
    const bool partly = node.bits.overlaps(mark_.bits) && !is_within(node.bits, mark_.bits);
    const std::size_t marked =
        partly && mark_.bits.at > node.bits.at ? (mark_.bits.at - node.bits.at) / unit : 0;
    const std::size_t first = marked < kMostShownBytes ? 0 : marked - kMostShownBytes / 2;
    const std::size_t end = std::min(bytes.size(), first + kMostShownBytes);
    std::string html = first > 0 ? "… " : "";
    for (std::size_t i = first; i < end; ++i) {
      const std::string digits = fmt::format("{:02X}", bytes[i]);
      html += (partly && has_wrong_bit({node.bits.at + i * unit, unit}) ? "<mark>" + digits + "</mark>"
                                                                        : digits) +
              " ";
    }
    return "<samp>" + html + (end < bytes.size() ? "…" : "") + "</samp>";
  }

  std::string value_html(const Node& node) const {
    return node.field->type == FieldType::bytes ? bytes_html(node) : field_value_html(node);
  }

  std::string row_html(const Node& node, int indent, std::string_view right_label) const {
    const std::string label = field_label_html(node, indent);
    if (std::ranges::count(marked_, &node) == 0)
      return fmt::format("<tr>{}<td>{}</td></tr>\n", label, value_html(node));
    const Node* right = node.field->type == FieldType::bytes ? nullptr : corrected(node);
    const std::string remark = right != nullptr     ? fmt::format("{} {}", right_label, value_html(*right))
                               : mark_.right        ? "The wrong bits, shown above, are in this field"
                               : marked_.size() > 1 ? "In question"
                                                    : "The fault is here";
    return fmt::format("<tr class=\"wrong\">{}<td>{} <strong>◀ {}</strong></td></tr>\n", label,
                       value_html(node), remark);
  }

  // Only what holds the fault is unfolded, and an inner group that does not is one row.
  std::string fields_html(std::string_view title, std::span<const Node> nodes, bool at_fault,
                          std::string_view right_label) const {
    const auto is_marked = [&](const Node& node) { return std::ranges::count(marked_, &node) > 0; };
    std::string rows;
    std::size_t shown = 0, left_out = 0;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const Node& node = nodes[i];
      const bool has_room = ++shown <= kMostShownFields || (is_marked(node) && shown <= 4 * kMostShownFields);
      if (has_room) rows += row_html(node, node.depth - nodes.front().depth, right_label);
      left_out += has_room ? 0U : 1U;
      std::size_t end = i + 1;
      while (end < nodes.size() && nodes[end].depth > node.depth) ++end;
      if (!at_fault && !node.text.empty() && std::ranges::none_of(nodes.subspan(i, end - i), is_marked))
        i = end - 1;
    }
    return fmt::format("<details{}><summary>{}{}</summary><table class=\"fields\">\n{}</table>{}</details>\n",
                       at_fault || std::ranges::any_of(nodes, is_marked) ? " open" : "", escaped(title),
                       at_fault ? " <strong class=\"wrong\">◀ The fault is in this part</strong>" : "", rows,
                       left_out > 0 ? html::aside("And " + counted(left_out, "more field") + ".") : "");
  }

  PacketBytes sent_;
  PacketBytes right_;
  Tree tree_;
  Tree right_tree_;
  Mark mark_;
  // The mark is on the whole layer, or on one whole item.
  bool whole_ = false;
  const Node* marked_item_ = nullptr;
  std::vector<const Node*> marked_;
};

// An outline has nothing below RTP but the addresses, and none of the contents of its items.
bool outline_holds(const Mark& mark) {
  switch (mark.part) {
    case Mark::Part::ip:
    case Mark::Part::item: return mark.bits.size > 0;
    case Mark::Part::rtp: return mark.bits.at >= kRtpMarkerBits.at;
    case Mark::Part::payload:
      return mark.bits.size == 0 || is_within(mark.bits, kExtendedSequenceBits) ||
             is_within(mark.bits, kFBits);
    default: return false;
  }
}

}  // namespace

std::string packet_html(const Report& report, const Exhibit& exhibit) {
  using Part = Mark::Part;
  const StreamResult& stream = report.result.streams[exhibit.stream];
  const Finding& finding = stream.findings[exhibit.finding];
  const Example& example = finding.examples.front();
  const Specimen& packet = exhibit.packet;
  const Mark& mark = example.mark;
  if (mark.part == Part::none || (packet.is_outline && !outline_holds(mark))) return {};
  // Where a packet and its SDP disagree, either may be the wrong one.
  const std::string_view right_label =
      info(finding.rule).family == Family::match ? "The SDP says" : "Should be";

  std::string bits, parts;
  bool marked = false;
  const auto add = [&](std::string_view title, Bytes bytes, const Layer::Describe& describe,
                       const std::optional<Mark>& own) {
    const Layer layer(bytes, describe, own);
    bits += layer.bits_html(right_label);
    parts += layer.html(title, right_label);
    marked |= layer.is_marked();
  };
  const auto mark_if = [&](bool is_here) { return is_here ? std::optional(mark) : std::nullopt; };
  const RtpPacket rtp = parse_rtp(packet.rtp, packet.sent_size);
  const auto describe_rtp = [&](Bytes bytes, Tree& tree) {
    describe_rtp_header(bytes, tree);
    std::erase_if(tree.nodes,
                  [&](const Node& node) { return packet.is_outline && node.bits.at < kRtpMarkerBits.at; });
  };
  const auto describe_payload = [&](Bytes bytes, Tree& tree) {
    // The summary of a package gives its length, which an outline lacks.
    tree.detail = packet.is_outline && stream.kind == StreamKind::fmx ? Detail::texts : Detail::all;
    tree.reading.teletext_region = report.settings.teletext_region;
    describe_stream_payload(stream.kind, {bytes, rtp.payload.sent_size, rtp.payload.size_known},
                            {packet.nominal_rate, report.settings.segmented_types}, tree);
    std::erase_if(tree.nodes,
                  [&](const Node& node) { return packet.is_outline && !is_in_outline(*node.field); });
  };
  add("Ethernet header", packet.ethernet, describe_ethernet_header, mark_if(mark.part == Part::ethernet));
  add(
      "IP header", {}, [&](Bytes, Tree& tree) { describe_ip_addresses(stream.flow, tree); },
      mark_if(mark.part == Part::ip));
  add("UDP header", packet.udp, describe_udp_header, mark_if(mark.part == Part::udp));
  add("RTP header", packet.rtp, describe_rtp, mark_if(mark.part == Part::rtp));
  // A fault that has no place in the packet is one of the message that the packet completes.
  const bool in_message = packet.message && mark.part == Part::item && mark.bits.size == 0;
  if (rtp.has_payload)
    add(stream.kind == StreamKind::anc ? "Payload header" : "Payload", rtp.payload.bytes, describe_payload,
        mark_if(mark.part >= Part::payload && !in_message));
  if (packet.message && in_message) {
    const WholeMessage& message = *packet.message;
    const auto describe_message = [&](Bytes bytes, Tree& tree) {
      tree.reading = message.reading;
      Describer out(tree);
      find_decoder(message.type, report.settings.segmented_types)->describe_message(bytes, out);
    };
    add("The message that this packet completes", message.bytes, describe_message, Mark{Part::payload});
  }
  if (!marked) return {};
  return html::figure(
      "packet", fmt::format("Packet {}, field by field", packet.heading.frame),
      example.message + (bits.empty() ? "" : " The bits that differ are boxed."),
      bits + parts +
          html::aside(packet.is_outline ? "This fault shows only beside other packets or the SDP, so only "
                                          "the fields above were kept. The capture has the rest."
                                        : ""));
}

}  // namespace ancscope
