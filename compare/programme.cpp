#include "compare/programme.hpp"

namespace ancscope {
namespace {

// A stream with more types than this is not carrying real ones. Further ones are not compared.
constexpr std::size_t kMostTypes = 256;
constexpr std::size_t kMostDeclarations = 64;
// Time code that has not changed for this long is not given as that of a place.
constexpr Duration kStaleTimecode = 1s;

const Field kSpecimenLine{Field::Unregistered{}, "Line", FieldType::number, 11};
const Field kSpecimenData{Field::Unregistered{}, "Data", FieldType::bytes, 8};

class ProgrammeReader final : public ItemReader {
 public:
  explicit ProgrammeReader(Programme& programme) : programme_(programme) {}

  bool packet(const WalkedPacket& packet) override {
    programme_.packets.push_back(packet);
    programme_.coverage.extend(packet.at);
    return ItemReader::packet(packet);
  }

  void gap() override {
    const std::vector<WalkedPacket>& packets = programme_.packets;
    programme_.coverage.add_gap(packets[packets.size() > 1 ? packets.size() - 2 : 0].at, packets.back().at);
  }

  bool wants(ContentType /*type*/) const override { return programme_.types.size() < kMostTypes; }

 private:
  void item(const ReadItem& read) override {
    TypeLanes& lanes = programme_.types[read.carried.type.code];
    lanes.decoder = read.carried.decoder;
    lanes.series[read.meaning.series].push_back(read.item);
    if (read.trigger != nullptr && !read.trigger->is_heartbeat) programme_.triggers.push_back(*read.trigger);
    if (read.meaning.address) note_address(*read.meaning.address, read.meaning.series, read.item.time);
    const std::size_t size = read.meaning.declaration_size;
    for (std::size_t at = 0; at < read.meaning.declarations.size(); at += size) {
      const std::string_view entry = as_text(read.meaning.declarations.subspan(at, size));
      if (const auto known = lanes.declarations.find(entry); known != lanes.declarations.end()) {
        known->second.last = read.item.time;
      } else if (lanes.declarations.size() < kMostDeclarations) {
        lanes.declarations.emplace(entry, TypeLanes::Declared{read.item.time, read.item.time});
      }
    }
  }

  // VITC, whose series is the higher, is preferred to LTC.
  void note_address(const TimeAddress& address, std::uint8_t series, Duration time) {
    timecode_series_ = std::max(timecode_series_, series);
    std::vector<Programme::Address>& addresses = programme_.addresses;
    if (series == timecode_series_ && (addresses.empty() || addresses.back().address != address))
      addresses.push_back({time, address});
  }

  Programme& programme_;
  std::uint8_t timecode_series_ = 0;
};

class SpecimenFinder final : public ItemReader {
 public:
  SpecimenFinder(ContentType type, const LaneItem& wanted, DecodedItem& specimen)
      : type_(type), wanted_(wanted), specimen_(specimen) {}

  bool packet(const WalkedPacket& packet) override {
    return ItemReader::packet(packet) && packet_index() <= wanted_.packet;
  }
  bool wants(ContentType type) const override { return type == type_; }
  void payload(const CarriedPayload& carried) override {
    if (packet_index() == wanted_.packet || is_read_as_messages(type_, carried.decoder))
      ItemReader::payload(carried);
  }

 private:
  void item(const ReadItem& read) override {
    if (read.item.packet != wanted_.packet || read.item.print != wanted_.print) return;
    const PayloadDecoder* decoder = read.carried.decoder;
    Tree tree;
    Describer out(tree);
    if (type_.kind == StreamKind::anc) out.number(kSpecimenLine, {}, read.item.line);
    if (decoder == nullptr) {
      constexpr std::size_t kGlance = 12;
      const Bytes data = read.carried.payload.data;
      out.bytes(kSpecimenData, {0, data.size()}, data);
      out.headline("{}{}", hex_text(slice(data, 0, kGlance), " "), data.size() > kGlance ? " ..." : "");
    } else if (is_read_as_messages(type_, decoder)) {
      decoder->describe_message(read.whole_message, out);
    } else {
      decoder->describe(read.carried.payload, out);
    }
    specimen_.summary = read.trigger != nullptr ? read.trigger->name : summary_of(tree.headlines);
    specimen_.fields = std::move(tree.nodes);
  }

  ContentType type_;
  const LaneItem& wanted_;
  DecodedItem& specimen_;
};

}  // namespace

std::uint32_t Programme::packet_at(Duration time) const {
  const auto later = std::ranges::upper_bound(packets, time, {}, &WalkedPacket::at);
  return static_cast<std::uint32_t>(std::max<std::ptrdiff_t>(later - packets.begin() - 1, 0));
}

CapturePlace Programme::place_of(std::uint32_t packet) const {
  const WalkedPacket& timed = packets[packet];
  CapturePlace place{timed.number, timed.time, clock.utc_at(timed.time)};
  const auto later = std::ranges::upper_bound(addresses, timed.at, {}, &Address::from);
  if (later != addresses.begin() && timed.at - std::prev(later)->from <= kStaleTimecode)
    place.timecode = std::prev(later)->address;
  return place;
}

Programme read_programme(const StoredStream& stream) {
  Programme programme{.clock = stream.facts.clock};
  programme.packets.reserve(stream.facts.packet_count);
  ProgrammeReader reader(programme);
  walk(stream, reader);
  return programme;
}

DecodedItem specimen_of(const StoredStream& stream, const Programme& programme, ContentType type,
                        const LaneItem& item) {
  DecodedItem specimen{programme.place_of(item.packet)};
  SpecimenFinder finder(type, item, specimen);
  walk(stream, finder);
  return specimen;
}

}  // namespace ancscope
