// Reads the journal back, and gives each record the testimony of its witnesses.
#pragma once

#include "rules/intake/capture_summary.hpp"

namespace ancscope {

class Playback {
 public:
  explicit Playback(const CaptureSummary& capture)
      : journal_(capture.journal),
        heard_(capture.witnesses.testimonies()),
        stored_(capture.stored_testimonies) {
    for (const CapturePoint& point : capture.points) is_stored_.push_back(point.has_stored_host_facts());
  }

  // As Journal::Reader::next.
  const Record* next(Items& items, Testimony& testimony) {
    const Record* record = journal_.next(items);
    if (record != nullptr) testimony = (is_stored_[record->point] ? stored_ : heard_).of(record->frame);
    return record;
  }

 private:
  Journal::Reader journal_;
  TestimonyLog::Reader heard_;
  TestimonyLog::Reader stored_;
  // By PointId: it is of an excerpt, which lacks the witnesses and has their testimony instead.
  std::vector<bool> is_stored_;
};

}  // namespace ancscope
