// The recording that a command is to read: its files, and the part of them that the user chose.
#pragma once

#include "analyzer/capture/feeder.hpp"
#include "analyzer/capture/file_hashes.hpp"

namespace ancscope {

class ChosenRecording {
 public:
  struct Needs {
    // A capture is hashed if it has no more than this.
    std::uint64_t hashed_bytes = 0;
    // read() will be called more than once.
    bool rereading = false;
    bool progress = false;
  };

  // A time of day is known only once the capture's clock is, so for one the whole capture is judged here.
  // Throws InputError, also for a file that is missing.
  ChosenRecording(const std::vector<std::string>& paths, const Settings& settings, Needs needs);

  // As read_recording(). Throws InputError if the part has no packet.
  void read(RecordingSink& sink, void (*before_reading)() = nullptr);
  // A first Ctrl-C ends the reading.
  Shortfalls feed(Engine& engine);
  // None unless they were asked for. Call it once, after the reading.
  std::vector<FileHash> hashes() { return hashes_ ? hashes_->finish() : std::vector<FileHash>(); }
  // For messages.
  const std::string& name() const { return name_; }

 private:
  std::optional<CaptureSpan> measure_whole() const;

  const Settings& settings_;
  std::string name_;
  bool progress_;
  // Before the supplies, whose pipes write to it.
  std::unique_ptr<FileHashes> hashes_;
  std::vector<Supply> supplies_;
  std::optional<CaptureSpan> whole_;
};

}  // namespace ancscope
