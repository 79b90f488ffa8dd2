// Stands in for the server where there is no libmicrohttpd.
#include "analyzer/commands.hpp"
#include "analyzer/watch/status/server.hpp"

namespace ancscope {

std::unique_ptr<StatusServer> serve_status(const Endpoint& /*address*/) {
  throw InputError("--listen needs Linux: this build has no web server");
}

}  // namespace ancscope
