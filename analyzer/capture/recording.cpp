#include "analyzer/capture/recording.hpp"

#include <algorithm>
#include <exception>
#include <map>
#include <queue>

#include "analyzer/capture/capture_file.hpp"
#include "analyzer/capture/progress.hpp"
#include "platform/prefetch.hpp"
#include "platform/signals.hpp"

namespace ancscope {
namespace {

struct Part {
  Supply supply;
  std::unique_ptr<CaptureFile> file;
  CapturedFrame head;
  bool has_head = false;
  std::uint32_t recorder = 0;
  // Between the frames of this file and of those that it carries on.
  Duration longest_gap{};
  CaptureTime last_time;
  std::size_t joins = 0;
  // Of an excerpt, by its interfaces.
  std::vector<PointFacts> points;

  void open(std::size_t buffer) {
    file = std::make_unique<CaptureFile>(supply.open(), supply.name, buffer);
    has_head = file->next(head);
    joins = file->joins();
  }

  // A file is the next of a ring buffer if it begins after no longer a gap than is usual within this one.
  bool may_go_on_at(CaptureTime time) const {
    return time - last_time <= std::min<Duration>(2 * longest_gap + 50ms, 2s);
  }
};

// A file's place in the merge. The state of thousands of open files does not stay in the processor's cache,
// so turns are compared without a look at their files.
struct Turn {
  explicit Turn(Part& next)
      : time(next.head.time),
        part(&next),
        file(next.file.get()),
        format(file->format()),
        bytes(next.head.bytes.data()) {}

  // Starts to fetch what the turn will need, while the one before it is taken.
  void prefetch() const {
    for (const void* first :
         std::initializer_list<const void*>{&part->file, &part->recorder, &part->points, file, format, bytes})
      prefetch_at(first);
  }

  // Of equal times, the file that began first goes first.
  bool operator>(const Turn& other) const {
    return time != other.time ? time > other.time : part > other.part;
  }

  CaptureTime time;
  Part* part;
  const CaptureFile* file;
  const FileFormat* format;
  const std::uint8_t* bytes;
};

class Merger {
 public:
  Merger(const std::vector<Supply>& supplies, RecordingSink& sink, bool show_progress)
      : sink_(sink), progress_(show_progress) {
    for (const Supply& supply : supplies) add(supply);
    if (parts_.empty()) std::rethrow_exception(first_refusal_);
    if (std::ranges::any_of(parts_, [](const Part& part) { return part.supply.size == 0; })) total_ = 0;
    std::stable_sort(parts_.begin(), parts_.end(), [](const Part& a, const Part& b) {
      return std::tie(a.head.time, a.supply.name) < std::tie(b.head.time, b.supply.name);
    });
  }

  void run() {
    for (std::size_t waiting = 0; waiting < parts_.size() || !active_.empty();) {
      if (waiting < parts_.size() && (active_.empty() || parts_[waiting].head.time < active_.top().time)) {
        activate(parts_[waiting++]);
        continue;
      }
      Part* earliest = active_.top().part;
      active_.pop();
      CaptureTime until = waiting < parts_.size() ? parts_[waiting].head.time : CaptureTime::max();
      if (!active_.empty()) {
        const Turn& next = active_.top();
        next.prefetch();
        until = std::min(until, next.time - (next.part < earliest ? 1ns : 0ns));
      }
      if (feed(*earliest, until)) active_.emplace(*earliest);
    }
  }

 private:
  using Kind = RecordingFault::Kind;

  static constexpr std::size_t kSmallBuffer = 4096;

  // A ring buffer may have thousands of files, so each is only looked into, and stays closed until its time.
  void add(Supply supply) {
    Part part{std::move(supply)};
    try {
      part.open(part.supply.size > 0 ? kSmallBuffer : CaptureFile::kUsualBuffer);
    } catch (const EmptyCapture&) {
      if (!first_refusal_) first_refusal_ = std::current_exception();
      return sink_.note({Kind::empty, part.supply.name});
    } catch (const BrokenCapture& broken) {
      if (!first_refusal_) first_refusal_ = std::current_exception();
      return note_unread(part, broken.cause);
    }
    if (const FileFormat* format = part.file->format()) hear_remarks(part, format->file_remarks());
    if (part.supply.size > 0) part.file.reset();
    total_ += part.supply.size;
    parts_.push_back(std::move(part));
  }

  void hear_remarks(Part& part, const FileRemarks& remarks) {
    for (const std::string& comment : remarks.comments) sink_.comment(comment, part.supply.name);
    Excerpt excerpt = parse_excerpt(remarks.excerpt);
    // An excerpt brings recorders of its own.
    std::map<std::uint32_t, std::uint32_t> ours;
    const auto renumber = [&](std::uint32_t& recorder) {
      const auto [at, is_new] = ours.try_emplace(recorder, recorders_);
      recorders_ += is_new ? 1 : 0;
      recorder = at->second;
    };
    for (PointFacts& point : excerpt.points) {
      renumber(point.recorder);
      if (point.frames > 0) sink_.stands_for(point);
    }
    for (RecordingFault& fault : excerpt.faults) {
      renumber(fault.recorder);
      sink_.note(fault);
    }
    part.points = std::move(excerpt.points);
  }

  void activate(Part& part) {
    constexpr std::size_t kMostLargeBuffers = 16;
    try {
      if (!part.file)
        part.open(active_.size() < kMostLargeBuffers ? CaptureFile::kUsualBuffer : kSmallBuffer);
    } catch (const BrokenCapture& broken) {
      return note_unread(part, broken.cause);
    }
    if (!part.has_head) return close(part);
    // More threads would only take memory.
    if (part.supply.size > 0 && active_.size() < 2) part.file->allow_reading_ahead();
    find_recorder(part);
    active_.emplace(part);
  }

  void find_recorder(Part& part) {
    part.last_time = part.head.time;
    while (!ended_.empty() && !ended_.back()->may_go_on_at(part.head.time)) ended_.pop_back();
    if (ended_.empty()) {
      part.recorder = recorders_++;
      return;
    }
    part.recorder = ended_.back()->recorder;
    part.longest_gap = ended_.back()->longest_gap;
    ended_.pop_back();
  }

  // Files that were joined are of one recorder on the same terms as those that were not.
  void pass_join(Part& part) {
    part.joins = part.file->joins();
    part.points.clear();
    if (part.head.time >= part.last_time && part.may_go_on_at(part.head.time)) return;
    if (part.head.time < part.last_time)
      sink_.note({Kind::out_of_order, part.supply.name, {}, 0, frames_ + 1});
    part.recorder = recorders_++;
    part.last_time = part.head.time;
    part.longest_gap = {};
  }

  // Feeds frames up to and including the time `until`. False once the file has ended.
  bool feed(Part& part, CaptureTime until) {
    do {
      if (part.joins != part.file->joins()) pass_join(part);
      part.head.number = ++frames_;
      part.head.recorder = part.recorder;
      if (part.head.interface < part.points.size()) {
        const PointFacts& point = part.points[part.head.interface];
        std::tie(part.head.recorder, part.head.interface) = std::pair(point.recorder, point.interface);
      }
      part.longest_gap = std::max(part.longest_gap, part.head.time - part.last_time);
      part.last_time = part.head.time;
      try {
        sink_.take(part.head, *part.file->format());
      } catch (const CaptureError& error) {
        throw InputError(part.supply.name, error.what());
      }
      if (frames_ % 16384 == 0) update_progress();
      part.has_head = part.file->next(part.head);
    } while (part.has_head && part.head.time <= until);
    if (part.has_head) return true;
    count_interfaces(part);
    close(part);
    ended_.push_back(&part);
    return false;
  }

  void update_progress() {
    if (!progress_.is_due()) return;
    std::uint64_t read = read_;
    for (const Part& part : parts_) read += part.file ? part.file->consumed() : 0;
    progress_.update(frames_, read, total_);
  }

  // Each file of a ring buffer describes the same interfaces again.
  void count_interfaces(const Part& part) {
    if (part.file->format() == nullptr) return;
    std::size_t& known = interfaces_by_recorder_[part.recorder];
    const std::size_t described = std::max(known, part.file->format()->described_interfaces());
    interfaces_ += described - std::exchange(known, described);
    try {
      insist_on_interface_limit(interfaces_);
    } catch (const CaptureError& error) {
      throw InputError(part.supply.name, std::string("with the files before it, ") + error.what());
    }
  }

  void note_unread(const Part& part, const std::string& cause) {
    sink_.note({Kind::unread, part.supply.name, cause, part.recorder});
  }

  void close(Part& part) {
    const Flaws flaws = part.file->flaws();
    read_ += part.file->consumed();
    part.file.reset();
    if (flaws.dropped > 0) sink_.note({Kind::dropped, part.supply.name, {}, part.recorder, flaws.dropped});
    if (flaws.corrupt) sink_.note({Kind::corrupt, part.supply.name});
    if (!flaws.unread.empty()) note_unread(part, flaws.unread);
    // A pipe ends wherever Ctrl-C finds it.
    if (!flaws.cut.empty() && !reading_was_interrupted())
      sink_.note({Kind::cut, part.supply.name, flaws.cut});
  }

  RecordingSink& sink_;
  Progress progress_;
  std::vector<Part> parts_;
  std::exception_ptr first_refusal_;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> active_;
  // Those that another file may yet carry on.
  std::vector<const Part*> ended_;
  std::uint32_t recorders_ = 0;
  std::map<std::uint32_t, std::size_t> interfaces_by_recorder_;
  std::size_t interfaces_ = 0;
  PacketNumber frames_ = 0;
  // In bytes: of all files, and of those that are closed.
  std::uint64_t total_ = 0;
  std::uint64_t read_ = 0;
};

}  // namespace

void read_recording(const std::vector<Supply>& supplies, RecordingSink& sink, bool show_progress,
                    void (*before_reading)()) {
  Merger merger(supplies, sink, show_progress);
  if (before_reading != nullptr) before_reading();
  merger.run();
}

}  // namespace ancscope
