#include "rules/snort/read/filters.h"

#include "rules/snort/read/values.h"

namespace statelane::rules::snort {
namespace {

using Track = Filter::Track;

constexpr std::pair<std::string_view, Filter::Kind> kKinds[] = {
    {"limit", Filter::Kind::limit},
    {"threshold", Filter::Kind::threshold},
    {"both", Filter::Kind::both}};
constexpr std::pair<std::string_view, Track> kTracks[] = {
    {"by_src", Track::source},    {"by_dst", Track::destination}, {"by_both", Track::pair},
    {"by_either", Track::either}, {"by_flow", Track::flow},       {"by_rule", Track::rule}};

}  // namespace

FilterLine read_filter(std::string_view keyword, std::string_view value, Networks& networks) {
  FilterLine line;
  Filter& filter = line.filter;
  std::optional<Filter::Kind> kind;
  std::optional<Track> track;
  std::optional<i64> seconds;
  if (keyword == "detection_filter") kind = Filter::Kind::detection;
  if (keyword == "suppress") kind = Filter::Kind::suppress;
  for (const std::string_view argument : split(value, ',')) {
    const auto [word, rest] = first_word(argument);
    if (word == "type") {
      if (rest == "backoff") throw Unsupported{"a threshold of the type backoff"};
      kind = look_up(kKinds, rest);
      if (!kind) expected("limit, threshold or both", rest);
    } else if (word == "track") {
      track = look_up(kTracks, rest);
      if (!track) expected("by_src, by_dst or the like", rest);
    } else if (word == "count") {
      filter.count = read_number(rest, -1);
    } else if (word == "seconds") {
      seconds = read_number(rest);
    } else if (word == "gen_id" || word == "sig_id") {
      (word == "gen_id" ? line.gid : line.sid) = read_number(rest);
    } else if (word == "ip" && kind == Filter::Kind::suppress) {
      // It comes last, and its list may hold commas.
      filter.addresses = networks.addresses(value.substr(rest.data() - value.data()));
      break;
    } else {
      expected("type, track, count or seconds", argument);
    }
  }
  if (!kind || (kind != Filter::Kind::suppress && (!track || !seconds || filter.count == 0))) {
    fail(value, std::string(keyword) + " needs " +
                    (kind == Filter::Kind::detection ? "" : "type, ") + "track, count and seconds");
  }
  filter.kind = *kind;
  filter.track = track.value_or(Track::either);
  filter.seconds = seconds.value_or(0);
  return line;
}

}  // namespace statelane::rules::snort
