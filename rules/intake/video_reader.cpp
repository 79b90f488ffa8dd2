#include "rules/intake/video_reader.hpp"

#include <cmath>

#include "rules/intake/format_evidence.hpp"

namespace ancscope {
namespace {

// Per second. No video has fewer fields, so timestamps that come more slowly are those of frames.
constexpr double kSlowestFieldRate = 47;

bool has_interlaced_format(Rate frame_rate) {
  return std::ranges::any_of(video_formats(), [&](const VideoFormat& format) {
    return format.scan == Scan::interlaced && format.rate == frame_rate;
  });
}

}  // namespace

void Majority::add(int value, double tolerance) {
  ++all_;
  const bool other = std::abs(value - leader_) > tolerance * leader_;
  others_in_a_row_ = other ? std::min(others_in_a_row_ + 1, 4) : 0;
  changed_ |= others_in_a_row_ == 4;
  if (other) {
    if (lead_-- > 0) return;
    lead_ = count_ = 0;
    sum_ = 0;
    leader_ = value;
  }
  ++lead_;
  ++count_;
  sum_ += value;
}

std::optional<VideoReader::Coding> VideoReader::coding_of(const RtpPacket& rtp) {
  if (rtp.version != 2 || !rtp.has_payload) return {};
  if (parse_jpeg_xs_start(rtp.payload.bytes)) return Coding::jpeg_xs;
  const auto rows = parse_row_headers(rtp.payload);
  return rows && (rows->exact || !rows->whole) ? std::optional(Coding::raw) : std::nullopt;
}

bool VideoReader::look_at(const Datagram& datagram) {
  const RtpPacket rtp = parse_rtp(datagram.payload, datagram.sent_size());
  if (rtp.version != 2 || !rtp.has_payload) return false;
  const bool begins = !started_ || rtp.timestamp != timestamp_;
  if (begins && !begin_picture(rtp)) return false;
  wants_next_ = false;
  const bool starts = coding_ == Coding::raw ? read_rows(rtp, begins) : read_jpeg_xs(rtp);
  starts_ += starts ? 1 : 0;
  return starts;
}

// False for a packet of the picture before that comes out of order.
bool VideoReader::begin_picture(const RtpPacket& rtp) {
  constexpr std::int32_t kLongestStep = kAncClockRate;
  const std::int32_t step = std::exchange(started_, true) ? wrapped_difference(rtp.timestamp, timestamp_) : 0;
  if (step < 0 && step > -kLongestStep / 10) return false;
  if (step > 0 && step <= kLongestStep) steps_.add(step, 0.05);
  // A picture whose F is 0 may be a frame or a first field, so two in a row tell the scan.
  if (fields_ != 0 && previous_fields_ != 0) {
    const Scan scan = fields_ == 3 || previous_fields_ == 3 ? Scan::psf
                      : (fields_ | previous_fields_) == 1   ? Scan::progressive
                                                            : Scan::interlaced;
    scans_.add(static_cast<int>(scan) + 1);
  }
  // Pictures on either side of a long gap are not in a row.
  previous_fields_ = step < 0 || step > kLongestStep ? 0 : fields_;
  fields_ = 0;
  started_fields_ = 0;
  timestamp_ = rtp.timestamp;
  return true;
}

void VideoReader::learn_pixel_size(const RowSegment& earlier, const RowSegment& later) {
  if (later.row == earlier.row && later.offset > earlier.offset)
    pixels_per_byte_ = static_cast<double>(later.offset - earlier.offset) / earlier.length;
}

bool VideoReader::read_rows(const RtpPacket& rtp, bool begins) {
  const auto rows = parse_row_headers(rtp.payload);
  const auto opening = std::exchange(opening_, std::nullopt);
  if (!rows) return false;
  const RowSegment& first = rows->first;
  const RowSegment& last = rows->last;
  fields_ |= first.second_field ? 2U : 1U;
  if (opening && rtp.sequence == static_cast<std::uint16_t>(opening_sequence_ + 1))
    learn_pixel_size(*opening, first);
  if (rows->second) learn_pixel_size(first, *rows->second);
  if (rtp.marker) {
    // A header that was cut off is of the next row.
    rows_[last.second_field ? 1 : 0].add(last.row + (rows->whole ? 1 : 2));
    if (pixels_per_byte_ > 0 && (rows->whole || last.offset > 0))
      widths_.add(last.offset + static_cast<int>(std::lround(last.length * pixels_per_byte_)));
  }
  if (begins && rows->whole) {
    opening_ = last;
    opening_sequence_ = rtp.sequence;
    wants_next_ = true;
  }
  // Otherwise the true first packet was lost.
  const bool starts = begins && first.offset == 0 && first.row <= (first.second_field ? 1 : 0);
  if (starts && first.second_field) counts_frame_rows_ = first.row == 1;
  return starts;
}

bool VideoReader::read_jpeg_xs(const RtpPacket& rtp) {
  const Bytes payload = rtp.payload.bytes;
  if (payload.empty()) return false;
  const unsigned field = (payload[0] & 0x18) == 0x18 ? 2U : 1U;
  fields_ |= field;
  // The second field may follow the first with no new timestamp to show it.
  wants_next_ = rtp.marker && (payload[0] & 0x18) == 0x10;
  const auto start = parse_jpeg_xs_start(payload);
  if (start && start->height > 0) {
    widths_.add(start->width);
    rows_[0].add(start->height);
  }
  if (!start || (started_fields_ & field) != 0) return false;
  started_fields_ |= field;
  return true;
}

int VideoReader::height() const {
  const auto first = static_cast<int>(rows_[0].mean()), second = static_cast<int>(rows_[1].mean());
  // With 4:2:0, the last row has the number of the one before.
  if (scans_.mean() == 1 || (scans_.mean() == 0 && second == 0)) return first + first % 2;
  if (counts_frame_rows_) return std::max(first, second);
  return first != 0 && second != 0 ? first + second : 2 * (first + second);
}

std::optional<Rate> VideoReader::unit_rate() const {
  const double step = steps_.mean();
  if (step == 0) return {};
  const auto error = [&](Rate rate) { return std::abs(step / rate.period_in_ticks().value() - 1); };
  const Rate nearest = *std::ranges::min_element(unit_rates(), {}, error);
  return error(nearest) < 0.01 ? nearest : Rate{std::max(std::llround(100 * kAncClockRate / step), 1LL), 100};
}

Scan VideoReader::stamped_scan() const {
  if (scans_.mean() > 0) return static_cast<Scan>(scans_.mean() - 1);
  if (fields_ == 3 || previous_fields_ == 3) return Scan::psf;
  return (fields_ | previous_fields_) > 1 ? Scan::interlaced : Scan::progressive;
}

bool VideoReader::shares_timestamps() const {
  const Scan scan = stamped_scan();
  // A capture may hold only the end of one frame and the start of the next.
  const auto rate = unit_rate();
  return scan == Scan::psf || (scan == Scan::interlaced && coding_ == Coding::jpeg_xs && rate &&
                               rate->value() < kSlowestFieldRate);
}

std::optional<Picture> VideoReader::picture(bool segmented) const {
  // Other RTP may have one header that fits by chance.
  if (starts_ == 0 || (coding_ == Coding::raw && rows_[0].mean() + rows_[1].mean() < 16)) return {};
  Picture picture{static_cast<int>(widths_.mean()), height()};
  picture.scan = shares_timestamps() ? Scan::psf : stamped_scan();
  picture.rate = unit_rate();
  if (picture.rate && picture.scan == Scan::interlaced) picture.rate = picture.rate->halved();
  if (picture.scan == Scan::progressive || coding_ == Coding::raw) return picture;
  picture.height = 2 * static_cast<int>(rows_[0].mean());
  // RFC 9134 4.2 gives both fields of an interlaced frame one timestamp.
  if (!segmented && (!picture.rate || has_interlaced_format(*picture.rate))) picture.scan = Scan::interlaced;
  return picture;
}

}  // namespace ancscope
