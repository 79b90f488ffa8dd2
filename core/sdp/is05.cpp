#include "core/sdp/is05.hpp"

#include <nlohmann/json.hpp>

#include "core/text.hpp"

namespace ancscope {
namespace {

// Deeper than this, SDP is still found but transport_params are not, which bounds the memory.
constexpr std::size_t kDeepestConnection = 64;
// ST 2022-7 has two legs in practice.
constexpr std::size_t kMostTransportLegs = 8;

// The members of one entry of transport_params, which may come in any order.
class LegReader {
 public:
  // `value` is nothing for null.
  void add(std::string_view key, std::optional<std::string_view> value) {
    const std::string_view text = trim(value.value_or(""));
    auto address = parse_address(text);
    if (address && address->is_unspecified()) address.reset();
    if (key == "destination_ip" || key == "multicast_ip") {
      if (address) leg_.destination = address;
      unicast_ |= key == "multicast_ip" && !value;
    } else if (key == "interface_ip") {
      leg_.destination_if_unicast = address;
    } else if (key == "source_ip") {
      leg_.source = address;
      leg_.any_source = !value;
    } else if (key == "destination_port") {
      if (const auto port = parse_decimal(text, 0xFFFF).value_or(0); port != 0)
        leg_.port = static_cast<std::uint16_t>(port);
    } else if (key == "rtp_enabled") {
      leg_.enabled = text != "false";
    }
  }

  TransportLeg leg() const {
    TransportLeg leg = leg_;
    if (unicast_ && !leg.destination) leg.destination = leg.destination_if_unicast;
    return leg;
  }

 private:
  TransportLeg leg_;
  bool unicast_ = false;
};

// The transport_params of an object belong to the one SDP within it. A sender has its SDP beside its "active"
// object, and not in it. What is only staged says nothing of the present.
class Is05Reader final : public nlohmann::json_sax<nlohmann::json> {
 public:
  bool string(std::string& text) override {
    if (!trim(text).starts_with("v=0")) return scalar(text);
    result.files.push_back({text.ends_with('\n') ? text : text + "\r\n", {}});
    return true;
  }
  bool null() override { return scalar({}); }
  bool boolean(bool value) override { return scalar(value ? "true" : "false"); }
  bool number_unsigned(number_unsigned_t value) override { return scalar(std::to_string(value)); }
  bool number_float(number_float_t /*value*/, const std::string& text) override {
    // Some exports write every number as 5000.0.
    return scalar(cut(text, '.').first);
  }
  bool number_integer(number_integer_t /*value*/) override { return true; }
  bool binary(binary_t& /*value*/) override { return true; }
  bool key(std::string& name) override {
    if (depth_ == levels_.size()) levels_.back().key = name;
    return true;
  }
  bool start_object(std::size_t /*size*/) override { return open(true); }
  bool start_array(std::size_t /*size*/) override { return open(false); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }
  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) override {
    result.broken_at = position;
    return false;
  }

  Is05 result;

 private:
  // An object or array that is open.
  struct Level {
    // The files from this one on are within it.
    std::size_t first_file = 0;
    bool is_object = false;
    // Of the member being read. An array has that of its own place.
    std::string key;
    LegReader as_leg;
    std::vector<TransportLeg> legs;
    bool master_enable = true;
    // The files that its member "staged" has, and whether its member "active" has any.
    std::pair<std::size_t, std::size_t> staged;
    bool has_active_file = false;
  };

  bool scalar(std::optional<std::string_view> value) {
    if (levels_.empty() || depth_ != levels_.size()) return true;
    Level& level = levels_.back();
    if (level.key == "master_enable") level.master_enable = value != "false";
    level.as_leg.add(level.key, value);
    return true;
  }

  bool open(bool is_object) {
    if (++depth_ > kDeepestConnection) return true;
    const bool is_list_of_legs = !is_object && !levels_.empty() && levels_.back().key == "transport_params";
    levels_.push_back({result.files.size(), is_object, is_list_of_legs ? "transport_params" : ""});
    return true;
  }

  bool close() {
    if (depth_-- > kDeepestConnection) return true;
    Level level = std::move(levels_.back());
    levels_.pop_back();
    std::vector<TransportFile>& files = result.files;
    if (level.has_active_file) {
      files.erase(files.begin() + static_cast<std::ptrdiff_t>(level.staged.first),
                  files.begin() + static_cast<std::ptrdiff_t>(level.staged.second));
    }
    for (TransportLeg& leg : level.legs) leg.enabled &= level.master_enable;
    const bool is_staged = !levels_.empty() && levels_.back().key == "staged";
    if (!is_staged && files.size() == level.first_file + 1 && files.back().legs.empty())
      files.back().legs = level.legs;
    if (!levels_.empty()) hand_up(std::move(level), levels_.back());
    return true;
  }

  void hand_up(Level level, Level& parent) const {
    if (parent.key == "transport_params" && level.is_object) {
      if (parent.legs.size() < kMostTransportLegs) parent.legs.push_back(level.as_leg.leg());
    } else if (parent.key == "transport_params" || parent.key == "active") {
      parent.legs = std::move(level.legs);
    }
    if (parent.key == "active") parent.has_active_file = result.files.size() > level.first_file;
    if (parent.key == "staged") parent.staged = {level.first_file, result.files.size()};
  }

  std::vector<Level> levels_;
  std::size_t depth_ = 0;
};

nlohmann::json leg_as_json(const TransportLeg& leg) {
  nlohmann::json json = {{"rtp_enabled", leg.enabled}};
  if (leg.destination) json["destination_ip"] = to_text(*leg.destination);
  if (leg.destination_if_unicast) json["interface_ip"] = to_text(*leg.destination_if_unicast);
  if (leg.port) json["destination_port"] = *leg.port;
  if (leg.source) json["source_ip"] = to_text(*leg.source);
  if (leg.any_source) json["source_ip"] = nullptr;
  return json;
}

}  // namespace

Is05 read_is05(const std::string& json) {
  Is05Reader reader;
  nlohmann::json::sax_parse(json, &reader);
  return std::move(reader.result);
}

std::string is05_text(const std::vector<TransportFile>& files) {
  nlohmann::json all = nlohmann::json::array();
  for (const TransportFile& file : files) {
    nlohmann::json connection;
    connection["transport_file"]["data"] = file.sdp;
    for (const TransportLeg& leg : file.legs) connection["transport_params"].push_back(leg_as_json(leg));
    all.push_back(std::move(connection));
  }
  return all.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace ancscope
