#include "reports/junit_suite.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "reports/markup.hpp"

namespace ancscope {
namespace {

std::string escaped_lines(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text += escaped(line) + "\n";
  return text;
}

std::string property_xml(const JunitSuite::Property& property) {
  return fmt::format("      <property name=\"ancscope.{}\" value=\"{}\"/>\n", property.name,
                     escaped(property.value));
}

}  // namespace

std::string JunitCounts::attributes() const {
  return fmt::format(R"(tests="{}" failures="{}" errors="{}" skipped="{}" time="0")", tests, failures, errors,
                     skipped);
}

std::string JunitCounts::opening() const {
  return fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"ancscope\" {}>\n",
                     attributes());
}

void JunitSuite::fail(const std::string& name, Severity severity, std::string_view headline,
                      const std::vector<std::string>& lines) {
  std::string& failure = cases_[name].failure;
  if (!failure.empty()) return note(name, lines);
  failure = fmt::format(R"(<failure type="{}" message="{}">{}</failure>)", to_text(severity),
                        escaped(headline), escaped_lines(lines));
}

void JunitSuite::note(const std::string& name, const std::vector<std::string>& lines) {
  cases_[name].output += escaped_lines(lines);
}

void JunitSuite::note_unjudged(const std::string& name, const std::string& reason) {
  note(name, {"Not judged: " + reason});
}

void JunitSuite::skip(const std::string& name, const std::string& reason) {
  if (cases_[name].skipped.empty()) cases_[name].skipped = reason;
  note_unjudged(name, reason);
}

void JunitSuite::mark_incomplete(const std::string& why) {
  cases_["verdict"].error = fmt::format(R"(<error type="incomplete" message="{0}">{0}</error>)",
                                        escaped("The verdict is incomplete. " + why));
}

JunitCounts JunitSuite::added_to(JunitCounts counts) const {
  for (const auto& [name, each] : cases_) {
    ++counts.tests;
    counts.failures += each.failure.empty() ? 0 : 1;
    counts.errors += each.error.empty() ? 0 : 1;
    counts.skipped += each.skipped.empty() ? 0 : 1;
  }
  return counts;
}

std::string JunitSuite::write(const std::vector<Property>& properties) const {
  std::string body;
  for (const Property& property : properties) body += property_xml(property);
  if (!body.empty())
    body = "    <properties>\n" + property_xml({"version", ANCSCOPE_VERSION}) + body + "    </properties>\n";
  // Jenkins takes the last dot of a class name to end its package.
  std::string class_name = escaped(name_);
  std::ranges::replace(class_name, '.', '_');
  for (const auto& [name, each] : cases_) {
    std::string inner = each.failure + each.error;
    if (!each.skipped.empty()) inner += fmt::format(R"(<skipped message="{}"/>)", escaped(each.skipped));
    if (!each.output.empty()) inner += "<system-out>" + each.output + "</system-out>";
    body += fmt::format(R"(    <testcase classname="ancscope.{}" name="{}" time="0"{})", class_name,
                        escaped(name), inner.empty() ? "/>\n" : ">" + inner + "</testcase>\n");
  }
  return fmt::format("  <testsuite name=\"{}\" {}>\n{}  </testsuite>\n", escaped(name_),
                     added_to({}).attributes(), body);
}

}  // namespace ancscope
