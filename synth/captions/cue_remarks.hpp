// Messages about the cues of one file, with a limit for each kind so that no kind hides another.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace ancscope::synth {

class CueRemarks {
 public:
  static constexpr std::size_t kMostOfAKind = 10;
  enum class Kind : std::uint8_t { reading, character, rows, late };

  explicit CueRemarks(std::string file) : file_(std::move(file)) {}

  // `place` is a cue's name or a line. The same message is kept once.
  void add(Kind kind, std::string_view place, std::string_view text);
  void append_to(std::vector<std::string>& remarks) const;

 private:
  struct OfAKind {
    std::vector<std::string> kept;
    std::size_t more = 0;
  };

  std::string file_;
  std::map<Kind, OfAKind> kinds_;
};

}  // namespace ancscope::synth
