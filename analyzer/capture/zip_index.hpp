// Where each member of a zip lies, by PKWARE's APPNOTE.TXT 4.3. This is our own because libarchive can reach
// a member only by passing all before it, and drops a name that the locale cannot hold.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "platform/files.hpp"

namespace ancscope {

struct ZipEntry {
  // What a local header may leave to a descriptor after the data.
  struct Totals {
    std::uint32_t crc = 0;
    std::uint64_t packed_size = 0;
    std::uint64_t size = 0;
  };

  std::string name;
  // Of its local header.
  std::uint64_t offset = 0;
  std::uint16_t method = 0;
  bool encrypted = false;
  // It is neither a folder nor a link.
  bool is_file = true;
  // Only the central directory is sure to give them.
  std::optional<Totals> totals;
};

// Calls `visit` for each entry of the central directory. False if there is no sound directory, which may show
// only after some calls.
bool read_zip_directory(InputFile& zip, const std::function<void(ZipEntry)>& visit);

// A search for the next member, in a zip that has lost its directory.
struct NextZipEntry {
  std::optional<ZipEntry> entry;
  // Bytes lie before it that may be a member whose header is damaged.
  bool after_gap = false;
  // There is none because the directory begins, so no member is missing.
  bool at_directory = false;
};
NextZipEntry find_zip_entry(InputFile& zip, std::uint64_t from);

// What makes a zip of one member: `header`, and then the bytes of the file from `rest`.
struct LoneZipMember {
  std::vector<std::uint8_t> header;
  std::uint64_t rest = 0;
};
// The header states the totals if they are known. The result is empty if the local header is damaged.
std::optional<LoneZipMember> isolate_zip_member(InputFile& zip, const ZipEntry& entry);

}  // namespace ancscope
