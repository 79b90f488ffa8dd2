// Reads each stream that an extraction wants into its tracks, and names their files.
#pragma once

#include <set>

#include "reports/content/content_reader.hpp"
#include "reports/content/extraction.hpp"

namespace ancscope {

class Extractor final : public Observer {
 public:
  Extractor(const Settings& settings, Extraction& out) : settings_(settings), out_(out) {}

  void packet(const StreamPacket& packet) override;
  bool found_stream() const { return !streams_.empty(); }
  // Returns what the files lack, each with the start of their names.
  std::vector<std::string> finish();

 private:
  struct Stream {
    std::string stem;
    Endpoint destination;
    PacketNumber first_packet;
    ContentReader reader;
  };

  std::string stem_for(const FlowKey& flow);

  const Settings& settings_;
  Extraction& out_;
  std::map<StreamId, Stream> streams_;
  std::set<std::string> stems_;
};

}  // namespace ancscope
