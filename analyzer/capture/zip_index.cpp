#include "analyzer/capture/zip_index.hpp"

#include "analyzer/capture/zip_name.hpp"

namespace ancscope {
namespace {

constexpr std::string_view kLocalHeader = "PK\3\4", kCentralHeader = "PK\1\2", kDirectoryEnd = "PK\5\6",
                           kZip64End = "PK\6\6", kZip64Locator = "PK\6\7";
// In bytes, without the parts that vary in length.
constexpr std::size_t kLocalHeaderSize = 30, kCentralHeaderSize = 46, kDirectoryEndSize = 22,
                      kZip64EndSize = 56, kZip64LocatorSize = 20;
// General purpose flags.
constexpr std::uint64_t kEncrypted = 1, kHasDescriptor = 1 << 3, kUtf8Name = 1 << 11;
// Extra fields.
constexpr std::uint64_t kZip64Field = 1, kUnicodePathField = 0x7075;
// A size or an offset has this value when the Zip64 field holds it.
constexpr std::uint64_t kInZip64Field = 0xFFFFFFFF;

// Fewer bytes than `count` only at the end of the file, or at an error.
std::vector<std::uint8_t> bytes_at(InputFile& zip, std::uint64_t offset, std::size_t count) {
  std::vector<std::uint8_t> bytes(count);
  std::size_t filled = 0;
  if (zip.seek(static_cast<std::int64_t>(offset), SEEK_SET) >= 0) {
    for (std::int64_t got = 0; filled < count && (got = zip.read(std::span(bytes).subspan(filled))) > 0;)
      filled += static_cast<std::size_t>(got);
  }
  bytes.resize(filled);
  return bytes;
}

// Little-endian, of those of the bytes that exist.
std::uint64_t zip_number(Bytes bytes, std::size_t at, std::size_t size) {
  const Bytes part = slice(bytes, at, size);
  std::uint64_t value = 0;
  for (std::size_t i = part.size(); i > 0; --i) value = value << 8 | part[i - 1];
  return value;
}

void put_zip_number(std::vector<std::uint8_t>& bytes, std::uint64_t value, int size) {
  for (; size > 0; --size, value >>= 8) bytes.push_back(static_cast<std::uint8_t>(value));
}

bool is_zip_record(Bytes bytes, std::string_view signature, std::size_t size) {
  return bytes.size() >= size && as_text(bytes).starts_with(signature);
}

Bytes extra_field(Bytes extra, std::uint64_t id) {
  while (extra.size() >= 4) {
    const Bytes data = slice(extra, 4, zip_number(extra, 2, 2));
    if (zip_number(extra, 0, 2) == id) return data;
    extra = extra.subspan(4 + data.size());
  }
  return {};
}

// Local and central headers have the same `fields`, from the flags to the length of the extra fields. `tail`
// is the name and the extra fields.
ZipEntry entry_of(Bytes fields, Bytes tail) {
  const std::uint64_t flags = zip_number(fields, 0, 2);
  const Bytes name = slice(tail, 0, zip_number(fields, 20, 2));
  ZipEntry entry;
  entry.name = zip_member_name(name, (flags & kUtf8Name) != 0,
                               extra_field(tail.subspan(name.size()), kUnicodePathField));
  entry.method = static_cast<std::uint16_t>(zip_number(fields, 2, 2));
  entry.encrypted = (flags & kEncrypted) != 0;
  entry.is_file = !entry.name.ends_with('/');
  return entry;
}

ZipEntry central_entry_of(Bytes header, Bytes tail) {
  ZipEntry entry = entry_of(header.subspan(8), tail);
  constexpr std::uint8_t kMadeOnUnix = 3;
  constexpr std::uint64_t kFolderMode = 4, kLinkMode = 10;
  const std::uint64_t mode = header[5] == kMadeOnUnix ? zip_number(header, 38, 4) >> 28 : 0;
  entry.is_file = entry.is_file && mode != kLinkMode && (mode != kFolderMode || le32(header, 24) > 0);
  ZipEntry::Totals totals{le32(header, 16), le32(header, 20), le32(header, 24)};
  entry.offset = le32(header, 42);
  Bytes wide = extra_field(slice(tail, zip_number(header, 28, 2)), kZip64Field);
  for (std::uint64_t* value : {&totals.size, &totals.packed_size, &entry.offset}) {
    if (*value != kInZip64Field || wide.size() < 8) continue;
    *value = zip_number(wide, 0, 8);
    wide = wide.subspan(8);
  }
  entry.totals = totals;
  return entry;
}

struct ZipDirectory {
  // In the file.
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  // Where its own zip begins, from which its offsets count.
  std::uint64_t base = 0;
  // Only the low 16 bits, since some writers let the count wrap.
  std::uint16_t entries = 0;
};

// That of the zip which ends at `end`. A comment of up to 65,535 bytes may follow its last record.
std::optional<ZipDirectory> find_zip_directory(InputFile& zip, std::uint64_t end) {
  constexpr std::size_t kZip64Size = kZip64EndSize + kZip64LocatorSize;
  const std::uint64_t start = end - std::min<std::uint64_t>(end, kZip64Size + kDirectoryEndSize + 0xFFFF);
  const std::vector<std::uint8_t> tail = bytes_at(zip, start, end - start);
  if (tail.size() < kDirectoryEndSize) return {};
  std::size_t at = as_text(tail).rfind(kDirectoryEnd, tail.size() - kDirectoryEndSize);
  if (at == std::string_view::npos) return {};
  std::uint64_t entries = zip_number(tail, at + 10, 2);
  std::uint64_t size = zip_number(tail, at + 12, 4);
  std::uint64_t offset = zip_number(tail, at + 16, 4);
  if (at >= kZip64Size && is_zip_record(slice(tail, at - kZip64Size), kZip64End, kZip64EndSize) &&
      is_zip_record(slice(tail, at - kZip64LocatorSize), kZip64Locator, kZip64LocatorSize)) {
    at -= kZip64Size;
    entries = zip_number(tail, at + 32, 8);
    size = zip_number(tail, at + 40, 8);
    offset = zip_number(tail, at + 48, 8);
  }
  const std::uint64_t directory_end = start + at;
  if (size > directory_end || offset > directory_end - size) return {};
  return ZipDirectory{directory_end - size, directory_end, directory_end - size - offset,
                      static_cast<std::uint16_t>(entries)};
}

bool visit_zip_directory(InputFile& zip, const ZipDirectory& directory,
                         const std::function<void(ZipEntry)>& visit) {
  std::uint64_t at = directory.begin;
  std::uint16_t entries = 0;
  for (; at < directory.end; ++entries) {
    const std::vector<std::uint8_t> header = bytes_at(zip, at, kCentralHeaderSize);
    if (!is_zip_record(header, kCentralHeader, kCentralHeaderSize)) return false;
    const std::size_t tail_size = zip_number(header, 28, 2) + zip_number(header, 30, 2);
    ZipEntry entry = central_entry_of(header, bytes_at(zip, at + kCentralHeaderSize, tail_size));
    if (entry.offset >= directory.begin - directory.base) return false;
    entry.offset += directory.base;
    visit(std::move(entry));
    at += kCentralHeaderSize + tail_size + zip_number(header, 32, 2);
  }
  return at == directory.end && entries == directory.entries;
}

}  // namespace

bool read_zip_directory(InputFile& zip, const std::function<void(ZipEntry)>& visit) {
  const std::int64_t size = zip.seek(0, SEEK_END);
  // Zips may have been joined end to end.
  for (auto end = static_cast<std::uint64_t>(std::max<std::int64_t>(size, 0)); end > 0;) {
    const auto directory = find_zip_directory(zip, end);
    if (!directory || !visit_zip_directory(zip, *directory, visit)) return false;
    end = directory->base;
  }
  return size > 0;
}

NextZipEntry find_zip_entry(InputFile& zip, std::uint64_t from) {
  constexpr std::size_t kSearchBlock = 1024;
  // The descriptor of the member before may be left over.
  constexpr std::size_t kLargestDescriptor = 24;
  for (const std::uint64_t start = from;; from += kSearchBlock) {
    const std::vector<std::uint8_t> block = bytes_at(zip, from, kSearchBlock + kLocalHeaderSize);
    if (block.empty()) return {};
    for (std::size_t at = 0; at < std::min(block.size(), kSearchBlock); ++at) {
      const Bytes header = slice(block, at);
      const bool after_gap = from + at - start > kLargestDescriptor;
      if (as_text(header).starts_with(kCentralHeader) || as_text(header).starts_with(kDirectoryEnd))
        return {.after_gap = after_gap, .at_directory = true};
      if (!is_zip_record(header, kLocalHeader, kLocalHeaderSize)) continue;
      const std::size_t tail_size = zip_number(header, 26, 2) + zip_number(header, 28, 2);
      ZipEntry entry = entry_of(header.subspan(6), bytes_at(zip, from + at + kLocalHeaderSize, tail_size));
      entry.offset = from + at;
      return {std::move(entry), after_gap};
    }
  }
}

std::optional<LoneZipMember> isolate_zip_member(InputFile& zip, const ZipEntry& entry) {
  const std::vector<std::uint8_t> local = bytes_at(zip, entry.offset, kLocalHeaderSize);
  if (!is_zip_record(local, kLocalHeader, kLocalHeaderSize)) return {};
  const std::uint64_t extra_at = entry.offset + kLocalHeaderSize + zip_number(local, 26, 2);
  const std::uint64_t extra_size = zip_number(local, 28, 2);
  // The name becomes one letter, so that libarchive has nothing to convert.
  constexpr std::uint8_t kName = 'a';
  // The local header's own totals are kept where it has them, since they lie beside the data.
  const bool lacks_totals = (zip_number(local, 6, 2) & kHasDescriptor) != 0 || le32(local, 14) == 0 ||
                            le32(local, 18) == 0 || le32(local, 22) == 0;
  const ZipEntry::Totals* totals = lacks_totals && entry.totals ? &*entry.totals : nullptr;
  std::vector<std::uint8_t> header(local.begin(), local.begin() + 6);
  put_zip_number(header, zip_number(local, 6, 2) & ~kUtf8Name & ~(totals != nullptr ? kHasDescriptor : 0), 2);
  header.insert(header.end(), local.begin() + 8, local.begin() + (totals != nullptr ? 14 : 26));
  if (totals == nullptr) {
    put_zip_number(header, 1, 2);
    put_zip_number(header, extra_size, 2);
    header.push_back(kName);
    return LoneZipMember{std::move(header), extra_at};
  }
  put_zip_number(header, totals->crc, 4);
  put_zip_number(header, kInZip64Field, 4);
  put_zip_number(header, kInZip64Field, 4);
  put_zip_number(header, 1, 2);
  put_zip_number(header, 4 + 16, 2);
  header.push_back(kName);
  put_zip_number(header, kZip64Field, 2);
  put_zip_number(header, 16, 2);
  put_zip_number(header, totals->size, 8);
  put_zip_number(header, totals->packed_size, 8);
  return LoneZipMember{std::move(header), extra_at + extra_size};
}

}  // namespace ancscope
