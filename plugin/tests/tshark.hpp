// Runs the real tshark with the plugin, and nothing of the user's.
#pragma once

#include <unistd.h>

#include <filesystem>

#include "core/text.hpp"
#include "testdata/support/testing.hpp"

namespace ancscope::testdata {

class Tshark {
 public:
  Tshark() {
    std::filesystem::copy(ANCSCOPE_BUILD_DIR "/plugins", folder_ / "plugins",
                          std::filesystem::copy_options::recursive);
  }

  const Folder& folder() const { return folder_; }

  // The capture is copied, since tshark may run as a user who cannot read it where it is.
  Outcome read(const std::string& capture, const Command& arguments) const {
    Command command = {"-r", folder_.write("input", contents_of(capture))};
    command.insert(command.end(), arguments.begin(), arguments.end());
    return run_with(command);
  }

  Outcome read(const Capture& capture, const Command& arguments) const {
    return read(folder_.write("made.pcapng", as_pcapng(capture)), arguments);
  }

  // A row for each frame, and in it a string for each field.
  template <class Input>
  std::vector<std::vector<std::string>> fields(const Input& capture, const std::vector<std::string>& names,
                                               Command arguments = {}) const {
    arguments.insert(arguments.end(), {"-T", "fields"});
    for (const std::string& name : names) arguments.insert(arguments.end(), {"-e", name});
    const Outcome outcome = read(capture, arguments);
    if (outcome.code != 0 || !outcome.err.empty()) throw std::runtime_error("tshark: " + outcome.err);
    std::vector<std::vector<std::string>> rows;
    for (const std::string_view line : split(outcome.out, '\n')) {
      const auto cells = split(line, '\t');
      rows.emplace_back(cells.begin(), cells.end());
    }
    rows.pop_back();
    return rows;
  }

  Outcome run_with(const Command& arguments) const {
    // Wireshark loads no plugin of the user's for root.
    Command command =
        geteuid() == 0 ? Command{"setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"} : Command{};
    command.insert(command.end(), {"env", "-u", "XDG_CONFIG_HOME", "LC_ALL=C.UTF-8", "HOME=" + folder_ / "",
                                   "WIRESHARK_PLUGIN_DIR=" + folder_ / "plugins", "tshark", "-n"});
    command.insert(command.end(), arguments.begin(), arguments.end());
    return run(command);
  }

 private:
  Folder folder_;
};

}  // namespace ancscope::testdata
