// The first packets of the video's fields and frames around the ANC packet that is being replayed.
#pragma once

#include <deque>
#include <map>

#include "rules/intake/journal.hpp"

namespace ancscope {

class PictureTimes {
 public:
  struct Start {
    Stamp stamp;
    std::uint32_t timestamp = 0;
    // As VideoReader::in_second_field.
    bool second_field = false;
  };

  // `journal` may be null.
  explicit PictureTimes(const Journal* journal) {
    if (journal != nullptr) reader_.emplace(*journal);
  }

  // Before the replay. The list is kept current, and never moves.
  const std::deque<Start>& follow(std::uint16_t video) { return starts_[video]; }
  bool is_followed() const { return !starts_.empty(); }

  // Reads on until a little after that packet.
  void reach(const Record& record) {
    constexpr std::size_t kKept = 64;
    constexpr Duration kAhead = 100ms;
    Items items;
    while (reader_ && (last_.frame <= record.frame || abs(last_.time - record.arrival) <= kAhead)) {
      const Record* picture = reader_->next(items);
      if (picture == nullptr) return reader_.reset();
      last_ = picture->stamp();
      const auto found = starts_.find(picture->stream);
      if (found == starts_.end()) continue;
      if (found->second.size() == kKept) found->second.pop_front();
      found->second.push_back({last_, picture->timestamp, picture->field == FieldBits::second});
    }
  }

 private:
  std::optional<Journal::Reader> reader_;
  Stamp last_;
  std::map<std::uint16_t, std::deque<Start>> starts_;
};

}  // namespace ancscope
