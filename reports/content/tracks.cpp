#include "reports/content/tracks.hpp"

#include "core/captions/transcriber.hpp"
#include "core/payloads/sadm.hpp"
#include "core/payloads/scte104_message.hpp"
#include "reports/content/recent_packets.hpp"
#include "reports/rows.hpp"

namespace ancscope {
namespace {

// Writes the cues that it is given to a file of its own, which exists only if there are any.
CueMaker::Emit subtitle_file(const std::string& stem, const std::string& what, Extraction& out) {
  return [name = fmt::format("{}.{}.{}", stem, what, to_text(out.format)), &out,
          count = std::uint64_t{0}](const Cue& cue) mutable {
    out.append(name, cue_text(cue, ++count, out.format));
    out.written[name] = counted(count, "cue");
  };
}

// Captions and teletext as subtitles, and the CEA-608 pairs themselves as SCC.
class CaptionTrack final : public Track, private ScreenEvents, private Transcriber {
 public:
  CaptionTrack(ContentType type, const PayloadDecoder& decoder, const std::string& stem, Extraction& out)
      : Track(decoder),
        Transcriber(
            out.teletext,
            [type, stem, &out](Channel channel) {
              const bool wanted = out.wanted.whole_type(type) || out.wanted.channels.contains(channel);
              return wanted ? subtitle_file(stem, key_of(channel), out) : CueMaker::Emit();
            },
            out.on_caption ? this : nullptr),
        stem_(stem),
        out_(out),
        writes_scc_(out.wanted.whole_type(type)) {}

  std::vector<std::string> finish(Duration time) override {
    for (const auto& [number, field] : fields_) {
      if (field.pairs > 0) out_.append(scc_name(number), SccWriter::kEnd);
    }
    return Transcriber::finish(time);
  }

 private:
  struct SccFile {
    SccWriter writer;
    std::uint64_t pairs = 0;
  };

  std::string scc_name(int field) const { return fmt::format("{}.field{}.scc", stem_, field + 1); }

  void before(const Payload& /*payload*/) override {
    out_.source.packet = packet();
    if (out_.on_caption) recent_.add(packet(), time());
    set_time(time());
  }
  void readable(Channel channel, Duration time, std::string_view text) override {
    out_.on_caption(recent_.at(time), channel, text);
  }
  CaptionSink* captions() override { return this; }

  void pair(int field, std::uint8_t first, std::uint8_t second) override {
    Transcriber::pair(field, first, second);
    if (!writes_scc_) return;
    SccFile& file = fields_[field];
    out_.append(scc_name(field), file.writer.add(first, second, time()));
    out_.written[scc_name(field)] = counted(++file.pairs, "byte pair");
  }

  std::string stem_;
  Extraction& out_;
  // An SCC file holds every channel of its field.
  bool writes_scc_;
  std::map<int, SccFile> fields_;
  RecentPackets recent_;
};

// For types whose decoder reassembles messages.
class MessageTrack : public Track {
 public:
  MessageTrack(const PayloadDecoder& decoder, std::string stem, Extraction& out)
      : Track(decoder), decoder_(decoder), stem_(std::move(stem)), out_(out) {}

 protected:
  bool wants_messages() const final { return true; }
  void fault(const PayloadFault& fault, Extent /*where*/, fmt::string_view format,
             fmt::format_args args) final {
    if (&fault == &too_large_fault) ++out_.refused[fmt::vformat(format, args)];
  }

  const PayloadDecoder& decoder_;
  std::string stem_;
  Extraction& out_;
  std::uint64_t count_ = 0;
};

class Scte104Track final : public MessageTrack {
 public:
  using MessageTrack::MessageTrack;

  std::vector<std::string> finish(Duration /*time*/) override {
    if (count_ > 0) out_.append(name(), "\n]\n");
    if (!in_mid_message()) return {};
    return {"The last SCTE 104 message lacks its end, so it is left out; dump shows its packets."};
  }

 private:
  std::string name() const { return stem_ + ".scte104.json"; }

  void before(const Payload& payload) override { duplicate_ = is_st2010_duplicate(payload.data); }

  void message(Bytes bytes, std::span<const PacketNumber> frames) override {
    out_.source.packet = packet();
    Tree tree;
    Describer describer(tree);
    decoder_.describe_message(bytes, describer);
    out_.append(name(), (count_++ == 0 ? "[\n" : ",\n") +
                            message_as_json(tree, frames.back(), time(), duplicate_, bytes));
    out_.written[name()] = counted(count_, "message");
  }

  bool duplicate_ = false;
};

class ObjectTrack final : public MessageTrack {
 public:
  ObjectTrack(std::uint32_t type, const PayloadDecoder& decoder, const std::string& stem, Extraction& out)
      : MessageTrack(decoder, fmt::format("{}.type{:06X}", stem, type), out), type_(type) {}

  std::vector<std::string> finish(Duration /*time*/) override {
    if (count_ > 0) out_.written[stem_ + ".*"] = counted(count_, "object");
    return {};
  }

 private:
  void message(Bytes bytes, std::span<const PacketNumber> /*frames*/) override {
    const bool sadm = type_ == kAudioMetadataItem;
    const bool zipped = bytes.size() > 2 && be16(bytes, 0) == 0x1F8B;
    const Inflated plain = sadm     ? xml_of_sadm(bytes)
                           : zipped ? inflate_bytes(bytes, kLargestUnzipped)
                                    : Inflated{Inflated::Status::corrupt, {}};
    // What will not unzip is kept as it came. The S-ADM tracker has reported its own limit.
    const bool unzipped = plain.status == Inflated::Status::ok;
    if (!sadm && plain.status == Inflated::Status::too_large)
      ++out_.refused[fmt::format("The object unzips to over the limit of {} MiB.", kLargestUnzipped >> 20)];
    const std::string name = fmt::format("{}.{:06}.{}", stem_, count_ + 1, sadm && unzipped ? "xml" : "bin");
    out_.source.packet = packet();
    if (out_.files.add(name, unzipped ? plain.data : as_text(bytes), out_.source)) {
      ++count_;
    } else {
      ++out_.refused[out_.files.limit_text()];
    }
  }

  std::uint32_t type_;
};

}  // namespace

std::unique_ptr<Track> make_track(ContentType type, const PayloadDecoder& decoder, const std::string& stem,
                                  Extraction& extraction) {
  if (type.kind == StreamKind::fmx)
    return std::make_unique<ObjectTrack>(type.code, decoder, stem, extraction);
  if (type.code == 0x4107) return std::make_unique<Scte104Track>(decoder, stem, extraction);
  if (decoder.carries != PayloadDecoder::Carries::text) return nullptr;
  // A stream may carry the same captions in two ways, so the less usual way is in the name.
  constexpr Named kWays[] = {{0x6102, ".st334"}, {0x4303, ".multipacket"}, {0x4108, ".st2031"}};
  return std::make_unique<CaptionTrack>(type, decoder, stem + name_of(kWays, type.code, ""), extraction);
}

}  // namespace ancscope
