#include "testdata/device.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "testdata/dice.hpp"
#include "testdata/plant.hpp"

namespace ancscope::testdata {
namespace {

constexpr std::uint32_t kInsertedType = 0x5102;
constexpr std::uint32_t kInsertedItemType = 0x2000A3;
constexpr int kLongestDelayFrames = 6;

// Pictures [first, end).
struct PictureSpan {
  int first = 0;
  int end = 0;

  bool meets(int low, int high) const { return high >= first && low < end; }
};

// What one side's capture has, by picture.
struct Tap {
  PictureSpan window;
  // Lost on every leg.
  std::vector<PictureSpan> gaps;

  // Nothing within `margin` of the picture is lost, or is the first or last of the capture.
  bool clear(int picture, int margin) const {
    return picture - margin > window.first && picture + margin < window.end - 1 &&
           std::ranges::none_of(gaps, [&](const PictureSpan& gap) {
             return gap.meets(picture - margin - 1, picture + margin + 1);
           });
  }
  bool near(int picture, int margin) const { return window.meets(picture - margin, picture + margin); }
};

// Of a thing, by its id.
struct Sighted {
  const Thing* thing = nullptr;
  // The capture has all of it, or all of its copy.
  bool whole = false;
  bool whole_copy = false;
};

class DeviceDrawer {
 public:
  DeviceDrawer(std::uint64_t seed, const DeviceOdds& odds) : dice_(seed), odds_(odds) {}

  DeviceTrial draw() {
    draw_programme();
    draw_taps();
    draw_delays();
    if (!odds_.transparent) draw_deeds();
    for (const auto& [type, truth] : trial_.types) out_.delay(type, truth.delay_pictures);
    std::ranges::stable_sort(out_.things, {}, &Thing::picture);
    if (dice_.chance(0.7)) {
      out_.renumber(dice_.one_of({number(0, 65535), 65500}));
      say("renumbers");
    }
    if (dice_.chance(0.3)) std::erase_if(out_.things, [](const Thing& thing) { return thing.copy; });
    if (!odds_.in_plant && dice_.chance(0.15)) {
      trial_.timestamp_offset = static_cast<std::uint32_t>(dice_.between(1 << 28, std::int64_t{15} << 28));
      say("runs free");
    }
    const auto in = record(in_, before_, 1, 0, trial_.before, trial_.input);
    const auto out = record(out_, after_, 2, trial_.timestamp_offset, trial_.after, trial_.output);
    tell_truth(in, out);
    if (odds_.in_plant) add_plant();
    for (Capture* capture : {&trial_.before, &trial_.after}) {
      if (!dice_.chance(0.2)) continue;
      skew_clock(*capture, dice_.between(-900'000 * kMilli, -100'000 * kMilli));
      say(capture == &trial_.before ? "first clock is wrong" : "second clock is wrong");
    }
    return std::move(trial_);
  }

 private:
  using Sightings = std::map<std::size_t, Sighted>;

  int number(int low, int high) { return static_cast<int>(dice_.between(low, high)); }
  int pictures_in(double seconds) const { return static_cast<int>(std::ceil(seconds * rate_)); }
  void say(const std::string& text) { trial_.description += "; " + text; }

  void draw_programme() {
    TestProgramme& programme = trial_.programme;
    programme.fmx = odds_.fmx;
    programme.format =
        odds_.fmx ? "1080p50" : dice_.one_of({"1080i59.94", "1080i50", "720p59.94", "1080p50", "1080p23.98"});
    rate_ = Signal{programme.format}.pictures_per_second();
    fields_ = raster_spec(programme.format).fields();
    programme.pictures = pictures_in(6.5);
    programme.start = kStart + dice_.between(0, 100'000);
    programme.seed = static_cast<std::uint32_t>(number(0, 999'999));
    programme.first_time_code = number(0, 2'000'000);
    programme.ltc = dice_.chance(0.3);
    programme.user_data = dice_.chance(0.4);
    programme.time_code = odds_.in_plant || dice_.chance(0.85);
    programme.captions = TestProgramme::some_captions(programme.seed, 10);
    if (programme.time_code && !odds_.in_plant && dice_.chance(0.15)) programme.captions.clear();
    if (dice_.chance(0.15)) {
      programme.afd.clear();
    } else if (dice_.chance(0.5)) {
      for (int picture = 0, code = 0; picture < programme.pictures; picture += 2 * number(15, 70))
        programme.afd[picture] = 8 + (code += number(1, 2)) % 3;
    }
    if (dice_.chance(0.7)) {
      std::uint32_t event = 4000;
      for (int picture = 2 * number(0, 40); picture < programme.pictures; picture += 2 * number(8, 50))
        programme.triggers[picture] = ++event;
    }
    programme.copies = dice_.chance(0.3);
    out_ = in_ = programme.signal();
    next_id_ = in_.things.size() + 1;
    trial_.description = odds_.fmx ? "ST 2110-41" : programme.format;
  }

  void draw_taps() {
    const int earliest = kLongestDelayFrames * fields_, play = pictures_in(1);
    for (Tap* tap : {&before_, &after_}) {
      tap->window = {earliest + number(0, play), trial_.programme.pictures - number(0, play)};
      say(fmt::format("{} has {} to {}", tap == &before_ ? "before" : "after", tap->window.first,
                      tap->window.end - 1));
      if (!dice_.chance(0.2)) continue;
      const int first = number(tap->window.first + 10, tap->window.end - 20);
      tap->gaps.push_back({first, first + dice_.one_of({1, 1, 2, number(3, 8)})});
      say(fmt::format("loses {} to {}", first, tap->gaps.back().end - 1));
    }
  }

  void draw_delays() {
    const int usual = number(0, 3) * fields_;
    for (const Thing& thing : in_.things) {
      const auto [entry, fresh] = trial_.types.try_emplace(thing.type);
      if (!fresh) continue;
      const bool own = !odds_.transparent && dice_.chance(0.35);
      entry->second.delay_pictures = own ? number(0, kLongestDelayFrames) * fields_ : usual;
      trial_.transparent &= !own;
      say(fmt::format("{:X} by {}", thing.type, entry->second.delay_pictures));
    }
  }

  // Whether each of its packets has a place of its own in the programme, or lies between some that do.
  bool is_measurable(std::uint32_t type) const {
    return type != kAfdType && type != kTriggerType && type != kSteadyItemType && type != kInsertedType &&
           type != kInsertedItemType && !stripped_.contains(type);
  }

  // How far from an edge or a gap a difference must be for the captures to prove it.
  int margin_of(std::uint32_t type) const {
    return is_measurable(type) ? 0 : pictures_in(0.5) + kLongestDelayFrames * fields_ + 1;
  }

  // The picture is that of the input.
  bool provable(std::uint32_t type, int picture) const {
    return before_.clear(picture, margin_of(type)) &&
           after_.clear(picture + trial_.types.at(type).delay_pictures, margin_of(type));
  }

  void draw_deeds() {
    std::vector<std::uint32_t> types;
    for (const auto& [type, truth] : trial_.types) types.push_back(type);
    // One type that changes is left to align the two by.
    const bool spare = trial_.types.contains(kTimeCodeType) || odds_.fmx;
    for (const std::uint32_t type : types) {
      const bool needed = type == kTimeCodeType || type == kSadmType || !spare || odds_.in_plant;
      if (!needed && dice_.chance(0.04)) {
        stripped_.insert(type);
        out_.drop(type);
        did("strips", type, true);
        continue;
      }
      if (type == kAfdType && dice_.chance(0.06)) {
        for (Thing* thing : out_.of(type)) change(*thing);
        did("rewrites", type, true);
        continue;
      }
      if (!odds_.fmx && dice_.chance(0.12)) {
        const int lines = number(5, 6);
        for (Thing* thing : out_.of(type)) thing->line += lines;
        did("moves", type, false);
      }
      for (int deeds = dice_.one_of({0, 0, 0, 0, 0, 1, 1, 3}); deeds > 0; --deeds) draw_deed(type);
    }
    if (dice_.chance(0.1)) insert_type();
  }

  void did(const std::string& deed, std::uint32_t type, bool harms) {
    say(fmt::format("{} {:X}", deed, type));
    trial_.transparent = false;
    trial_.harms |= harms;
  }

  void change(Thing& thing) {
    alter(thing);
    altered_.insert(thing.id);
  }

  void add(Thing thing) {
    thing.id = next_id_++;
    out_.things.push_back(std::move(thing));
  }

  // Some pictures on which nothing else was done to the type, or none.
  PictureSpan draw_span(std::uint32_t type, int length) {
    for (int attempt = 0; attempt < 20; ++attempt) {
      int first = number(0, trial_.programme.pictures - length);
      if (odds_.anywhere && dice_.chance(0.6)) {
        const Tap& tap = dice_.chance(0.5) ? before_ : after_;
        const int edge =
            !tap.gaps.empty() ? tap.gaps.front().first : dice_.one_of({tap.window.first, tap.window.end});
        first = std::max(0, edge + number(-12, 6));
      }
      const PictureSpan span{first, first + length};
      // So that a drop and an addition cannot be read as one alteration.
      const int apart = type == kTriggerType ? pictures_in(0.6) : 4;
      bool fit = std::ranges::none_of(busy_[type], [&](const PictureSpan& other) {
        return other.meets(first - apart, span.end + apart);
      });
      for (int picture = first; picture < span.end; ++picture)
        fit &= odds_.anywhere || provable(type, picture);
      if (fit) return busy_[type].emplace_back(span);
    }
    return {};
  }

  void draw_deed(std::uint32_t type) {
    const PictureSpan span = draw_span(type, type == kTriggerType ? 16 : dice_.one_of({1, 2, number(3, 12)}));
    std::set<std::size_t> ids;
    for (const Thing* thing : out_.of(type, span.first, span.end)) {
      if (!thing->copy) ids.insert(thing->id);
    }
    const auto chosen = [&](const Thing& thing) { return ids.contains(thing.id); };
    const std::string where = fmt::format("on {} to {}", span.first, span.end - 1);
    if (span.first == span.end) return;
    if (type == kTriggerType && ids.empty()) {
      add(trigger(span.first + 8, static_cast<std::uint32_t>(9000 + span.first)));
      return did(where + " adds", type, false);
    }
    if (ids.empty()) return;
    // A second time code or caption packet in a picture would break a rule.
    const bool may_add = type == kUserType || type == kCountingItemType;
    switch (number(odds_.fmx ? 1 : 0, may_add ? 3 : 2)) {
      case 0:
        for (Thing& thing : out_.things) thing.line += chosen(thing) ? 1 : 0;
        return did(where + " moves", type, false);
      case 1: std::erase_if(out_.things, chosen); return did(where + " drops", type, true);
      case 2:
        for (Thing& thing : out_.things) {
          if (chosen(thing)) change(thing);
        }
        return did(where + " alters", type, true);
      default:
        for (int picture = span.first; picture < span.end; ++picture)
          add({type, picture, 14, from_text(fmt::format("new{:5}", picture))});
        return did(where + " adds", type, false);
    }
  }

  void insert_type() {
    const std::uint32_t type = odds_.fmx ? kInsertedItemType : kInsertedType;
    trial_.types[type] = {};
    const PictureSpan span =
        dice_.chance(0.5) ? PictureSpan{0, trial_.programme.pictures} : draw_span(type, number(1, 12));
    for (int picture = span.first; picture < span.end; ++picture) add({type, picture, 16, from_text("mark")});
    did(fmt::format("on {} to {} adds", span.first, span.end - 1), type, false);
  }

  // Sends one side, and captures it on one leg or two.
  Sightings record(const Signal& signal, const Tap& tap, int side, std::uint32_t timestamp_offset,
                   Capture& capture, std::vector<FlowKey>& legs) {
    using enum SignalSender::Packing;
    // A device may send to the group that it was tested with, in place of its source.
    const int group = dice_.chance(0.1) ? 1 : side;
    const SignalSender sender{
        flow_of(fmt::format("192.0.2.{}0:50040", side), fmt::format("239.1.40.{}:50040", group)),
        static_cast<std::uint32_t>(dice_.random()),
        dice_.one_of({static_cast<std::uint32_t>(dice_.random()), 65'400U, UINT32_MAX - 100}),
        timestamp_offset,
        dice_.one_of({by_picture, by_picture, by_picture, by_line, singly, empty_marker}),
        dice_.one_of<std::size_t>({252, 252, odds_.fmx ? 40U : 16U})};
    SignalSender::Sent sent = sender.send(signal, tap.window.first, tap.window.end);
    legs = {sender.flow};
    if (dice_.chance(0.12))
      legs.push_back(
          flow_of(fmt::format("198.51.100.{}0:50040", side), fmt::format("239.2.40.{}:50040", group)));
    say(fmt::format("packing {} in parts of {} on {} legs", static_cast<int>(sender.packing),
                    sender.part_size, legs.size()));

    // A capture begins and ends at any packet of a picture, and a gap may leave some of its packets.
    const std::size_t count = sent.packets.size();
    std::vector<bool> lost(count);
    for (std::size_t i = 0; sent.pictures[i + 1] == tap.window.first && dice_.chance(0.5); ++i)
      lost[i] = true;
    for (std::size_t i = count - 1; sent.pictures[i - 1] == tap.window.end - 1 && dice_.chance(0.5); --i)
      lost[i] = true;
    for (const PictureSpan& gap : tap.gaps) {
      for (std::size_t i = 0; i < count; ++i) {
        if (gap.meets(sent.pictures[i], sent.pictures[i]) && dice_.chance(0.8)) lost[i] = trial_.lossy = true;
      }
    }

    std::vector<bool> whole(signal.things.size());
    for (const bool spoilt : {false, true}) {
      for (std::size_t i = 0; i < count; ++i) {
        if (lost[i] != spoilt) continue;
        for (const std::size_t thing : sent.things[i]) whole[thing] = !spoilt;
      }
    }
    Sightings sightings;
    for (std::size_t i = 0; i < whole.size(); ++i) {
      const Thing& thing = signal.things[i];
      Sighted& sighted = sightings[thing.id];
      (thing.copy ? sighted.whole_copy : sighted.whole) = whole[i];
      if (!thing.copy) sighted.thing = &thing;
    }

    const double one_leg_loss = legs.size() > 1 ? dice_.one_of({0.0, 0.03}) : 0;
    trial_.lossy |= one_leg_loss > 0;
    const std::int64_t skew = dice_.between(1, 150) * kMicro;
    capture.reserve(count * legs.size());
    for (std::size_t i = 0; i < count; ++i) {
      if (lost[i]) continue;
      const int lost_leg = dice_.chance(one_leg_loss) ? number(0, 1) : -1;
      if (legs.size() > 1 && lost_leg != 1) {
        Packet& twin = capture.emplace_back(sent.packets[i]);
        twin.flow = legs[1];
        twin.time += skew;
      }
      if (lost_leg != 0) capture.push_back(std::move(sent.packets[i]));
    }
    merge(capture, {});
    return sightings;
  }

  void note_line(LinesTruth& lines, const Sighted& sighted, const Tap& tap, bool sure) const {
    if (odds_.fmx || !tap.near(sighted.thing->picture, fields_)) return;
    const auto& switching = raster_spec(in_.format).switching_line;
    const auto line = static_cast<unsigned>(
        sighted.thing->line + switching[static_cast<std::size_t>(sighted.thing->picture % fields_)] -
        switching[0]);
    lines.most.insert(line);
    if (sure) lines.least.insert(line);
  }

  void tell_truth(const Sightings& in, const Sightings& out) {
    const auto count = [](Bounds& bounds, bool sure, bool possible) {
      bounds.least += sure ? 1 : 0;
      bounds.most += sure || possible ? 1 : 0;
    };
    const auto in_reach = [&](std::uint32_t type, int picture) {
      return before_.near(picture, margin_of(type)) &&
             after_.near(picture + trial_.types.at(type).delay_pictures, margin_of(type));
    };
    // The last thing of each type, if it came through and both captures have it.
    std::map<std::uint32_t, const Thing*> previous;
    std::map<std::uint32_t, std::set<Buffer>> values;
    for (const auto& [id, source] : in) {
      const Thing& thing = *source.thing;
      TypeTruth& truth = trial_.types.at(thing.type);
      const bool sure = provable(thing.type, thing.picture), possible = in_reach(thing.type, thing.picture);
      const Thing* last = std::exchange(previous[thing.type], nullptr);
      if (thing.type == kAfdType || thing.type == kSteadyItemType) values[thing.type].insert(thing.data);
      note_line(truth.lines_before, source, before_, sure);
      const auto found = out.find(id);
      if (found == out.end()) {
        count(truth.missing, sure, possible);
        continue;
      }
      const Sighted& result = found->second;
      note_line(truth.lines_after, result, after_, sure);
      truth.has_lone_copy |= (source.whole_copy && !source.whole) || (result.whole_copy && !result.whole);
      // Things that are all alike can stand in for each other.
      const bool distinct = is_measurable(thing.type) || thing.type == kTriggerType;
      const bool on_both = distinct ? source.whole && result.whole : sure;
      const bool may_be =
          distinct ? (source.whole || source.whole_copy) && (result.whole || result.whole_copy) : possible;
      const bool altered = altered_.contains(id);
      count(altered ? truth.altered : truth.matched, altered ? sure : on_both, may_be);
      if (result.thing->line != thing.line) count(truth.moved, altered ? sure : on_both, may_be);
      if (altered || !sure) continue;
      previous[thing.type] = &thing;
      truth.delay_shows |= distinct || (last != nullptr && last->data != thing.data);
    }
    for (const auto& [type, seen] : values) trial_.types.at(type).steady = seen.size() == 1;
    for (const auto& [id, result] : out) {
      if (in.contains(id)) continue;
      const std::uint32_t type = result.thing->type;
      TypeTruth& truth = trial_.types.at(type);
      const int picture = result.thing->picture - truth.delay_pictures;
      count(truth.added, provable(type, picture), in_reach(type, picture));
      note_line(truth.lines_after, result, after_, provable(type, picture));
    }
  }

  void add_plant() {
    for (int other = number(1, 2); other > 0; --other) {
      TestProgramme programme = trial_.programme;
      programme.fmx = false;
      programme.seed += static_cast<std::uint32_t>(other);
      programme.captions = TestProgramme::some_captions(programme.seed, dice_.one_of({10, 10, 0}));
      programme.triggers.clear();
      const Signal signal = programme.signal();
      const SignalSender sender{
          flow_of(fmt::format("192.0.2.{}:50040", 50 + other), fmt::format("239.1.39.{}:50040", other)),
          static_cast<std::uint32_t>(other)};
      const bool on_both = dice_.chance(0.7);
      trial_.bystanders += on_both ? 1 : 0;
      if (on_both) merge(trial_.before, sender.packets(signal, before_.window.first, before_.window.end));
      merge(trial_.after, sender.packets(signal, after_.window.first, after_.window.end));
      say(fmt::format("a neighbour with {} captions{}", programme.captions.size(),
                      on_both ? "" : ", after only"));
    }
    for (Capture* capture : {&trial_.before, &trial_.after}) {
      Buffer bytes(200);
      for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(dice_.random());
      Choices choices(bytes);
      Plant plant{{PtpLeader{.two_step = dice_.chance(0.5)}.packets(*capture)}};
      add_essence(plant, raster_spec(in_.format), choices);
      merge(*capture, plant.setup.packets);
      trial_.description += plant.description;
    }
  }

  Dice dice_;
  DeviceOdds odds_;
  DeviceTrial trial_;
  double rate_ = 0;
  int fields_ = 1;
  Signal in_;
  Signal out_;
  Tap before_;
  Tap after_;
  std::size_t next_id_ = 0;
  std::set<std::size_t> altered_;
  std::set<std::uint32_t> stripped_;
  std::map<std::uint32_t, std::vector<PictureSpan>> busy_;
};

}  // namespace

DeviceTrial draw_device(std::uint64_t seed, const DeviceOdds& odds) {
  return DeviceDrawer(seed, odds).draw();
}

}  // namespace ancscope::testdata
