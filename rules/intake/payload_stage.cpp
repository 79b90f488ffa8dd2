#include "rules/intake/payload_stage.hpp"

#include <system_error>

#include "platform/prefetch.hpp"
#include "platform/signals.hpp"

namespace ancscope {
namespace {

// More than the largest payload.
constexpr std::size_t kBatchSize = std::size_t{192} << 10;

// Takes the first packet off a batch.
inline Handover take_first(Bytes& batch) {
  auto packet = read_native<Handover>(batch, 0);
  packet.payload.bytes = batch.subspan(sizeof packet, packet.payload.bytes.size());
  batch = batch.subspan(sizeof packet + packet.payload.bytes.size());
  return packet;
}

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

PayloadCheck& PayloadStage::open(StreamKind kind, std::deque<PayloadSummary>& summaries,
                                 const Settings& settings, Observer* observer) {
  summaries.push_back({Findings(observer), StreamTimeline(events_)});
  return checks_.emplace_back(kind, summaries.back(), settings, observer);
}

[[gnu::noinline, gnu::flatten]] void PayloadStage::check(Handover& packet) {
  items_.clear();
  packet.check->add(packet, items_);
  if (journal_ != nullptr) journal_->append(packet.record, items_);
}

// With no batch to look ahead in, it guesses that the streams take their turns as they did last time.
void PayloadStage::prefetch_successors(const Handover& packet) {
  std::uint32_t stream = packet.record.stream;
  if (stream >= turns_.size()) turns_.resize(stream + 1);
  turns_[std::exchange(last_stream_, stream)].successor = stream;
  turns_[stream].check = packet.check;
  turns_[stream].session = packet.record.session;
  Handover guess = packet;
  for (std::size_t step = PayloadCheck::kPrefetchSteps; step-- > 0;) {
    stream = turns_[stream].successor;
    guess.check = turns_[stream].check;
    guess.record.session = turns_[stream].session & 3U;
    if (guess.check == nullptr) return;
    PayloadCheck::prefetch_for(guess, step);
  }
}

void PayloadStage::queue(const Handover& packet) {
  const Bytes payload = packet.payload.bytes;
  if (filled_ + sizeof packet + payload.size() > filling_.size()) send();
  copy_bytes(payload, write_native(packet, std::span(filling_).subspan(filled_)));
  filled_ += sizeof packet + payload.size();
}

// A spare batch is in the other core's cache. One long copy into it is far quicker than many short ones.
[[gnu::noinline]] void PayloadStage::send() {
  std::optional<Batch> batch = spare_.take();
  if (!batch) {
    stop();
    std::rethrow_exception(error_);
  }
  const Bytes filled = Bytes(filling_).first(std::exchange(filled_, 0));
  batch->assign(filled.begin(), filled.end());
  full_.put(std::move(*batch));
}

// Among many streams, each packet goes through the steps of prefetching while those before it are checked.
void PayloadStage::check_batch(Bytes batch) {
  constexpr std::size_t kSteps = PayloadCheck::kPrefetchSteps;
  // For each step, the part of the batch that has yet to go through it.
  std::array<Bytes, kSteps> ahead;
  for (std::size_t step = 0; step < kSteps; ++step) {
    ahead[step] = batch;
    for (std::size_t lead = step; lead < kSteps && !ahead[step].empty(); ++lead) take_first(ahead[step]);
  }
  const bool prefetches = many_streams_;
  while (!batch.empty()) {
    for (std::size_t step = 0; prefetches && step < kSteps; ++step) {
      if (!ahead[step].empty()) PayloadCheck::prefetch_for(take_first(ahead[step]), step);
    }
    Handover packet = take_first(batch);
    many_streams_ |= packet.record.stream >= kManyStreams;
    check(packet);
  }
}

void PayloadStage::run() {
  try {
    while (std::optional<Batch> batch = full_.take()) {
      check_batch(*batch);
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
