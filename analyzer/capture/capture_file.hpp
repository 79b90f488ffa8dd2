// One capture file as frames, or several that were joined end to end.
#pragma once

#include "analyzer/capture/file_format.hpp"
#include "core/error.hpp"

namespace ancscope {

// The file is empty, or ends inside its header.
class EmptyCapture : public InputError {
 public:
  using InputError::InputError;
};

// The bytes broke off before the header was whole.
class BrokenCapture : public InputError {
 public:
  BrokenCapture(const std::string& name, const std::string& why) : InputError(name, why), cause(why) {}

  std::string cause;
};

class CaptureFile {
 public:
  static constexpr std::size_t kUsualBuffer = std::size_t{256} << 10;

  // Throws InputError, naming `name`, if it is no capture.
  CaptureFile(std::unique_ptr<ByteSource> source, const std::string& name, std::size_t buffer = kUsualBuffer);

  // Fills in all but the frame's number and recorder. Its bytes hold until the next call. False at the end.
  // Throws InputError past a limit.
  bool next(CapturedFrame& frame) {
    try {
      return (format_ && format_->next(frame)) || next_in_another(frame);
    } catch (const CaptureError& error) {
      throw InputError(name_, error.what());
    }
  }

  // Null if the bytes end inside the header of a file that was joined on.
  const FileFormat* format() const { return format_.get(); }
  void allow_reading_ahead() { in_.allow_reading_ahead(); }
  // How many joins have been passed.
  std::size_t joins() const { return joins_; }
  // With those of the bytes themselves. They are whole once next() has been false.
  Flaws flaws() const;
  std::uint64_t consumed() const { return in_.consumed(); }

 private:
  bool next_in_another(CapturedFrame& frame);

  ByteWindow in_;
  Flaws flaws_;
  std::unique_ptr<FileFormat> format_;
  std::size_t joins_ = 0;
  std::string name_;
};

}  // namespace ancscope
