#include "analyzer/extract/tracks.hpp"

#include "core/captions/dtvcc.hpp"
#include "core/captions/line21.hpp"
#include "core/payloads/cdp.hpp"
#include "core/payloads/cea708.hpp"
#include "core/payloads/sadm.hpp"
#include "core/payloads/teletext.hpp"
#include "reports/rows.hpp"

namespace ancscope {
namespace {

// Writes the cues that it is given to a file of its own, which exists only if there are any.
CueMaker::Emit subtitle_file(const std::string& stem, const std::string& what, Extraction& out) {
  return [name = fmt::format("{}.{}.{}", stem, what, to_text(out.format)), &out,
          count = std::uint64_t{0}](const Cue& cue) mutable {
    out.folder.append(name, cue_text(cue, ++count, out.format));
    out.written[name] = counted(count, "cue");
  };
}

// CEA-608 in a CDP or an ST 334-1 packet, and CEA-708.
class CaptionTrack final : public Track {
 public:
  CaptionTrack(bool in_cdp, std::string stem, Extraction& out)
      : in_cdp_(in_cdp), stem_(std::move(stem)), out_(out) {}

  void add(const Payload& payload, const PayloadContext& context, Duration time) override {
    const Bytes data = payload.data;
    if (!in_cdp_) {
      if (data.size() >= 3) add_pair(field_of_cea608_packet(data), data[1], data[2], time);
      return;
    }
    if (!context.continuous) {
      assembler_.reset();
      for (auto& [number, service] : services_) service.interrupt();
    }
    const Bytes triplets = triplets_of(data);
    for (std::size_t at = 0; at < triplets.size(); at += 3) {
      if (!is_valid_triplet(triplets[at])) continue;
      if (const int type = triplet_type(triplets[at]); type < 2) {
        add_pair(type, triplets[at + 1], triplets[at + 2], time);
      } else {
        assembler_.add(triplets.subspan(at, 3), context.frame,
                       [&](Bytes packet, auto /*frames*/) { add_packet(packet, time); });
      }
    }
  }

  void finish(Duration time) override {
    for (auto& [number, field] : fields_) {
      field.decoder.finish(time);
      if (field.pairs > 0) out_.folder.append(field.scc_name, SccWriter::kEnd);
    }
    for (auto& [number, service] : services_) service.finish(time);
  }

 private:
  struct CaptionField {
    Line21Field decoder;
    std::string scc_name;
    SccWriter scc;
    std::uint64_t pairs = 0;
  };

  void add_pair(int number, std::uint8_t first, std::uint8_t second, Duration time) {
    auto found = fields_.find(number);
    if (found == fields_.end()) {
      const auto channel = [&](int which) {
        return subtitle_file(stem_, fmt::format("cc{}", 2 * number + which), out_);
      };
      found = fields_
                  .emplace(number, CaptionField{{channel(1), channel(2)},
                                                fmt::format("{}.field{}.scc", stem_, number + 1)})
                  .first;
    }
    CaptionField& field = found->second;
    field.decoder.add(first, second, time);
    const std::string text = field.scc.add(first, second, time);
    if (text.empty()) return;
    out_.folder.append(field.scc_name, text);
    out_.written[field.scc_name] = counted(++field.pairs, "byte pair");
  }

  void add_packet(Bytes packet, Duration time) {
    for_each_block(packet, [&](const ServiceBlock& block) {
      auto found = services_.find(block.service);
      if (found == services_.end())
        found =
            services_
                .emplace(block.service, subtitle_file(stem_, fmt::format("service{}", block.service), out_))
                .first;
      found->second.add(block.data, time);
    });
  }

  bool in_cdp_;
  std::string stem_;
  Extraction& out_;
  std::map<int, CaptionField> fields_;
  DtvccAssembler assembler_;
  std::map<unsigned, DtvccService> services_;
};

class TeletextTrack final : public Track {
 public:
  using Unwrap = std::vector<TeletextPacket> (*)(Bytes);

  TeletextTrack(Unwrap unwrap, std::string stem, Extraction& out)
      : unwrap_(unwrap), stem_(std::move(stem)), out_(out) {}

  void add(const Payload& payload, const PayloadContext& context, Duration time) override {
    if (!context.continuous) flush();
    for (const TeletextPacket& packet : unwrap_(payload.data)) {
      assembler_.add(packet, context.frame, [this](Bytes page, auto /*frames*/) { show(page); });
      // A page appears with its last row, not when the next header closes it.
      const auto address = address_of(packet);
      if (address && address->row <= 28) last_packet_[static_cast<std::size_t>(address->magazine - 1)] = time;
    }
  }

  void finish(Duration time) override {
    flush();
    for (auto& [number, page] : pages_) page.cues.replace(time, {});
  }

 private:
  struct Page {
    CueMaker cues;
    // By row; and from 26 on, by row and designation code.
    std::map<int, TeletextPacket> rows;
    std::vector<std::uint8_t> last_shown;
  };

  void flush() {
    assembler_.flush([this](Bytes page, auto /*frames*/) { show(page); });
  }

  void show(Bytes packets) {
    const auto header = header_of(packets);
    if (!header || !header->subtitle) return;
    auto found = pages_.find(header->page);
    if (found == pages_.end())
      found =
          pages_
              .emplace(header->page,
                       Page{CueMaker(subtitle_file(stem_, fmt::format("page{:03X}", header->page), out_))})
              .first;
    Page& page = found->second;
    // Unless the header says to erase them, rows that are not sent again stay.
    if (header->erase) page.rows.clear();
    for (std::size_t at = 0; at < packets.size(); at += kTeletextSize) {
      const int row = address_of(packets.subspan(at)).value_or(TeletextAddress{}).row;
      std::ranges::copy(packets.subspan(at, kTeletextSize),
                        page.rows[row < 26 ? row : row * 256 + packets[at + 2]].begin());
    }
    std::vector<std::uint8_t> whole;
    for (const auto& [row, packet] : page.rows) whole.insert(whole.end(), packet.begin(), packet.end());
    if (whole == page.last_shown) return;
    page.cues.show(last_packet_[(header->page >> 8) - 1], join(text_of_page(whole), "\n"));
    page.last_shown = std::move(whole);
  }

  Unwrap unwrap_;
  std::string stem_;
  Extraction& out_;
  PageAssembler assembler_;
  std::array<Duration, 8> last_packet_{};
  std::map<unsigned, Page> pages_;
};

// For types whose decoder reassembles messages.
class MessageTrack : public Track, protected PayloadEvents {
 public:
  MessageTrack(const PayloadDecoder& decoder, std::string stem, Extraction& out)
      : decoder_(decoder), stem_(std::move(stem)), out_(out), tracker_(decoder.track()) {}

  void add(const Payload& payload, const PayloadContext& context, Duration time) final {
    time_ = time;
    tracker_->feed(payload, context, *this);
  }

 protected:
  bool wants_messages() const final { return true; }
  void fault(const PayloadFault& fault, Extent /*where*/, fmt::string_view format,
             fmt::format_args args) final {
    if (&fault == &too_large_fault) ++out_.refused[fmt::vformat(format, args)];
  }

  const PayloadDecoder& decoder_;
  std::string stem_;
  Extraction& out_;
  Duration time_{};
  std::uint64_t count_ = 0;

 private:
  std::unique_ptr<Tracker> tracker_;
};

class Scte104Track final : public MessageTrack {
 public:
  using MessageTrack::MessageTrack;

  void finish(Duration /*time*/) override {
    if (count_ > 0) out_.folder.append(name(), "\n]\n");
  }

 private:
  std::string name() const { return stem_ + ".scte104.json"; }

  void message(Bytes bytes, std::span<const FrameNumber> frames) override {
    Tree tree;
    Describer describer(tree);
    decoder_.describe_message(bytes, describer);
    out_.folder.append(name(),
                       (count_++ == 0 ? "[\n" : ",\n") + message_as_json(tree, frames.back(), time_, bytes));
    out_.written[name()] = counted(count_, "message");
  }
};

class ObjectTrack final : public MessageTrack {
 public:
  ObjectTrack(std::uint32_t type, const PayloadDecoder& decoder, const std::string& stem, Extraction& out)
      : MessageTrack(decoder, fmt::format("{}.type{:06X}", stem, type), out), type_(type) {}

  void finish(Duration /*time*/) override {
    if (count_ > 0) out_.written[stem_ + ".*"] = counted(count_, "object");
  }

 private:
  void message(Bytes bytes, std::span<const FrameNumber> /*frames*/) override {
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
    if (out_.folder.add(name, unzipped ? plain.data : as_text(bytes))) {
      ++count_;
    } else {
      ++out_.refused[fmt::format("One run writes at most {} files; choose with --stream.",
                                 OutputFolder::kMostFiles)];
    }
  }

  std::uint32_t type_;
};

}  // namespace

std::unique_ptr<Track> make_track(ContentType type, const std::string& stem, Extraction& extraction) {
  const PayloadDecoder* decoder = find_decoder(type, extraction.segmented);
  if (decoder == nullptr) return nullptr;
  if (type.kind == StreamKind::fmx)
    return std::make_unique<ObjectTrack>(type.code, *decoder, stem, extraction);
  // A stream may carry the same captions in two ways, so the less usual way is in the name.
  switch (type.code) {
    case 0x6101: return std::make_unique<CaptionTrack>(true, stem, extraction);
    case 0x6102: return std::make_unique<CaptionTrack>(false, stem + ".st334", extraction);
    case 0x4302: return std::make_unique<TeletextTrack>(teletext_in_op47, stem, extraction);
    case 0x4303:
      return std::make_unique<TeletextTrack>(teletext_in_op47_multipacket, stem + ".multipacket", extraction);
    case 0x4108: return std::make_unique<TeletextTrack>(teletext_in_st2031, stem + ".st2031", extraction);
    case 0x4107: return std::make_unique<Scte104Track>(*decoder, stem, extraction);
    default: return nullptr;
  }
}

}  // namespace ancscope
