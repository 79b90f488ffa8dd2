// Stands in for the rest of this folder on Windows.
#include "analyzer/watch/live/live_source.hpp"

namespace ancscope {
namespace {

constexpr const char* kWatchNeedsLinux =
    "watch --interface needs Linux, since it relies on that kernel's capture and timestamps. Here, pipe a "
    "capture into 'ancscope watch -' while a receiver has joined the groups";

}  // namespace

Settings make_live_settings(const Arguments& /*arguments*/) { throw InputError(kWatchNeedsLinux); }

void watch_interfaces(const Arguments& /*arguments*/, Watcher& /*watcher*/) {
  throw InputError(kWatchNeedsLinux);
}

}  // namespace ancscope
