// From the command line to open interfaces and joined groups, for `record` and `watch` alike.
#pragma once

#include "analyzer/commands.hpp"
#include "analyzer/record/capture_port.hpp"
#include "analyzer/record/memberships.hpp"

namespace ancscope {

// These three throw InputError. With no text, the duration has no end.
Duration parse_capture_duration(const std::string& text);
Stamper parse_stamper(const std::string& text);
std::vector<CapturePort> open_ports(const Arguments& arguments, const std::vector<Wanted>& flows,
                                    const CardAccess& access);

// `index` is the interface's place on the command line. It warns of each group that cannot be joined.
Memberships join_groups(const std::string& interface, std::size_t index, const std::vector<Wanted>& flows);

// Says that it has begun, with which timestamps, and what could spoil it. `doing` is like "Recording".
void announce_capture(std::string_view doing, const std::vector<CapturePort>& ports,
                      const std::string& duration);

}  // namespace ancscope
