// The --stream and --type filters of `dump` and `extract`.
#pragma once

#include "analyzer/commands.hpp"

namespace ancscope {

class Selection {
 public:
  explicit Selection(const Arguments& arguments);

  bool has(const Endpoint& destination) const;
  // Whether a stream of this kind could carry something that is selected.
  bool has(StreamKind kind) const;
  // The type is selected, or can carry a channel that is.
  bool has(ContentType type) const;
  // The type is selected with all that it carries.
  bool has_whole(ContentType type) const;
  // Those that were named on their own.
  const std::set<Channel>& channels() const { return channels_; }

 private:
  void add_type(const std::string& text);

  std::vector<Endpoint> streams_;
  std::vector<ContentType> types_;
  std::set<Channel> channels_;
};

}  // namespace ancscope
