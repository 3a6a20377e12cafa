#include "rules/spamassassin/conditionals.h"

#include "rules/conditions/expression.h"
#include "rules/spamassassin/text.h"
#include "statelane/error.h"

namespace statelane::rules::spamassassin {
namespace {

constexpr std::string_view kPluginPrefix = "Mail::SpamAssassin::Plugin::";
constexpr std::string_view kStockPlugins =
    "AskDNS AutoLearnThreshold Bayes BodyEval Check DKIM DMARC DNSEval FreeMail HTMLEval "
    "HTTPSMismatch HashBL HeaderEval ImageInfo MIMEEval MIMEHeader Pyzor Razor2 RelayEval "
    "ReplaceTags SPF SpamCop URIDNSBL URIDetail URIEval VBounce WLBLEval WelcomeListSubject";
constexpr std::string_view kFeatures =
    "bayes_auto_learn_on_error bayes_stopwords blocklist_welcomelist bug6558_free capture_rules "
    "compile_regexp dns_block_rule dns_local_ports_permit_avoid dns_query_restriction edns geodb "
    "get_host header_address_parser header_first_last header_match_many local_tests_only "
    "meta_rules_matching originating_ip_headers registryboundaries subjprefix uri_host_listed "
    "welcomelist_blocklist yesno_takes_args";

}  // namespace

Installation::Installation() : compat_{"welcomelist_blocklist"} {
  for (std::string_view names = kStockPlugins; !names.empty();) {
    load_plugin(std::string(kPluginPrefix).append(take_word(names)));
  }
}

bool Installation::can(std::string_view function) const {
  const std::size_t at = function.rfind("::");
  if (at == kNowhere) return false;
  const std::string_view package = function.substr(0, at);
  const std::string_view name = function.substr(at + 2);
  if (package != "Mail::SpamAssassin::Conf") return plugins_.contains(package);
  if (name.starts_with("compat_")) return compat_.contains(name.substr(7));
  if (name.starts_with("feature_")) return among(name.substr(8), kFeatures);
  return among(name, "has_tflags_nolog has_tflags_nosubject perl_min_version_5010000");
}

bool Installation::holds(std::string_view condition, std::string& missing) const {
  // Each call gives way to its result, padded so that faults keep their positions.
  std::string text(condition);
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view name = leading(condition.substr(at), is_word_byte);
    const std::size_t start = std::exchange(at, at + name.size());
    if (!among(name, "plugin can has")) continue;
    const std::size_t open = condition.find_first_not_of(" \t", at);
    at = condition.find(')', open);
    if (at == kNowhere || condition[open] != '(') {
      throw PatternError("a name in brackets must follow " + std::string(name), start);
    }
    const std::string_view argument = trimmed(condition.substr(open + 1, at - open - 1));
    const bool result = name == "plugin" ? plugins_.contains(argument) : can(argument);
    if (!result && name == "plugin" && missing.empty()) {
      missing = argument.substr(argument.starts_with(kPluginPrefix) ? kPluginPrefix.size() : 0);
    }
    text.replace(start, at + 1 - start, at + 1 - start, ' ')[start] = result ? '1' : '0';
  }
  // All its names are constants, so parsing computes its value.
  const Expression expression = Expression::parse(text, [&](std::string_view name) -> Expression {
    if (among(name, "version perl_version")) return name == "version" ? 4.000001 : 5.036;
    throw PatternError("a condition cannot use " + std::string(name), name.data() - text.data());
  });
  return expression.terms().front().constant.holds();
}

void Conditionals::open(Level level) {
  holding_ += holding_ == levels_.size() && level.holds;
  levels_.push_back(std::move(level));
}

void Conditionals::turn() {
  if (levels_.empty()) throw PatternError("this else follows no if", 0);
  const Level other{levels_.back().origin, !levels_.back().holds};
  close();
  open(other);
}

void Conditionals::close() {
  if (levels_.empty()) throw PatternError("this endif closes no if", 0);
  levels_.pop_back();
  holding_ = std::min(holding_, levels_.size());
}

}  // namespace statelane::rules::spamassassin
