// What an extraction takes from the streams, and where it puts that. `extract` and Wireshark's Export Objects
// differ only in this.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "core/captions/subtitle_pages.hpp"
#include "core/net/frame.hpp"
#include "core/st2110/registry.hpp"
#include "reports/subtitles.hpp"

namespace ancscope {

// The stream and the packet that are being read when something is written.
struct FileSource {
  Endpoint destination;
  PacketNumber packet = 0;
  PacketNumber first_of_stream = 0;
};

class FileSink {
 public:
  virtual ~FileSink() = default;

  // Starts the file if it is new.
  virtual void append(const std::string& name, std::string_view text, const FileSource& source) = 0;
  // A file that comes whole. False, and nothing is written, past a limit.
  virtual bool add(const std::string& name, std::string_view contents, const FileSource& source) = 0;
  // A sentence on that limit.
  virtual std::string limit_text() const = 0;
};

// By default, everything is wanted.
struct ContentChoice {
  std::function<bool(const Endpoint&)> stream = [](const Endpoint&) { return true; };
  // Something of the type is wanted; and all that it carries is.
  std::function<bool(ContentType)> type = [](ContentType) { return true; };
  std::function<bool(ContentType)> whole_type = [](ContentType) { return true; };
  // Wanted, whichever type carries them.
  std::set<Channel> channels;
};

// What the tracks of all streams share.
struct Extraction {
  FileSink& files;
  ContentChoice wanted;
  SubtitleFormat format = SubtitleFormat::srt;
  TeletextChoice teletext;
  // If it is set, it hears each text of ScreenEvents::readable, with the packet that made that readable.
  std::function<void(PacketNumber, Channel, std::string_view)> on_caption;

  FileSource source;
  // By file name: what it holds.
  std::map<std::string, std::string> written;
  // By the reason: how many things were past a limit.
  std::map<std::string, std::uint64_t> refused;

  void append(const std::string& name, std::string_view text) { files.append(name, text, source); }
};

}  // namespace ancscope
