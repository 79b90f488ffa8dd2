#include <filesystem>

#include "fuzz/targets.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

TEST_CASE("each fuzz target takes its seeds and survives the inputs that the fuzzer kept") {
  const std::vector<std::string> kept = files_in(source_file("fuzz/inputs"));
  std::size_t replayed = 0;
  for (const fuzz::Target& target : fuzz::targets()) {
    INFO(target.name);
    const std::vector<Buffer> seeds = target.seeds();
    REQUIRE_FALSE(seeds.empty());
    for (const Buffer& seed : seeds) CHECK(target.run(seed));
    for (const std::string& path : kept) {
      if (!std::filesystem::path(path).filename().string().starts_with(target.name)) continue;
      INFO(path);
      CHECK_NOTHROW(target.run(from_text(contents_of(path))));
      ++replayed;
    }
  }
  CHECK(replayed == kept.size());
}
