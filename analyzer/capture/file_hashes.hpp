// The SHA-256 of each capture file as it was given, so that sha256sum gives the same.
#pragma once

#include <atomic>
#include <deque>
#include <thread>

#include "analyzer/unpack/byte_source.hpp"
#include "platform/sha256.hpp"
#include "reports/file_hash.hpp"

namespace ancscope {

// A pipe is hashed as it is read. A file is read a second time for it, beside the work, since its own reader
// may open it more than once, seek in it or leave a part unread.
class FileHashes {
 public:
  // Starts on those of `paths` that are no pipes. If they have over `most_bytes` together, none gets a hash,
  // and nor does a longer pipe.
  FileHashes(const std::vector<std::string>& paths, std::uint64_t most_bytes);
  FileHashes(const FileHashes&) = delete;
  FileHashes& operator=(const FileHashes&) = delete;
  ~FileHashes();

  // The same bytes, which are hashed as they pass. They must not be read after this object has gone.
  std::unique_ptr<ByteSource> of_pipe(const std::string& path, std::unique_ptr<ByteSource> bytes);
  // In the order of their names. Call it once the capture has been read.
  std::vector<FileHash> finish();

 private:
  struct Pipe {
    std::string path;
    Sha256 sha256;
    std::uint64_t size = 0;
  };
  class Passing;

  void hash_files();

  std::uint64_t most_bytes_;
  std::vector<FileHash> files_;
  std::deque<Pipe> pipes_;
  // The files are not to be hashed, or no longer.
  std::atomic<bool> abandoned_ = false;
  std::thread thread_;
};

}  // namespace ancscope
