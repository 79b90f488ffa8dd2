// Feeds a recording to the engine.
#pragma once

#include "analyzer/capture/recording.hpp"
#include "rules/engine.hpp"

namespace ancscope {

// What the engine has been told too, for commands that give no report.
struct Shortfalls {
  std::vector<std::string> descriptions;
  // More than a last record of some file was not read.
  bool unread = false;
};

class Feeder : public RecordingSink {
 public:
  explicit Feeder(Engine& engine) : engine_(engine) {}

  void take(const CapturedFrame& frame, const FileFormat& /*file*/) override { engine_.feed(frame); }
  void take_from_outside(const CapturedFrame& frame, Signalling /*signalling*/) override {
    engine_.overhear(frame);
  }
  void note(const RecordingFault& fault) override;
  void comment(const std::string& text, const std::string& file) override;
  void stands_for(const PointFacts& whole) override { engine_.notes().stands_for(whole); }

  // Throws InputError, naming `file`.
  Shortfalls finish(const std::string& file);

 private:
  Engine& engine_;
  Shortfalls shortfalls_;
};

}  // namespace ancscope
