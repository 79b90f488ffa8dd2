#include <array>
#include <utility>

#include "analyzer/capture/chosen_recording.hpp"
#include "analyzer/capture/supply.hpp"
#include "analyzer/output.hpp"
#include "analyzer/selection.hpp"
#include "core/payloads/packet_tree.hpp"
#include "reports/rows.hpp"

namespace ancscope {
namespace {

// A packet whose contents are cut off or malformed is not known to be empty.
bool is_empty_packet(const StreamPacket& packet) {
  if (packet.kind == StreamKind::fmx) return packet.rtp.payload.sent_size == 0;
  const AncPayload payload(packet.rtp.payload);
  return payload.has_header && payload.anc_count == 0 && payload.packets().empty();
}

class Dumper final : public Observer {
 public:
  Dumper(const Arguments& arguments, const Settings& settings)
      : selection_(arguments),
        settings_(settings),
        wants_empty_(arguments.empty),
        writer_(arguments.format.empty() ? RowFormat::text
                                         : choose("--format", arguments.format,
                                                  {RowFormat::text, RowFormat::ndjson, RowFormat::csv})) {
    tree_.detail = writer_.detail();
  }

  void message(ContentType type, std::size_t index, Bytes bytes, std::span<const PacketNumber> /*frames*/,
               const TextReading& reading) override {
    if (selection_.has(type)) pending_.push_back({index, {bytes.begin(), bytes.end()}, reading});
  }

  void packet(const StreamPacket& packet) override {
    if (selection_.has(packet.datagram.flow.destination)) {
      if (!std::exchange(found_, true)) rows_ += writer_.header();
      if (packet.rtp.has_payload) write_rows(packet);
    }
    pending_.clear();
    out_.write(rows_);
    rows_.clear();
  }

  // False if no stream was selected.
  bool finish() {
    out_.commit();
    return found_;
  }

 private:
  struct Pending {
    std::size_t index;
    std::vector<std::uint8_t> bytes;
    TextReading reading;
  };

  void write_rows(const StreamPacket& packet) {
    tree_.clear();
    const int rate = packet.nominal_rate != 0 ? packet.nominal_rate : packet.declared_rate;
    describe_stream_payload(packet.kind, packet.rtp.payload, {rate, settings_.segmented_types}, tree_);
    const FieldBits field =
        packet.kind == StreamKind::anc ? AncPayload(packet.rtp.payload).field : FieldBits::unspecified;
    const std::span<const Node> nodes = tree_.nodes;
    if (wants_empty_ && selection_.has(packet.kind) && is_empty_packet(packet))
      writer_.append(
          {packet, {}, field, nodes, {}, packet.kind == StreamKind::anc ? "No ANC data" : "Keep-alive"},
          rows_);
    std::size_t index = 0;
    for (std::size_t first = 0, end = 0; first < nodes.size(); first = end) {
      for (end = first + 1; end < nodes.size() && nodes[end].depth > 0;) ++end;
      if (nodes[first].field != &anc_packet_field && nodes[first].field != &data_item_field) continue;
      const ContentType type{packet.kind, static_cast<std::uint32_t>(nodes[first].number)};
      const std::vector<Tree> messages = describe_messages(type, index++);
      if (!selection_.has(type)) continue;
      // The name has a column of its own.
      const std::string_view name = content_name(type);
      headlines_.clear();
      std::ranges::copy_if(tree_.headlines, std::back_inserter(headlines_), [&](const Headline& h) {
        return h.after > first && h.after <= end && !h.text.starts_with(name);
      });
      for (const Tree& message : messages)
        headlines_.insert(headlines_.end(), message.headlines.begin(), message.headlines.end());
      const bool decoded = find_decoder(type, settings_.segmented_types) != nullptr;
      writer_.append({packet, type, field, nodes.subspan(first + 1, end - first - 1), messages,
                      summary_of(headlines_), decoded},
                     rows_);
    }
  }

  std::vector<Tree> describe_messages(ContentType type, std::size_t index) const {
    std::vector<Tree> trees;
    for (const Pending& message : pending_) {
      if (message.index != index) continue;
      trees.emplace_back().reading = message.reading;
      trees.back().detail = writer_.detail();
      Describer out(trees.back());
      find_decoder(type, settings_.segmented_types)->describe_message(message.bytes, out);
    }
    return trees;
  }

  Selection selection_;
  const Settings& settings_;
  bool wants_empty_;
  RowWriter writer_;
  std::string rows_;
  OutputFile out_{"-"};
  Tree tree_;
  std::vector<Headline> headlines_;
  std::vector<Pending> pending_;
  bool found_ = false;
};

}  // namespace

int run_dump(const Arguments& arguments) {
  const Settings settings = make_settings(arguments);
  // The rows of a pipe may be awaited as they come. Those of files can go in fewer system calls.
  static std::array<char, std::size_t{64} << 10> buffer;
  if (!is_terminal(stdout) && std::ranges::none_of(arguments.captures, is_pipe))
    std::setvbuf(stdout, buffer.data(), _IOFBF, buffer.size());
  Dumper dumper(arguments, settings);
  Engine engine(settings, {&dumper, nullptr, false});
  ChosenRecording recording(arguments.captures, settings,
                            {.progress = is_terminal(stderr) && !is_terminal(stdout)});
  const int code = report_shortfalls(recording.feed(engine));
  return dumper.finish() ? code : no_stream_found(arguments);
}

}  // namespace ancscope
