// The entry points of libFuzzer. scripts/fuzz runs it.
#include <cstdio>
#include <cstdlib>

#include "fuzz/targets.hpp"
#include "synth/files.hpp"

namespace {

const ancscope::fuzz::Target* chosen = nullptr;

}  // namespace

// The first argument is the folder of the corpus, which is named after its target.
extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {  // NOLINT(readability-identifier-naming)
  const std::string folder = *argc > 1 ? (*argv)[1] : "";
  for (const auto& target : ancscope::fuzz::targets()) {
    if (folder.ends_with(target.name)) chosen = &target;
  }
  if (chosen == nullptr) {
    std::fputs("The first argument must be a folder that is named after a target.\n", stderr);
    std::exit(2);
  }
  int count = 0;
  for (const auto& seed : chosen->seeds())
    ancscope::testdata::write_file(folder + "/seed-" + std::to_string(++count), seed);
  return 0;
}

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  chosen->run({data, size});
  return 0;
}
