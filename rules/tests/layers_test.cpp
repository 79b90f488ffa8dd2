// Includes point one way. docs/architecture.md describes the folders.
#include <filesystem>
#include <map>
#include <set>

#include "core/text.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// A file may include its own layer and those before it.
const std::vector<std::string> kLayers = {"core",
                                          "core/net",
                                          "core/st2110",
                                          "core/video",
                                          "core/sdp",
                                          "core/payloads",
                                          "core/captions",
                                          "platform",
                                          "platform/posix",
                                          "platform/windows",
                                          "synth",
                                          "synth/captions",
                                          "synth/variations",
                                          "rules/catalogue",
                                          "rules",
                                          "rules/verdict",
                                          "rules/sdp",
                                          "rules/host",
                                          "rules/intake",
                                          "rules/context",
                                          "rules/checks",
                                          "rules/diagnosis",
                                          "rules/exhibits",
                                          "rules/engine",
                                          "compare",
                                          "reports",
                                          "reports/content",
                                          "reports/comparison",
                                          "analyzer/unpack",
                                          "analyzer/capture",
                                          "analyzer/content",
                                          "analyzer",
                                          "analyzer/annotate",
                                          "analyzer/extract",
                                          "analyzer/record",
                                          "analyzer/generate",
                                          "analyzer/watch",
                                          "plugin"};

constexpr const char* kTopFolders[] = {"core",    "platform", "synth",    "rules",
                                       "compare", "reports",  "analyzer", "plugin"};

const std::set<std::string> kOpenToEncoders = {"core/bytes.hpp",       "core/encoding.hpp", "core/error.hpp",
                                               "core/net/address.hpp", "core/text.hpp",     "core/time.hpp"};

std::ptrdiff_t layer_of(const std::string& path) {
  std::string name = path.starts_with("rules/engine.") ? "rules/engine" : path.substr(0, path.rfind('/'));
  // The folders within a command's own are one layer with it.
  if (name.starts_with("analyzer/")) name = name.substr(0, name.find('/', name.find('/') + 1));
  return std::ranges::find(kLayers, name) - kLayers.begin();
}

bool may_include(const std::string& file, const std::string& header) {
  const std::ptrdiff_t from = layer_of(file);
  const std::ptrdiff_t to = layer_of(header);
  if (from == std::ssize(kLayers) || (to > from && !header.starts_with("synth/"))) return false;
  // The encoders and the parsers are a test of each other only while they share no code.
  if (file.starts_with("synth/")) return header.starts_with("synth/") || kOpenToEncoders.contains(header);
  if (header.starts_with("synth/")) return file.starts_with("analyzer/");
  const std::ptrdiff_t engine = layer_of("rules/engine.hpp");
  const bool inner = to > layer_of("rules/result.hpp") && to < engine;
  const bool front_end = from > engine || file == "rules/engine.hpp";
  return !(front_end && inner) && !(file.starts_with("plugin/") && header.starts_with("analyzer/"));
}

}  // namespace

TEST_CASE("the rule of the layers refuses what it should") {
  CHECK(may_include("rules/checks/a.cpp", "rules/intake/b.hpp"));
  CHECK_FALSE(may_include("rules/intake/a.cpp", "rules/checks/b.hpp"));
  CHECK_FALSE(may_include("core/net/a.cpp", "core/st2110/b.hpp"));
  CHECK(may_include("reports/a.cpp", "rules/catalogue/profile.hpp"));
  CHECK_FALSE(may_include("reports/a.cpp", "rules/verdict/tally.hpp"));
  CHECK_FALSE(may_include("rules/engine.hpp", "rules/intake/b.hpp"));
  CHECK_FALSE(may_include("plugin/a.cpp", "analyzer/b.hpp"));
  CHECK_FALSE(may_include("rules/a.cpp", "testdata/b.hpp"));
  CHECK_FALSE(may_include("synth/a.cpp", "core/st2110/anc.hpp"));
  CHECK_FALSE(may_include("rules/a.cpp", "synth/b.hpp"));
  CHECK_FALSE(may_include("rules/unlisted/a.cpp", "core/b.hpp"));
}

TEST_CASE("no include points the wrong way") {
  const std::string root = source_file("");
  int includes = 0;
  for (const char* top : kTopFolders) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(root + top)) {
      const std::string file = entry.path().string().substr(root.size());
      if (!(file.ends_with(".cpp") || file.ends_with(".hpp")) || contains(file, "/tests/")) continue;
      const std::string text = contents_of(root + file);
      for (const std::string_view line : split(text, '\n')) {
        // The build makes the .inc file.
        if (!line.starts_with("#include \"") || line.ends_with(".inc\"")) continue;
        INFO(file << ": " << line);
        CHECK(may_include(file, std::string(split(line, '"').at(1))));
        ++includes;
      }
    }
  }
  CHECK(includes > 200);
}

// The linker would silently use the inline functions of one for both.
TEST_CASE("no two headers of one namespace define a type of the same name") {
  const std::string root = source_file("");
  std::map<std::string, std::string> homes;
  for (const char* top : kTopFolders) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(root + top)) {
      const std::string file = entry.path().string().substr(root.size());
      if (!file.ends_with(".hpp") || contains(file, "/tests/")) continue;
      const std::string text = contents_of(root + file);
      std::string space;
      for (const std::string_view line : split(text, '\n')) {
        if (line.starts_with("namespace ")) space = words(line).at(1);
        const bool is_enum = line.starts_with("enum class ");
        if (!(is_enum || line.starts_with("struct ") || line.starts_with("class ")) ||
            !contains(std::string(line), "{") || contains(std::string(line), "alignas"))
          continue;
        const std::string name = space + "::" + std::string(words(line).at(is_enum ? 2 : 1));
        INFO(name);
        CHECK(homes.try_emplace(name, file).first->second == file);
      }
    }
  }
  CHECK(homes.size() > 200);
}
