// The --stream and --type filters of `dump` and `extract`.
#pragma once

#include "analyzer/commands.hpp"

namespace ancscope {

class Selection {
 public:
  explicit Selection(const Arguments& arguments) {
    for (const std::string& text : arguments.streams) {
      const auto stream = parse_endpoint(text);
      if (!stream)
        throw InputError(fmt::format(
            "--stream is '{}', but must be a destination such as 239.1.40.1 or 239.1.40.1:50040", text));
      streams_.push_back(*stream);
    }
    for (const std::string& text : arguments.types) {
      const auto type = parse_content_type(text);
      if (!type)
        throw InputError(fmt::format(
            "--type is '{}', but must be a DID/SDID such as 61/01 or a Data Item Type such as 0x100", text));
      types_.push_back(*type);
    }
  }

  bool has(const Endpoint& destination) const {
    return streams_.empty() || std::ranges::any_of(streams_, [&](const Endpoint& stream) {
             return selects(stream, destination);
           });
  }
  bool has(ContentType type) const { return types_.empty() || std::ranges::count(types_, type) > 0; }

 private:
  std::vector<Endpoint> streams_;
  std::vector<ContentType> types_;
};

}  // namespace ancscope
