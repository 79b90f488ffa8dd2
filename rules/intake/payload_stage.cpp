#include "rules/intake/payload_stage.hpp"

#include <system_error>

#include "platform/signals.hpp"

namespace ancscope {
namespace {

// More than the largest payload.
constexpr std::size_t kBatchSize = std::size_t{192} << 10;

}  // namespace

PayloadStage::PayloadStage(Journal* journal, bool own_thread) : journal_(journal) {
  if (!own_thread) return;
  filling_.resize(kBatchSize);
  for (std::size_t i = 0; i < kBatches; ++i) spare_.put({});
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
  if (filled_ + sizeof packet + payload.size() > filling_.size()) send();
  std::uint8_t* at = &filling_[filled_];
  std::memcpy(at, &packet, sizeof packet);
  if (!payload.empty()) std::memcpy(at + sizeof packet, payload.data(), payload.size());
  filled_ += sizeof packet + payload.size();
}

// A spare batch is in the other core's cache. One long copy into it is far quicker than many short ones.
[[gnu::noinline]] void PayloadStage::send() {
  std::optional<Batch> batch = spare_.take();
  if (!batch) {
    stop();
    std::rethrow_exception(error_);
  }
  batch->assign(filling_.data(), filling_.data() + std::exchange(filled_, 0));
  full_.put(std::move(*batch));
}

void PayloadStage::run() {
  try {
    while (std::optional<Batch> batch = full_.take()) {
      Handover packet{};
      for (Bytes rest = *batch; !rest.empty();) {
        std::memcpy(&packet, rest.data(), sizeof packet);
        const std::size_t size = sizeof packet + packet.payload.bytes.size();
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
  if (thread_.joinable()) send();
  stop();
  if (error_) std::rethrow_exception(error_);
}

}  // namespace ancscope
