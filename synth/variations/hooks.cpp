#include "synth/variations/hooks.hpp"

#include "core/error.hpp"

namespace ancscope::synth {

void with_anc(Recipe& recipe) { recipe.anc = true; }

void with_afd(Recipe& recipe) {
  recipe.anc = true;
  if (!recipe.afd_code) recipe.afd_code = Recipe{}.afd_code;
}

void with_timecode(Recipe& recipe) {
  recipe.anc = true;
  if (!recipe.timecode) recipe.timecode = Recipe{}.timecode;
}

void with_user_data(Recipe& recipe) { with_type(kUserType)(recipe); }

void with_ptp(Recipe& recipe) {
  if (!recipe.ptp) recipe.ptp = Recipe{}.ptp;
}

void with_traceable_time(Recipe& recipe) {
  with_ptp(recipe);
  if (recipe.ptp) recipe.ptp->traceable = true;
  recipe.reference_clock = "ptp=IEEE1588-2008:traceable";
}

void only_fmx(Recipe& recipe) {
  recipe.anc = false;
  recipe.fmx = true;
}

std::function<void(Recipe&)> with_type(int type) {
  return [type](Recipe& recipe) {
    recipe.anc = true;
    recipe.other_types.push_back(type);
  };
}

void require_multicast(Recipe& recipe) {
  if (!main_legs(recipe).front().destination.address.is_multicast())
    throw InputError("this fault needs a --destination that is a multicast group");
}

void change_raster(Recipe& recipe, std::string_view name) {
  recipe.raster = &raster_spec(name);
  if (recipe.timecode) recipe.timecode->frames %= timecode_base(*recipe.raster);
}

const Legs& main_legs(const Recipe& recipe) { return recipe.anc ? recipe.anc_legs : recipe.fmx_legs; }

std::vector<Packet*> packets_on(const Moment& moment, Capture& packets, std::size_t leg) {
  std::vector<Packet*> found;
  for (Packet& packet : packets) {
    if (packet.flow == main_legs(moment.recipe).at(leg)) found.push_back(&packet);
  }
  return found;
}

PacketHook in_packets(std::function<void(Packet&)> change, std::size_t leg) {
  return [change = std::move(change), leg](const Moment& moment, Capture& packets) {
    if (!moment.struck()) return;
    const std::vector<Packet*> found = packets_on(moment, packets, leg);
    for (Packet* packet : found) {
      if (moment.throughout || packet == found.back()) change(*packet);
    }
  };
}

PacketHook in_every_packet(std::function<void(const Moment&, Packet&)> change) {
  return [change = std::move(change)](const Moment& moment, Capture& packets) {
    for (Packet* packet : packets_on(moment, packets)) change(moment, *packet);
  };
}

void lose_last_packet(const Moment& moment, Capture& packets, std::size_t leg) {
  packets.erase(packets.begin() + (packets_on(moment, packets, leg).back() - packets.data()));
}

void drop_leg(const Moment& moment, Capture& packets, std::size_t leg) {
  std::erase_if(packets,
                [&](const Packet& packet) { return packet.flow == main_legs(moment.recipe).at(leg); });
}

Packet emptied(Packet packet) {
  packet.marker = false;
  packet.anc.clear();
  packet.packages.clear();
  return packet;
}

std::int64_t time_of_strike(const Moment& moment) {
  return moment.raster().start_of(moment.recipe.first_frame() + moment.frame - moment.since);
}

int type_of(const Anc& anc) { return (anc.words.at(0) & 0xFF) << 8 | (anc.words.at(1) & 0xFF); }

Buffer user_data_of(const Anc& anc) {
  Buffer data;
  for (std::size_t i = 3; i < anc.words.size(); ++i) data.push_back(static_cast<std::uint8_t>(anc.words[i]));
  return data;
}

void set_user_data(Anc& anc, const Buffer& data) {
  anc = make_anc(type_of(anc) >> 8, type_of(anc) & 0xFF, data, anc.line, anc.offset);
}

ContentHook in_anc(int type, std::function<void(Anc&)> change) {
  return [type, change = std::move(change)](const Moment& moment, FrameContent& content) {
    if (!moment.struck()) return;
    for (std::vector<Anc>& field : content.fields) {
      const auto found = std::ranges::find(field, type, type_of);
      if (found != field.end()) change(*found);
      if (!moment.throughout) return;
    }
  };
}

ContentHook in_user_data(int type, std::function<void(Buffer&)> change) {
  return in_anc(type, [change = std::move(change)](Anc& anc) {
    Buffer data = user_data_of(anc);
    change(data);
    set_user_data(anc, data);
  });
}

Anc& add_anc(const Moment& moment, FrameContent& content, int type, const Buffer& data, int after_switching) {
  std::vector<Anc>& field = content.fields.front();
  const int line = line_of(moment.raster(), 0, after_switching);
  const auto at = std::ranges::upper_bound(field, line, {}, &Anc::line);
  const Anc* last = at == field.begin() ? nullptr : &*std::prev(at);
  // The flag of the one before takes three words, and its checksum one.
  const int offset = last != nullptr && last->line == line && last->offset < moment.raster().hanc_offset()
                         ? last->offset + static_cast<int>(last->words.size()) + 4
                         : 0;
  return *field.insert(at, make_anc(type >> 8, type & 0xFF, data, line, offset));
}

Anc user_packet(std::size_t words, int line, int offset) {
  Buffer data;
  for (std::size_t i = 0; i < words; ++i) put(data, words + i, 1);
  return make_anc(kUserType >> 8, kUserType & 0xFF, data, line, offset);
}

void add_user_packets(const Moment& moment, FrameContent& content, const std::vector<std::size_t>& sizes) {
  // The flag, the header and the checksum.
  constexpr int kOverhead = 7;
  const RasterSpec& raster = moment.raster();
  for (int field = 0; field < raster.fields(); ++field) {
    int line = line_of(raster, field, kFreeLine), offset = 0;
    for (const std::size_t size : sizes) {
      const int words = static_cast<int>(size) + kOverhead;
      if (offset + words > raster.active_samples * (raster.sd() ? 2 : 1)) {
        ++line;
        offset = 0;
      }
      content.fields.at(static_cast<std::size_t>(field)).push_back(user_packet(size, line, offset));
      offset += words;
    }
  }
}

Buffer take_object(FrameContent& content) {
  Buffer object;
  for (const auto& packages : std::exchange(content.packages, {}))
    put(object, slice(packages.front().contents, 4));
  return object;
}

}  // namespace ancscope::synth
