#include "rules/snort/run/alerts.h"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>

namespace statelane::rules::snort {
namespace {

bool leaves_later(const Event& a, const Event& b) {
  return std::tuple(a.stamp.packet, !a.passes, a.rule) >
         std::tuple(b.stamp.packet, !b.passes, b.rule);
}

std::string protocol_name(u8 protocol) {
  if (protocol == capture::kTcp) return "TCP";
  if (protocol == capture::kUdp) return "UDP";
  if (protocol == capture::kIcmp) return "ICMP";
  return protocol == capture::kIcmp6 ? "IPV6-ICMP" : fmt::format("PROTO:{:03}", protocol);
}

// Snort puts no brackets around an IPv6 address.
std::string snort_name(const capture::Endpoint& endpoint, u8 protocol) {
  const std::string address = to_string(endpoint.address);
  const bool has_port = protocol == capture::kTcp || protocol == capture::kUdp;
  return has_port ? fmt::format("{}:{}", address, endpoint.port) : address;
}

std::string alert_line(const Rule& rule, const Event& event) {
  const auto seconds = static_cast<std::time_t>(event.stamp.time.seconds);
  std::tm time{};
  gmtime_r(&seconds, &time);
  const std::string classification =
      rule.classification.empty() ? "" : fmt::format("[Classification: {}] ", rule.classification);
  return fmt::format(
      "{:02}/{:02}-{:02}:{:02}:{:02}.{:06}  [**] [{}:{}:{}] {} [**] {}[Priority: {}] {{{}}} {} -> "
      "{}",
      time.tm_mon + 1, time.tm_mday, time.tm_hour, time.tm_min, time.tm_sec,
      event.stamp.time.nanoseconds / 1000, rule.gid, rule.sid, rule.rev, rule.message,
      classification, rule.priority, protocol_name(event.protocol),
      snort_name(event.source, event.protocol), snort_name(event.destination, event.protocol));
}

}  // namespace

void Alerts::add(const Event& event) {
  waiting_.push_back(event);
  std::push_heap(waiting_.begin(), waiting_.end(), leaves_later);
  if (waiting_.size() > kMostWaiting) release();
}

void Alerts::release_all() {
  while (!waiting_.empty()) release();
}

void Alerts::trouble(std::string_view cause) {
  if (troubles_.contains(cause)) return;
  troubles_.emplace(cause);
  verdicts_.trouble(cause);
}

void Alerts::release() {
  std::pop_heap(waiting_.begin(), waiting_.end(), leaves_later);
  const Event event = waiting_.back();
  waiting_.pop_back();
  const bool repeats = event.stamp.packet == last_.stamp.packet && event.rule == last_.rule;
  last_ = event;
  if (event.passes) passed_packet_ = event.stamp.packet;
  if (repeats || event.stamp.packet == passed_packet_ || verdicts_.done()) return;
  const Rule& rule = rules_.list[event.rule];
  if (thresholds_.admit(rule, event)) report(rule, event);
  if (thresholds_.overflowed()) {
    trouble("thresholds tracked more than 262,144 hosts at once, and began to count again");
  }
}

void Alerts::report(const Rule& rule, const Event& event) {
  const std::string protocol = protocol_name(event.protocol);
  const rules::Field fields[] = {
      {"msg", rule.message},
      {"gid", static_cast<double>(rule.gid)},
      {"rev", static_cast<double>(rule.rev)},
      {"classification", rule.classification},
      {"priority", static_cast<double>(rule.priority)},
      {"protocol", protocol},
  };
  const std::string line = verdicts_.wants_alerts() ? alert_line(rule, event) : "";
  verdicts_.add({.rule = event.rule,
                 .location = {.packet = event.stamp.packet,
                              .seconds = event.stamp.time.seconds,
                              .nanoseconds = event.stamp.time.nanoseconds,
                              .source = to_string(event.source),
                              .destination = to_string(event.destination)},
                 .text = rule.message,
                 .fields = fields,
                 .alert = line});
}

}  // namespace statelane::rules::snort
