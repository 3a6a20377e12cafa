#include "harness.h"

#include <gtest/gtest.h>

#include "rules/snort/format.h"

namespace statelane::test {
namespace {

class AlertList final : public rules::Verdicts {
 public:
  explicit AlertList(const rules::Program& program) : program_(program) {}

  void add(const rules::Verdict& verdict) override {
    if (!text.empty()) text += ' ';
    text.append(program_.name(verdict.rule)) += '@' + std::to_string(verdict.location.packet);
  }
  void conclude(std::string_view /*text*/, std::span<const rules::Field> /*fields*/) override {}
  void trouble(std::string_view cause) override { troubles.append("!").append(cause); }
  void warning(std::string_view /*cause*/) override {}
  void flush() override {}
  [[nodiscard]] bool done() const override { return false; }
  [[nodiscard]] bool wants_alerts() const override { return false; }

  std::string text, troubles;

 private:
  const rules::Program& program_;
};

}  // namespace

std::string tcp_rule(const std::string& options, int sid) {
  return "alert tcp any any -> any any (" + options + " sid:" + std::to_string(sid) + ";)\n";
}

std::string alerts_of(const rules::Program& program, rules::Judge& judge,
                      std::string_view capture) {
  AlertList list(program);
  inputs::BytesReader reader(bytes_of(capture));
  judge.judge({bytes_of(capture), &reader}, list);
  return list.text + list.troubles;
}

std::string alerts(const std::string& rules, const CaptureWriter& capture,
                   const rules::Variables& variables) {
  rules::RuleList list;
  const u32 source = list.add_source({"rules", rules});
  const auto program = rules::snort::kFormat.load({&source, 1}, variables, list);
  for (const rules::Diagnostic& fault : list.diagnostics()) ADD_FAILURE() << fault.cause << rules;
  const std::string file = capture.pcap();
  std::string found = alerts_of(*program, *program->judge(), file);
  EXPECT_EQ(found, alerts_of(*program, *rules::snort::exhaustive_judge(*program), file)) << rules;
  EXPECT_EQ(found.find('!'), std::string::npos) << found;
  return found;
}

CaptureWriter exchange(std::string_view request, std::string_view response, const Cut& cut) {
  CaptureWriter capture;
  TcpTalk talk(capture);
  talk.open().send(Side::client, request, cut);
  if (!response.empty()) talk.send(Side::server, response, cut);
  talk.close();
  return capture;
}

}  // namespace statelane::test
