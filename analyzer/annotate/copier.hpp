// The second of the two readings: it writes the frames that are kept, with their comments.
#pragma once

#include <set>

#include "analyzer/annotate/comments.hpp"
#include "analyzer/annotate/survey.hpp"
#include "analyzer/capture/companions.hpp"
#include "analyzer/capture/pcapng_blocks.hpp"
#include "analyzer/output.hpp"

namespace ancscope {

class Copier final : public RecordingSink {
 public:
  // With `all`, every frame is kept whole.
  Copier(const Report& report, const Survey& survey, Remarks& remarks, bool all, OutputFile& out);

  void take(const CapturedFrame& frame, const FileFormat& file) override;
  void take_from_outside(const CapturedFrame& frame, Signalling signalling) override;
  // Throws InputError if the frames were not those of the survey.
  void finish();

  std::uint64_t frames() const { return frames_; }
  std::uint64_t bytes() const { return bytes_; }

 private:
  struct Share {
    std::size_t size = 0;
    // What it is kept for, if it is of no stream.
    std::string_view aside;
  };

  std::optional<Share> share_of(const CapturedFrame& frame);
  bool is_of_stream(Carries carries) const;
  void copy(const CapturedFrame& frame, std::span<const std::string> own_comments);
  void flush();

  const Report& report_;
  const Survey& survey_;
  Remarks& all_remarks_;
  bool all_;
  OutputFile& out_;
  Commenter commenter_;
  PcapngBlocks blocks_;
  std::map<InterfaceKey, std::uint32_t> interfaces_;
  std::set<Endpoint> destinations_;
  std::set<std::pair<Endpoint, Endpoint>> videos_;
  KeptFragments fragments_;
  std::set<PacketNumber> edges_;
  std::uint64_t digest_ = 0;
  std::uint64_t frames_ = 0;
  std::uint64_t bytes_ = 0;
  // Of the frame in hand.
  Datagram datagram_;
  std::vector<Remark> remarks_;
  std::vector<std::string> comments_;
};

}  // namespace ancscope
