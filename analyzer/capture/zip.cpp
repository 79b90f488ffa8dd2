#include "analyzer/capture/zip.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include <cerrno>

#include "analyzer/capture/capture_file.hpp"
#include "core/text.hpp"
#include "platform/files.hpp"
#include "platform/signals.hpp"

namespace ancscope {
namespace {

// One place in a zip, which only moves forward.
class ZipReader {
 public:
  ZipReader(const std::string& path, const std::string& name)
      : file_(path), archive_(archive_read_new(), archive_read_free) {
    if (!file_.is_open()) throw InputError(name, std::strerror(errno));
    if (!archive_) throw std::bad_alloc();
    archive_read_support_format_zip(archive_.get());
    archive_read_set_seek_callback(archive_.get(), seek_file);
    if (archive_read_open(archive_.get(), this, nullptr, read_file_on, nullptr) != ARCHIVE_OK)
      throw InputError(name, damage().cause);
  }

  // Null at the end, or at damage. A name that the locale cannot hold only gives a warning.
  archive_entry* next() {
    archive_entry* entry = nullptr;
    status_ = archive_read_next_header(archive_.get(), &entry);
    ++entries_;
    return status_ == ARCHIVE_OK || status_ == ARCHIVE_WARN ? entry : nullptr;
  }

  la_ssize_t read(std::span<std::uint8_t> buffer) {
    const la_ssize_t size = archive_read_data(archive_.get(), buffer.data(), buffer.size());
    if (size < 0) status_ = static_cast<int>(size);
    return size;
  }

  // How many entries it has reached.
  std::size_t entries() const { return entries_; }
  bool failed() const { return status_ < ARCHIVE_WARN; }

  Damage damage() const {
    if (archive_errno(archive_.get()) == ENOMEM) throw std::bad_alloc();
    const char* words = archive_error_string(archive_.get());
    const std::string cause(trim(words != nullptr ? words : "it is damaged"));
    // Windows uses Deflate64 for large files.
    if (cause.starts_with("Unsupported")) return {cause + "; unzip it first"};
    return {"zip: " + cause, cause.starts_with("Truncated") ? Damage::Kind::stopped : Damage::Kind::corrupt};
  }

 private:
  static la_ssize_t read_file_on(archive* /*archive*/, void* data, const void** bytes) {
    auto& reader = *static_cast<ZipReader*>(data);
    *bytes = reader.buffer_.data();
    return reader.file_.read(reader.buffer_);
  }

  static la_int64_t seek_file(archive* /*archive*/, void* data, la_int64_t offset, int whence) {
    const std::int64_t place = static_cast<ZipReader*>(data)->file_.seek(offset, whence);
    return place >= 0 ? place : ARCHIVE_FATAL;
  }

  InputFile file_;
  std::vector<std::uint8_t> buffer_ = std::vector<std::uint8_t>(std::size_t{32} << 10);
  std::unique_ptr<archive, int (*)(archive*)> archive_;
  std::size_t entries_ = 0;
  int status_ = ARCHIVE_OK;
};

struct Zip {
  std::string path;
  std::string name;
  std::unique_ptr<Temporary> copy;
  // Members are mostly wanted in their order, so the reader of one is kept for the next.
  std::unique_ptr<ZipReader> idle;
};

class ZipMember final : public ByteSource {
 public:
  // `index` counts from 1.
  ZipMember(std::shared_ptr<Zip> zip, std::size_t index)
      : zip_(std::move(zip)), reader_(std::move(zip_->idle)) {
    if (!reader_ || reader_->entries() >= index)
      reader_ = std::make_unique<ZipReader>(zip_->path, zip_->name);
    while (reader_->entries() < index) {
      if (reader_->next() == nullptr) throw InputError(zip_->name, reader_->damage().cause);
    }
  }
  ~ZipMember() override {
    if (!reader_->failed()) zip_->idle = std::move(reader_);
  }

  std::size_t read(std::span<std::uint8_t> buffer) override {
    // At damage, libarchive withholds what the call has made so far.
    const la_ssize_t size =
        damage_.cause.empty() ? reader_->read(buffer.first(std::min<std::size_t>(buffer.size(), 512))) : 0;
    if (size < 0) damage_ = reader_->damage();
    if (size > 0 && reading_was_interrupted()) damage_ = {kInterrupted};
    if (!damage_.cause.empty()) return 0;
    consumed_ += static_cast<std::uint64_t>(size);
    return static_cast<std::size_t>(size);
  }

  Damage damage() const override { return damage_; }
  std::uint64_t consumed() const override { return consumed_; }

 private:
  std::shared_ptr<Zip> zip_;
  std::unique_ptr<ZipReader> reader_;
  Damage damage_;
  std::uint64_t consumed_ = 0;
};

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

std::vector<Supply> list_captures(const std::shared_ptr<Zip>& zip) {
  constexpr std::size_t kMostMembers = 4096;
  std::vector<Supply> captures;
  ZipReader reader(zip->path, zip->name);
  while (archive_entry* entry = reader.next()) {
    if (reader.entries() > kMostMembers)
      throw InputError(
          zip->name, fmt::format("it has over {} members, which is the limit; unzip it first", kMostMembers));
    const char* stored = archive_entry_pathname(entry);
    const std::string path = stored != nullptr ? stored : fmt::format("member {}", reader.entries());
    // macOS adds the attributes of each file under a name like its own.
    if (archive_entry_filetype(entry) != AE_IFREG || path.starts_with("__MACOSX/") ||
        path.substr(path.rfind('/') + 1).starts_with("._"))
      continue;
    if (archive_entry_is_data_encrypted(entry) != 0)
      throw InputError(zip->name, "it is encrypted; unzip it first");
    const Supply member{zip->name + "/" + path,
                        static_cast<std::uint64_t>(std::max<la_int64_t>(archive_entry_size(entry), 1)),
                        [zip, index = reader.entries()] { return std::make_unique<ZipMember>(zip, index); }};
    if (must_be_read(member)) captures.push_back(member);
  }
  if (captures.empty())
    throw InputError(zip->name,
                     reader.failed() ? reader.damage().cause : "it is a zip with no capture in it");
  if (reader.failed())
    captures.push_back(
        {zip->name, 1, [damage = reader.damage()] { return std::make_unique<LostMembers>(damage); }});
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
