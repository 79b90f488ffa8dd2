#include "plugin/tests/tshark.hpp"

using namespace ancscope;
using namespace ancscope::testdata;
namespace fs = std::filesystem;

namespace {

// A user with a home of their own, and a copy of what the installer needs. The global plugin folder is their
// own too, and so is the list of packages, so that what is installed on this machine plays no part.
class User {
 public:
  User() {
    fs::permissions(at(""), fs::perms::all);
    fs::create_directories(at("checkout/plugin"));
    fs::copy(source_file("scripts"), at("checkout/scripts"));
    fs::copy(source_file("plugin/profile"), at("checkout/plugin/profile"));
    fs::copy(source_file("testdata/demo/demo.pcap"), at("demo.pcap"));
    fs::create_directories(at("bin"));
    fs::create_directories(at("dpkg/info"));
    write_file(at("dpkg/status"), {});
  }

  std::string at(const std::string& name) const { return tshark_.folder() / name; }
  Outcome run(Command command) const {
    const char* path = std::getenv("PATH");
    command.insert(command.begin(), {"WIRESHARK_PLUGIN_DIR=" + at("global"), "DPKG_ADMINDIR=" + at("dpkg"),
                                     "PATH=" + at("bin") + ":" + (path != nullptr ? path : "/usr/bin")});
    return tshark_.run_as_user(command);
  }
  Outcome install(const std::string& option = "") const {
    Command command = {"ANCSCOPE_PLUGINS=" + at("plugins"), at("checkout/scripts/install-plugin"), option};
    std::erase(command, "");
    return run(command);
  }
  bool has_plugin() const { return contains(run({"tshark", "-G", "plugins"}).out, at(".local")); }

  // Where the installer puts the plugin.
  std::string plugin() const {
    const std::string release = fs::path(files_in(at("plugins")).front()).filename();
    return at(".local/lib/wireshark/plugins/" + release + "/epan/ancscope.so");
  }

  void stand_in(const std::string& program, const std::string& script) const {
    write_file(at("bin/" + program), as_bytes("#!/bin/sh\n" + script + "\n"));
    fs::permissions(at("bin/" + program), fs::perms::others_exec | fs::perms::owner_exec,
                    fs::perm_options::add);
  }

  // Makes `manager` say that the package "theirs" owns the file. dpkg is the real one, with a database of the
  // user's own.
  void give_to_package(const std::string& manager, const std::string& file) const {
    if (manager != "dpkg") {
      const std::string query = manager == "rpm" ? "-qf " : "-Qqo ";
      return stand_in(manager, "[ \"$*\" = '" + query + file + "' ] && echo theirs");
    }
    write_file(at("dpkg/status"), as_bytes("Package: theirs\nStatus: install ok installed\nVersion: 1\n"
                                           "Architecture: all\nMaintainer: none\nDescription: none\n"));
    write_file(at("dpkg/info/theirs.list"), as_bytes(file + "\n"));
  }

 private:
  Tshark tshark_;
};

}  // namespace

TEST_CASE("one command installs the plugin and the profile and one removes them") {
  const User user;
  CHECK_FALSE(user.has_plugin());
  const Outcome installed = user.install();
  INFO(installed.err);
  REQUIRE(installed.code == 0);
  CHECK(user.has_plugin());
  CHECK_FALSE(contains(installed.out, "another copy"));

  const Outcome shown =
      user.run({"tshark", "-C", "ancscope", "-2", "-r", user.at("demo.pcap"), "--color", "-T", "fields", "-e",
                "frame.coloring_rule.name", "-e", "ancscope.anc.line"});
  CHECK(shown.err.empty());
  for (const char* part : {"ancscope warning\t", "SCTE 104\t11,13", "Caption or subtitle text\t9,9", "PTP\t"})
    CHECK(contains(shown.out, part));

  const Outcome listed =
      user.run({"tshark", "-C", "ancscope", "-2", "-r", user.at("demo.pcap"), "-T", "tabs"});
  CHECK(contains(listed.out, "\t2423529310\t9,9\t881.878\t\tSeq=1000"));

  const std::string preferences = user.at(".config/wireshark/profiles/ancscope/preferences");
  write_file(preferences, as_bytes("# mine\n"));
  CHECK(user.install().code == 0);
  CHECK(contents_of(preferences) == "# mine\n");

  CHECK(user.install("--remove").code == 0);
  CHECK_FALSE(user.has_plugin());
  CHECK_FALSE(fs::exists(preferences));
}

TEST_CASE("the installer names a global plugin that hides the user's") {
  const User user;
  fs::copy(user.at("plugins"), user.at("global"), fs::copy_options::recursive);
  const std::string hiding = files_in(user.at("global")).front() + "/epan/ancscope.so";
  const Outcome installed = user.install();
  INFO(installed.out << installed.err);
  CHECK(installed.code == 0);
  CHECK_FALSE(user.has_plugin());
  CHECK(contains(installed.out, "Wireshark loads another copy in its place: " + hiding));

  fs::remove(hiding);
  CHECK(user.has_plugin());
}

TEST_CASE("the installer neither overwrites nor deletes a plugin that a package owns") {
  for (const char* manager : {"dpkg", "rpm", "pacman"}) {
    INFO(manager);
    const User user;
    REQUIRE(user.install().code == 0);
    write_file(user.plugin(), as_bytes("the package's"));
    user.give_to_package(manager, user.plugin());
    const Outcome refused = user.install();
    CHECK(refused.code == 2);
    CHECK(contains(refused.err, "belongs to the package theirs"));

    const Outcome removed = user.install("--remove");
    CHECK(removed.code == 0);
    CHECK(contains(removed.out, "Left " + user.plugin() + ", which belongs to the package theirs."));
    CHECK(contents_of(user.plugin()) == "the package's");
    CHECK_FALSE(fs::exists(user.at(".config/wireshark/profiles/ancscope")));
  }
}

TEST_CASE("the installer leaves a file of the profile that a package owns") {
  const User user;
  REQUIRE(user.install().code == 0);
  const std::string profile = user.at(".config/wireshark/profiles/ancscope");
  user.give_to_package("dpkg", profile + "/preferences");
  CHECK(user.install("--remove").code == 0);
  CHECK(files_in(profile) == std::vector{profile + "/preferences"});
  CHECK_FALSE(fs::exists(user.plugin()));

  // Its place is the package's even while the file is missing.
  fs::remove(profile + "/preferences");
  CHECK(user.install().code == 0);
  CHECK(fs::exists(profile + "/io_graphs"));
  CHECK_FALSE(fs::exists(profile + "/preferences"));
}

TEST_CASE("the installer knows a package's file through a linked folder") {
  const User user;
  REQUIRE(user.install().code == 0);
  // To dpkg, the brackets would be a pattern.
  const std::string real = user.at("system[1]");
  const fs::path folder = fs::path(user.plugin()).parent_path();
  fs::rename(folder, real);
  fs::create_directory_symlink(real, folder);
  user.give_to_package("dpkg", real + "/ancscope.so");
  CHECK(user.install().code == 2);
  CHECK(user.install("--remove").code == 0);
  CHECK(fs::exists(real + "/ancscope.so"));
}

TEST_CASE("the installer changes nothing when dpkg cannot tell who owns a file") {
  const User user;
  REQUIRE(user.install().code == 0);
  write_file(user.plugin(), as_bytes("unknown"));
  user.stand_in("dpkg", "exit 2");
  for (const char* option : {"", "--remove"}) {
    const Outcome outcome = user.install(option);
    CHECK(outcome.code == 2);
    CHECK(contains(outcome.err, "dpkg cannot tell"));
    CHECK(contents_of(user.plugin()) == "unknown");
  }
}

TEST_CASE("a plugin for another release is explained and not installed") {
  const User user;
  fs::rename(files_in(user.at("plugins")).front(), user.at("plugins/3.6"));
  const Outcome outcome = user.install();
  CHECK(outcome.code == 2);
  CHECK(contains(outcome.err, "the plugin is built for 3.6"));
  CHECK_FALSE(fs::exists(user.at(".local/lib")));
}

TEST_CASE("each filter button and graph of the profile finds packets") {
  const Tshark tshark;
  Setup setup;
  setup[3].time += 2'000'000;
  const std::string late = tshark.folder().write("late.pcap", as_pcap(setup.packets));
  std::vector<std::string> filters;
  for (const char* file : {"plugin/profile/dfilter_buttons", "plugin/profile/io_graphs"}) {
    const std::string text = contents_of(source_file(file));
    for (const std::string_view cell : split(text, '"')) {
      if (cell.starts_with("ancscope.")) filters.emplace_back(cell);
    }
  }
  REQUIRE(filters.size() == 12);
  for (const std::string& filter : filters) {
    INFO(filter);
    const std::string capture = contains(filter, "< 0") ? late : source_file("testdata/demo/demo.pcap");
    CHECK_FALSE(tshark.fields(capture, {"frame.number"}, {"-2", "-Y", filter}).empty());
  }
}
