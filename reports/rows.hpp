// The rows of `ancscope dump`, and decoded fields as JSON.
#pragma once

#include <string>

#include "core/fields.hpp"
#include "rules/observer.hpp"

namespace ancscope {

enum class RowFormat : std::uint8_t { text, ndjson, csv };

constexpr std::string_view to_text(RowFormat format) {
  return format == RowFormat::text ? "text" : format == RowFormat::ndjson ? "ndjson" : "csv";
}

// One ANC packet or Data Item, or an RTP packet that holds none.
struct Row {
  const StreamPacket& packet;
  // Nothing for an empty RTP packet.
  std::optional<ContentType> type;
  FieldBits field = FieldBits::unspecified;
  // What is nested in its group; for an empty RTP packet, its payload header.
  std::span<const Node> nodes;
  // The messages that it completes.
  std::span<const Tree> messages;
  std::string summary;
  // The type has a decoder.
  bool decoded = false;
};

class RowWriter {
 public:
  explicit RowWriter(RowFormat format) : format_(format) {}

  // How much of a packet must be described for its rows.
  Detail detail() const { return format_ == RowFormat::ndjson ? Detail::texts : Detail::numbers; }
  std::string header() const;
  void append(const Row& row, std::string& out);

 private:
  // Gives `cells` each column in turn.
  template <class Cells>
  void write_cells(const Row& row, Cells& cells) const;
  void append_text(const Row& row, std::string& out) const;

  RowFormat format_;
  // Of the row before.
  std::optional<FlowKey> flow_;
  std::string source_;
  std::string destination_;
  std::optional<CaptureTime> time_;
  std::string time_text_;
};

// A message that came at `time` into a stream, as one line of JSON.
std::string message_as_json(const Tree& message, PacketNumber frame, Duration time, bool duplicate,
                            Bytes bytes);

}  // namespace ancscope
