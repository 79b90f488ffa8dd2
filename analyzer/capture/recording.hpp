// Several capture files as one recording, merged by time.
#pragma once

#include <string>
#include <vector>

#include "analyzer/capture/companions.hpp"
#include "analyzer/capture/excerpt.hpp"
#include "analyzer/capture/file_format.hpp"
#include "analyzer/capture/supply.hpp"

namespace ancscope {

class RecordingSink {
 public:
  virtual ~RecordingSink() = default;

  // `file` has more to tell of the frame. It may throw CaptureError.
  virtual void take(const CapturedFrame& frame, const FileFormat& file) = 0;
  // PTP or SAP from outside the part that the user chose.
  virtual void take_from_outside(const CapturedFrame& /*frame*/, Signalling /*signalling*/) {}
  virtual void note(const RecordingFault& /*fault*/) {}
  // These two come before the first frame.
  virtual void comment(const std::string& /*text*/, const std::string& /*file*/) {}
  virtual void stands_for(const PointFacts& /*whole*/) {}
};

// Throws InputError for a file that is no capture, and if no file can be read at all. `before_reading` is
// called once every file has been looked into.
void read_recording(const std::vector<Supply>& supplies, RecordingSink& sink, bool show_progress,
                    void (*before_reading)() = nullptr);

}  // namespace ancscope
