#include "analyzer/generate/kit.hpp"

#include <filesystem>

#include "analyzer/generate/capture_writer.hpp"
#include "analyzer/output.hpp"
#include "platform/paths.hpp"
#include "reports/kit_index.hpp"

namespace ancscope {
namespace {

struct KitStream {
  KitEntry entry;
  GenerateRequest request;
};

KitStream plain_stream(GenerateRequest request, std::string_view name, std::string_view options,
                       std::string holds, std::string receiver, void (*change)(synth::Recipe&)) {
  change(request.recipe);
  return {{KitEntry::Group::conforming, std::string(name), std::move(holds), std::move(receiver),
           std::string(options)},
          std::move(request)};
}

std::vector<KitStream> conforming_streams(const GenerateRequest& request) {
  return {
      plain_stream(
          request, "plain", "", "An ordinary stream. Every other capture here is this one with one change.",
          "It should put out all that the stream carries, each with its own picture. Try this one first.",
          [](synth::Recipe&) {}),
      plain_stream(request, "low-latency", "--model lltm",
                   "The same under the low-latency transmission model, with TM=LLTM in its SDP.",
                   "ST 2110-40 6.4 makes every receiver take this model.",
                   [](synth::Recipe& recipe) { recipe.model = 'l'; }),
      plain_stream(request, "two-legs", "--dup", "The same on both legs of an ST 2022-7 pair.",
                   "A receiver that offers redundancy follows ST 2022-7, and uses each packet once.",
                   [](synth::Recipe& recipe) { recipe.dup = true; }),
      plain_stream(
          request, "trigger-and-vpid", "--trigger 1 --vpid",
          "The same with a payload identifier, and after a second an SCTE 104 trigger for a break of "
          "30 s that begins 4 s later.",
          "It should pass the trigger on with the picture that it came with, or the splice moves.",
          [](synth::Recipe& recipe) {
            recipe.anc = recipe.vpid = true;
            recipe.breaks = {{std::min(kNanosPerSecond, recipe.duration / 2)}};
          }),
      plain_stream(
          request, "fast-metadata", "--kind st2110-41",
          "An ST 2110-41 stream with S-ADM audio metadata in every frame.",
          "A receiver of that type must put each object together from its segments (ST 2110-41 Annex A).",
          [](synth::Recipe& recipe) {
            recipe.anc = false;
            recipe.fmx = true;
          }),
  };
}

std::vector<KitStream> streams_of_kit(const GenerateRequest& request) {
  std::vector<KitStream> streams = conforming_streams(request);
  const auto add = [&](KitEntry::Group group, const std::vector<synth::Variation>& variations) {
    for (const synth::Variation& each : variations) {
      KitStream& stream = streams.emplace_back(KitStream{
          {group, std::string(each.id), std::string(each.holds), std::string(each.receiver)}, request});
      stream.request.variation = &each;
      stream.request.recipe.duration = std::max(request.recipe.duration, each.shortest);
      stream.entry.follows.assign(each.follows.begin(), each.follows.end());
      stream.entry.can_be_sent = !each.needs_capture;
      stream.entry.options =
          fmt::format("--{} {}", group == KitEntry::Group::faulty ? "fault" : "awkward", each.id);
    }
  };
  add(KitEntry::Group::awkward, synth::awkward_streams());
  add(KitEntry::Group::faulty, synth::faults());
  return streams;
}

}  // namespace

void write_kit(const GenerateRequest& request, const std::string& folder, bool force) {
  const std::string index = folder + "/index.html";
  std::vector<KitStream> streams = streams_of_kit(request);
  std::vector<std::string> paths = {index};
  for (const KitStream& stream : streams) {
    for (const char* ending : {".pcap", ".sdp", ".st2110-41.sdp"})
      paths.push_back(folder + "/" + stream.entry.stem() + ending);
  }
  std::error_code error;
  for (const std::string& path : paths) {
    if (!force && std::filesystem::exists(as_path(path), error))
      throw InputError(path, "it exists; --force replaces it");
  }
  // What is wrong with the recipe itself is an error, and its remarks are made once.
  std::ranges::for_each(synth::Generator(request.recipe).remarks(), warn);
  Kit kit{request.recipe.raster->name};
  std::size_t written = 0;
  for (KitStream& stream : streams) {
    std::optional<synth::Generator> generator;
    try {
      generator.emplace(stream.request.recipe, stream.request.variation);
    } catch (const InputError& reason) {
      stream.entry.left_out = reason.what();
    }
    kit.entries.push_back(stream.entry);
    if (!generator) continue;
    kit.entries.back().format = generator->recipe().raster->name;
    kit.entries.back().has_second_sdp = generator->sdps().size() > 1;
    const std::string stem = folder + "/" + stream.entry.stem();
    std::filesystem::create_directories(as_path(stem).parent_path(), error);
    if (error) throw InputError(folder, "cannot make the folder: " + error.message());
    write_generated(*generator, stem + ".pcap", stem + ".sdp");
    ++written;
  }
  write_output(index, kit_index_html(kit));
  write_output("-", fmt::format("Wrote {} with their SDP to {}. Open {}.\n", counted(written, "capture"),
                                printable(folder), printable(index)));
}

}  // namespace ancscope
