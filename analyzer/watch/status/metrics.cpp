#include "analyzer/watch/status/metrics.hpp"

#include <fmt/format.h>

namespace ancscope {
namespace {

// The values of labels are addresses and our own ids, so none needs escaping.
class MetricsWriter {
 public:
  // The type follows from the name, as Prometheus would have it.
  void family(std::string_view name, std::string_view help) {
    name_ = name;
    text_ += fmt::format("# HELP ancscope_{0} {1}\n# TYPE ancscope_{0} {2}\n", name, help,
                         name.ends_with("_total") ? "counter" : "gauge");
  }

  template <class Number>
  void sample(std::string_view labels, Number value) {
    text_ += labels.empty() ? fmt::format("ancscope_{} {}\n", name_, value)
                            : fmt::format("ancscope_{}{{{}}} {}\n", name_, labels, value);
  }

  template <class Number>
  void single(std::string_view name, std::string_view help, Number value) {
    family(name, help);
    sample("", value);
  }

  std::string finish() { return std::move(text_); }

 private:
  std::string_view name_;
  std::string text_;
};

double metric_seconds(Duration duration) { return std::chrono::duration<double>(duration).count(); }

std::string metric_labels(const Endpoint& destination) {
  return fmt::format(R"(destination="{}")", to_text(destination));
}

std::string metric_labels(const AlarmKind& kind) {
  return fmt::format(R"(cause="{}",owner="{}",severity="{}")", kind.cause, to_text(kind.owner),
                     to_text(kind.severity));
}

void write_stream_metrics(MetricsWriter& out, const WatchStatus& status) {
  out.family("stream_up", "1 if the stream had a packet in the last 2 s, and otherwise 0.");
  for (const StreamStatus& stream : status.streams)
    out.sample(metric_labels(stream.destination), stream.health == StreamHealth::down ? 0 : 1);
  out.family("stream_margin_seconds", "The least time to spare before a deadline in the last 10 s.");
  for (const StreamStatus& stream : status.streams) {
    if (stream.margin) out.sample(metric_labels(stream.destination), metric_seconds(*stream.margin));
  }
  out.family("stream_packets_total", "RTP packets received, without duplicates.");
  for (const StreamStatus& stream : status.streams)
    out.sample(metric_labels(stream.destination), stream.packets);
  out.family("stream_lost_packets_total", "RTP packets missing by their sequence numbers.");
  for (const StreamStatus& stream : status.streams)
    out.sample(metric_labels(stream.destination), stream.lost);
  out.single("streams", "Streams that have metrics of their own.", status.streams.size());
  out.single("streams_left_out", "Streams that are watched, but are too many to have metrics of their own.",
             status.streams_left_out);
}

void write_alarm_metrics(MetricsWriter& out, const WatchStatus& status) {
  std::map<std::string, std::size_t> active;
  std::size_t left_out = 0;
  const auto count = [&](const std::string& labels) {
    ++(active.size() < kMostAlarmSeries || active.contains(labels) ? active[labels] : left_out);
  };
  for (const AlarmStatus& alarm : status.alarms) {
    const std::string kind = metric_labels(alarm.kind);
    if (alarm.destinations.empty()) count(kind);
    for (const Endpoint& destination : alarm.destinations) count(kind + "," + metric_labels(destination));
  }
  out.family("alarms_active",
             "Alarms that are raised and not yet cleared, for each stream that they are about.");
  for (const auto& [labels, alarms] : active) out.sample(labels, alarms);
  out.single("alarms_left_out", "What ancscope_alarms_active has no room for.", left_out);
  out.family("alarms_raised_total", "Alarms raised.");
  for (const auto& [kind, alarms] : status.raised) out.sample(metric_labels(kind), alarms);
}

}  // namespace

std::string metrics_text(const WatchStatus& status) {
  MetricsWriter out;
  out.family("build_info", "Always 1.");
  out.sample(fmt::format(R"(version="{}")", ANCSCOPE_VERSION), 1);
  out.single("windows_total", "Windows judged.", status.windows);
  out.single("last_window_timestamp_seconds", "When the last window was judged, or 0 before the first.",
             metric_seconds(status.judged_at));
  out.single("capture_dropped_packets_total", "Packets that the capturing host dropped.", status.dropped);
  write_stream_metrics(out, status);
  write_alarm_metrics(out, status);
  return out.finish();
}

}  // namespace ancscope
