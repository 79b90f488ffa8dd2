// The engine's findings for the open capture, kept by frame. The GUI dissects frames again in any order, so
// the engine is fed on the first pass only, and everything drawn later comes from here. Nothing here calls
// epan.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "plugin/file_store.hpp"
#include "plugin/numbering.hpp"
#include "plugin/packet_log.hpp"
#include "plugin/problem_marks.hpp"
#include "reports/content/extractor.hpp"
#include "rules/engine.hpp"
#include "rules/grade.hpp"

namespace ancscope::plugin {

struct Note {
  Rule rule;
  Extent where;
  std::string text;
  Caveat caveat;
};

// A message that was reassembled from several payloads, or could have been.
struct Message {
  ContentType type;
  std::vector<std::uint8_t> bytes;
  std::vector<PacketNumber> frames;
  TextReading reading;
};

struct FrameFacts {
  std::optional<StreamId> stream;
  int nominal_rate = 0;
  int declared_rate = 0;
  // Those that the packet alone gave come first; the rest are replaced when the capture is judged.
  std::vector<Note> notes;
  std::size_t own_notes = 0;
  Measures measures;
  std::vector<Message> messages;
  PacketNumber reassembled_in = 0;
};

class Analysis {
 public:
  explicit Analysis(Settings settings);
  Analysis(const Analysis&) = delete;
  Analysis& operator=(const Analysis&) = delete;

  Engine& engine() { return engine_; }
  const Settings& settings() const { return settings_; }

  Numbering& numbering() { return numbering_; }
  const Numbering& numbering() const { return numbering_; }
  // The frames so far will not be shown again, and the next will be shown as 1.
  void forget_frames();
  // Judges the whole capture, and replaces the provisional findings.
  void conclude();
  bool concluded() const { return concluded_at_ == numbering_.last(); }
  // The result for the frames so far.
  const Result& result();

  // By Wireshark's number. Null for a frame about which there is nothing to say.
  const FrameFacts* facts(PacketNumber shown) const;
  int nominal_rate(const FrameFacts& facts) const;
  // The problems that a packet belongs to, worst first. There are none until the capture is concluded.
  std::vector<const Problem*> problems_of(PacketNumber shown) const;
  // From 1, as the statistics number it.
  std::size_t number_of(const Problem& problem) const {
    return static_cast<std::size_t>(&problem - result_.problems.data()) + 1;
  }
  const PacketLog& log() const { return log_; }

  // What `extract` would write.
  const FileStore& files() const { return files_; }
  // Sentences on what those files lack: for a reason of the capture's, known once it is concluded; and for
  // one of Wireshark's.
  const std::vector<std::string>& content_remarks() const { return content_remarks_; }
  std::vector<std::string> export_gaps() const;

 private:
  enum class Phase : std::uint8_t { packet, live, final };

  class Recorder final : public Observer {
   public:
    Recorder(Analysis& analysis, Phase phase) : analysis_(analysis), phase_(phase) {}

    bool wants_findings() const override { return true; }
    void finding(PacketNumber frame, Rule rule, Extent where, const std::string& message,
                 const Caveat& caveat) override;
    void message(ContentType type, std::size_t index, Bytes bytes, std::span<const PacketNumber> frames,
                 const TextReading& reading) override;
    void packet(const StreamPacket& packet) override;
    void event(const Event& event) override;
    void measured(PacketNumber frame, const Measures& measures) override;

   private:
    Analysis& analysis_;
    Phase phase_;
  };

  FrameFacts& facts_for(PacketNumber frame);

  Settings settings_;
  PacketLog log_;
  FileStore files_;
  Extraction extraction_{files_};
  // Until the capture is concluded.
  std::optional<Extractor> extractor_;
  std::vector<std::string> content_remarks_;
  Recorder packets_{*this, Phase::packet};
  Recorder live_{*this, Phase::live};
  Engine engine_;
  Numbering numbering_;
  std::optional<PacketNumber> concluded_at_;
  std::optional<PacketNumber> result_at_;
  Result result_;
  ProblemMarks marks_;
  // How many frames are forgotten, and where what is still said of them goes.
  PacketNumber forgotten_ = 0;
  FrameFacts unheeded_;
  // For each frame after those: a place in facts_, from 1.
  std::vector<std::uint32_t> index_;
  std::deque<FrameFacts> facts_;
  // The first that each stream showed.
  std::vector<int> nominal_rates_;
};

}  // namespace ancscope::plugin
