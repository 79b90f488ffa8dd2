#include "analyzer/capture/feeder.hpp"

#include "analyzer/capture/stored_sdp.hpp"
#include "core/error.hpp"

namespace ancscope {

void Feeder::note(const RecordingFault& fault) {
  using Kind = RecordingFault::Kind;
  if (fault.kind == Kind::cut || fault.kind == Kind::unread)
    shortfalls_.descriptions.push_back(fault.file + ": " + fault.cause);
  shortfalls_.unread |= fault.kind == Kind::unread;
  RecordingNotes& notes = engine_.notes();
  switch (fault.kind) {
    case Kind::cut: return notes.cut(fault.file, fault.cause);
    case Kind::unread: return notes.unread(fault.file, fault.cause, fault.recorder);
    case Kind::corrupt: return notes.corrupt();
    case Kind::out_of_order: return notes.out_of_order(fault.file, fault.number);
    case Kind::empty: return notes.empty(fault.file);
    case Kind::dropped: return notes.dropped("The capturing host", fault.number, fault.recorder);
    case Kind::hides_streams: return notes.hides_streams();
  }
}

void Feeder::comment(const std::string& text, const std::string& file) {
  if (auto sdp = sdp_in_comment(text, file)) engine_.describe(std::move(*sdp));
}

Shortfalls Feeder::finish(const std::string& file) {
  try {
    engine_.end_of_capture();
  } catch (const CaptureError& error) {
    throw InputError(file, error.what());
  }
  return shortfalls_;
}

}  // namespace ancscope
