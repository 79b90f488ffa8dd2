// What recording and sending both need of Linux's sockets.
#pragma once

#include <sys/socket.h>

#include "core/net/address.hpp"

namespace ancscope {

// `interface` is the index that a link-local IPv6 address needs.
sockaddr_storage socket_address(const Endpoint& endpoint, unsigned interface = 0);

// Throws InputError, which lists those that there are.
void refuse_unknown_interface(const std::string& name);

}  // namespace ancscope
