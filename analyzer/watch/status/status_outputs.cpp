#include "analyzer/watch/status/status_outputs.hpp"

#include "platform/console.hpp"

namespace ancscope {

Endpoint parse_listen_address(std::string_view text) {
  const std::size_t colon = text.rfind(':');
  const bool has_address = colon != std::string_view::npos;
  std::string_view host = has_address ? text.substr(0, colon) : "127.0.0.1";
  const bool has_brackets = host.starts_with('[') && host.ends_with(']');
  if (has_brackets) host = host.substr(1, host.size() - 2);
  const std::optional<IpAddress> address = parse_address(host);
  const std::optional<std::int64_t> port = parse_decimal(has_address ? text.substr(colon + 1) : text, 65535);
  if (!address || !port || address->is_multicast() ||
      has_brackets != (host.find(':') != std::string_view::npos)) {
    throw InputError(fmt::format(
        "--listen takes a port, or an address of this host and a port, such as 9110, 192.0.2.7:9110 or "
        "[::1]:9110, and not '{}'",
        text));
  }
  return {*address, static_cast<std::uint16_t>(*port)};
}

StatusOutputs::StatusOutputs(const Arguments::Watch& options, const Settings& settings)
    : zone_(settings.time_zone) {
  if (!options.listen.empty()) {
    server_ = serve_status(parse_listen_address(options.listen));
    warn(fmt::format("the status is at http://{}/", to_text(server_->address())));
  }
  if (options.log != "-") {
    if (is_terminal(stdout)) {
      table_.emplace();
    } else {
      lines_.emplace(zone_);
    }
  }
  if (server_ || table_) keeper_.emplace(settings);
}

Observer* StatusOutputs::observer_for(const WatchWindow& window) {
  return keeper_ ? keeper_->observer_for(window) : nullptr;
}

void StatusOutputs::alarm(const AlarmEvent& event) {
  if (keeper_) keeper_->alarm(event);
  if (lines_) lines_->alarm(event);
  if (table_) table_->add_line(alarm_text(event, zone_));
}

void StatusOutputs::judged(const JudgedWindow& window, Watcher& watcher) {
  if (!keeper_) return;
  keeper_->judged(window, watcher);
  const std::shared_ptr<const WatchStatus>& status = keeper_->status();
  if (server_) server_->publish(status);
  if (table_) table_->draw(*status, window.is_last);
}

}  // namespace ancscope
