// Serves the status page and the metrics over HTTP, on a thread of its own.
#pragma once

#include <memory>

#include "analyzer/watch/status/status.hpp"

namespace ancscope {

class StatusServer {
 public:
  virtual ~StatusServer() = default;

  // With the port that was picked, if 0 was asked for.
  virtual Endpoint address() const = 0;
  // It never waits for a client.
  virtual void publish(std::shared_ptr<const WatchStatus> status) = 0;
};

// Throws InputError.
std::unique_ptr<StatusServer> serve_status(const Endpoint& address);

}  // namespace ancscope
