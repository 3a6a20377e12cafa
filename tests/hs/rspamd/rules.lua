-- Regular-expression rules only: some that rspamd ships, and some that the test's mail is sure to hit.
require "global_functions" ()

config['regexp'] = {}
for _, name in ipairs({ 'headers', 'upstream_spam_filters', 'compromised_hosts' }) do
  dofile(rspamd_paths['RULESDIR'] .. '/regexp/' .. name .. '.lua')
end

-- rspamd pauses for each header that it compiles rules for, so keep to a few.
local headers = {}
for name in ('From To Subject Message-Id Message-ID X-Mailer User-Agent Content-Type X-Spam-Flag '
    .. 'X-PHP-Originating-Script'):gmatch('%S+') do
  headers[name] = true
end
for symbol, rule in pairs(config['regexp']) do
  local text = rule.re or ''
  for _, header_rule in ipairs({ '([%w-]+)=/', 'header_exists%(([%w-]+)' }) do
    for name in text:gmatch(header_rule) do
      if not headers[name] then config['regexp'][symbol] = nil end
    end
  end
end

for name, re in pairs({
  TEST_SUBJECT = [[Subject=/^(?:re|fwd?): .*\b(?:offer|report)\b/iH]],
  TEST_SENDER = [[From=/\d{3,}@/H]],
  TEST_PRICE = [[/\$\d+(?:\.\d\d)?/P]],
  TEST_SHOUTING = [[/\b[A-Z]{4,}!+/P]],
  TEST_UNICODE = [[/привет|größe/iuP]],
  TEST_LINE_START = [[/^click here/imP]],
  TEST_LINK = [[/example\.(?:net|org)\/[a-z]+\?id=\d+/U]],
  TEST_RAW = [[/<font[^>]+color/iM]],
  TEST_BOTH = [[/free/iP & !/unsubscribe/iP]],
  -- Hyperscan can only prefilter these. They read the message whole: with several text parts,
  -- rspamd 3.4 on Hyperscan misses some true matches of a prefiltered rule in the later parts.
  TEST_LOOKAHEAD = [[/\bfree(?! software)/M]],
  TEST_LOOKBEHIND = [[/(?<=click )here/M]],
  TEST_BACKREFERENCE = [[/\b([a-z]{4,}) \1\b/M]],
}) do
  config['regexp'][name] = { re = re, score = 0.1 }
end

-- rspamd counts callbacks as hits, up to a limit for each expression.
local counted = require('rspamd_regexp').create_cached('/report/')
counted:set_max_hits(10)
rspamd_config:register_regexp({ re = counted, type = 'mime' })
rspamd_config.TEST_COUNT = {
  score = 0.1,
  callback = function(task)
    return task:process_regexp({ re = counted, type = 'mime' }) == 2
  end,
}
