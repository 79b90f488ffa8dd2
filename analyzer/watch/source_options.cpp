#include "analyzer/watch/source_options.hpp"

namespace ancscope {

void check_source_options(const Arguments& arguments) {
  if (arguments.captures.empty() == arguments.interfaces.empty())
    throw InputError("watch needs either --interface or a capture. See 'ancscope watch --help'");
  const auto refuse = [&](std::initializer_list<const char*> options, std::string_view why) {
    for (const char* option : options) {
      if (arguments.given.contains(option)) throw InputError(fmt::format("{} {}", option, why));
    }
  };
  if (arguments.interfaces.empty()) {
    refuse({"--group", "--duration", "--timestamps", "--video-headers"},
           "needs --interface, and has no meaning with a capture");
  } else {
    refuse({"--from", "--to"}, "needs a capture. With --interface, --duration says how long to watch");
  }
}

}  // namespace ancscope
