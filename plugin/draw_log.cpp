#include "plugin/draw_log.hpp"

#include "core/text.hpp"
#include "plugin/protocols.hpp"
#include "reports/event_phrases.hpp"
#include "reports/problem_phrases.hpp"

namespace ancscope::plugin {
namespace {

// Those of the packet being drawn. It is static, since epan's exceptions skip destructors.
std::vector<const Problem*> packet_problems;

const char* headline_copy(packet_info* pinfo, const Event& event) {
  return printable_copy(pinfo, event_headline(event));
}

void add_event(proto_tree* tree, tvbuff_t* tvb, packet_info* pinfo, const Event& event) {
  Protocols& p = protocols();
  const char* headline = headline_copy(pinfo, event);
  // The name of a kind is a whole string literal.
  proto_item* item = proto_tree_add_string_format_value(tree, p.event, tvb, 0, 0, to_text(event.kind).data(),
                                                        "%s", headline);
  proto_item_set_generated(item);
  proto_tree* subtree = proto_item_add_subtree(item, p.event_subtree);
  proto_item_set_generated(
      proto_tree_add_string(subtree, p.event_text, tvb, 0, 0, printable_copy(pinfo, event.text)));
  proto_item_set_generated(
      proto_tree_add_boolean(subtree, p.event_routine, tvb, 0, 0, event.routine ? 1U : 0U));
  expert_field& expert =
      event.routine ? p.routine_expert : p.event_experts[static_cast<std::size_t>(event.kind)];
  expert_add_info_format(pinfo, item, &expert, "%s", headline);
}

const char* key_copy(packet_info* pinfo, Channel channel) { return printable_copy(pinfo, key_of(channel)); }

void add_caption(proto_tree* tree, tvbuff_t* tvb, packet_info* pinfo, const PacketLog::Caption& caption) {
  const Protocols& p = protocols();
  proto_item* item = proto_tree_add_string(tree, p.caption, tvb, 0, 0, caption.text.c_str());
  proto_item_set_generated(item);
  proto_item_set_generated(proto_tree_add_string(proto_item_add_subtree(item, p.caption_subtree),
                                                 p.caption_channel, tvb, 0, 0,
                                                 key_copy(pinfo, caption.channel)));
}

// Whether a packet of the problem is where the Info column tells of one of its incidents. That is the first
// packet or, where that is not marked, as the one before a loss is not, the last.
bool announces(const Analysis& analysis, const Problem& problem, PacketNumber place) {
  return std::ranges::any_of(problem.incidents, [&](const Incident& incident) {
    if (place != incident.last_frame || place == incident.first_frame) return place == incident.first_frame;
    const auto at_first = analysis.problems_of(analysis.numbering().shown_as(incident.first_frame));
    return std::ranges::count(at_first, &problem) == 0;
  });
}

void add_problem(proto_tree* tree, tvbuff_t* tvb, packet_info* pinfo, const Problem& problem) {
  Protocols& p = protocols();
  const char* headline = printable_copy(pinfo, problem.headline);
  proto_item* item = proto_tree_add_string_format_value(tree, p.problem, tvb, 0, 0,
                                                        printable_copy(pinfo, problem.cause), "%s", headline);
  proto_item_set_generated(item);
  proto_tree* subtree = proto_item_add_subtree(item, p.problem_subtree);
  proto_item_set_generated(proto_tree_add_string_format_value(
      subtree, p.problem_owner, tvb, 0, 0, printable_copy(pinfo, to_text(problem.owner)), "%s",
      printable_copy(pinfo, owner_text(problem.owner))));
  for (const auto& [field, text] :
       {std::pair{p.problem_evidence, &problem.evidence}, {p.problem_next_step, &problem.next_step}}) {
    if (!text->empty())
      proto_item_set_generated(
          proto_tree_add_string(subtree, field, tvb, 0, 0, printable_copy(pinfo, *text)));
  }
  proto_item_set_hidden(proto_tree_add_string(subtree, p.problem_headline, tvb, 0, 0, headline));
  // Any other has the expert items of its findings, or is no sure fault.
  if (problem.findings.empty() && problem.severity != Severity::info)
    expert_add_info_format(pinfo, item, &p.problem_expert, "%s", headline);
}

}  // namespace

const char* printable_copy(packet_info* pinfo, std::string_view text) {
  return wmem_strdup(pinfo->pool, printable(text).c_str());
}

std::string log_line(const Analysis& analysis, const packet_info* pinfo) {
  const PacketNumber place = analysis.numbering().place_of(pinfo->num);
  std::vector<std::string> entries;
  for (const Problem* problem : analysis.problems_of(pinfo->num)) {
    if (announces(analysis, *problem, place))
      entries.push_back(
          fmt::format("Problem {}: {}", analysis.number_of(*problem), printable(problem->headline)));
  }
  if (!PINFO_FD_VISITED(pinfo)) {
    for (const auto& [packet, text] : analysis.log().belated(place)) {
      const PacketNumber shown = analysis.numbering().shown_as(packet);
      entries.push_back(shown != 0 ? fmt::format("{} (packet {})", text, shown) : text + " (earlier)");
    }
  }
  if (std::string own = analysis.log().line(place); !own.empty()) entries.push_back(std::move(own));
  return join(entries, " | ");
}

void draw_problems(const Analysis& analysis, tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree) {
  packet_problems = analysis.problems_of(pinfo->num);
  for (const Problem* problem : packet_problems) add_problem(tree, tvb, pinfo, *problem);
}

void draw_log(const Analysis& analysis, tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree) {
  const PacketNumber place = analysis.numbering().place_of(pinfo->num);
  for (const auto& [packet, event] : analysis.log().events(place)) add_event(tree, tvb, pinfo, event);
  if (tree == nullptr) return;
  for (const auto& [packet, caption] : analysis.log().captions(place)) add_caption(tree, tvb, pinfo, caption);
}

}  // namespace ancscope::plugin
