#include "analyzer/watch/live/sdp_shelf.hpp"

#include "analyzer/record/recording_plan.hpp"
#include "core/sdp/media_description.hpp"
#include "core/text.hpp"
#include "rules/inputs.hpp"

namespace ancscope {
namespace {

constexpr std::string_view kSdpUnreadable = "sdp-unreadable";
// A file that was written to so lately may not be whole yet.
constexpr Duration kStillWriting = 250ms;

bool describes_a_stream(const std::optional<SdpInput>& input) {
  return input && std::ranges::any_of(read_descriptions(input->document), [](const Description& section) {
           return (section.kind || section.is_video()) && (section.destination || section.port == 0);
         });
}

// Throws InputError.
std::optional<SdpInput> read_in_place_of(const std::optional<SdpInput>& old, const std::string& path,
                                         bool in_folder) {
  std::optional<SdpInput> fresh = in_folder ? load_sdp_of_folder(path) : load_sdp(path).front();
  if (describes_a_stream(old) && !describes_a_stream(fresh))
    throw InputError(path, "it no longer describes a stream, so it may be only half written");
  // What cannot be joined is refused here, where it is known which file it is.
  if (fresh) plan_flows({*fresh}, {}, 0, false);
  return fresh;
}

}  // namespace

SdpShelf::SdpShelf(const std::vector<std::string>& paths, OwnTroubles& troubles) : troubles_(troubles) {
  for (const std::string& path : paths) {
    std::error_code ignored;
    Place& place = places_.emplace_back(Place{path});
    if (std::filesystem::is_directory(path, ignored)) {
      place.kind = Place::Kind::folder;
      refresh_folder(place, sdp_files_in(path), true);
    } else {
      if (path == "-" || !std::filesystem::is_regular_file(path, ignored)) place.kind = Place::Kind::pipe;
      place.files[path].sdp = load_sdp(path).front();
    }
  }
}

bool SdpShelf::refresh(bool reads_all) {
  bool has_changed = false;
  for (Place& place : places_) {
    if (place.kind == Place::Kind::file)
      has_changed |= refresh_file(place.path, false, reads_all, place.files[place.path]);
    if (place.kind != Place::Kind::folder) continue;
    try {
      has_changed |= refresh_folder(place, sdp_files_in(place.path), reads_all);
      troubles_.end(kSdpUnreadable, place.path);
    } catch (const InputError& error) {
      complain(place.path, error.what());
    }
  }
  return has_changed;
}

bool SdpShelf::refresh_folder(Place& folder, const std::vector<std::string>& paths, bool reads_all) {
  bool has_changed = false;
  std::map<std::string, File> before = std::exchange(folder.files, {});
  for (const std::string& path : paths) {
    folder.files.insert(before.extract(path));
    has_changed |= refresh_file(path, true, reads_all, folder.files[path]);
  }
  for (const auto& [path, file] : before) troubles_.end(kSdpUnreadable, path);
  return has_changed || !before.empty();
}

bool SdpShelf::refresh_file(const std::string& path, bool in_folder, bool reads_anyway, File& file) {
  std::error_code error;
  const Version version{std::filesystem::file_size(path, error),
                        std::filesystem::last_write_time(path, error)};
  const bool is_fresh =
      !error && abs(std::filesystem::file_time_type::clock::now() - version.second) < kStillWriting;
  if (!reads_anyway && (version == file.version || is_fresh)) return false;
  try {
    // Opening a pipe would wait for its writer.
    if (!error && !std::filesystem::is_regular_file(path, error))
      throw InputError(path, "it is no longer a file");
    std::optional<SdpInput> fresh = read_in_place_of(file.sdp, path, in_folder);
    const bool is_same =
        fresh && file.sdp ? fresh->document.text == file.sdp->document.text : !fresh && !file.sdp;
    file = {version, std::move(fresh)};
    troubles_.end(kSdpUnreadable, path);
    return !is_same;
  } catch (const InputError& failure) {
    // It may be mended in a way that changes neither its size nor its time, such as by its permissions.
    file.version.reset();
    complain(path, failure.what());
    return false;
  }
}

void SdpShelf::complain(const std::string& path, const std::string& cause) {
  troubles_.begin({kSdpUnreadable, path, "Some SDP cannot be used.", cause + ".",
                   "Mend it. Until then, the SDP that it last had stays in use."});
}

std::vector<SdpInput> SdpShelf::sdp() const {
  std::vector<SdpInput> all;
  for (const Place& place : places_) {
    for (const auto& [path, file] : place.files) {
      if (file.sdp) all.push_back(*file.sdp);
    }
  }
  return all;
}

bool SdpShelf::has_folder() const {
  return std::ranges::count(places_, Place::Kind::folder, &Place::kind) > 0;
}

}  // namespace ancscope
