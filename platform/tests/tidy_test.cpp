// scripts/tidy may skip a file only if a run would pass too.
#include <fmt/format.h>

#include <filesystem>

#include "testdata/support/testing.hpp"

using namespace ancscope;
using namespace ancscope::testdata;

namespace {

// A tree of one source and one header, with a clang-tidy that counts its runs.
class TidyTree {
 public:
  TidyTree() {
    folder_.write("a.cpp", "#include \"a.hpp\"\n#ifdef MORE\nint* more = 0;\n#endif\n");
    folder_.write("a.hpp", "typedef int Number;\n");
    check_for("modernize-use-nullptr");
    compile_with("");
    std::filesystem::permissions(
        folder_.write(
            "bin/clang-tidy",
            "#!/bin/sh\n[ \"$1\" != --quiet ] || printf x >> runs\nPATH=${PATH#*:} clang-tidy \"$@\"\n"),
        std::filesystem::perms::owner_all);
  }

  void write(const std::string& name, std::string_view text) const { folder_.write(name, text); }
  void check_for(const std::string& check) const {
    write(".clang-tidy",
          fmt::format("Checks: '-*,{}'\nWarningsAsErrors: '*'\nHeaderFilterRegex: '.*'\n", check));
  }
  void compile_with(const std::string& option) const {
    write(
        "build/compile_commands.json",
        fmt::format(R"([{{"directory": "{0}build", "command": "c++ {1} -c {0}a.cpp", "file": "{0}a.cpp"}}])",
                    folder_ / "", option));
  }
  bool passes(const std::string& cache) const {
    return run_shell(R"(cd "$1" && ANCSCOPE_TIDY_CACHE=$2 PATH=$PWD/bin:$PATH "$3" a.cpp -p build)",
                     {folder_ / "", cache, source_file("scripts/tidy")})
               .code == 0;
  }
  std::size_t runs() const {
    return std::filesystem::exists(folder_ / "runs") ? contents_of(folder_ / "runs").size() : 0;
  }

 private:
  Folder folder_;
};

}  // namespace

TEST_CASE("clang-tidy is skipped only while the file, its headers and the configuration are as they passed") {
  if (run({"sh", "-c", "command -v clang-tidy"}).code != 0) {
    skipped = true;
    WARN("skipped: clang-tidy is not installed");
    return;
  }
  const Folder shared;
  const std::string cache = shared / "cache";
  const TidyTree first, clone;
  REQUIRE(first.passes(cache));
  CHECK(first.runs() == 1);
  CHECK(clone.passes(cache));
  CHECK(clone.runs() == 0);

  SECTION("the file") { clone.write("a.cpp", "int* pointer = 0;\n"); }
  SECTION("a header") { clone.write("a.hpp", "int* pointer = 0;\n"); }
  SECTION("the checks") { clone.check_for("modernize-use-using"); }
  SECTION("the compiler's options") { clone.compile_with("-DMORE"); }
  CHECK_FALSE(clone.passes(cache));
  // A failure is never remembered.
  CHECK_FALSE(clone.passes(cache));
  CHECK(clone.runs() == 2);
}
