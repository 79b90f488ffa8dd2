#include "reports/kit_index.hpp"

#include "core/text.hpp"
#include "reports/html_page.hpp"
#include "reports/html_parts.hpp"

namespace ancscope {
namespace {

constexpr std::string_view kKitStyle = R"css(
.entry { margin: 14px 0 20px; break-inside: avoid; }
.entry h4 { font-size: 16px; margin: 0 0 4px; }
.entry .answer div { grid-template-columns: 96px minmax(0, 1fr); }
)css";

struct KitPart {
  KitEntry::Group group;
  std::string_view folder;
  std::string_view title;
  std::string_view introduction;
};

constexpr KitPart kKitParts[] = {
    {KitEntry::Group::conforming, "conforming", "Conforming streams",
     "A receiver that fails one of these is not ready for the rest."},
    {KitEntry::Group::awkward, "awkward", "Legal but awkward streams",
     "These keep every rule, so a receiver must take them. They are where receivers often go wrong."},
    {KitEntry::Group::faulty, "faulty", "Faulty streams",
     "Each breaks one rule. Where the fault is an event, it happens once, two fifths of the way in or after "
     "4 s if that is "
     "sooner. The standards say little of what a receiver is to do with a fault, so what they do not ask is "
     "given as advice. "
     "Whatever else it does, a receiver should not crash or hang, and should recover when the fault ends."},
};

std::string kit_row(std::string_view label, const std::string& html) {
  return html.empty() ? "" : fmt::format("<div><dt>{}</dt><dd>{}</dd></div>\n", label, html);
}

std::string kit_rule_html(const KitEntry& entry) {
  if (entry.group != KitEntry::Group::faulty) return {};
  const RuleInfo& rule = info(find_rules(entry.name).front());
  return html::badge(to_text(rule.severity)) + " " + escaped(rule.clause) +
         (entry.follows.empty() ? ""
                                : escaped(". With it, these must break too: " + join(entry.follows, ", ")));
}

std::string kit_files_html(const KitEntry& entry, const Kit& kit) {
  if (!entry.left_out.empty()) return "None. " + escaped(as_sentence(entry.left_out));
  return fmt::format(R"(<a href="{0}.pcap">{0}.pcap</a> and its <a href="{0}.sdp">SDP</a>)",
                     escaped(entry.stem())) +
         (entry.has_second_sdp ? fmt::format(R"(, and <a href="{}.st2110-41.sdp">that of ST 2110-41</a>)",
                                             escaped(entry.stem()))
                               : "") +
         (entry.format == kit.format ? "" : ", in " + escaped(entry.format));
}

std::string kit_live_html(const KitEntry& entry) {
  if (entry.options.empty() || !entry.left_out.empty()) return {};
  return entry.can_be_sent ? html::code(entry.options) : "It can only be played from the capture.";
}

std::string kit_part_html(const KitPart& part, const Kit& kit) {
  std::string html =
      fmt::format("<section id=\"{}\"><h2>{}</h2>\n<p>{}</p>\n", part.folder, part.title, part.introduction);
  std::string_view family;
  for (const KitEntry& entry : kit.entries) {
    if (entry.group != part.group) continue;
    const std::string_view own = cut(entry.name, '.').first;
    if (part.group == KitEntry::Group::faulty && std::exchange(family, own) != own)
      html += "<h3>" + escaped(own) + ".*</h3>\n";
    html += fmt::format("<div class=\"entry\" id=\"{0}\"><h4>{0}</h4>\n<dl class=\"answer\">\n",
                        escaped(entry.name)) +
            kit_row("It holds", escaped(entry.holds)) + kit_row("Rule", kit_rule_html(entry)) +
            kit_row("A receiver", escaped(entry.receiver)) + kit_row("Files", kit_files_html(entry, kit)) +
            kit_row("To send it", kit_live_html(entry)) + "</dl></div>\n";
  }
  return html + "</section>\n";
}

}  // namespace

std::string KitEntry::stem() const {
  return fmt::format("{}/{}", std::ranges::find(kKitParts, group, &KitPart::group)->folder, name);
}

std::string kit_index_html(const Kit& kit) {
  std::string html =
      page_head_html("Receiver test kit", kKitStyle) +
      fmt::format(
          "<h1>Receiver test kit</h1>\n<p>Test streams for receivers of SMPTE ST 2110-40 and ST 2110-41, in "
          "{}. Each capture has "
          "its SDP beside it.</p>\n<p>The captures have a fixed date in 2027, so they suit a receiver that "
          "reads files or ignores "
          "the time. For one that is locked to PTP, send the same stream live: {}, followed by the option "
          "that its entry "
          "gives. Use a test network only.</p>\n<nav aria-label=\"Parts of the kit\">",
          escaped(kit.format),
          html::code("ancscope generate --send --interface NAME --video-format " + kit.format));
  for (const KitPart& part : kKitParts)
    html += fmt::format("<a href=\"#{}\">{}</a> ", part.folder, part.title);
  html += "</nav>\n<main>\n";
  for (const KitPart& part : kKitParts) html += kit_part_html(part, kit);
  return html + "</main>\n<footer><p>Made by ancscope " ANCSCOPE_VERSION ".</p></footer>\n</body>\n</html>\n";
}

}  // namespace ancscope
