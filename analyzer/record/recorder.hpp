// Writes the packets of several interfaces to one file.
#pragma once

#include "analyzer/record/growing_file.hpp"
#include "analyzer/record/packet_merger.hpp"
#include "rules/engine.hpp"

namespace ancscope {

class Recorder {
 public:
  // `settings` are for the engine, which hears each packet so that it can say what the capture is fit for.
  Recorder(std::vector<CapturePort>& ports, PacketSelector& selector, GrowingFile& file,
           const std::vector<std::string>& comments, const Settings& settings);

  // Takes packets until `until`, and writes those that have waited long enough. Both throw InputError.
  void run(std::chrono::steady_clock::time_point until);
  // Writes the rest, and the statistics.
  void finish();

  std::uint64_t packets() const { return packets_; }
  std::string fitness();

 private:
  // An interface of the file. It has one kind of time, so a port that falls back gets a second.
  struct FileInterface {
    std::uint32_t number = 0;
    Stamper stamper = Stamper::unknown;
    CaptureTime last_time;
    // The port's drops that were written before it began.
    std::uint64_t dropped_before = 0;
  };

  struct Lane {
    FileInterface interface;
    // The port's drops in the end, and those that a written packet has told of.
    std::uint64_t dropped = 0;
    std::uint64_t written = 0;
  };

  void describe_interfaces();
  void release(std::chrono::steady_clock::time_point taken_by);
  void write(std::size_t index, const HeldPacket& packet);
  void flush();

  std::vector<CapturePort>& ports_;
  PacketMerger merger_;
  GrowingFile& file_;
  PcapngBlocks blocks_;
  std::vector<Lane> lanes_;
  // Null once it has given up, which must not end the recording.
  std::unique_ptr<Engine> engine_;
  std::string engine_error_;
  std::uint64_t packets_ = 0;
};

}  // namespace ancscope
