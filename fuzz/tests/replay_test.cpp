#include <filesystem>

#include "fuzz/targets.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

TEST_CASE("each fuzz target takes its seeds and survives the inputs that the fuzzer kept") {
  const std::string kept = source_file("fuzz/inputs");
  for (const fuzz::Target& target : fuzz::targets()) {
    INFO(target.name);
    const std::vector<Buffer> seeds = target.seeds();
    REQUIRE_FALSE(seeds.empty());
    for (const Buffer& seed : seeds) CHECK(target.run(seed));
    if (!std::filesystem::exists(kept)) continue;
    for (const std::string& path : files_in(kept)) {
      INFO(path);
      if (std::filesystem::path(path).filename().string().starts_with(target.name))
        CHECK_NOTHROW(target.run(from_text(contents_of(path))));
    }
  }
}
