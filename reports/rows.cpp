#include "reports/rows.hpp"

#include "core/text.hpp"
#include "reports/json_line.hpp"

namespace ancscope {
namespace {

const Node* find(const Row& row, std::string_view key) {
  // Their sizes and last letters rule most out.
  const auto found = std::ranges::find_if(row.nodes, [&](const Node& node) {
    const std::string_view own = node.field->key;
    return own.size() == key.size() && own.back() == key.back() && own == key;
  });
  return found != row.nodes.end() ? &*found : nullptr;
}

Bytes data_of(const Row& row) {
  const Node* data = find(row, row.packet.kind == StreamKind::anc ? "anc.udw" : "fmx.contents");
  return data != nullptr ? as_bytes(data->text) : Bytes{};
}

std::string_view name_in(const Row& row) { return row.type ? content_name(*row.type) : "Empty packet"; }

class JsonCells : public JsonLine {
 public:
  using JsonLine::JsonLine;

  void none() {}
};

// Each cell has a comma after it.
class CsvCells {
 public:
  explicit CsvCells(std::string& out) : out_(out) {}

  void none() { out_ += ','; }
  void flag(std::string_view /*name*/, bool value) { out_ += value ? "true," : "false,"; }

  void number(std::string_view /*name*/, std::uint64_t value) {
    append_number(out_, value);
    none();
  }

  void text(std::string_view /*name*/, std::string_view value) {
    const std::string text = printable(value);
    const bool quoted = std::ranges::any_of(text, [](char c) { return c == '"' || c == ',' || c == ';'; });
    if (quoted) out_ += '"';
    // A spreadsheet would run these as formulas.
    if (trim(text).substr(0, 1).find_first_of("=+-@") == 0) out_ += '\'';
    for (const char c : text) (c == '"' ? out_ += c : out_) += c;
    out_ += quoted ? "\"," : ",";
  }

  // Without the prefix, a spreadsheet reads 0102 or 12E4 as a number.
  void hex(std::string_view /*name*/, Bytes value) {
    if (!value.empty()) append_hex(out_ += "0x", value);
    none();
  }

 private:
  std::string& out_;
};

constexpr std::string_view kCsvHeader =
    "frame,time_ns,source,destination,kind,sequence,timestamp,field,line,offset,did,sdid,type,k,name,size,"
    "checksum_ok,summary,data\n";

// Of the text columns but the last. A negative one is aligned to the right.
constexpr std::array kTextWidths = {-7, 20, 21, -5, 1, -4, 8, 22};

void append_columns(std::string& out, const std::array<std::string_view, kTextWidths.size()>& cells) {
  const auto width_of = [&](std::size_t i) {
    return std::max(static_cast<std::size_t>(std::abs(kTextWidths[i])), cells[i].size());
  };
  std::size_t at = out.size();
  std::size_t end = at;
  for (std::size_t i = 0; i < cells.size(); ++i) end += width_of(i) + 2;
  out.resize(end, ' ');
  for (std::size_t i = 0; i < cells.size(); at += width_of(i++) + 2)
    cells[i].copy(&out[at + (kTextWidths[i] < 0 ? width_of(i) - cells[i].size() : 0)], cells[i].size());
}

std::string_view view_of(const fmt::format_int& digits) { return {digits.data(), digits.size()}; }

}  // namespace

template <class Cells>
void RowWriter::write_cells(const Row& row, Cells& cells) const {
  const StreamPacket& packet = row.packet;
  const bool anc = packet.kind == StreamKind::anc;
  const auto number_if = [&](bool has, std::string_view name, std::uint64_t value) {
    has ? cells.number(name, value) : cells.none();
  };
  const auto from_node = [&](bool may_have, std::string_view name, std::string_view key, unsigned times = 1) {
    const Node* node = may_have ? find(row, key) : nullptr;
    if (node != nullptr && node->field->type == FieldType::flag) return cells.flag(name, node->number != 0);
    number_if(node != nullptr, name, node != nullptr ? times * node->number : 0);
  };
  cells.number("frame", packet.frame.number);
  cells.number("time_ns", static_cast<std::uint64_t>(packet.frame.time.time_since_epoch().count()));
  cells.text("source", source_);
  cells.text("destination", destination_);
  cells.text("kind", kind_key(packet.kind));
  cells.number("sequence", packet.rtp.sequence);
  cells.number("timestamp", packet.rtp.timestamp);
  number_if(row.field >= FieldBits::first, "field", static_cast<unsigned>(row.field) - 1);
  from_node(anc, "line", "anc.line");
  from_node(anc, "offset", "anc.offset");
  const std::uint32_t code = row.type ? row.type->code : 0;
  number_if(anc && row.type, "did", code >> 8);
  number_if(anc && row.type, "sdid", code & 0xFF);
  from_node(!anc, "type", "fmx.type");
  from_node(!anc, "k", "fmx.k");
  cells.text("name", name_in(row));
  from_node(true, "size", anc ? "anc.data_count" : "fmx.length", anc ? 1 : 4);
  from_node(anc, "checksum_ok", "anc.checksum_good");
  cells.text("summary", row.summary);
  cells.hex("data", data_of(row));
}

void RowWriter::append_text(const Row& row, std::string& out) const {
  const StreamPacket& packet = row.packet;
  const bool anc = packet.kind == StreamKind::anc;
  const Node* line = anc ? find(row, "anc.line") : nullptr;
  const Node* good = anc ? find(row, "anc.checksum_good") : nullptr;
  append_columns(
      out,
      {view_of(fmt::format_int(packet.frame.number)), time_text_, destination_,
       view_of(fmt::format_int(packet.rtp.sequence)),
       row.field == FieldBits::first    ? "1"
       : row.field == FieldBits::second ? "2"
                                        : "-",
       line != nullptr && line->number < Location::kLargeLine ? view_of(fmt::format_int(line->number)) : "-",
       row.type ? to_text(*row.type) : "-", name_in(row)});
  if (good != nullptr && good->number == 0) out += "[bad checksum] ";
  if (const Bytes data = row.decoded ? Bytes{} : data_of(row); !data.empty()) {
    append_hex(out, data, " ");
  } else {
    append_printable(out, row.summary);
  }
  out.resize(out.find_last_not_of(' ') + 1);
  out += '\n';
}

std::string RowWriter::header() const {
  if (format_ != RowFormat::text) return std::string(format_ == RowFormat::csv ? kCsvHeader : "");
  std::string text;
  append_columns(text, {"Frame", "Time", "Destination", "Seq", "F", "Line", "Type", "Name"});
  return text + "Contents\n";
}

void RowWriter::append(const Row& row, std::string& out) {
  if (const FlowKey& flow = row.packet.datagram.flow; flow_ != flow) {
    flow_ = flow;
    source_ = format_ == RowFormat::text ? "" : to_text(flow.source);
    destination_ = to_text(flow.destination);
  }
  if (format_ == RowFormat::text) {
    const CaptureTime time = row.packet.frame.time;
    if (std::exchange(time_, time) != time) time_text_ = seconds_text(time.time_since_epoch());
    return append_text(row, out);
  }
  if (format_ == RowFormat::csv) {
    CsvCells cells(out);
    write_cells(row, cells);
    out.back() = '\n';
    return;
  }
  JsonCells cells(out += '{');
  write_cells(row, cells);
  JsonLine(cells.key("fields") += '{').fields(row.nodes, false);
  out += '}';
  for (const Tree& message : row.messages) {
    JsonLine(&message == row.messages.data() ? cells.key("messages") += "[{" : out += ",{")
        .fields(message.nodes, false);
    out += '}';
  }
  out += row.messages.empty() ? "}\n" : "]}\n";
}

std::string message_as_json(const Tree& message, PacketNumber frame, Duration time, bool duplicate,
                            Bytes bytes) {
  std::string out = "{";
  JsonLine json(out);
  json.number("frame", frame);
  json.key("time_ns") += std::to_string(time.count());
  json.text("summary", summary_of(message.headlines));
  json.flag("duplicate", duplicate);
  json.fields(message.nodes, true);
  json.hex("bytes", bytes);
  return out + "}";
}

}  // namespace ancscope
