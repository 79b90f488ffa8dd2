#include "testdata/support/testing.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace ancscope::testdata {

namespace fs = std::filesystem;

constexpr const char* kAnalyzer = ANCSCOPE_BUILD_DIR "/bin/ancscope";

bool skipped = false;

std::optional<std::string> corpus(const std::string& path) {
  const char* root = std::getenv("ANCSCOPE_CORPUS");
  if (root != nullptr && *root != 0) {
    std::string full = std::string(root) + "/" + path;
    // A test of each file in it would pass on nothing.
    if (fs::is_directory(full) && fs::is_empty(full)) throw std::runtime_error(full + " is empty");
    return full;
  }
  skipped = true;
  WARN("skipped: ANCSCOPE_CORPUS is not set");
  return {};
}

std::vector<std::string> files_in(const std::string& folder) {
  std::vector<std::string> paths;
  for (const auto& entry : fs::directory_iterator(folder)) paths.push_back(entry.path().string());
  std::ranges::sort(paths);
  return paths;
}

std::string source_file(const std::string& path) { return ANCSCOPE_SOURCE_DIR "/" + path; }

std::string contents_of(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

Folder::Folder() : path_((fs::temp_directory_path() / "ancscope-test-XXXXXX").string()) {
  if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot make a temporary folder");
  umask(022);
  chmod(path_.c_str(), 0755);
}

Folder::~Folder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

std::string Folder::write(const std::string& name, Bytes bytes) const {
  std::string path = *this / name;
  fs::create_directories(fs::path(path).parent_path());
  write_file(path, bytes);
  return path;
}

Outcome run(const Command& command, const std::string& input) {
  const Folder folder;
  const std::string out = folder / "out";
  const std::string err = folder / "err";
  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 0, input.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 1, out.c_str(), O_WRONLY | O_CREAT, 0666);
  posix_spawn_file_actions_addopen(&actions, 2, err.c_str(), O_WRONLY | O_CREAT, 0666);
  std::vector<char*> argv;
  for (const std::string& word : command) argv.push_back(const_cast<char*>(word.c_str()));
  argv.push_back(nullptr);
  pid_t child = 0;
  const int error = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot run " + command.front());
  int status = 0;
  waitpid(child, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), contents_of(out),
          contents_of(err)};
}

Outcome run_shell(const std::string& script, const Command& arguments) {
  Command command = {"bash", "-c", script, kAnalyzer};
  command.insert(command.end(), arguments.begin(), arguments.end());
  return run(command);
}

Outcome run_analyzer(Command arguments, const std::string& input) {
  arguments.insert(arguments.begin(), kAnalyzer);
  return run(arguments, input);
}

std::map<std::string, std::string> write_setup(const Setup& setup, const Folder& folder) {
  auto options = setup.options;
  options["capture"] = folder.write("capture.pcapng", as_pcapng(setup.packets));
  if (!setup.sdp.empty()) options["sdp"] = folder.write("stream.sdp", setup.sdp);
  if (!setup.profile.empty()) options["profile"] = folder.write("profile.json", setup.profile);
  return options;
}

Command check_arguments(const std::map<std::string, std::string>& options) {
  Command arguments = {"check"};
  for (const auto& [name, value] : options) {
    std::string flag = "--" + name + "=";
    std::ranges::replace(flag, '_', '-');
    arguments.push_back(name == "capture" ? value : flag + value);
  }
  return arguments;
}

}  // namespace ancscope::testdata
