#include "analyzer/annotate/copier.hpp"

#include "core/error.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

// Of a UDP payload: enough for RTP with an extension, and the boxes and picture header of JPEG XS.
constexpr std::size_t kHeaderBytes = 200;

std::vector<std::string> file_comments(const Report& report, const Survey& survey, bool all) {
  std::vector<std::string> comments = summary_comments(report, all);
  std::ranges::move(survey.comments(report.result, report.settings), std::back_inserter(comments));
  return comments;
}

}  // namespace

Copier::Copier(const Report& report, const Survey& survey, Remarks& remarks, bool all, OutputFile& out)
    : report_(report),
      survey_(survey),
      all_remarks_(remarks),
      all_(all),
      out_(out),
      commenter_(report.result),
      blocks_(file_comments(report, survey, all), excerpt_lines(survey.excerpt(report.result))) {
  for (const auto& [key, name] : survey.interfaces())
    interfaces_[key] = blocks_.add_interface(name, key.linktype, key.resolution, key.stamper);
  for (const StreamResult& stream : report.result.streams) {
    destinations_.insert(stream.flow.destination);
    if (!stream.video) continue;
    for (const FlowKey& video : stream.video->candidates) videos_.emplace(video.destination, video.source);
  }
  for (const PointFacts& point : report.result.points) edges_.insert({point.first_frame, point.last_frame});
}

// With whatever else goes to its destination, its RTCP and its fragments.
bool Copier::is_of_stream(Carries carries) const {
  if (carries != Carries::udp) return carries == Carries::later_fragment && fragments_.go_on_in(datagram_);
  const auto of_rtp = rtp_destination_of_rtcp(datagram_);
  return destinations_.contains(datagram_.flow.destination) || (of_rtp && destinations_.contains(*of_rtp));
}

std::optional<Copier::Share> Copier::share_of(const CapturedFrame& frame) {
  const Carries carries = parse_frame(frame.link, frame.bytes, datagram_);
  const FlowKey& flow = datagram_.flow;
  const bool udp = carries == Carries::udp;
  const std::size_t whole = frame.bytes.size();
  if (is_of_stream(carries)) {
    if (udp) fragments_.note_kept(datagram_);
    return Share{whole};
  }
  if (const Signalling signalling = signalling_in(carries, datagram_); signalling != Signalling::none)
    return Share{whole, signalling == Signalling::ptp ? "PTP" : "SAP"};
  // A switch may put its timestamp at the end.
  const bool may_cut = !all_ && report_.settings.time_source == TimeSource::capture;
  if (udp && std::ranges::count(remarks_, Remark::Kind::video, &Remark::kind) > 0 &&
      videos_.contains({flow.destination, flow.source})) {
    const std::size_t headers = offset_in(frame.bytes, datagram_.payload) + kHeaderBytes;
    return Share{may_cut ? std::min(whole, headers) : whole, "Video that the ANC is measured against"};
  }
  if (all_ || carries == Carries::damaged_frame) return Share{whole};
  if (!comments_.empty() || frame.damaged)
    return Share{may_cut ? 0 : whole, "Other traffic, kept for its finding"};
  if (edges_.contains(frame.number))
    return Share{may_cut ? 0 : whole, "Other traffic, kept to show when the capture begins or ends"};
  return {};
}

void Copier::take(const CapturedFrame& frame, const FileFormat& file) {
  // The file may still be growing.
  if (frame.number > survey_.last_frame()) return;
  digest_ = with_frame(digest_, frame);
  copy(frame, file.frame_comments());
}

// The SDP in force as the part begins. Anything after the part would make its streams seem to stop.
void Copier::take_from_outside(const CapturedFrame& frame, Signalling signalling) {
  if (signalling == Signalling::sap && frame.number < survey_.last_frame()) copy(frame, {});
}

void Copier::copy(const CapturedFrame& frame, std::span<const std::string> own_comments) {
  all_remarks_.take(frame.number, remarks_);
  comments_.clear();
  if (!remarks_.empty()) commenter_.add_findings(remarks_, comments_);
  const auto share = share_of(frame);
  const auto interface = share ? interfaces_.find(InterfaceKey::of(frame)) : interfaces_.end();
  if (!share || interface == interfaces_.end()) return;
  if (frames_ == 0) commenter_.add_findings_of_no_packet(comments_);
  comments_.push_back(commenter_.describe(frame.number, remarks_, share->aside));
  std::ranges::remove_copy_if(own_comments, std::back_inserter(comments_), is_own_comment);
  const auto content = std::ranges::find(remarks_, Remark::Kind::content, &Remark::kind);
  const auto testimony = std::ranges::find(remarks_, Remark::Kind::testimony, &Remark::kind);
  blocks_.add(
      {interface->second, frame.time, frame.bytes.first(share->size),
       std::max<std::size_t>(frame.sent_size, frame.bytes.size()), 0, frame.damaged, comments_,
       content != remarks_.end() ? static_cast<std::uint32_t>(content->number)
                                 : CapturedFrame::kUnknownSilence,
       testimony != remarks_.end() ? read_native<Testimony>(as_bytes(testimony->text), 0) : Testimony{}});
  ++frames_;
  if (blocks_.bytes().size() > std::size_t{256} << 10) flush();
}

void Copier::flush() {
  out_.write(blocks_.bytes());
  bytes_ += blocks_.bytes().size();
  blocks_.clear();
}

void Copier::finish() {
  if (digest_ != survey_.digest())
    throw InputError(captures_text(report_.captures), "it changed between the two readings; annotate a copy");
  flush();
  out_.flush();
}

}  // namespace ancscope
