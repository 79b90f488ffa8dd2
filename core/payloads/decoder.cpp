#include "core/payloads/decoder.hpp"

#include <algorithm>

namespace ancscope {

#define PAYLOAD(kind, first, last, decoder) extern const PayloadDecoder decoder;
#include "core/payloads/table.def"
#undef PAYLOAD
extern const PayloadDecoder segmented_decoder;

namespace {

struct Entry {
  StreamKind kind;
  std::uint32_t first;
  std::uint32_t last;
  const PayloadDecoder* decoder;
};

constexpr Entry kDecoders[] = {
#define PAYLOAD(kind, first, last, decoder) {StreamKind::kind, first, last, &(decoder)},
#include "core/payloads/table.def"
#undef PAYLOAD
};

std::vector<const PayloadFault*>& registry() {
  static std::vector<const PayloadFault*> faults;
  return faults;
}

}  // namespace

PayloadFault::PayloadFault(const char* id, const char* clause, const char* fires_when, const char* advice,
                           Level level)
    : id(id), clause(clause), fires_when(fires_when), advice(advice), level(level), index(registry().size()) {
  registry().push_back(this);
}

const std::vector<const PayloadFault*>& all_payload_faults() { return registry(); }

const PayloadDecoder* find_decoder(ContentType type, std::span<const std::uint32_t> segmented) {
  for (const Entry& entry : kDecoders) {
    if (entry.kind == type.kind && type.code >= entry.first && type.code <= entry.last) return entry.decoder;
  }
  return type.kind == StreamKind::fmx && std::ranges::count(segmented, type.code) > 0 ? &segmented_decoder
                                                                                      : nullptr;
}

std::string plain_name(ContentType type) {
  constexpr Named kAncNames[] = {{0x6101, "captions"},    {0x6102, "captions"}, {0x6060, "time code"},
                                 {0x6061, "time code"},   {0x4105, "AFD"},      {0x4107, "SCTE 104"},
                                 {0x4101, "VPID"},        {0x4302, "teletext"}, {0x4303, "teletext"},
                                 {0x410C, "HDR metadata"}};
  const std::string_view name = type.kind == StreamKind::anc ? name_of(kAncNames, type.code, "") : "";
  if (!name.empty()) return std::string(name);
  return find_decoder(type) != nullptr ? std::string(content_name(type)) : to_text(type);
}

bool carries_text(ContentType type) {
  const PayloadDecoder* decoder = find_decoder(type);
  return decoder != nullptr && decoder->carries == PayloadDecoder::Carries::text;
}

}  // namespace ancscope
