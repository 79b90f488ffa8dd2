// A stream's clauses in the JSON report.
#include "core/text.hpp"
#include "reports/statement.hpp"

namespace ancscope {

void write_clauses(const Report& report, const StreamResult& stream, JsonWriter& json) {
  json.objects(judge_clauses(stream, report.result, report.settings), [&](const ClauseResult& result) {
    const Clause& clause = *result.clause;
    json.member("standard", to_text(clause.standard));
    json.member("clause", clause.number);
    json.member("level", to_text(clause.level));
    json.member("title", clause.title);
    json.key("rules").array(rule_ids_of(clause), [&](const std::string& id) { json.value(id); });
    json.member("result", to_text(result.outcome));
    json.member("evidence", printable(result.evidence));
    if (result.first_frame != 0) json.member("first_frame", result.first_frame);
  });
}

}  // namespace ancscope
