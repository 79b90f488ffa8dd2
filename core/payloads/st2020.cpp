// Audio metadata: ST 2020. The layout rests on one implementation, so nothing here raises a finding.
#include "core/payloads/common.hpp"

namespace ancscope {
namespace {

using enum FieldType;

constexpr Named kSyncWords[] = {{0xCFFC, "first subframe"}, {0x3FF3, "second subframe"}};

const Field kChannels{"st2020.channels", "Audio channels", text};
const Field kMethod{"st2020.method", "Mapping method", text};
const Field kVersion{"st2020.version", "Version", number, 2};
const Field kSplit{"st2020.split", "The frame takes two packets", flag};
const Field kSecond{"st2020.second", "Second of the two", flag};
const Field kDuplicate{"st2020.duplicate", "Duplicate of the frame before", flag};
const Field kSync{"st2020.sync", "RDD 6 sync word", hex, 16, kSyncWords};
const Field kMetadata{"st2020.metadata", "Serial metadata", bytes};

// Method B has no descriptor, and starts with idle bytes or a sync word.
bool is_method_b(Bytes u) { return u[0] == 0x00 || u[0] == 0xCF || u[0] == 0x3F; }

std::string channels_of(std::uint8_t sdid) {
  return sdid < 2 ? "none" : fmt::format("{}/{}", 2 * sdid - 3, 2 * sdid - 2);
}

void describe(const Payload& payload, Describer& out) {
  const Bytes u = payload.data;
  if (u.empty()) return;
  out.text(kChannels, {}, "{}", channels_of(payload.qualifier));
  out.text(kMethod, {0, 1}, "{}", is_method_b(u) ? "B" : "A");
  bool continues = false;
  if (!is_method_b(u)) {
    read_bits(out, kVersion, u, 0, 3, 2);
    read_bits(out, kSplit, u, 0, 2);
    continues = read_bits(out, kSecond, u, 0, 1) != 0;
    read_bits(out, kDuplicate, u, 0, 0);
  }
  const std::size_t start = is_method_b(u) ? 0 : 1;
  std::size_t at = start;
  while (at < u.size() && u[at] == 0) ++at;
  if (!continues && at + 2 <= u.size() && name_of(kSyncWords, be16(u, at), nullptr) != nullptr)
    out.number(kSync, {at, 2}, be16(u, at));
  FieldReader(u, out, start).read_bytes(kMetadata, u.size() - start);
}

class St2020Tracker final : public Tracker {
 public:
  void feed(const Payload& payload, const PayloadContext& /*context*/, PayloadEvents& /*events*/) override {
    if (!payload.data.empty()) methods_.add(is_method_b(payload.data));
  }

  std::string digest() const override {
    return methods_.list([](bool b) { return b ? "method B" : "method A"; });
  }

 private:
  FewValues<bool> methods_;
};

}  // namespace

extern const PayloadDecoder st2020_decoder{"", describe, make_tracker<St2020Tracker>};

}  // namespace ancscope
