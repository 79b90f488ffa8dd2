// The elements of a JUnit report. All text is escaped here.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "rules/catalogue/catalogue.hpp"

namespace ancscope {

struct JunitCounts {
  int tests = 0;
  int failures = 0;
  int errors = 0;
  int skipped = 0;

  std::string attributes() const;
  // What comes before the first suite of a report with these counts.
  std::string opening() const;
};

inline constexpr std::string_view kJunitClosing = "</testsuites>\n";

// A case is made when it is first named.
class JunitSuite {
 public:
  struct Property {
    std::string_view name;
    std::string value;
  };

  explicit JunitSuite(std::string name) : name_(std::move(name)) {}

  void pass(const std::string& name) { cases_.try_emplace(name); }
  // A case has one failure, which is the first. The lines of the others are its output.
  void fail(const std::string& name, Severity severity, std::string_view headline,
            const std::vector<std::string>& lines);
  void note(const std::string& name, const std::vector<std::string>& lines);
  void note_unjudged(const std::string& name, const std::string& reason);
  // A case has one reason for being skipped, which is the first.
  void skip(const std::string& name, const std::string& reason);
  // A run that passes has skipped cases too, and CI shows those as a success. So this is an error.
  void mark_incomplete(const std::string& why);

  JunitCounts added_to(JunitCounts counts) const;
  // If there are properties, the program's version is put before them.
  std::string write(const std::vector<Property>& properties = {}) const;

 private:
  struct Case {
    std::string failure;
    std::string error;
    std::string skipped;
    std::string output;
  };

  std::string name_;
  std::map<std::string, Case> cases_;
};

}  // namespace ancscope
