// A read outside a view must stop the program, and never give the bytes that lie there.
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <functional>

#include "core/bytes.hpp"
#include "testdata/support/testing.hpp"

using namespace ancscope;

namespace {

// Runs `access` in a process of its own.
bool aborts(const std::function<void()>& access) {
  const pid_t child = fork();
  if (child == 0) {
    const rlimit no_core_file{};
    setrlimit(RLIMIT_CORE, &no_core_file);
    std::signal(SIGABRT, SIG_DFL);
    close(STDERR_FILENO);
    access();
    _exit(0);
  }
  int status = 0;
  REQUIRE(waitpid(child, &status, 0) == child);
  return WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT;
}

}  // namespace

TEST_CASE("an access past the end of a view stops the program, though the memory there is ours") {
  std::array<std::uint8_t, 64> memory{};
  const auto view = std::span(memory).subspan(16, 8);
  for (const std::size_t past : {0U, 1U}) {
    INFO(past);
    CHECK(aborts([&] { view[7 + past] = 1; }) == (past > 0));
    CHECK(aborts([&] { be16(view, 6 + past); }) == (past > 0));
    CHECK(aborts([&] { be32(view, 4 + past); }) == (past > 0));
    CHECK(aborts([&] { read_native<std::uint64_t>(view, past); }) == (past > 0));
    CHECK(aborts([&] { copy_bytes(Bytes(memory).first(8 + past), view); }) == (past > 0));
  }
  // An offset that has gone below zero.
  CHECK(aborts([&] { be16(view, SIZE_MAX); }));
}
