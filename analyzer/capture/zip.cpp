#include "analyzer/capture/zip.hpp"

#include <archive.h>
#include <fmt/format.h>

#include <cerrno>

#include "analyzer/capture/capture_file.hpp"
#include "analyzer/capture/zip_index.hpp"
#include "core/text.hpp"
#include "platform/signals.hpp"

namespace ancscope {
namespace {

// Folders, links and the attributes that macOS adds do not count.
constexpr std::size_t kMostMembers = 4096;
// In bytes. Each member is first only looked into, so the reads of it begin small and then double.
constexpr std::size_t kFirstZipRead = 1024, kLargestZipRead = std::size_t{32} << 10;

struct Zip {
  std::string path;
  std::string name;
  std::unique_ptr<Temporary> copy;
};

// libarchive unpacks each member as if it were a zip of its own, so that any member is reached at once.
class ZipMember final : public ByteSource {
 public:
  ZipMember(std::shared_ptr<Zip> zip, const ZipEntry& entry)
      : zip_(std::move(zip)),
        file_(zip_->path),
        archive_(archive_read_new(), archive_read_free),
        method_(entry.method) {
    if (!file_.is_open()) throw InputError(zip_->name, std::strerror(errno));
    if (!archive_) throw std::bad_alloc();
    auto lone = isolate_zip_member(file_, entry);
    if (!lone || file_.seek(static_cast<std::int64_t>(lone->rest), SEEK_SET) < 0) {
      damage_ = {"zip: the header of the member is damaged"};
      return;
    }
    lone_ = std::move(*lone);
    archive_read_support_format_zip_streamable(archive_.get());
    archive_entry* header = nullptr;
    if (archive_read_open(archive_.get(), this, nullptr, supply_bytes, nullptr) != ARCHIVE_OK ||
        archive_read_next_header(archive_.get(), &header) < ARCHIVE_WARN)
      damage_ = find_damage();
  }

  std::size_t read(std::span<std::uint8_t> buffer) override {
    if (!damage_.cause.empty()) return 0;
    // At damage, libarchive withholds what the call has made so far.
    const la_ssize_t size =
        archive_read_data(archive_.get(), buffer.data(), std::min<std::size_t>(buffer.size(), 512));
    if (size < 0) damage_ = find_damage();
    if (size > 0 && reading_was_interrupted()) damage_ = {kInterrupted};
    if (!damage_.cause.empty()) return 0;
    consumed_ += static_cast<std::uint64_t>(size);
    return static_cast<std::size_t>(size);
  }

  Damage damage() const override { return damage_; }
  std::uint64_t consumed() const override { return consumed_; }

  // Moves past the member, and returns the offset in the zip that follows it. If there is none, damage() says
  // why.
  std::optional<std::uint64_t> skip() {
    if (damage_.cause.empty() && archive_read_data_skip(archive_.get()) < ARCHIVE_WARN)
      damage_ = find_damage();
    if (!damage_.cause.empty()) return {};
    const auto taken = static_cast<std::uint64_t>(archive_filter_bytes(archive_.get(), 0));
    return lone_.rest + std::max<std::uint64_t>(taken, lone_.header.size()) - lone_.header.size();
  }

 private:
  static la_ssize_t supply_bytes(archive* /*archive*/, void* data, const void** bytes) {
    auto& member = *static_cast<ZipMember*>(data);
    if (member.next_read_ == 0) {
      member.next_read_ = kFirstZipRead;
      *bytes = member.lone_.header.data();
      return std::ssize(member.lone_.header);
    }
    *bytes = member.buffer_.data();
    const std::int64_t size = member.file_.read(std::span(member.buffer_).first(member.next_read_));
    member.next_read_ = std::min(2 * member.next_read_, kLargestZipRead);
    member.ran_out_ = size <= 0;
    return size;
  }

  Damage find_damage() const {
    constexpr std::uint16_t kStored = 0, kDeflated = 8;
    if (archive_errno(archive_.get()) == ENOMEM) throw std::bad_alloc();
    const char* words = archive_error_string(archive_.get());
    const std::string cause(trim(words != nullptr ? words : "it is damaged"));
    // libarchive lacks some methods, such as the Deflate64 that Windows uses for large files.
    if (consumed_ == 0 && !ran_out_ && method_ != kStored && method_ != kDeflated)
      return {cause + "; unzip it first"};
    return {"zip: " + cause, ran_out_ ? Damage::Kind::stopped : Damage::Kind::corrupt};
  }

  std::shared_ptr<Zip> zip_;
  InputFile file_;
  LoneZipMember lone_;
  std::vector<std::uint8_t> buffer_ = std::vector<std::uint8_t>(kLargestZipRead);
  std::unique_ptr<archive, int (*)(archive*)> archive_;
  std::uint16_t method_;
  // 0 until libarchive has had the header.
  std::size_t next_read_ = 0;
  bool ran_out_ = false;
  Damage damage_;
  std::uint64_t consumed_ = 0;
};

// Stands for the members that lie past damage.
class LostMembers final : public ByteSource {
 public:
  explicit LostMembers(Damage damage) : damage_(std::move(damage)) {}

  std::size_t read(std::span<std::uint8_t> /*buffer*/) override { return 0; }
  Damage damage() const override { return damage_; }
  std::uint64_t consumed() const override { return 0; }

 private:
  Damage damage_;
};

struct ZipContents {
  std::vector<ZipEntry> files;
  // Why there may be more, if there may.
  Damage damage;

  void add(ZipEntry entry, const Zip& zip) {
    // macOS adds the attributes of each file under a name like its own.
    if (!entry.is_file || entry.name.starts_with("__MACOSX/") ||
        entry.name.substr(entry.name.rfind('/') + 1).starts_with("._"))
      return;
    if (entry.encrypted) throw InputError(zip.name, "it is encrypted; unzip it first");
    if (files.size() == kMostMembers)
      throw InputError(
          zip.name, fmt::format("it has over {} members, which is the limit; unzip it first", kMostMembers));
    files.push_back(std::move(entry));
  }
};

// Without a sound directory, as in a zip that was cut off, each member is found from the end of the one
// before.
ZipContents walk_members(const std::shared_ptr<Zip>& zip, InputFile& file) {
  ZipContents contents;
  for (std::uint64_t from = 0;;) {
    const NextZipEntry next = find_zip_entry(file, from);
    if (next.after_gap) contents.damage = {fmt::format("zip: no member can be made out at byte {}", from)};
    if (!next.entry) {
      if (!next.at_directory) contents.damage = {"zip: it ends before its directory"};
      return contents;
    }
    contents.add(*next.entry, *zip);
    ZipMember member(zip, *next.entry);
    const auto end = member.skip();
    if (!end) {
      contents.damage = member.damage();
      return contents;
    }
    from = *end;
  }
}

ZipContents list_files(const std::shared_ptr<Zip>& zip) {
  InputFile file(zip->path);
  if (!file.is_open()) throw InputError(zip->name, std::strerror(errno));
  ZipContents contents;
  if (!read_zip_directory(file, [&](ZipEntry entry) { contents.add(std::move(entry), *zip); }))
    return walk_members(zip, file);
  // A directory that names the same bytes twice is damaged too.
  std::ranges::sort(contents.files, {}, &ZipEntry::offset);
  if (std::ranges::adjacent_find(contents.files, {}, &ZipEntry::offset) != contents.files.end())
    return walk_members(zip, file);
  return contents;
}

// A member that is named as a capture or an archive is never passed over, whatever is in it.
bool must_be_read(const Supply& member) {
  if (is_named_as_capture(member.name)) return true;
  const std::string name = plain_name_of(member.name);
  for (const std::string_view ending : {".ZIP", ".TAR", ".TGZ", ".7Z", ".RAR"}) {
    if (name.ends_with(ending)) return true;
  }
  try {
    const CaptureFile trial(member.open(), member.name, 512);
    return true;
  } catch (const BrokenCapture&) {
    return true;
  } catch (const InputError&) {
    return false;
  }
}

std::vector<Supply> list_captures(const std::shared_ptr<Zip>& zip) {
  const ZipContents contents = list_files(zip);
  std::vector<Supply> captures;
  for (const ZipEntry& entry : contents.files) {
    Supply member{zip->name + "/" + entry.name,
                  std::max<std::uint64_t>(entry.totals ? entry.totals->size : 0, 1),
                  [zip, entry] { return std::make_unique<ZipMember>(zip, entry); }};
    if (must_be_read(member)) captures.push_back(std::move(member));
  }
  const bool damaged = !contents.damage.cause.empty();
  if (captures.empty())
    throw InputError(zip->name, damaged ? contents.damage.cause : "it is a zip with no capture in it");
  if (damaged)
    captures.push_back(
        {zip->name, 1, [damage = contents.damage] { return std::make_unique<LostMembers>(damage); }});
  return captures;
}

}  // namespace

std::vector<Supply> captures_in_zip(const std::string& path) {
  return list_captures(std::make_shared<Zip>(Zip{path, path}));
}

std::vector<Supply> captures_in_zip(ByteSource& bytes, const std::string& name) {
  auto copy = copy_to_temporary(bytes, name);
  std::string path = copy->path();
  return list_captures(std::make_shared<Zip>(Zip{std::move(path), name, std::move(copy)}));
}

}  // namespace ancscope
