#include "analyzer/annotate/remarks.hpp"

#include "core/error.hpp"

namespace ancscope {
namespace {

struct StoredRemark {
  PacketNumber frame;
  std::int64_t number;
  std::uint32_t text_size;
  std::uint16_t about;
  std::uint16_t kind;
};

[[noreturn]] void fail_scratch() {
  throw InputError(temporary_folder(), "annotate needs room there for the comments, and has none");
}

}  // namespace

void Remarks::add(Remark remark) {
  unwritten_size_ += sizeof remark + remark.text.size();
  unwritten_.push_back(std::move(remark));
  if (unwritten_size_ >= run_size_) spill();
}

void Remarks::sort_unwritten() {
  std::stable_sort(unwritten_.begin(), unwritten_.end(),
                   [](const Remark& a, const Remark& b) { return a.frame < b.frame; });
}

void Remarks::spill() {
  sort_unwritten();
  std::string bytes;
  for (const Remark& remark : unwritten_) {
    const StoredRemark stored{remark.frame, remark.number, static_cast<std::uint32_t>(remark.text.size()),
                              remark.about, static_cast<std::uint16_t>(remark.kind)};
    bytes.append(reinterpret_cast<const char*>(&stored), sizeof stored).append(remark.text);
  }
  runs_.push_back({file_.size(), file_.size() + bytes.size()});
  if (!file_.append(as_bytes(bytes))) fail_scratch();
  unwritten_.clear();
  unwritten_size_ = 0;
}

std::string_view Remarks::read(Run& run, std::size_t size) {
  constexpr std::size_t kAhead = 4096;
  if (run.used + size > run.buffer.size()) {
    run.buffer.erase(0, std::exchange(run.used, 0));
    const std::size_t held = run.buffer.size();
    const auto more = static_cast<std::size_t>(std::min<std::uint64_t>(size + kAhead, run.end - run.at));
    run.buffer.resize(held + more);
    if (!file_.read(run.at, as_writable_bytes(run.buffer).subspan(held))) fail_scratch();
    run.at += more;
  }
  run.used += size;
  return std::string_view(run.buffer).substr(run.used - size, size);
}

bool Remarks::advance(Run& run) {
  if (run.at == run.end && run.used == run.buffer.size()) {
    std::string().swap(run.buffer);
    return false;
  }
  const auto stored = read_native<StoredRemark>(as_bytes(read(run, sizeof(StoredRemark))), 0);
  run.head = {stored.frame, static_cast<Remark::Kind>(stored.kind), stored.about, stored.number,
              std::string(read(run, stored.text_size))};
  return true;
}

void Remarks::take(PacketNumber frame, std::vector<Remark>& remarks) {
  const auto queue = [&](std::size_t run) {
    if (!advance(runs_[run])) return;
    heads_.emplace_back(runs_[run].head.frame, run);
    std::push_heap(heads_.begin(), heads_.end(), std::greater{});
  };
  if (!std::exchange(taking_, true)) {
    sort_unwritten();
    for (std::size_t run = 0; run < runs_.size(); ++run) queue(run);
  }
  remarks.clear();
  while (!heads_.empty() && heads_.front().first <= frame) {
    std::pop_heap(heads_.begin(), heads_.end(), std::greater{});
    const std::size_t run = heads_.back().second;
    heads_.pop_back();
    if (runs_[run].head.frame == frame) remarks.push_back(std::move(runs_[run].head));
    queue(run);
  }
  for (; next_unwritten_ < unwritten_.size() && unwritten_[next_unwritten_].frame <= frame;
       ++next_unwritten_) {
    if (unwritten_[next_unwritten_].frame == frame) remarks.push_back(std::move(unwritten_[next_unwritten_]));
  }
}

}  // namespace ancscope
