// What there is to say of each frame. It comes in any order, and goes out in that of the frames, through a
// temporary file so that memory stays flat.
#pragma once

#include <string>
#include <vector>

#include "platform/files.hpp"
#include "rules/observer.hpp"

namespace ancscope {

struct Remark {
  enum class Kind : std::uint8_t { finding, content, margin, undecided, video, testimony };

  PacketNumber frame = 0;
  Kind kind = Kind::finding;
  // The Rule of a finding, or the StreamId of content.
  std::uint16_t about = 0;
  // A margin in nanoseconds, or the StreamPacket::host_silence of content.
  std::int64_t number = 0;
  // The words, or the bytes of a Testimony.
  std::string text;
};

// Both calls throw InputError if the temporary file fails.
class Remarks {
 public:
  // `run_size` is about how many bytes are sorted at a time.
  explicit Remarks(std::size_t run_size = std::size_t{4} << 20) : run_size_(run_size) {}

  void add(Remark remark);
  // Replaces `remarks` with those of a frame, in the order of adding. Frames must rise, and nothing more be
  // added.
  void take(PacketNumber frame, std::vector<Remark>& remarks);

 private:
  // A sorted part of the file.
  struct Run {
    std::uint64_t at = 0;
    std::uint64_t end = 0;
    std::string buffer;
    std::size_t used = 0;
    Remark head;
  };

  void sort_unwritten();
  void spill();
  std::string_view read(Run& run, std::size_t size);
  // False at its end.
  bool advance(Run& run);

  std::size_t run_size_;
  std::vector<Remark> unwritten_;
  std::size_t unwritten_size_ = 0;
  ScratchFile file_;
  std::vector<Run> runs_;
  bool taking_ = false;
  std::size_t next_unwritten_ = 0;
  // A heap of the next frame of each run, and the run.
  std::vector<std::pair<PacketNumber, std::size_t>> heads_;
};

}  // namespace ancscope
