#include "compare/content_problems.hpp"

#include "compare/delay.hpp"

namespace ancscope {
namespace {

// Two delays that differ by less than this many frames are on the same picture.
constexpr double kSamePicture = 0.75;

// What the counts of a type are of, such as "caption packet".
std::string unit_of(const TypeTally& type) {
  const bool captions = type.name == plain_name({StreamKind::anc, 0x6101});
  if (type.basis == Basis::text) return captions ? "caption" : "subtitle";
  if (type.type.kind == StreamKind::fmx)
    return type.name + (type.basis == Basis::messages ? " object" : " Data Item");
  return (captions ? "caption" : type.name) + (type.basis == Basis::messages ? " message" : " packet");
}

std::string quoted(const DecodedItem& specimen) {
  return specimen.channel.empty() ? specimen.summary
                                  : fmt::format("\"{}\" on {}", specimen.summary, specimen.channel);
}

std::string value_text(const Node& node) {
  constexpr std::size_t kLongest = 40;
  if (node.field->type == FieldType::bytes || node.field->type == FieldType::xml ||
      node.text.size() > kLongest)
    return {};
  return node.field->type == FieldType::text ? node.text : std::to_string(node.number);
}

// "AFD 8 became AFD 9", or nothing if there is no short way to say it.
std::string change_text(const Difference& difference) {
  const DecodedItem &before = *difference.specimens.before, &after = *difference.specimens.after;
  if (before.summary != after.summary && !before.summary.empty() && !after.summary.empty())
    return quoted(before) + " became " + quoted(after);
  return {};
}

// The fields that differ, where the two have the same ones.
std::string fields_text(const Difference& difference) {
  const std::vector<Node>&before = difference.specimens.before->fields,
        &after = difference.specimens.after->fields;
  std::vector<std::string> changes;
  for (std::size_t i = 0; i < std::min(before.size(), after.size()) && before[i].field == after[i].field;
       ++i) {
    const std::string from = value_text(before[i]), to = value_text(after[i]);
    if (from != to && !from.empty() && !to.empty() && before[i].field->type != FieldType::group)
      changes.push_back(fmt::format("{} ({} to {})", before[i].field->label, from, to));
  }
  return changes.empty() ? "" : " These fields changed:  " + some_of(changes) + ".";
}

// All that both captures show of it differs, though nothing is proved. One alone may well be at an edge.
bool is_unjudged(const TypeTally& type) {
  constexpr std::uint64_t kOfPackets = 5, kOfMessages = 2;
  return type.unproved >= (type.type == kScte104Type ? kOfMessages : kOfPackets) &&
         type.matched + type.missing + type.altered == 0;
}

void explain_unproved(ComparedProblem& problem) {
  problem.owner = Owner::unknown;
  problem.evidence =
      "A stream's sequence numbers have a gap there, or a capture begins or ends, so what was sent is not "
      "known.";
  problem.next_step = "If that time matters, capture again for longer, and without loss.";
}

// One note for all the types that have no problem of their own, since one gap in a capture cuts them all.
void add_unproved(const std::vector<TypeTally>& types, ProblemList& problems) {
  std::vector<std::string> parts;
  const Occurrences* first = nullptr;
  for (const TypeTally& type : types) {
    if (type.unproved == 0 || type.missing + type.altered > 0 || is_unjudged(type) ||
        type.trigger_outcomes.contains(Outcome::unproved))
      continue;
    parts.push_back(counted(type.unproved, unit_of(type)));
    if (first == nullptr) first = &type.occurrences.at(Outcome::unproved);
  }
  if (first == nullptr) return;
  ComparedProblem& problem =
      problems.add("not-proved", Gravity::note,
                   fmt::format("The captures cannot show what became of {}.", some_of(parts)));
  explain_unproved(problem);
  problem.side = Side::before;
  problem.incidents = first->incidents;
  problem.incidents_omitted = first->omitted;
}

class TypeProblems {
 public:
  TypeProblems(const TypeTally& type, ProblemList& problems)
      : type_(type), problems_(problems), unit_(unit_of(type)) {}

  void add_differences() {
    if (type_.missing > 0) add_missing();
    if (type_.altered > 0) add_altered();
    if (type_.loses_declaration) add_lost_declaration();
    add_moved_splices();
    if (triggers_with(Outcome::unproved) > 0) add_unproved_triggers();
    if (is_unjudged(type_)) add_unjudged();
    if (type_.added > 0) add_added();
    if (type_.moved > 0) add_moved();
    if (type_.carried_as) add_recarried();
    if (type_.has_own_timecode) add_own_timecode();
  }

  void add_limit(const DelayLimit& limit) {
    const bool by_timestamps = is_related(type_.delay);
    if (!limit.frames || (type_.delay.empty() && type_.real_delay.empty())) return;
    if (!limit.frame_rate || !(by_timestamps || is_related(type_.real_delay)))
      return add_unjudged_delay(limit);
    const Range& delay = by_timestamps ? type_.delay : type_.real_delay;
    const FrameRange frames{in_frames(Duration{delay.low}, *limit.frame_rate),
                            in_frames(Duration{delay.high}, *limit.frame_rate)};
    if (frames.high <= *limit.frames) return;
    ComparedProblem& problem = add("delay-over-limit", Gravity::fails,
                                   fmt::format("The output delays {} by {}, and the limit is {}.", type_.name,
                                               frames_text(frames), *limit.frames));
    problem.evidence =
        by_timestamps ? "That is how much later the same content is stamped in the output, by RTP timestamps."
                      : "That is how much later the same content arrives. The RTP timestamps of the two "
                        "sides are unrelated.";
    problem.next_step = fmt::format("Look at the delay settings of {}.", problems_.device());
  }

  // A trigger has its splice point judged instead.
  void add_slip(const TypeTally& timecode) {
    if (&type_ == &timecode || type_.type == kScte104Type || !type_.delay_frames) return;
    const FrameRange own = *type_.delay_frames, pictures = *timecode.delay_frames;
    const double later = own.low - pictures.high, earlier = pictures.low - own.high;
    if (std::max(later, earlier) < kSamePicture) return;
    const double slip = std::round(std::max(later, earlier) * 100) / 100;
    ComparedProblem& problem =
        add("delayed-against-time-code", Gravity::note,
            fmt::format("The output delays the {} by {} {} than the time code.", type_.name,
                        frames_text({slip, slip}), later > 0 ? "more" : "less"));
    problem.evidence =
        "Nothing is lost. But if the pictures kept their time code, this data now comes with other pictures "
        "than before.";
    if (is_related(type_.delay))
      problem.evidence = fmt::format("The delays are {} and {}. {}", frames_text(own), frames_text(pictures),
                                     problem.evidence);
    problem.next_step = fmt::format("If that is not meant, look at the delay settings of {} for this data.",
                                    problems_.device());
  }

 private:
  ComparedProblem& add(std::string_view cause, Gravity gravity, std::string headline,
                       Outcome outcome = Outcome::matched) {
    ComparedProblem& problem = problems_.add(cause, gravity, std::move(headline));
    problem.type = type_.type;
    const auto found = type_.occurrences.find(outcome);
    if (found == type_.occurrences.end()) return problem;
    problem.side = outcome == Outcome::added ? Side::after : Side::before;
    problem.incidents = found->second.incidents;
    problem.incidents_omitted = found->second.omitted;
    const auto [low, high] =
        std::minmax(problem.incidents.front().first_frame, problem.incidents.front().last_frame);
    problem.filter = low == high ? fmt::format("frame.number == {}", low)
                                 : fmt::format("frame.number >= {} && frame.number <= {}", low, high);
    return problem;
  }

  const Difference& first(Outcome outcome) const { return *type_.occurrences.at(outcome).first; }

  std::uint64_t triggers_with(Outcome outcome) const {
    return type_.trigger_outcomes.contains(outcome) ? type_.trigger_outcomes.at(outcome) : 0;
  }

  std::vector<std::string> triggers_that(const auto& holds) const {
    std::vector<std::string> names;
    for (std::size_t i = 0; i < type_.triggers.size(); ++i) {
      const CapturePlace& place = type_.triggers[i].place;
      if (holds(type_.triggers[i]))
        names.push_back(type_.short_names[i] + (place.timecode ? " at " + to_text(*place.timecode)
                                                               : fmt::format(" in packet {}", place.packet)));
    }
    return names;
  }

  std::string triggers_text(Outcome outcome) const {
    return some_of(triggers_that([&](const TriggerFate& fate) { return fate.outcome == outcome; }));
  }

  // "45 of 298 caption packets", or "1 of 3 ad triggers: event 4022 at 18:04:10;00".
  std::string share_text(Outcome outcome, std::uint64_t count) const {
    if (triggers_with(outcome) > 0)
      return fmt::format("{} of {}: {}", triggers_with(outcome), counted(type_.trigger_count, "ad trigger"),
                         triggers_text(outcome));
    if (type_.type == kScte104Type) return counted(count, "SCTE 104 heartbeat");
    return fmt::format("{} of {}", count, counted(type_.matched + type_.altered + type_.missing, unit_));
  }

  std::string viewer_text() const {
    if (!type_.first_caption) return {};
    const Difference& caption = *type_.first_caption;
    return caption.outcome == Outcome::missing
               ? " Among the text that the viewer loses is " + quoted(*caption.specimens.before) + "."
               : " On the viewer's screen, for example, " + change_text(caption) + ".";
  }

  void add_missing() {
    const bool named = type_.carried.after || triggers_with(Outcome::missing) > 0;
    const std::string example =
        type_.basis == Basis::text ? ", such as " + quoted(*first(Outcome::missing).specimens.before) : "";
    ComparedProblem& problem =
        add(type_.type == kScte104Type ? "trigger-lost" : "content-lost", Gravity::fails,
            named ? fmt::format("The output lost {}{}.", share_text(Outcome::missing, type_.missing), example)
                  : fmt::format("The output has no {} at all, though the input has {}.", type_.name,
                                counted(type_.missing, unit_)),
            Outcome::missing);
    problem.evidence = fmt::format(
        "{} was due at packet {} of the output. The output's sequence numbers have no gap there, so it was "
        "never sent.{}",
        type_.missing == 1 ? "It" : "The first", first(Outcome::missing).places.after.packet, viewer_text());
    problem.next_step = fmt::format(
        "Check that {} is set to pass {}, and that its own input has no loss. If other devices lie between "
        "the two "
        "captures, capture between them too.",
        problems_.device(), type_.name);
  }

  void add_altered() {
    const Difference& difference = first(Outcome::altered);
    const bool in_pieces = type_.basis == Basis::packets && carries_text(type_.type);
    const std::string change =
        triggers_with(Outcome::altered) > 0 || in_pieces ? "" : change_text(difference);
    ComparedProblem& problem =
        add(type_.type == kScte104Type ? "trigger-altered" : "content-altered", Gravity::fails,
            fmt::format("The output {} {}{}{}.", type_.blanked == type_.altered ? "emptied" : "altered",
                        share_text(Outcome::altered, type_.altered), change.empty() ? "" : ": ", change),
            Outcome::altered);
    problem.evidence =
        fmt::format("Packet {} of the output differs in meaning from packet {} of the input.{}{}",
                    difference.places.after.packet, difference.places.before.packet,
                    in_pieces ? "" : fields_text(difference), viewer_text());
    problem.next_step =
        fmt::format("Check whether {} is set to replace or regenerate {}.", problems_.device(), type_.name);
  }

  void add_lost_declaration() {
    ComparedProblem& problem = add("caption-service-undeclared", Gravity::fails,
                                   "The output lost or altered the caption service information.");
    problem.evidence =
        "The input keeps declaring a caption service, with its language, that the output never declares in "
        "the same way. "
        "Encoders make the viewer's list of caption languages from that.";
    problem.next_step = fmt::format("Check the caption service settings of {}.", problems_.device());
  }

  void add_moved_splices() {
    const auto has_moved = [](const TriggerFate& fate) { return fate.splice_shift_frames.value_or(0) != 0; };
    const auto moved = std::ranges::find_if(type_.triggers, has_moved);
    if (moved == type_.triggers.end()) return;
    const std::vector<std::string> names = triggers_that(has_moved);
    const double shift = *moved->splice_shift_frames;
    ComparedProblem& problem = add("splice-point-moved", Gravity::warning,
                                   fmt::format("{} of {} would splice on another picture: {}.", names.size(),
                                               counted(type_.trigger_count, "ad trigger"), some_of(names)));
    problem.evidence = fmt::format(
        "Going by the time code, the first splices {} {} in the programme than it did on the input. A "
        "trigger must be "
        "delayed as much as its pictures, or have its pre-roll corrected.",
        frames_text({std::abs(shift), std::abs(shift)}), shift > 0 ? "later" : "earlier");
    problem.next_step =
        fmt::format("Look at the SCTE 104 delay and pre-roll settings of {}.", problems_.device());
    problem.side = Side::before;
    problem.incidents = {{moved->place.packet,
                          moved->place.packet,
                          moved->place.time,
                          {},
                          moved->place.utc,
                          moved->place.timecode}};
  }

  void add_unproved_triggers() {
    explain_unproved(add("not-proved", Gravity::warning,
                         fmt::format("The captures cannot show what became of {}: {}.",
                                     counted(triggers_with(Outcome::unproved), "ad trigger"),
                                     triggers_text(Outcome::unproved)),
                         Outcome::unproved));
  }

  void add_unjudged() {
    ComparedProblem& problem = add(
        "too-short", Gravity::incomplete,
        fmt::format("The two sides do not agree on the {}, but the captures cannot show why.", type_.name),
        Outcome::unproved);
    problem.owner = Owner::capture;
    problem.evidence =
        "None of it matches. But the captures overlap so briefly, or lack so many packets, that a short "
        "delay could explain that.";
    problem.next_step = "Capture both sides for ten seconds or more, at the same time.";
  }

  void add_added() {
    const std::string what =
        triggers_with(Outcome::added) > 0
            ? counted(triggers_with(Outcome::added), "ad trigger") + ": " + triggers_text(Outcome::added)
            : counted(type_.added, unit_);
    ComparedProblem& problem =
        add("content-added", Gravity::note, fmt::format("The output added {}.", what), Outcome::added);
    problem.evidence = type_.carried.before ? "The input has nothing of that type in the same place."
                                            : fmt::format("The input has no {} at all.", type_.name);
    problem.next_step =
        fmt::format("If that is not meant, look at what {} is set to insert.", problems_.device());
  }

  void add_moved() {
    const auto lines = [&](Side side) {
      std::vector<std::string> names;
      for (const unsigned line : type_.lines[side])
        names.push_back(line >= Location::kLargeLine ? "unspecified" : std::to_string(line));
      return (names.size() == 1 ? "line " : "lines ") + some_of(names);
    };
    ComparedProblem& problem = add("line-moved", Gravity::note,
                                   fmt::format("The output moved the {} from {} to {}.", type_.name,
                                               lines(Side::before), lines(Side::after)));
    problem.evidence = fmt::format("That holds for {}. A move loses nothing.", counted(type_.moved, unit_));
    problem.next_step = "If equipment downstream reads only one line, check that it is set to the new one.";
  }

  void add_own_timecode() {
    ComparedProblem& problem = add("time-code-differs", Gravity::warning,
                                   "The two sides carry the same programme with different time code.");
    problem.owner = Owner::unknown;
    problem.evidence =
        "They were captured at different times, so each may rightly have the time of day. The time code was "
        "not compared.";
    problem.next_step =
        "To see whether the device changes it, capture its input and its output at the same time.";
  }

  void add_recarried() {
    ComparedProblem& problem =
        add("type-converted", Gravity::note,
            fmt::format("The output carries the {} as {}, and the input as {}.", type_.name,
                        content_name(*type_.carried_as), content_name(type_.type)));
    problem.evidence = "So their text was compared, and not their packets.";
    problem.next_step = "Check that equipment downstream reads the new type.";
  }

  void add_unjudged_delay(const DelayLimit& limit) {
    ComparedProblem& problem =
        add("delay-unknown", Gravity::incomplete,
            fmt::format("The delay of the {} cannot be held against --max-delay.", type_.name));
    problem.owner = Owner::capture;
    problem.evidence =
        limit.frame_rate
            ? "The RTP timestamps of the two sides are over a minute apart, so they are not on one clock, or "
              "the captures were not taken at the same time."
            : "The limit is in frames, and the stream has no frame rate.";
    problem.next_step = limit.frame_rate
                            ? "Capture both sides at the same time, in one capture or each with its PTP."
                            : "Name the format of its video with --video-format.";
  }

  const TypeTally& type_;
  ProblemList& problems_;
  std::string unit_;
};

}  // namespace

void add_content_problems(const std::vector<TypeTally>& types, const DelayLimit& limit,
                          ProblemList& problems) {
  const auto timecode = std::ranges::find_if(types, [](const TypeTally& type) {
    return type.type == ContentType{StreamKind::anc, kTimecodeType} && type.delay_frames;
  });
  for (const TypeTally& type : types) {
    TypeProblems wording(type, problems);
    wording.add_differences();
    wording.add_limit(limit);
    if (timecode != types.end()) wording.add_slip(*timecode);
  }
  add_unproved(types, problems);
}

}  // namespace ancscope
