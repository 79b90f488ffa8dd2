#if __has_include(<catch2/catch_session.hpp>)
#include <catch2/catch_session.hpp>
#else
#define CATCH_CONFIG_RUNNER
#endif

#include "testdata/support/testing.hpp"

int main(int argc, char** argv) {
  if (Catch::Session().run(argc, argv) != 0) return 1;
  constexpr int kSkipped = 77;
  return ancscope::testdata::skipped ? kSkipped : 0;
}
