// `ancscope generate`.
#include "analyzer/generate/capture_writer.hpp"
#include "analyzer/generate/kit.hpp"
#include "analyzer/generate/send/send.hpp"
#include "analyzer/output.hpp"
#include "reports/json_writer.hpp"
#include "reports/phrases.hpp"

namespace ancscope {
namespace {

std::string variations_text(const std::vector<synth::Variation>& variations) {
  constexpr std::size_t kNameWidth = 26, kTextWidth = 82;
  std::string text;
  for (const synth::Variation& each : variations) {
    std::string_view name = each.id;
    for (const std::string& line : wrap(each.holds, kTextWidth))
      text += fmt::format("  {:<{}}{}\n", std::exchange(name, ""), kNameWidth, line);
  }
  return text;
}

std::string faults_json() {
  JsonWriter json;
  json.objects(synth::faults(), [&](const synth::Variation& fault) {
    using Repeats = synth::Variation::Repeats;
    json.member("id", fault.id);
    json.member("severity", to_text(info(find_rules(fault.id).front()).severity));
    json.member("holds", fault.holds);
    json.member("receiver", fault.receiver);
    json.member("once", fault.repeats != Repeats::always);
    json.member("throughout", fault.repeats != Repeats::never);
    json.member("can_be_sent", !fault.needs_capture);
    json.key("follows").array(fault.follows, [&](std::string_view id) { json.value(id); });
  });
  return json.finish();
}

void list_variations(const std::string& json) {
  if (!json.empty()) write_output(json, faults_json());
  if (json == "-") return;
  write_output("-", "Faults, for --fault:\n" + variations_text(synth::faults()) +
                        "\nLegal but awkward streams, for --awkward:\n" +
                        variations_text(synth::awkward_streams()));
}

void refuse_with(const Arguments& arguments, std::string_view mode,
                 std::initializer_list<const char*> options) {
  for (const char* option : options) {
    if (arguments.given.contains(option))
      throw InputError(fmt::format("{} has no meaning with {}", option, mode));
  }
}

void write_capture(const Arguments& arguments, const GenerateRequest& request) {
  const std::string& sdp = arguments.generate.sdp_out;
  synth::Generator generator(request.recipe, request.variation, request.throughout);
  const std::vector<std::string> sdps = sdp_paths(generator.recipe(), sdp);
  std::vector<std::string> outputs = sdps;
  outputs.push_back(arguments.out);
  refuse_overwriting(outputs, files_read_by(arguments));
  refuse_terminal(arguments.out);
  std::ranges::for_each(generator.remarks(), warn);
  const std::uint64_t packets = write_generated(generator, arguments.out, sdp);
  if (arguments.out == "-" || sdp == "-") return;
  std::string text;
  if (packets > 0)
    text = fmt::format("Wrote {} of {} to {}, in {}.\n", rough_text(Duration{generator.recipe().duration}),
                       generator.recipe().raster->name, printable(arguments.out), counted(packets, "packet"));
  if (!sdps.empty()) text += fmt::format("Wrote the SDP to {}.\n", printable(join(sdps, " and ")));
  if (request.variation != nullptr) text += std::string(request.variation->holds) + "\n";
  if (request.variation != nullptr && request.variation->describe && sdp.empty())
    text += "That needs the SDP to show, so add --sdp-out, and give that file to 'check --sdp'.\n";
  write_output("-", text);
}

}  // namespace

int run_generate(const Arguments& arguments) {
  const Arguments::Generate& options = arguments.generate;
  if (options.list) {
    refuse_with(arguments, "--list", {"--out", "--sdp-out", "--kit", "--send"});
    list_variations(arguments.json);
    return 0;
  }
  if (!arguments.json.empty()) throw InputError("--json has a meaning only with --list");
  const GenerateRequest request = read_request(arguments);
  if (!options.kit.empty()) {
    refuse_with(arguments, "--kit", {"--out", "--sdp-out", "--send", "--fault", "--awkward"});
    write_kit(request, options.kit, arguments.force);
    return 0;
  }
  if (options.send) {
    refuse_with(arguments, "--send, which writes no capture and sends no PTP", {"--out", "--no-ptp"});
    return send_generated(arguments, request);
  }
  if (arguments.out.empty() && options.sdp_out.empty())
    throw InputError(
        "generate needs --out FILE, --kit DIR, --send or --list. See 'ancscope generate --help'.");
  write_capture(arguments, request);
  return 0;
}

}  // namespace ancscope
