#include "compare/packet_store.hpp"

#include <stdexcept>

namespace ancscope {
namespace {

// Each stream has one block in memory. They are smaller where there are many streams.
constexpr std::size_t kLargestBlock = std::size_t{128} << 10, kAllBlocks = std::size_t{16} << 20;
// Legs whose packets are further apart than this in sequence have restarted, and go by their arrival.
constexpr int kLargestLead = 4096;

}  // namespace

class PacketStore::Reader {
 public:
  Reader(const Stream& stream, const ScratchFile& file) : stream_(&stream), file_(&file) {}

  // False at the end.
  bool next() {
    while (rest_.empty() && next_block_ <= stream_->blocks.size()) load(next_block_++);
    if (rest_.empty()) return false;
    packet = read_native<StoredPacket>(rest_, 0);
    payload = rest_.subspan(sizeof packet, packet.size);
    rest_ = rest_.subspan(sizeof packet + packet.size);
    return true;
  }

  bool comes_before(const Reader& other) const {
    const auto lead = static_cast<std::int16_t>(other.packet.sequence - packet.sequence);
    if (lead != 0 && std::abs(lead) < kLargestLead) return lead > 0;
    return std::pair(!packet.whole, packet.time) < std::pair(!other.packet.whole, other.packet.time);
  }

  StoredPacket packet;
  Bytes payload;

 private:
  void load(std::size_t index) {
    if (index == stream_->blocks.size()) {
      rest_ = stream_->last_block;
      return;
    }
    const Block& block = stream_->blocks[index];
    rest_ = block.in_memory;
    if (!rest_.empty()) return;
    from_disk_.resize(block.size);
    if (!file_->read(block.offset, from_disk_))
      throw std::runtime_error("cannot read back the temporary file in " + temporary_folder());
    rest_ = from_disk_;
  }

  const Stream* stream_;
  const ScratchFile* file_;
  std::size_t next_block_ = 0;
  std::vector<std::uint8_t> from_disk_;
  Bytes rest_;
};

void PacketStore::add(const StreamPacket& packet) {
  if (packet.duplicate || !packet.rtp.has_header) return;
  Stream& stream = streams_[packet.stream];
  if (std::exchange(stream.session, packet.session) != packet.session || packet.starts_session ||
      packet.uncounted)
    release(stream);
  const Bytes payload = packet.rtp.payload.bytes;
  const StoredPacket stored{.number = packet.frame.number,
                            .time = packet.frame.time,
                            .timestamp = packet.rtp.timestamp,
                            .size = static_cast<std::uint32_t>(payload.size()),
                            .sequence = packet.rtp.sequence,
                            .marker = packet.rtp.marker,
                            .whole = packet.rtp.has_payload && packet.rtp.payload.whole(),
                            .uncounted = packet.uncounted};
  std::uint32_t lost = 0;
  if (stream.order.passes(packet.sequence, lost)) return append(stream, stored, payload);
  stream.order.hold(packet.sequence, {stored, {payload.begin(), payload.end()}},
                    [&](const Held& held, std::uint32_t) { append(stream, held.packet, held.payload); });
}

void PacketStore::finish() {
  for (auto& [id, stream] : streams_) release(stream);
}

void PacketStore::release(Stream& stream) {
  stream.order.flush([&](const Held& held, std::uint32_t) { append(stream, held.packet, held.payload); });
}

void PacketStore::append(Stream& stream, const StoredPacket& packet, Bytes payload) {
  std::vector<std::uint8_t>& block = stream.last_block;
  const std::size_t size = sizeof packet + payload.size();
  if (!block.empty() && block.size() + size > std::min(kLargestBlock, kAllBlocks / streams_.size())) {
    stream.blocks.push_back({file_.size(), block.size()});
    file_is_full_ = file_is_full_ || !file_.append(block);
    if (file_is_full_) stream.blocks.back().in_memory = block;
    block.clear();
  }
  block.resize(block.size() + size);
  copy_bytes(payload, write_native(packet, std::span(block).last(size)));
}

void PacketStore::read(std::span<const StreamId> legs, const Visit& visit) const {
  std::vector<Reader> readers;
  readers.reserve(legs.size());
  for (const StreamId id : legs) {
    const auto stream = streams_.find(id);
    if (stream != streams_.end() && !readers.emplace_back(stream->second, file_).next()) readers.pop_back();
  }
  std::optional<std::uint16_t> due;
  while (!readers.empty()) {
    const Reader* first = &readers.front();
    for (const Reader& reader : std::span(readers).subspan(1))
      first = reader.comes_before(*first) ? &reader : first;
    const StoredPacket packet = first->packet;
    if (!visit(packet, first->payload, due && packet.sequence != *due && !packet.uncounted)) return;
    due = static_cast<std::uint16_t>(packet.sequence + 1);
    for (auto reader = readers.begin(); reader != readers.end();) {
      const bool has_it =
          reader->packet.sequence == packet.sequence && reader->packet.timestamp == packet.timestamp;
      reader = has_it && !reader->next() ? readers.erase(reader) : reader + 1;
    }
  }
}

}  // namespace ancscope
