// What the readers of pcap, pcapng and ERF share. They are our own because libpcap cannot read on after
// damage, and gives neither the interfaces nor the drop counts of pcapng.
#pragma once

#include <vector>

#include "analyzer/unpack/byte_window.hpp"
#include "core/net/frame.hpp"

namespace ancscope {

// What a file says, or shows, of packets that it does not hand over.
struct Flaws {
  // The first of each: where a record was cut off, and where more than that was passed over.
  std::string cut;
  std::string unread;
  std::uint64_t unread_bytes = 0;
  // The bytes failed a check, and may be false anywhere.
  bool corrupt = false;
  // By the capturing host.
  std::uint64_t dropped = 0;
};

struct FileRemarks {
  std::vector<std::string> comments;
  // As excerpt_lines() makes them, if ancscope wrote the file as an excerpt of another.
  std::vector<std::string> excerpt;
};

// Reads one file from `in`, where several may lie end to end.
class FileFormat {
 public:
  FileFormat(ByteWindow& in, Flaws& flaws) : in_(in), flaws_(flaws) {}
  FileFormat(const FileFormat&) = delete;
  FileFormat& operator=(const FileFormat&) = delete;
  virtual ~FileFormat() = default;

  // Fills in all but the frame's number and recorder. False at the end of the bytes, or where a file of
  // another form or origin begins. Throws CaptureError past the limit on interfaces.
  virtual bool next(CapturedFrame& frame) = 0;
  // As far as the file has been read.
  virtual FileRemarks file_remarks() const { return {}; }
  virtual std::size_t described_interfaces() const { return 1; }
  // By the capturing host.
  std::uint64_t dropped() const { return flaws_.dropped; }
  // Of the last frame.
  virtual std::vector<std::string> frame_comments() const { return {}; }
  virtual std::string interface_name() const { return {}; }

 protected:
  // Moves on to the next record that at_record() believes, to the next file or to the end. Up to `one_record`
  // bytes before an end count as a record that was cut off.
  void pass_over(const std::string& cause, std::size_t one_record, const char* record_name);
  void note_unread(std::uint64_t offset, std::uint64_t size, const std::string& cause);
  // It must be hard to fool, since it is asked at every byte of damaged data.
  virtual bool at_record() = 0;

  ByteWindow& in_;
  Flaws& flaws_;
};

// Each needs this many bytes to tell.
constexpr std::size_t kSignatureSize = 12;
bool begins_pcap(Bytes bytes);
bool begins_pcapng(Bytes bytes);
// ERF has no header, so this reads ahead.
bool begins_erf(ByteWindow& in);

// Null if the bytes end inside the file's header.
std::unique_ptr<FileFormat> open_pcap(ByteWindow& in, Flaws& flaws);
std::unique_ptr<FileFormat> open_pcapng(ByteWindow& in, Flaws& flaws);
std::unique_ptr<FileFormat> open_erf(ByteWindow& in, Flaws& flaws);

constexpr std::uint32_t kErfLinkType = 197;
// LINKTYPE_USER0, for records that are no frames.
constexpr std::uint16_t kPrivateLinkType = 147;
// Replaces a frame that is an ERF record with the one inside it, at the record's own time.
void unwrap_erf(CapturedFrame& frame, Flaws& flaws);

}  // namespace ancscope
