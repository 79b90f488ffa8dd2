#include "core/captions/transcriber.hpp"

namespace ancscope {

void Transcriber::pair(int field, std::uint8_t first, std::uint8_t second) {
  auto found = fields_.find(field);
  if (found == fields_.end()) {
    const auto emit = [&](std::size_t destination) {
      return make_emit_(PairRouter(field).channel(destination));
    };
    found = fields_.try_emplace(field, emit(0), emit(1), emit(2), emit(3), field).first;
    found->second.report_to(events_);
  }
  found->second.add(first, second, time_);
}

void Transcriber::pause(int field) {
  if (const auto found = fields_.find(field); found != fields_.end()) found->second.pause();
}

void Transcriber::service_block(unsigned service, Bytes data, Charset charset) {
  auto found = services_.find(service);
  if (found == services_.end()) {
    const Channel channel{Channel::Kind::service, service};
    found = services_.try_emplace(service, make_emit_(channel), ScreenReport(events_, channel)).first;
    found->second.interrupt();
  }
  found->second.add(data, time_, charset);
}

void Transcriber::doubt() {
  for (auto& [number, field] : fields_) field.doubt();
  for (auto& [number, service] : services_) service.doubt();
}

void Transcriber::interrupt() {
  doubt();
  for (auto& [number, field] : fields_) field.interrupt();
  for (auto& [number, service] : services_) service.interrupt();
  pages_.interrupt();
}

std::vector<std::string> Transcriber::finish(Duration time) {
  pages_.finish(time);
  std::vector<std::string> remarks = pages_.remarks();
  const auto unshown = [&](const std::string& where) {
    remarks.push_back(
        fmt::format("The last caption of {} is loaded but not yet shown when the stream ends, so it has no "
                    "cue; dump shows it.",
                    where));
  };
  for (auto& [number, field] : fields_) {
    field.finish(time);
    if (field.has_unshown()) unshown(fmt::format("CEA-608 field {}", number + 1));
  }
  for (auto& [number, service] : services_) {
    service.finish(time);
    if (service.has_unshown()) unshown(fmt::format("service {}", number));
    if (service.dropped_text())
      remarks.push_back(
          fmt::format("Service {} has text for a window that does not exist. Viewers do not see it, so it is "
                      "left out; dump shows it.",
                      number));
  }
  return remarks;
}

}  // namespace ancscope
