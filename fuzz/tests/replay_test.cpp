#include <filesystem>

#include "fuzz/targets.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

TEST_CASE("each fuzz target takes its seeds") {
  for (const fuzz::Target& target : fuzz::targets()) {
    INFO(target.name);
    const std::vector<Buffer> seeds = target.seeds();
    REQUIRE_FALSE(seeds.empty());
    for (const Buffer& seed : seeds) CHECK(target.run(seed));
  }
}

TEST_CASE("inputs that once broke a promise no longer do") {
  const std::vector<std::string> inputs = files_in(source_file("fuzz/inputs"));
  REQUIRE_FALSE(inputs.empty());
  for (const std::string& path : inputs) {
    INFO(path);
    const std::string name = std::filesystem::path(path).filename().string();
    const auto target =
        std::ranges::find(fuzz::targets(), name.substr(0, name.find('-')), &fuzz::Target::name);
    REQUIRE(target != fuzz::targets().end());
    CHECK_NOTHROW(target->run(from_text(contents_of(path))));
  }
}
