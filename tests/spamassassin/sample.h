// A message, and rules of every kind for it. Those named YES hit, and no others do.
#pragma once

#include <string_view>

namespace statelane::test {

inline constexpr std::string_view kSampleMessage = R"(Return-Path: <bounce@list.example.com>
Received: from gate (gate.example.org [10.1.2.3]) by mx.example.org (Postfix) with ESMTP id B9E4; Tue
Received: from liar (root@dsl-7.example.net [198.51.100.7])
	by gate.example.org (8.11.6) with SMTP id <13>; Tue, 13 Aug 2002 13:28:38 +0100
Received: from unknown (HELO pc) (203.0.113.9) by liar with SMTP; 13 Aug 2002 12:00:00 -0000
Received: from [192.0.2.5] (helo=laptop) by pc with esmtp (Exim 4.2) id 1-2
From: "=?iso-8859-1?q?Ren=E9?= Shop" <sales@www.shop.co.uk>
To: team: ann@example.org (Ann), bob@example.org;
Cc: carl@example.org
Subject: Cheap  pills
 today
Message-ID: <1@example.com>
X-Twice: one
X-Twice: two
X-Origin: via [192.0.2.44]
Content-Type: multipart/mixed; boundary=b

--b
Content-Type: text/plain; charset=iso-8859-1
Content-Transfer-Encoding: quoted-printable

Dear Ann, buy v.1.a.g.r.a
now, now, n=
ow at www.plain.com/a%41, caf=E9 #1

Write to help@desk.org or see http://3232235777/x
--b
Content-Type: text/html

<p>Fr<!-- x -->ee <b>gift</b> &amp; more
<a href="http://go.example.com/r?to=hidden.net/p">here</a>
<a href="http://track.example.com/#ann@example.org">x</a></p>
--b
Content-Type: image/gif; name="a.gif"
Content-Transfer-Encoding: base64

c2VjcmV0
--b--
)";

inline constexpr std::string_view kSampleRules = R"(
util_rb_tld com net org uk
util_rb_2tld co.uk
body YES_JOINS_LINES /a now, now, now at/
body NO_PARAGRAPHS /1\s+Write/
body YES_SUBJECT /^Cheap  pills today$/
body NO_SUBJECT /pills/
tflags NO_SUBJECT nosubject
body YES_RENDERED m{free gift & more}i   # a comment
body NO_CASE /free gift/
body NO_TAGS /<b>/
body NO_ATTACHMENT /secret/
body YES_UTF8 /caf\xc3\xa9 \#1/
body YES_PERL_REPEAT /Dear\s{,2}Ann/
body YES_ATOMIC /Dear(?>\s{0,3})Ann/
body NO_ATOMIC /Dear(?>\s{0,3})\sAnn/
body YES_EXTENDED m!Dear \s Ann!x
body YES_BACK_REFERENCE /(\w+), \1, \1/
rawbody YES_RAW /<b>gift.*\n<a/
rawbody YES_RAW_DECODED /now at.*caf\xe9/
rawbody NO_RAW_HEADER /Subject/
full YES_FULL /^Subject.*n=\now.*c2VjcmV0/ms
uri YES_URI_TEXT m{^http://www\.plain\.com/a%41$}
uri YES_URI_UNESCAPED m{^http://www\.plain\.com/aA$}
uri YES_URI_MAIL /^mailto:help\@desk\.org$/
uri YES_URI_NUMBER m{^http://192\.168\.1\.1/x}
uri YES_URI_LINK m{^http://go\.example\.com/}
redirector_pattern m{^http://go\.example\.com/r\?to=(.*)}
uri YES_URI_TARGET m{^http://hidden\.net/p$}
uri NO_URI /gift/
header YES_DECODED from =~ /^"Ren\xc3\xa9 Shop"/
header YES_RAW_FIELD Subject:raw =~ /^ Cheap  pills\n today$/
header YES_ADDRESS From:addr =~ /^sales\@www\.shop\.co\.uk$/
header YES_NAME To:name =~ /^Ann$/
header YES_SECOND_ADDRESS To:addr =~ /org\nbob\@/
header YES_HOST From:addr:host =~ /^www\.shop\.co\.uk$/
header YES_DOMAIN From:addr:domain =~ /^shop\.co\.uk$/
header YES_IP X-Origin:ip =~ /^192\.0\.2\.44$/
header YES_REVERSED X-Origin:revip =~ /^44\.2\.0\.192$/
header YES_JOINED X-Twice =~ /one\ntwo/
header YES_LAST X-Twice:last =~ /^two$/
header NO_FIRST X-Twice:first =~ /two/
header NO_OTHER_FIELD To =~ /pills/
header YES_NEGATED Subject !~ /dear/
header NO_NEGATED Subject !~ /pills/
header YES_NEGATED_ABSENT X-None !~ /./
header YES_ABSENT X-None =~ /^$/
header YES_UNSET X-None =~ /^gone$/ [if-unset: gone]
header YES_EXISTS exists:x-twice
header NO_EXISTS exists:X-None
header YES_ALL ALL =~ /^Subject: Cheap  pills today\nMessage-ID/m
header YES_EXTERNAL ALL-EXTERNAL =~ /\AReceived: from liar/
header NO_TRUSTED ALL-TRUSTED =~ /HELO pc/
header YES_TO_CC ToCc =~ /bob.*\ncarl/
header YES_ID MESSAGEID =~ /^<1\@/
header YES_ENVELOPE EnvelopeFrom =~ /^bounce\@list\.example\.com$/
header YES_INSIDE X-Spam-Relays-Trusted =~ /^\[ ip=10\.1\.2\.3 [^\]]+ intl=1 id=B9E4 [^\]]+\]$/
header YES_SENDMAIL X-Spam-Relays-External =~ /^\[ ip=198\S+ rdns=dsl\S+ helo=liar by=gate\S+ ident=root /
header YES_QMAIL X-Spam-Relays-Untrusted =~ /ip=203\.0\.113\.9 rdns= helo=pc by=liar /
header YES_EXIM X-Spam-Relays-Untrusted =~ /ip=192\.0\.2\.5 rdns= helo=laptop by=pc /
mimeheader YES_PART Content-Type =~ /^image\/gif/
mimeheader YES_SOME_PART_NOT Content-Type !~ /text/
mimeheader NO_PART_RANGE Content-Type =~ /^image\/gif/
tflags NO_PART_RANGE range=1-3
mimeheader YES_PARTS_JOINED Content-Type =~ /html.*gif/s
tflags YES_PARTS_JOINED concat
body __NOW /\bnow\b/
tflags __NOW multiple
body __CAPPED /\bnow/
tflags __CAPPED multiple maxhits=2
body __ONCE /now\b/
meta YES_COUNTS __NOW == 3 && __CAPPED == 2 && __ONCE == 1
meta YES_LATER __SUM > 6 && !NO_CASE
meta __SUM (2 * __NOW + __ONCE)
meta YES_NOTHING !__UNDEFINED && !NO_TAGS
meta NO_META YES_RAW && NO_URI
meta YES_GLOB rules_matching(__?O*) == 3
body NO_TURNED_OFF /gift/
score NO_TURNED_OFF 0 1 1 1
meta NO_USES_OFF NO_TURNED_OFF
replace_tag I [i1]
replace_tag A [a4]
replace_tag V v
replace_tag VOWEL (?:<I>|<A>)
replace_inter DOT \.
replace_post SOME {1,2}
body YES_TAGS /<inter DOT><post SOME><V><I><A>/
body YES_NESTED_TAGS /g<VOWEL>ft/
body NO_TAGS_UNLISTED /g<I>ft/
replace_rules YES_TAGS YES_NESTED_TAGS
header __WHO To:first:addr =~ /^(?<WHO>a.*)/
header __NOBODY Cc =~ /(?<NOBODY>nobody)/
uri YES_TEMPLATE /\#%{WHO}$/
uri NO_TEMPLATE /r\?to=%{WHO}/
body NO_TEMPLATE_UNSET /gift%{NOBODY}/
if (version >= 3.004000) && can(Mail::SpamAssassin::Conf::feature_capture_rules)
  ifplugin Mail::SpamAssassin::Plugin::MIMEHeader
    body YES_IF /gift/
  else
    body NO_ELSE /gift/
  endif
endif
if !plugin(Mail::SpamAssassin::Plugin::ReplaceTags)
  if version > 1
    body NO_INNER /gift/
  endif
else
  body YES_ELSE /gift/
endif
body NO_REDEFINED /gift/
body NO_REDEFINED /other/
)";

}  // namespace statelane::test
