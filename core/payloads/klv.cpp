// KLV items in ANC packets: RP 214. The layout rests on one implementation, so nothing here raises a finding.
#include <array>
#include <bit>

#include "core/payloads/common.hpp"

namespace ancscope {
namespace {

using enum FieldType;

const Field kMessageId{"klv.message_id", "Message id", number};
const Field kSequence{"klv.sequence", "Packet sequence count", number, 16};
const Field kItem{"klv.item", "KLV item", group};
const Field kKey{"klv.key", "Key", text};
const Field kLength{"klv.length", "Length", number, 32};
const Field kValue{"klv.value", "Value", bytes};

constexpr std::size_t kHeaderSize = 3;
using Key = std::array<std::uint8_t, 16>;

// Cameras send the count in either byte order, and no item takes 256 packets, so the smaller reading is
// right.
unsigned sequence_of(Bytes u) { return std::min(be16(u, 1), std::rotl(be16(u, 1), 8)); }

std::string key_text(Bytes key) {
  return fmt::format("{}.{}.{}.{}", hex_text(key.first(4)), hex_text(key.subspan(4, 4)),
                     hex_text(key.subspan(8, 4)), hex_text(key.subspan(12, 4)));
}

// Calls `visit(place of the key, place of the value, value)` for each whole item. Returns where the rest
// starts.
template <class Visit>
std::size_t for_each_item(Bytes message, Visit&& visit) {
  for (Cursor cursor(message);;) {
    const std::size_t at = cursor.position();
    if (cursor.u32() != 0x060E2B34) return at;
    cursor.take(12);
    const auto length = read_ber_length(cursor);
    if (!length || *length > cursor.left()) return at;
    const std::size_t value_at = cursor.position();
    visit(at, value_at, cursor.take(*length));
  }
}

void describe(const Payload& payload, Describer& out) {
  const Bytes u = payload.data;
  if (u.size() < kHeaderSize) return;
  out.number(kMessageId, {0, 1}, u[0]);
  out.number(kSequence, {1, 2}, sequence_of(u));
  out.headline("KLV {} part {}", u[0], sequence_of(u));
}

void describe_message(Bytes message, Describer& out) {
  for_each_item(message, [&](std::size_t at, std::size_t value_at, Bytes value) {
    const auto item = out.group(kItem, {at, value_at + value.size() - at});
    const std::string key = key_text(message.subspan(at));
    item.summary("{}, {}", key, counted(value.size(), "byte"));
    out.text(kKey, {at, 16}, "{}", key);
    out.number(kLength, {at + 16, value_at - at - 16}, value.size());
    if (!value.empty()) out.bytes(kValue, {value_at, value.size()}, value);
    out.headline("key {}", key);
  });
}

class KlvTracker final : public Tracker {
 public:
  void feed(const Payload& payload, const PayloadContext& context, PayloadEvents& events) override {
    const Bytes u = payload.data;
    if (u.size() < kHeaderSize) return;
    const unsigned sequence = sequence_of(u);
    const bool continues =
        context.continuous && message_.open() && u[0] == id_ && sequence == sequence_ + 1 && sequence < 256;
    if (!continues) message_.clear();
    if (!continues && sequence != 1) return;
    id_ = u[0];
    sequence_ = sequence;
    if (!message_.append(u.subspan(kHeaderSize), context.frame, events)) return;
    // Nothing marks the last packet but that the items are then whole, perhaps with zeros after them.
    const Bytes bytes = message_.bytes();
    const std::size_t end = for_each_item(bytes, [](std::size_t, std::size_t, Bytes) {});
    if (end == 0 || (end < bytes.size() && bytes[end] != 0)) return;
    for_each_item(bytes, [&](std::size_t at, std::size_t, Bytes) {
      Key key{};
      std::ranges::copy(bytes.subspan(at, key.size()), key.begin());
      keys_.add(key);
      ++items_;
    });
    events.message(bytes, message_.frames());
    message_.clear();
  }

  std::string digest() const override {
    return counted(items_, "item") + (keys_.empty() ? "" : ": " + keys_.list(key_text));
  }

 private:
  Reassembly message_;
  std::uint8_t id_ = 0;
  unsigned sequence_ = 0;
  std::uint64_t items_ = 0;
  FewValues<Key> keys_;
};

}  // namespace

extern const PayloadDecoder klv_decoder{"", describe, make_tracker<KlvTracker>, describe_message};

}  // namespace ancscope
