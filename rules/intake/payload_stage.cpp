#include "rules/intake/payload_stage.hpp"

#include <system_error>

#include "platform/signals.hpp"

namespace ancscope {
namespace {

// More than the largest payload.
constexpr std::size_t kBatchSize = std::size_t{192} << 10;
constexpr std::size_t kFetchedAhead = 2048;

// A batch was last in the other core's cache.
template <bool kToWrite>
void fetch_ahead(const std::uint8_t* at, std::size_t size) {
  for (std::size_t line = 0; line < size; line += kCacheLine)
    __builtin_prefetch(at + kFetchedAhead + line, kToWrite ? 1 : 0);
}

}  // namespace

PayloadStage::PayloadStage(Journal* journal, bool own_thread) : journal_(journal) {
  if (!own_thread) return;
  for (std::size_t i = 1; i < kBatches; ++i) spare_.put({});
  try {
    thread_ = start_thread([this] { run(); });
  } catch (const std::system_error&) {
    // One thread does it all.
    return;
  }
}

[[gnu::noinline, gnu::flatten]] void PayloadStage::check(Handover& packet) {
  items_.clear();
  packet.check->add(packet, items_);
  if (journal_ != nullptr) journal_->append(packet.record, items_);
}

void PayloadStage::queue(const Handover& packet) {
  const Bytes payload = packet.payload.bytes;
  const std::size_t size = sizeof packet + payload.size();
  if (filling_.used + size + kFetchedAhead > filling_.bytes.size()) send();
  std::uint8_t* at = &filling_.bytes[filling_.used];
  fetch_ahead<true>(at, size);
  std::memcpy(at, &packet, sizeof packet);
  if (!payload.empty()) std::memcpy(at + sizeof packet, payload.data(), payload.size());
  filling_.used += size;
}

[[gnu::noinline]] void PayloadStage::send() {
  full_.put(std::exchange(filling_, {}));
  std::optional<Batch> next = spare_.take();
  if (!next) {
    stop();
    std::rethrow_exception(error_);
  }
  filling_.bytes = std::move(next->bytes);
  filling_.bytes.resize(kBatchSize);
}

void PayloadStage::run() {
  try {
    while (std::optional<Batch> batch = full_.take()) {
      Handover packet{};
      for (Bytes rest = Bytes(batch->bytes).first(batch->used); !rest.empty();) {
        std::memcpy(&packet, rest.data(), sizeof packet);
        const std::size_t size = sizeof packet + packet.payload.bytes.size();
        fetch_ahead<false>(rest.data(), size);
        packet.payload.bytes = rest.subspan(sizeof packet, size - sizeof packet);
        check(packet);
        rest = rest.subspan(size);
      }
      spare_.put(std::move(*batch));
    }
  } catch (const std::exception&) {
    error_ = std::current_exception();
    spare_.close();
  }
}

void PayloadStage::stop() {
  if (!thread_.joinable()) return;
  full_.close();
  thread_.join();
}

void PayloadStage::finish() {
  if (thread_.joinable()) full_.put(std::exchange(filling_, {}));
  stop();
  if (error_) std::rethrow_exception(error_);
}

}  // namespace ancscope
