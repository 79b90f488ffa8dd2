// A UDP socket that sends to one destination, out of one interface and no other.
#pragma once

#include <sys/socket.h>

#include "analyzer/generate/send/sending_interface.hpp"
#include "analyzer/record/descriptor.hpp"

namespace ancscope {

class Outlet {
 public:
  // With a source port of 0, the kernel chooses one. It sends nothing yet. Throws InputError.
  Outlet(const SendingInterface& interface, const FlowKey& flow, int ttl);

  // "233.252.0.40:5004 on eth1".
  const std::string& name() const { return name_; }
  // It never waits. Returns 0, or the errno.
  int send(Bytes payload) const;

 private:
  std::string name_;
  sockaddr_storage destination_;
  Descriptor socket_;
};

}  // namespace ancscope
