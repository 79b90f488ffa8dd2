#include "analyzer/record/growing_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>

#include <cerrno>
#include <climits>

#include "analyzer/capture/pcapng_blocks.hpp"
#include "platform/files.hpp"
#include "platform/signals.hpp"

namespace ancscope {
namespace {

int open_growing(const std::string& path, bool force) {
  if (path == "-") return dup(STDOUT_FILENO);
  const int making = is_special_file(path) ? 0 : O_CREAT | (force ? O_TRUNC : O_EXCL);
  return open(path.c_str(), O_WRONLY | O_CLOEXEC | making, 0666);
}

}  // namespace

void GrowingFile::refuse_replacing(const std::string& path, bool force) {
  if (path != "-" && !force && access(path.c_str(), F_OK) == 0 && !is_special_file(path))
    throw InputError(path, "it exists; add --force to replace it");
}

GrowingFile::GrowingFile(const std::string& path, bool force)
    : name_(path == "-" ? "standard output" : path), file_(open_growing(path, force)) {
  if (file_.get() < 0) throw InputError(name_, fmt::format("cannot be written: {}", std::strerror(errno)));
  struct stat status {};
  regular_ = fstat(file_.get(), &status) == 0 && S_ISREG(status.st_mode);
}

void GrowingFile::append(std::string_view blocks) {
  for (std::size_t done = 0; done < blocks.size();) {
    // A pipe that nobody reads must not keep a signal from ending the recording.
    pollfd room{file_.get(), POLLOUT, 0};
    const int ready = regular_ ? 1 : poll(&room, 1, 1000);
    if (ready == 0 && reading_was_interrupted()) throw UnwritableCapture(name_, "nothing is reading it");
    if (ready <= 0) continue;
    const std::string_view piece = blocks.substr(done, regular_ ? std::string_view::npos : PIPE_BUF);
    const ssize_t count = write(file_.get(), piece.data(), piece.size());
    if (count < 0 && errno == EINTR) continue;
    if (count > 0) {
      done += static_cast<std::size_t>(count);
      continue;
    }
    const std::string cause = std::strerror(errno);
    const std::size_t whole = size_of_whole_blocks(blocks.substr(0, done));
    size_ += whole;
    const off_t end = lseek(file_.get(), 0, SEEK_CUR) - static_cast<off_t>(done - whole);
    const bool readable = size_ > 0 && end > 0 && ftruncate(file_.get(), end) == 0;
    throw UnwritableCapture(
        name_,
        fmt::format("cannot be written: {}{}", cause,
                    readable ? fmt::format(". Its first {} bytes are a readable capture", size_) : ""));
  }
  size_ += blocks.size();
}

}  // namespace ancscope
