// A stream sends the same ANC packets on the same lines in frame after frame. Each such layout is kept once
// and numbered, so that the journal need not repeat it, and what follows from it alone is worked out once.
#pragma once

#include <algorithm>
#include <vector>

#include "rules/intake/journal.hpp"

namespace ancscope {

// A few things that mostly come in turn, so that a search is best begun after the last one found.
template <class T>
class Rota {
 public:
  template <class Matches>
  const T* find(Matches matches) {
    for (std::size_t left = all_.size(); left > 0; --left) {
      const T& candidate = all_[next_];
      next_ = &candidate == &all_.back() ? 0 : next_ + 1;
      if (matches(candidate)) return &candidate;
    }
    return nullptr;
  }

  const T& add(T entry) {
    next_ = 0;
    return all_.emplace_back(std::move(entry));
  }
  const std::vector<T>& all() const { return all_; }

 private:
  std::vector<T> all_;
  std::size_t next_ = 0;
};

class Layouts {
 public:
  static constexpr std::size_t kMost = 16;

  // Where the ANC packets of a payload lie, if their headers have nothing to report.
  struct Outline {
    std::size_t size = 0;
    std::uint64_t header = 0;
    std::vector<AncPacket> packets;
    std::uint8_t layout = 0;
  };

  // As Record::layout: from 1, or 0 if there is no room for it.
  std::uint8_t number_of(Items items) {
    const auto* known = items_.find([&](const auto& each) { return std::ranges::equal(each, items); });
    if (known == nullptr && (items_.all().size() == kMost || items.size() > kMostItems)) return 0;
    if (known == nullptr) known = &items_.add({items.begin(), items.end()});
    return static_cast<std::uint8_t>(known - items_.all().data() + 1);
  }

  Items items_of(std::uint8_t number) const { return items_.all()[number - 1U]; }

  // `own` are the record's items if it has no layout.
  Items items_of(const Record& record, Items own) const {
    return record.layout != 0 ? items_of(record.layout) : own;
  }

  // The payload must be whole, and `packets` must fill it.
  void remember(Bytes payload, std::span<const AncPacket> packets, std::uint8_t layout) {
    if (layout != 0 && outlines_.all().size() < kMost)
      outlines_.add({payload.size(), header_of(payload), {packets.begin(), packets.end()}, layout});
  }

  std::span<const Outline> outlines() const { return outlines_.all(); }

  // That of an earlier payload with the same headers, or null.
  const Outline* recall(Bytes payload) {
    return outlines_.find([&](const Outline& outline) {
      if (outline.size != payload.size() || outline.header != header_of(payload)) return false;
      for (const AncPacket& packet : outline.packets) {
        // The last two bits of `head` are user data.
        if ((be64(payload, packet.at) ^ (std::uint64_t{packet.location.word} << 32 | packet.head)) > 3)
          return false;
      }
      return true;
    });
  }

 private:
  static constexpr std::size_t kMostItems = 16;

  // Without the Extended Sequence Number.
  static std::uint64_t header_of(Bytes payload) { return be64(payload, 0) << 16; }

  Rota<std::vector<Item>> items_;
  Rota<Outline> outlines_;
};

// What was worked out for each layout, under a `Key` that holds all else that it depends on.
template <class Key, class Value>
class PerLayout {
 public:
  // The record must have a layout. The value lasts until the next call.
  template <class WorkOut>
  const Value& get(const Record& record, const Key& key, WorkOut work_out) {
    assert(record.layout != 0);
    const Entry* known =
        entries_.find([&](const Entry& entry) { return entry.layout == record.layout && entry.key == key; });
    return (known != nullptr ? *known : add({record.layout, key, work_out()})).value;
  }

 private:
  static constexpr std::size_t kMostEntries = 128;

  struct Entry {
    std::uint8_t layout;
    Key key;
    Value value;
  };

  const Entry& add(const Entry& entry) {
    if (entries_.all().size() == kMostEntries) entries_ = {};
    return entries_.add(entry);
  }

  Rota<Entry> entries_;
};

}  // namespace ancscope
