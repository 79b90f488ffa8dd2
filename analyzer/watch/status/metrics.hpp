// A status in the text format of Prometheus.
#pragma once

#include "analyzer/watch/status/status.hpp"

namespace ancscope {

// Of ancscope_alarms_active.
constexpr std::size_t kMostAlarmSeries = 2000;

std::string metrics_text(const WatchStatus& status);

}  // namespace ancscope
