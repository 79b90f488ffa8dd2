#include "analyzer/watch/save/save_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <map>
#include <memory>

#include "core/error.hpp"
#include "core/text.hpp"
#include "platform/files.hpp"
#include "platform/paths.hpp"
#include "platform/signals.hpp"

namespace ancscope {
namespace {

namespace fs = std::filesystem;

// A file is written under this name, in a temporary folder within the folder.
constexpr std::string_view kUnfinishedName = "ancscope-watch-unfinished";
// One that is older was left by a run that was killed.
constexpr std::chrono::minutes kLongestWriting{10};

struct FileCloser {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using OpenedFile = std::unique_ptr<std::FILE, FileCloser>;

[[noreturn]] void throw_errno() { throw std::system_error(errno, std::generic_category()); }

bool has_type(const fs::path& path, fs::file_type type) {
  std::error_code ignored;
  return fs::symlink_status(path, ignored).type() == type;
}

bool name_is_taken(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

bool was_saved_by_watch(const fs::path& path) {
  const std::string name = path_text(path.filename());
  if (!name.ends_with(SaveFolder::kCapture) && !name.ends_with(SaveFolder::kReport)) return false;
  if (!has_type(path, fs::file_type::regular)) return false;
  const OpenedFile file(open_file(path_text(path), Access::read));
  std::array<char, 256> head{};
  const std::size_t size = file ? std::fread(head.data(), 1, head.size(), file.get()) : 0;
  return std::string_view(head.data(), size).find(SaveFolder::mark_for(name)) != std::string_view::npos;
}

void remove_if_abandoned(const fs::path& folder) {
  const fs::path file = folder / kUnfinishedName;
  if (!path_text(folder.filename()).starts_with(".ancscope-") ||
      !has_type(folder, fs::file_type::directory) || !has_type(file, fs::file_type::regular))
    return;
  std::error_code error;
  const fs::file_time_type written = fs::last_write_time(file, error);
  if (!error && fs::file_time_type::clock::now() - written > kLongestWriting && fs::remove(file, error))
    fs::remove(folder, error);
}

struct SavedIncident {
  fs::file_time_type written = fs::file_time_type::min();
  std::string stem;
  std::uint64_t size = 0;
  std::vector<fs::path> files;
};

// In the order in which they were written, since a capture's own clock may go back.
std::vector<SavedIncident> incidents_saved_in(const fs::path& folder) {
  std::map<std::string, SavedIncident> by_stem;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const fs::path& path = entry->path();
    remove_if_abandoned(path);
    if (!was_saved_by_watch(path)) continue;
    std::error_code gone;
    const std::uint64_t size = fs::file_size(path, gone);
    if (gone) continue;
    SavedIncident& incident = by_stem[path_text(path.stem())];
    incident.written = std::max(incident.written, fs::last_write_time(path, gone));
    incident.size += size;
    incident.files.push_back(path);
  }
  std::vector<SavedIncident> incidents;
  incidents.reserve(by_stem.size());
  for (auto& [stem, incident] : by_stem) incidents.emplace_back(std::move(incident)).stem = stem;
  std::ranges::stable_sort(incidents, {}, &SavedIncident::written);
  return incidents;
}

// Unlike a rename, a link cannot replace a file. Some file systems have no links.
void name_without_replacing(const fs::path& from, const fs::path& to) {
  std::error_code error;
  fs::create_hard_link(from, to, error);
  if (!error) return;
  if (name_is_taken(to)) throw std::system_error(std::make_error_code(std::errc::file_exists));
  fs::rename(from, to);
}

std::optional<std::uint64_t> size_unit_named(std::string_view name) {
  if (name.empty() || equal_ignoring_case(name, "B")) return 1;
  std::uint64_t decimal = 1, binary = 1;
  for (const std::string letter : {"K", "M", "G", "T"}) {
    decimal *= 1000;
    binary *= 1024;
    if (equal_ignoring_case(name, letter) || equal_ignoring_case(name, letter + "B")) return decimal;
    if (equal_ignoring_case(name, letter + "iB") || equal_ignoring_case(name, letter + "i")) return binary;
  }
  return {};
}

}  // namespace

std::uint64_t parse_save_limit(const std::string& text) {
  constexpr double kLargest = 1e18;
  const std::string_view all = trim(text), number = all.substr(0, all.find_first_not_of("0123456789."));
  const auto [whole, fraction] = cut(number, '.');
  const auto digits = parse_decimal(std::string(whole) + std::string(fraction), INT64_MAX / 100);
  const auto unit = size_unit_named(trim(all.substr(number.size())));
  double bytes = static_cast<double>(digits.value_or(0)) * static_cast<double>(unit.value_or(0));
  for (std::size_t i = 0; i < fraction.size(); ++i) bytes /= 10;
  if (bytes < 1 || bytes > kLargest)
    throw InputError(fmt::format("--save-limit is '{}', but must be a size, such as 500M or 2GiB", text));
  return static_cast<std::uint64_t>(bytes);
}

SaveFolder::SaveFolder(std::string path, std::uint64_t limit) : path_(std::move(path)), limit_(limit) {
  std::error_code error;
  fs::create_directories(as_path(path_), error);
  if (!error) {
    const Temporary trial(path_, Temporary::Kind::file);
    if (trial.path().empty()) error.assign(errno, std::generic_category());
  }
  // A disk that is full now may have room when it is needed.
  if (error && error != std::errc::no_space_on_device)
    throw InputError(path_, "nothing can be saved there: " + error.message());
}

std::string SaveFolder::mark_for(const std::string& name) {
  return fmt::format("Saved by ancscope watch as {}, and deleted by it when its folder is full.", name);
}

std::string SaveFolder::path_of(const std::string& name) const {
  return path_text(as_path(path_) / as_path(name));
}

std::string SaveFolder::unused_stem(const std::string& stem) const {
  for (int number = 1;; ++number) {
    std::string tried = number == 1 ? stem : fmt::format("{}_{}", stem, number);
    const auto is_taken = [&](std::string_view ending) {
      return name_is_taken(as_path(path_of(tried + std::string(ending))));
    };
    if (!is_taken(kCapture) && !is_taken(kReport)) return tried;
  }
}

std::size_t SaveFolder::make_room(std::uint64_t bytes, const std::string& spared_stem) const {
  const std::vector<SavedIncident> incidents = incidents_saved_in(as_path(path_));
  for (const SavedIncident& incident : incidents) bytes += incident.size;
  std::size_t deleted = 0;
  for (const SavedIncident& incident : incidents) {
    if (bytes <= limit_) break;
    if (incident.stem == spared_stem) continue;
    for (const fs::path& file : incident.files) fs::remove(file);
    bytes -= incident.size;
    ++deleted;
  }
  return deleted;
}

std::uint64_t SaveFolder::write(const std::string& name, const Writer& writer) const {
  const Temporary staging(path_, Temporary::Kind::folder);
  if (staging.path().empty()) throw_errno();
  const fs::path unfinished = as_path(staging.path()) / kUnfinishedName;
  OpenedFile file(open_file(path_text(unfinished), Access::replace));
  if (!file) throw_errno();
  std::uint64_t size = 0;
  writer([&](std::string_view piece) {
    if (std::fwrite(piece.data(), 1, piece.size(), file.get()) != piece.size()) throw_errno();
    size += piece.size();
  });
  if (std::fclose(file.release()) != 0) throw_errno();
  name_without_replacing(unfinished, as_path(path_of(name)));
  return size;
}

void SaveFolder::remove(const std::string& name) const {
  std::error_code ignored;
  if (const fs::path path = as_path(path_of(name)); was_saved_by_watch(path)) fs::remove(path, ignored);
}

}  // namespace ancscope
