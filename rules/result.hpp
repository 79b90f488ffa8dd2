// The one model that every report is written from.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/net/time_source.hpp"
#include "core/st2110/registry.hpp"
#include "core/video/deadline.hpp"
#include "rules/catalogue/catalogue.hpp"
#include "rules/events.hpp"
#include "rules/exhibit.hpp"
#include "rules/mark.hpp"
#include "rules/point_facts.hpp"
#include "rules/problem.hpp"
#include "rules/sdp_facts.hpp"
#include "rules/series.hpp"
#include "rules/video_and_ptp.hpp"

namespace ancscope {

// In rising order of concern.
enum class Verdict : std::uint8_t { pass, incomplete, fail };

constexpr std::string_view to_text(Verdict verdict) {
  return verdict == Verdict::pass ? "pass" : verdict == Verdict::fail ? "fail" : "incomplete";
}

struct Example {
  // 0 where it is about no packet.
  PacketNumber frame = 0;
  std::string message;
  // For SDP: the place, and the corrected line if there is one.
  std::string file;
  int line = 0;
  std::string fix;
  // Replaces the rule's clause where another standard or model applies.
  std::string_view clause;
  // For a finding outside any stream: the destination that it is about, if there is one.
  std::optional<Endpoint> stream;
  Mark mark;
};

struct Finding {
  // How many examples are kept: of packets, and of lines of SDP.
  static constexpr std::size_t kExamples = 5;
  static constexpr std::size_t kSdpExamples = 1000;

  Rule rule;
  Severity severity = Severity::error;
  std::string_view clause;
  std::uint64_t count = 0;
  std::string message;
  std::vector<Example> examples;
  std::string_view advice;
  // What happened to PTP at the same time, or nothing.
  std::string ptp_event;
  // The reason, if the profile waives it.
  std::optional<std::string> waived;
  // It is at or above --fail-on, and not waived.
  bool fails = false;
  // The packets that it is about, by number.
  Spans frames;
  // The most that its evidence supports, whatever the profile says. What rests on a guess is a warning.
  Severity ceiling = Severity::error;
  Clue clue = Clue::none;
};

struct NotJudged {
  Rule rule;
  // Why; and after the last semicolon, where there is one, what would settle it.
  std::string reason;
  // It makes the verdict incomplete.
  bool essential = false;
  // The reason is that the arrival of some packets is too uncertain.
  bool undecided = false;
  // The reason says which packets it holds for, as that of an undecided rule always does.
  bool names_packets = false;

  std::string_view cause() const { return std::string_view(reason).substr(0, reason.rfind("; ")); }
  // Nothing if the reason gives none.
  std::string_view remedy() const {
    return std::string_view(reason).substr(std::min(cause().size() + 2, reason.size()));
  }
};

enum class ClockBase : std::uint8_t { tai, utc, offset, unlocked };
enum class ClockSource : std::uint8_t { option, ptp, rtp_timestamps };

constexpr std::string_view to_text(ClockBase base) {
  constexpr std::string_view kNames[] = {"tai", "utc", "offset", "unlocked"};
  return kNames[static_cast<std::size_t>(base)];
}

constexpr std::string_view to_text(ClockSource source) {
  return source == ClockSource::option ? "option" : source == ClockSource::ptp ? "ptp" : "rtp-timestamps";
}

struct PtpSummary {
  int domain = 0;
  // Of the last Announce.
  std::optional<std::uint64_t> grandmaster;
  std::uint64_t syncs = 0;
  // PTP time - capture time at the first Sync.
  Duration offset{};
  // How fast the capture clock gains on PTP time, in parts per billion.
  std::int64_t drift_ppb = 0;
  Duration scatter{};
  // Of Sync from the leader to the capture point, if the capture lets it be measured.
  std::optional<Duration> path_delay;
  // By the conditions of ST 2110-10 8.2.
  bool traceable = false;

  bool operator==(const PtpSummary&) const = default;
};

struct ClockSummary {
  ClockBase base = ClockBase::unlocked;
  ClockSource source = ClockSource::rtp_timestamps;
  // Good enough to judge deadlines by.
  bool trusted = false;
  // PTP time - capture time, at the start.
  Duration offset{};
  Duration utc_offset = kDefaultUtcOffset;
  std::optional<PtpSummary> ptp;
  // Nothing but the nearness of RTP time says that it is on TAI.
  bool presumed = false;
  // Why the presumption is not made though RTP time is near, or nothing.
  std::string refutation;
  Stamper stamper = Stamper::unknown;
  // The stream's SDP names this PTP domain, and the capture has only others.
  std::optional<int> missing_domain;

  bool operator==(const ClockSummary&) const = default;
  // Nothing if the clock is not locked.
  std::optional<UtcTime> utc_at(CaptureTime time) const {
    if (base == ClockBase::unlocked) return {};
    return UtcTime{time.time_since_epoch() + offset - utc_offset};
  }
};

// Where a value of the video format came from.
enum class Origin : std::uint8_t {
  none,
  option,
  sdp,
  video_sdp,
  vpid,
  vpid_code,
  timestamps,
  field_bits,
  locations,
  assumed,
  video,
  hanc
};

constexpr std::string_view to_text(Origin origin) {
  constexpr std::string_view kNames[] = {"none",      "option",    "sdp",        "video-sdp",
                                         "vpid",      "vpid-code", "timestamps", "f-bits",
                                         "locations", "assumed",   "video",      "hanc"};
  return kNames[static_cast<std::size_t>(origin)];
}

struct Format {
  PacketNumber from_frame = 0;
  std::optional<Rate> rate;
  Scan scan = Scan::progressive;
  // The formats that fit. With more than one, each packet is judged by the most lenient.
  std::vector<const VideoFormat*> candidates;
  Origin rate_origin = Origin::none;
  Origin scan_origin = Origin::none;
  Origin raster_origin = Origin::none;
};

// "1080i50", "720p50 or 1080p50", "p15" or "unknown format".
std::string to_text(const Format& format);

struct Absence {
  // The last packet that had the type (or the stream's first), and the next (or the stream's last).
  PacketNumber from = 0;
  PacketNumber to = 0;
  CaptureTime start;
  Duration length{};
};

struct Content {
  ContentType type;
  std::uint64_t count = 0;
  // The first few distinct ones.
  std::vector<Location> locations;
  PacketNumber first_frame = 0;
  PacketNumber last_frame = 0;
  CaptureTime first_time;
  CaptureTime last_time;
  // Of a type that otherwise comes in every frame.
  std::uint64_t gap_count = 0;
  std::vector<Absence> gaps;
  std::string digest;
  Series presence;
  // Of captions and teletext.
  std::vector<ChannelActivity> channels;
  std::vector<CaptionAgreement> agreements;
  // The last that XDS gave, or nothing.
  std::string programme;
  std::string rating;
  // Of time code: its first and its last less local time by ST 2059-1, in addresses.
  std::optional<int> first_offset_from_ptp;
  std::optional<int> last_offset_from_ptp;
};

struct Timing {
  Model model = Model::ctm;
  int frame_delay = 0;
  std::optional<Duration> troff;
  // Packets whose deadline was judged, and those of them that may be inside or outside their window.
  std::uint64_t judged = 0;
  std::uint64_t undecided = 0;
  // How late an undecided packet can be at most, if any may be late.
  std::optional<Duration> late_by_at_most;
  // All in nanoseconds.
  Range margin;
  Range transmission_delay;
  Range grid_offset;
  // Of arrival less RTP time over the stream, which needs no locked clock.
  std::optional<Duration> spread;
  Duration frame_period{};
  Duration uncertainty{};
  Series margins;
  Histogram histogram;
};

struct BucketSummary {
  double r_nominal = 0;
  Duration t_drain{};
  std::int64_t c_max = 0;
  std::int64_t c_peak = 0;
  bool phase_known = false;
  // The longest that the sender may go without a packet.
  Duration keep_alive{};
  Series levels;
};

struct Redundancy {
  struct Leg {
    FlowKey flow;
    std::uint64_t lost = 0;
  };

  bool from_sdp = false;
  std::vector<Leg> legs;
  std::uint64_t compared = 0;
  std::uint64_t differing = 0;
  std::uint64_t lost_after_merge = 0;
  // Arrival on another leg less arrival on the first, in nanoseconds.
  Range skew;
  Series skews;
};

// ST 2022-7 Table 1. Class C allows 450 ms below 270 Mb/s, where all metadata streams are.
constexpr std::pair<Duration, std::string_view> kSkewClasses[] = {
    {150us, "D"}, {10ms, "A"}, {50ms, "B"}, {450ms, "C"}};

// The strictest ST 2022-7 receiver class that absorbs the skew: D, A, B, C or "none".
std::string_view skew_class(const Range& skew);

struct StreamResult {
  // As Observer knows it.
  std::uint16_t id = 0;
  StreamKind kind = StreamKind::anc;
  FlowKey flow;
  std::uint32_t ssrc = 0;
  int payload_type = 0;
  std::uint64_t packets = 0;
  std::uint64_t empty_packets = 0;
  std::uint64_t lost = 0;
  // In octets, with the UDP header.
  std::size_t largest_udp_length = 0;
  PacketNumber first_frame = 0;
  CaptureTime first_time;
  CaptureTime last_time;
  // The place of its SDP media section, if it has one.
  std::string sdp;
  SdpFacts sdp_facts;
  std::optional<std::int64_t> clock_rate;
  std::optional<std::uint8_t> vpid_code;
  // Exact lines or data streams are proposed.
  bool exact_locations = false;
  // Its destination has streams on several VLANs, so reports must say which.
  bool needs_vlan = false;
  // Usually 0. A capture point whose packets are no copies of the others' has a result of its own, with the
  // same flow and a higher number here.
  std::size_t observation = 0;
  // The clock of the point where it was first captured.
  ClockSummary clock;
  // That is not the one of Result, so reports must give it.
  bool needs_clock = false;
  Verdict verdict = Verdict::pass;

  // ST 2110-40: the format of most packets, and each format in turn if it changes.
  Format format;
  std::vector<Format> formats;
  Timing timing;
  // ST 2110-41.
  BucketSummary bucket;
  // Between two packets that follow each other in sequence.
  std::optional<Duration> longest_interval;

  std::optional<VideoRelation> video;
  std::optional<Redundancy> redundancy;
  std::vector<Content> content;
  // In the order of the capture, and how many more there were.
  std::vector<Event> events;
  std::uint64_t events_omitted = 0;
  // Its frame numbers over time. Only for plots.
  Series frames;
  std::vector<Finding> findings;
  std::vector<NotJudged> not_judged;
  std::vector<Rule> passed;

  // Of any severity, and waived or not.
  bool has_finding(Rule rule) const;
};

struct OtherFlow {
  static constexpr std::size_t kMostSources = 4;

  std::string destination;
  std::uint64_t packets = 0;
  std::string kind;
  // Such as "MPEG-TS", "audio" or "NTP", or nothing.
  std::string content;
  // The addresses of its first few senders.
  std::vector<std::string> sources;
  // Of video, or nothing.
  std::string format;
  // It is a tunnel that could not be opened, and so may hold streams.
  bool closed_tunnel = false;
};

// A media section that was judged.
struct SdpSummary {
  std::string place;
  StreamKind kind = StreamKind::anc;
  std::optional<Endpoint> destination;
  // An ST 2110-40 section without SSN is probably older than the 2023 edition.
  bool predates_ssn = false;
  // It came with the transport_params of NMOS IS-05.
  bool has_transport_params = false;
};

struct Result {
  Verdict verdict = Verdict::pass;
  // False when SDP files were judged alone.
  bool has_capture = false;
  std::uint64_t packets = 0;
  CaptureTime first_time;
  CaptureTime last_time;
  std::vector<PointFacts> points;
  // A stream that is missing may lie in what could not be read.
  bool may_hide_streams = false;
  // That of the first stream.
  ClockSummary clock;
  // One for each domain and grandmaster.
  std::vector<PtpDomainState> ptp;
  std::vector<SdpSummary> sdp;
  // The capture file holds SDP, which was used since the user gave none.
  bool has_stored_sdp = false;
  std::vector<Finding> findings;
  // The rules about the capture, its PTP and the SDP that were judged and did not fire.
  std::vector<Rule> passed;
  // In the order of their flows. Of several observations of one flow, number 0 comes first.
  std::vector<StreamResult> streams;
  // Worst first. Every warning and error is in exactly one.
  std::vector<Problem> problems;
  // In the order of their problems. Only with Settings::plots.
  std::vector<Exhibit> exhibits;
  std::vector<OtherFlow> other_flows;
  // With no stream: what is there instead, and what to try.
  std::string advice;
  // Of timestamps in the frames that were not asked for; TimeSource::capture if there are none.
  TimeSource unused_stamps = TimeSource::capture;

  // There is no stream to judge or, in SDP alone, no description of one.
  bool found_nothing() const { return has_capture ? streams.empty() : sdp.empty(); }
  // The verdict is incomplete, and not because that of a stream is.
  bool is_incomplete_as_a_whole() const;
};

// The legs of a stream's ST 2022-7 pair, itself included, or the stream alone if it has no twin. All are
// indices in Result::streams, and they come in rising order.
std::vector<std::size_t> legs_of(const Result& result, std::size_t stream);

}  // namespace ancscope
