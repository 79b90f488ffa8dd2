// Learns the format of a video flow, and notes when each of its pictures begins. Of most packets it reads the
// timestamp and the marker, and no more.
#pragma once

#include "core/net/frame.hpp"
#include "core/video/picture.hpp"
#include "core/video/video_headers.hpp"

namespace ancscope {

// The value that most of a run of values are near to, if there is one (Boyer and Moore's vote).
class Majority {
 public:
  // `tolerance` is a share of the value.
  void add(int value, double tolerance = 0);
  // 0 if there is none.
  double mean() const { return count_ == 0 ? 0 : sum_ / static_cast<double>(count_); }
  // Few of the values were others, and never several in a row.
  bool steady() const { return 5 * count_ >= 4 * all_ && !changed_; }

 private:
  int leader_ = 0;
  std::int64_t lead_ = 0;
  std::int64_t count_ = 0;
  std::int64_t all_ = 0;
  double sum_ = 0;
  int others_in_a_row_ = 0;
  bool changed_ = false;
};

class VideoReader {
 public:
  enum class Coding : std::uint8_t { raw, jpeg_xs };

  // Whether a packet is reason enough to begin reading its flow. The first is cheap enough for every packet.
  static bool may_start_jpeg_xs(Bytes udp) {
    return udp.size() >= kRtpHeaderSize && has_rtp_version(udp) &&
           ((udp[0] & 0x1F) != 0 || starts_jpeg_xs(udp.subspan(kRtpHeaderSize)));
  }
  static std::optional<Coding> coding_of(const RtpPacket& rtp);

  VideoReader(std::uint16_t id, Coding coding) : id_(id), coding_(coding) {}

  // Other packets would teach it nothing.
  bool wants(Bytes udp) const {
    return udp.size() >= kRtpHeaderSize && (be32(udp, 4) != timestamp_ || udp[1] >= 0x80 || wants_next_);
  }
  // True for the first packet of a field or frame, whose timestamp() it then has.
  bool look_at(const Datagram& datagram);

  std::uint16_t id() const { return id_; }
  Coding coding() const { return coding_; }
  bool is_unproven() const { return coding_ == Coding::raw && starts_ == 0; }
  std::uint32_t timestamp() const { return timestamp_; }
  // The picture in progress is a second field or segment of JPEG XS.
  bool in_second_field() const { return coding_ == Coding::jpeg_xs && (fields_ & 2) != 0; }
  // That of most of its pictures. Nothing until it has shown itself to be video. JPEG XS sends interlace and
  // PsF alike, so `segmented` says that something else shows it to be PsF.
  std::optional<Picture> picture(bool segmented = false) const;
  // Both fields or segments of a frame have one timestamp.
  bool shares_timestamps() const;
  // It keeps to that format.
  bool steady() const { return steps_.steady() && rows_[0].steady() && scans_.steady(); }

 private:
  bool begin_picture(const RtpPacket& rtp);
  bool read_rows(const RtpPacket& rtp, bool begins);
  bool read_jpeg_xs(const RtpPacket& rtp);
  void learn_pixel_size(const RowSegment& earlier, const RowSegment& later);
  int height() const;
  // As the timestamps and the field bits show it, by the rules of ST 2110-20.
  Scan stamped_scan() const;
  std::optional<Rate> unit_rate() const;

  std::uint16_t id_;
  Coding coding_;
  std::uint32_t timestamp_ = 0;
  // The next packet is to be looked at, whatever it is.
  bool wants_next_ = true;
  bool started_ = false;
  // Of the picture in progress, a bit for each value of F; and that of the one before.
  unsigned fields_ = 0;
  unsigned previous_fields_ = 0;
  // Of JPEG XS, the same bits for the fields under this timestamp whose first packet has come.
  unsigned started_fields_ = 0;
  // The last segment of the first packet of the picture, and that packet's sequence number.
  std::optional<RowSegment> opening_;
  std::uint16_t opening_sequence_ = 0;
  double pixels_per_byte_ = 0;
  // Each field numbers its rows as in the frame.
  bool counts_frame_rows_ = false;
  std::uint64_t starts_ = 0;

  Majority steps_;
  // Of Scan, plus 1.
  Majority scans_;
  Majority widths_;
  // By F.
  std::array<Majority, 2> rows_;
};

}  // namespace ancscope
