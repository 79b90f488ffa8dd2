// The order in which the journal is replayed.
//
// The state of thousands of streams does not fit the processor's cache, so in the order of arrival every
// packet would wait for memory. The records are then read in batches, and each stream's part of a batch is
// replayed in one go. No result changes, since all that a stream's replay knows of the others is in its
// testimony. The legs of a redundant stream are compared, so they stay together.
#pragma once

#include <vector>

#include "rules/context/legs.hpp"
#include "rules/context/playback.hpp"

namespace ancscope {

class ReplayOrder {
 public:
  ReplayOrder(std::size_t streams, const std::vector<LegGroup>& groups) : parts_(streams) {
    for (std::size_t id = 0; id < streams; ++id) part_of_.push_back(id);
    for (const LegGroup& group : groups) {
      for (const StreamId leg : group.legs) part_of_[leg] = group.legs.front();
    }
  }

  // Calls `replay` with each record, its items and its testimony.
  template <class Replay>
  void run(Playback& reader, Replay&& replay) {
    while (read_batch(reader)) {
      for (Part& part : parts_) {
        Items rest = part.items;
        for (const auto& [record, testimony] : part.records) {
          const std::size_t count = record.stored_items();
          replay(record, rest.first(count), testimony);
          rest = rest.subspan(count);
        }
        part.clear();
      }
    }
  }

 private:
  // A batch has this many records for each stream, on average. An item counts as one too, to bound the
  // memory.
  static constexpr std::size_t kRun = 16;

  struct Part {
    std::vector<std::pair<Record, Testimony>> records;
    std::vector<Item> items;

    // A stream that filled one batch must not keep that much memory, since each might do so in turn.
    void clear() {
      if (records.size() + items.size() > 2 * kRun) *this = {};
      records.clear();
      items.clear();
    }
  };

  // False if the journal had ended.
  bool read_batch(Playback& reader) {
    std::size_t size = 0;
    Items items;
    Testimony testimony;
    for (; size < kRun * parts_.size(); size += 1 + items.size()) {
      const Record* record = reader.next(items, testimony);
      if (record == nullptr) break;
      Part& part = parts_[part_of_[record->stream]];
      part.records.emplace_back(*record, testimony);
      part.items.insert(part.items.end(), items.begin(), items.end());
    }
    return size > 0;
  }

  // Both by StreamId.
  std::vector<Part> parts_;
  std::vector<std::size_t> part_of_;
};

}  // namespace ancscope
