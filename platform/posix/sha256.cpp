#include "platform/sha256.hpp"

#include <nettle/sha2.h>

namespace ancscope {

struct Sha256::State {
  sha256_ctx context{};
};

Sha256::Sha256() : state_(std::make_unique<State>()) { sha256_init(&state_->context); }

Sha256::~Sha256() = default;

void Sha256::add(std::span<const std::uint8_t> bytes) {
  if (!bytes.empty()) sha256_update(&state_->context, bytes.size(), bytes.data());
}

Sha256::Digest Sha256::finish() {
  Digest digest{};
  sha256_digest(&state_->context, digest.size(), digest.data());
  return digest;
}

}  // namespace ancscope
