// The words of the comments.
#pragma once

#include <map>

#include "analyzer/annotate/remarks.hpp"
#include "core/fields.hpp"
#include "reports/report.hpp"

namespace ancscope {

// Makes remarks of what the engine sees and finds.
class RemarkMaker final : public Observer {
 public:
  // `also` hears each packet too, and may be null.
  RemarkMaker(const Settings& settings, Remarks& remarks, Observer* also)
      : settings_(settings), remarks_(remarks), also_(also) {}

  bool wants_findings() const override { return true; }
  void finding(PacketNumber frame, Rule rule, Extent where, const std::string& message,
               const Caveat& caveat) override;
  void message(ContentType type, std::size_t index, Bytes bytes, std::span<const PacketNumber> frames,
               const TextReading& reading) override;
  void packet(const StreamPacket& packet) override;
  void video_packet(PacketNumber frame) override { remarks_.add({frame, Remark::Kind::video}); }
  void measured(PacketNumber frame, const Measures& measures) override;

 private:
  const Settings& settings_;
  Remarks& remarks_;
  Observer* also_;
  Tree payload_;
  Tree messages_;
};

// Words a frame's remarks by the final result, which settles each finding's severity.
class Commenter {
 public:
  explicit Commenter(const Result& result);

  // Adds one for each finding, the gravest first.
  void add_findings(const std::vector<Remark>& remarks, std::vector<std::string>& comments) const;
  // Errors and warnings such as those of an SDP, for the first packet.
  void add_findings_of_no_packet(std::vector<std::string>& comments) const;
  // The last comment of a frame. `aside` is for one with no content.
  std::string describe(PacketNumber frame, const std::vector<Remark>& remarks, std::string_view aside) const;

 private:
  const StreamResult* stream_of(const std::vector<Remark>& remarks) const;

  const Result& result_;
  std::map<StreamId, const StreamResult*> streams_;
};

// The summary, in as many comments as it needs.
std::vector<std::string> summary_comments(const Report& report, bool all);
// Whether an earlier `annotate` wrote a comment, of a frame or of the file.
bool is_own_comment(std::string_view comment);

}  // namespace ancscope
