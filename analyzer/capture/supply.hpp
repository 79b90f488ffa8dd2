// The files that a path stands for: itself, or the captures in it if it is a zip.
#pragma once

#include <functional>
#include <vector>

#include "analyzer/unpack/byte_source.hpp"
#include "core/error.hpp"

namespace ancscope {

class FileHashes;

struct Supply {
  // For messages.
  std::string name;
  // 0 for a pipe.
  std::uint64_t size = 0;
  // For a pipe, it can be called only once. Throws InputError.
  std::function<std::unique_ptr<ByteSource>()> open;
};

// In capitals, without the ending of a compressor or the number that tcpdump adds.
std::string plain_name_of(const std::string& path);
bool is_named_as_capture(const std::string& path);
// Standard input, or anything else that is no plain file.
bool is_pipe(const std::string& path);

// "-" is standard input. A pipe passes through `hashes`, if there are any. Throws InputError.
std::vector<Supply> supplies_at(const std::string& path, FileHashes* hashes = nullptr);
// Those of each path in turn.
std::vector<Supply> supplies_of(const std::vector<std::string>& paths, FileHashes* hashes = nullptr);
// Copies a pipe to a temporary file, so that it can be opened again. Ctrl-C ends the pipe.
void make_rereadable(Supply& supply);

}  // namespace ancscope
