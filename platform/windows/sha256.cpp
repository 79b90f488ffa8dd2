#include "platform/sha256.hpp"

#include <stdexcept>

#include "platform/windows/win32.hpp"
// It needs the types of windows.h.
#include <bcrypt.h>

namespace ancscope {
namespace {

void insist_on_hashing(NTSTATUS status) {
  if (status < 0) throw std::runtime_error("Windows cannot work out a SHA-256");
}

}  // namespace

struct Sha256::State {
  State() = default;
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    if (hash != nullptr) BCryptDestroyHash(hash);
    if (algorithm != nullptr) BCryptCloseAlgorithmProvider(algorithm, 0);
  }

  BCRYPT_ALG_HANDLE algorithm = nullptr;
  BCRYPT_HASH_HANDLE hash = nullptr;
};

Sha256::Sha256() : state_(std::make_unique<State>()) {
  insist_on_hashing(BCryptOpenAlgorithmProvider(&state_->algorithm, BCRYPT_SHA256_ALGORITHM, nullptr, 0));
  insist_on_hashing(BCryptCreateHash(state_->algorithm, &state_->hash, nullptr, 0, nullptr, 0, 0));
}

Sha256::~Sha256() = default;

void Sha256::add(std::span<const std::uint8_t> bytes) {
  // Windows only reads them, though its declaration does not say so.
  auto* data = const_cast<std::uint8_t*>(bytes.data());
  if (!bytes.empty())
    insist_on_hashing(BCryptHashData(state_->hash, data, static_cast<ULONG>(bytes.size()), 0));
}

Sha256::Digest Sha256::finish() {
  Digest digest{};
  insist_on_hashing(BCryptFinishHash(state_->hash, digest.data(), static_cast<ULONG>(digest.size()), 0));
  return digest;
}

}  // namespace ancscope
