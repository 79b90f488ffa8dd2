// Saves a clip as a capture, with the HTML report of `check` on that capture beside it.
#pragma once

#include "analyzer/commands.hpp"
#include "analyzer/watch/save/clip_cut.hpp"
#include "analyzer/watch/save/save_folder.hpp"

namespace ancscope {

struct SaveOutcome {
  enum class Kind : std::uint8_t { saved, failed, too_large };

  Kind kind = Kind::saved;
  // A sentence, unless it was saved.
  std::string why;
};

class ClipSaver {
 public:
  // The settings are the user's own, with the whole profile. Throws InputError.
  ClipSaver(const Arguments& arguments, Settings settings);

  const std::string& folder() const { return folder_.path(); }
  // Says on standard error what it saved. If it fails, no file of the clip is left.
  SaveOutcome save(const Clip& clip) const;

 private:
  bool save_within_limit(const Clip& clip, const std::string& stem) const;
  std::string report_on(const std::string& stem) const;

  Arguments arguments_;
  Settings settings_;
  SaveFolder folder_;
};

// "alarm #3", or "alarms #3 and #4".
std::string alarms_text(const Clip& clip);

}  // namespace ancscope
