// Runs the real tshark with the plugin, and nothing of the user's.
#pragma once

#include <unistd.h>

#include <filesystem>
#include <set>

#include "core/text.hpp"
#include "testdata/support/testing.hpp"

namespace ancscope::testdata {

using Row = std::vector<std::string>;

class Tshark {
 public:
  Tshark() {
    std::filesystem::copy(ANCSCOPE_BUILD_DIR "/plugins", folder_ / "plugins",
                          std::filesystem::copy_options::recursive);
  }

  const Folder& folder() const { return folder_; }

  // The capture is copied, since tshark may run as a user who cannot read it where it is.
  Outcome read(const std::string& capture, const Command& arguments) const {
    Command command = {"-n", "-r", folder_.write("input", contents_of(capture))};
    command.insert(command.end(), arguments.begin(), arguments.end());
    return run_with(command);
  }

  Outcome read(const Capture& capture, const Command& arguments) const {
    return read(folder_.write("made.pcapng", as_pcapng(capture)), arguments);
  }

  // A row for each frame, and in it a string for each field.
  template <class Input>
  std::vector<Row> fields(const Input& capture, const std::vector<std::string>& names,
                          Command arguments = {}) const {
    arguments.insert(arguments.end(), {"-T", "fields"});
    for (const std::string& name : names) arguments.insert(arguments.end(), {"-e", name});
    const Outcome outcome = read(capture, arguments);
    if (outcome.code != 0 || !outcome.err.empty()) throw std::runtime_error("tshark: " + outcome.err);
    std::vector<Row> rows;
    for (const std::string_view line : split(outcome.out, '\n')) {
      const auto cells = split(line, '\t');
      rows.emplace_back(cells.begin(), cells.end());
    }
    rows.pop_back();
    return rows;
  }

  Outcome run_with(Command arguments) const {
    arguments.insert(arguments.begin(), {"WIRESHARK_PLUGIN_DIR=" + folder_ / "plugins", "tshark"});
    return run_as_user(arguments);
  }

  // With the folder as home. Variables may come before the program, as for env.
  Outcome run_as_user(const Command& arguments) const {
    // Wireshark loads no plugin of the user's for root.
    Command command =
        geteuid() == 0 ? Command{"setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"} : Command{};
    command.insert(command.end(), {"env", "-u", "XDG_CONFIG_HOME", "LC_ALL=C.UTF-8", "HOME=" + folder_ / ""});
    command.insert(command.end(), arguments.begin(), arguments.end());
    return run(command);
  }

  // The filter names of our fields and expert items.
  std::set<std::string> registered() const {
    const Outcome outcome = run_with({"-G", "fields"});
    if (outcome.code != 0 || !outcome.err.empty()) throw std::runtime_error("tshark: " + outcome.err);
    std::set<std::string> names;
    for (const std::string_view line : split(outcome.out, '\n')) {
      if (!line.starts_with("F\t") || !contains(line, "\tancscope.")) continue;
      if (!names.emplace(split(line, '\t')[2]).second)
        throw std::runtime_error("twice: " + std::string(line));
    }
    return names;
  }

 private:
  Folder folder_;
};

}  // namespace ancscope::testdata
