#include "synth/variations/sdp_edits.hpp"

#include <fmt/format.h>

#include "synth/variations/hooks.hpp"

namespace ancscope::synth {
namespace {

SdpHook rewriting(std::string from, std::string_view until, std::string to) {
  return [from = std::move(from), until, to = std::move(to)](const Recipe&, std::string& sdp) {
    rewrite(sdp, from, until, to);
  };
}

}  // namespace

void rewrite(std::string& sdp, std::string_view from, std::string_view until, std::string_view to) {
  for (std::size_t at = 0; (at = sdp.find(from, at)) != std::string::npos; at += to.size()) {
    const std::size_t end = until.empty() ? at + from.size() : sdp.find_first_of(until, at + from.size());
    sdp.replace(at, end - at, to);
  }
}

void move_to_another_port(const Recipe& recipe, std::string& sdp) {
  for (const FlowKey& flow : main_legs(recipe)) {
    const int port = flow.destination.port;
    rewrite(sdp, fmt::format(" {} RTP/", port), "",
            fmt::format(" {} RTP/", port < 60000 ? port + 1000 : port - 10000));
  }
}

SdpHook replacing(std::string from, std::string to) { return rewriting(std::move(from), "", std::move(to)); }

SdpHook setting_line(std::string start, std::string rest) {
  rest.insert(0, start);
  return rewriting(std::move(start), "\r", std::move(rest));
}

SdpHook dropping_line(std::string start) { return rewriting("\r\n" + std::move(start), "\r", ""); }

SdpHook setting_parameter(std::string name, std::string value) {
  name += '=';
  value.insert(0, name);
  return rewriting(std::move(name), ";\r", std::move(value));
}

SdpHook adding_parameters(std::string text) { return replacing("SSN=", std::move(text) + "; SSN="); }

SdpHook dropping_parameter(std::string name) { return rewriting("; " + std::move(name) + "=", ";\r", ""); }

}  // namespace ancscope::synth
