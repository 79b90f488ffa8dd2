#include "synth/captions/caption_source.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "synth/captions/caption_channel.hpp"
#include "synth/captions/cue_fitting.hpp"

namespace ancscope::synth {
namespace {

constexpr std::size_t kLargestServiceBlock = 31;

// Packets a second, with 29.97 as 30. Neither format has a rate above 60, and the CDP has none of 48.
int caption_rate(const RasterSpec& raster) {
  const int rate = raster.whole_rate();
  if (rate % 25 == 0) return std::min(rate * raster.fields(), 50);
  return rate % 30 == 0 ? std::min(rate, 60) : 24;
}

std::vector<CaptionFormat> formats_of(const RasterSpec& raster) {
  const int rate = caption_rate(raster);
  if (rate % 25 == 0) return {teletext_format(rate)};
  // At 60, nine triplets are left beside that of CEA-608, and the packet and its block have a header each.
  return {cea608_format(), cea708_format(rate, rate == 60 ? 9 * 2 - 2 : kLargestServiceBlock)};
}

// Those that start before the stream ends.
std::span<const Subtitle> cues_within(const Recipe& recipe, const Subtitles& subtitles) {
  return {subtitles.cues.begin(), std::ranges::partition_point(subtitles.cues, [&](const Subtitle& cue) {
            return recipe.raster->frames_in(cue.start) < recipe.frames();
          })};
}

std::vector<CaptionChannel> channels_of(const Recipe& recipe, CueRemarks& remarks) {
  std::vector<CaptionChannel> channels;
  for (const CaptionFormat& format : formats_of(*recipe.raster)) {
    std::optional<std::vector<CaptionScreen>> screens;
    if (recipe.subtitles)
      screens = screens_of(fitted_cues(cues_within(recipe, *recipe.subtitles), format, remarks),
                           recipe.raster->start_of(1), remarks);
    channels.emplace_back(recipe, format, std::move(screens));
  }
  return channels;
}

void remark_on_length(const Recipe& recipe, const Subtitles& subtitles, std::vector<std::string>& remarks) {
  constexpr std::int64_t kHour = 3600 * kNanosPerSecond;
  const std::size_t within = cues_within(recipe, subtitles).size();
  if (!subtitles.cues.empty() && subtitles.cues.front().start >= kHour)
    remarks.push_back(fmt::format(
        "{}: {}: the first cue comes after {}, since times count from the start of the stream and not from "
        "its time code.",
        subtitles.file, subtitles.cues.front().name, rough_text(Duration{subtitles.cues.front().start})));
  if (within == subtitles.cues.size()) return;
  const std::size_t later = subtitles.cues.size() - within - 1;
  remarks.push_back(
      fmt::format("{}: {}: the stream ends before it, so it {} left out; give a longer --duration.",
                  subtitles.file, subtitles.cues[within].name,
                  later == 0 ? "is" : fmt::format("and {} are", counted(later, "later cue"))));
}

// CEA-608 and CEA-708 in caption distribution packets.
class CdpSource final : public CaptionSource {
 public:
  CdpSource(const Recipe& recipe, CaptionChannel line21, CaptionChannel service)
      : rate_(caption_rate(*recipe.raster)),
        frames_in_slot_(recipe.raster->whole_rate() / rate_),
        rate_code_((rate_ == 24   ? 2
                    : rate_ == 30 ? 5
                                  : 8) -
                   (recipe.raster->rate_den == 1 ? 0 : 1)),
        line21_(std::move(line21)),
        service_(std::move(service)),
        services_(service_information(recipe.subtitles ? "und" : "eng")) {}

  std::vector<Buffer> next(std::int64_t frame, int field) override {
    if (field != 0 || frame % frames_in_slot_ != 0) return {};
    const std::int64_t slot = frame / frames_in_slot_;
    Triplets triplets;
    // Line 21 has 60 pairs a second, for each field in turn.
    for (std::int64_t pair = slot * 60 / rate_; pair < (slot + 1) * 60 / rate_; ++pair) {
      Buffer bytes = pair % 2 == 0 ? line21_.take(pair / 2) : Buffer();
      bytes.resize(2, odd_parity(0));
      triplets.push_back({static_cast<std::uint8_t>(0xFC + pair % 2), bytes[0], bytes[1]});
    }
    if (const Buffer block = service_.take(slot); !block.empty()) {
      const Triplets packet = dtvcc_packet(sequence_, 1, block);
      triplets.insert(triplets.end(), packet.begin(), packet.end());
      sequence_ = (sequence_ + 1) % 4;
    }
    return {caption_packet(rate_code_, static_cast<int>(slot & 0xFFFF), std::move(triplets), services_)};
  }

 private:
  // The whole list in each packet: field 1 of line 21, and service 1.
  static Buffer service_information(std::string_view language) {
    Buffer section = from_hex("73 D2 80");
    put(section, as_bytes(language));
    put(section, from_hex("7E 3F FF E1"));
    put(section, as_bytes(language));
    put(section, from_hex("C1 3F FF"));
    return section;
  }

  int rate_;
  int frames_in_slot_;
  int rate_code_;
  CaptionChannel line21_;
  CaptionChannel service_;
  Buffer services_;
  int sequence_ = 0;
};

// Teletext in OP-47 packets.
class Op47Source final : public CaptionSource {
 public:
  Op47Source(const RasterSpec& raster, CaptionChannel page)
      : fields_(raster.fields()),
        rate_(caption_rate(raster)),
        fields_in_slot_(raster.whole_rate() * fields_ / rate_),
        page_(std::move(page)) {}

  std::vector<Buffer> next(std::int64_t frame, int field) override {
    constexpr std::size_t kFirstDescriptor = 4;
    const std::int64_t count = frame * fields_ + field, slot = count / fields_in_slot_;
    if (count % fields_in_slot_ != 0) return {};
    const Buffer bytes = page_.take(slot);
    std::vector<Buffer> lines;
    for (std::size_t at = 0; at < bytes.size(); at += kTeletextLineSize)
      lines.emplace_back(&bytes[at], &bytes[at] + kTeletextLineSize);
    if (lines.empty()) lines.push_back(time_filling_header());
    Buffer packet = op47_packet(static_cast<int>(slot & 0xFFFF), lines);
    if (rate_ == 50 && slot % 2 == 1) {
      // The top bit of a descriptor is clear for a line of the second field.
      for (std::size_t i = 0; i < lines.size(); ++i) packet[kFirstDescriptor + i] &= 0x7F;
      seal_sum(packet);
    }
    return {packet};
  }

 private:
  int fields_;
  int rate_;
  int fields_in_slot_;
  CaptionChannel page_;
};

}  // namespace

std::unique_ptr<CaptionSource> make_caption_source(const Recipe& recipe, std::vector<std::string>& remarks) {
  CueRemarks about_cues(recipe.subtitles ? recipe.subtitles->file : "");
  std::vector<CaptionChannel> channels = channels_of(recipe, about_cues);
  if (recipe.subtitles) {
    remarks.insert(remarks.end(), recipe.subtitles->remarks.begin(), recipe.subtitles->remarks.end());
    for (const CaptionChannel& channel : channels) channel.rehearse(about_cues);
    about_cues.append_to(remarks);
    remark_on_length(recipe, *recipe.subtitles, remarks);
  }
  if (channels.size() == 1) return std::make_unique<Op47Source>(*recipe.raster, std::move(channels[0]));
  return std::make_unique<CdpSource>(recipe, std::move(channels[0]), std::move(channels[1]));
}

std::int64_t duration_of_subtitles(Recipe recipe) {
  constexpr std::int64_t kTenth = kNanosPerSecond / 10, kAfterLastCue = 5 * kTenth;
  recipe.duration = Recipe::kEndless;
  if (!recipe.subtitles) return recipe.duration;
  CueRemarks unheard("");
  std::int64_t end = 0;
  for (const Subtitle& cue : recipe.subtitles->cues) end = std::max(end, cue.end);
  for (const CaptionChannel& channel : channels_of(recipe, unheard))
    end = std::max(end, channel.rehearse(unheard));
  return round_div(end, kTenth) * kTenth + kAfterLastCue;
}

}  // namespace ancscope::synth
