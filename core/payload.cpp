#include "core/payload.hpp"

namespace ancscope {
namespace {

std::vector<const PayloadFault*>& registry() {
  static std::vector<const PayloadFault*> faults;
  return faults;
}

}  // namespace

PayloadFault::PayloadFault(const char* id, const char* clause, const char* fires_when, const char* advice)
    : id(id), clause(clause), fires_when(fires_when), advice(advice), index(registry().size()) {
  registry().push_back(this);
}

const std::vector<const PayloadFault*>& all_payload_faults() { return registry(); }

const PayloadDecoder* find_decoder(ContentType /*type*/, std::span<const std::uint32_t> /*segmented*/) {
  return nullptr;
}

}  // namespace ancscope
