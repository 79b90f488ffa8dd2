// The SDP of the files and folders that were named, kept up with their changes.
#pragma once

#include <filesystem>
#include <map>

#include "analyzer/watch/own_troubles.hpp"
#include "rules/settings.hpp"

namespace ancscope {

// What can no longer be read keeps the SDP that it had, and is a trouble until it is mended or removed.
class SdpShelf {
 public:
  // Throws InputError if one of `paths` itself cannot be used.
  SdpShelf(const std::vector<std::string>& paths, OwnTroubles& troubles);

  // Reads the files whose size or time has changed, or all. Returns whether any SDP is different.
  bool refresh(bool reads_all);

  std::vector<SdpInput> sdp() const;
  bool has_folder() const;

 private:
  using Version = std::pair<std::uintmax_t, std::filesystem::file_time_type>;

  struct File {
    std::optional<Version> version;
    std::optional<SdpInput> sdp;
  };

  struct Place {
    // A pipe can be read only once.
    enum class Kind : std::uint8_t { file, folder, pipe };

    std::string path;
    Kind kind = Kind::file;
    std::map<std::string, File> files;
  };

  bool refresh_folder(Place& folder, const std::vector<std::string>& paths, bool reads_all);
  bool refresh_file(const std::string& path, bool in_folder, bool reads_anyway, File& file);
  void complain(const std::string& path, const std::string& cause);

  OwnTroubles& troubles_;
  std::vector<Place> places_;
};

}  // namespace ancscope
