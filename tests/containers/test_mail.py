"""Mail is decoded as Python's email package and SpamAssassin's parser decode it."""

import base64
import binascii
import codecs
import collections
import email
import email.header
import email.policy
import json
import random
import shutil
import subprocess
import unittest
from email.message import EmailMessage

from command import CommandTest, seeded

# For each label, the name of its meaning in Python, and words that it can spell.
CHARSETS = {
    "utf-8": ("utf-8", "привет κόσμος 你好世界 café"),
    "iso-8859-1": ("cp1252", "café naïve über"),
    "koi8-r": ("koi8-r", "привет письмо счёт"),
    "windows-1251": ("cp1251", "привет письмо счёт"),
    "iso-8859-7": ("iso8859-7", "καλημέρα κόσμος"),
    "windows-1255": ("cp1255", "שלום עולם"),
    "shift_jis": ("cp932", "こんにちは 請求書"),
    "iso-2022-jp": ("iso2022-jp", "こんにちは 請求書"),
    "euc-jp": ("euc-jp", "こんにちは 請求書"),
    "gb2312": ("gb18030", "你好世界 发票"),
    "big5": ("cp950", "你好世界 發票"),
    "euc-kr": ("cp949", "안녕하세요 청구서")}
HEADER = b"From: a@example.org\nTo: b@example.org\n"
# Prints the subject and each leaf of the messages in its arguments, as SpamAssassin sees them.
SPAMASSASSIN = r"""
use Mail::SpamAssassin::Message; use JSON::PP; use MIME::Base64;
for my $path (@ARGV) {
  open my $file, "<:raw", $path or die;
  my $message = Mail::SpamAssassin::Message->new({message => $file, parsenow => 1, normalize => 1});
  my @pieces = (scalar $message->get_header("Subject"),
                map { $_->decode() } $message->find_parts(qr/./, 1));
  print encode_json([map { encode_base64($_) } @pieces]), "\n";
}
"""


def words_in(label: str, generator: random.Random, most: int) -> str:
    words = CHARSETS[label][1].split()
    return " ".join(generator.choices(words + ["plain", "a=b", "x_y?"],
                                      k=generator.randint(1, most)) + words[:1])


def generated_message(generator: random.Random) -> bytes:
    """A tree of texts and attachments, as Python writes it, with a long encoded subject."""
    def fill(part: EmailMessage, depth: int) -> None:
        label = generator.choice(list(CHARSETS))
        if depth < 3 and generator.random() < 0.5:
            part.make_mixed()
            for _ in range(generator.randint(1, 3)):
                part.attach(child := EmailMessage())
                fill(child, depth + 1)
        elif generator.random() < 0.3:
            part.set_content(words_in("iso-8859-1", generator, 60).encode(), "application", "x-any",
                             filename=words_in("utf-8", generator, 12))
        else:
            text = "\n".join(words_in(label, generator, 30) for _ in range(3))
            part.set_content(text, charset=label,
                             cte=generator.choice(["base64", "quoted-printable", "8bit"]))

    random.seed(generator.random())  # the boundaries come from this generator
    fill(message := EmailMessage(), 0)
    label = generator.choice(["utf-8", "koi8-r", "iso-8859-7", "iso-8859-1", "gb2312", "big5"])
    subject = email.header.Header(words_in(label, generator, 40), label).encode()
    # Python labels two charsets with names of its own, which SpamAssassin does not know.
    subject = subject.replace("big5_tw", "big5").replace("eucgb2312_cn", "gb2312")
    raw = HEADER + b"Subject: " + subject.encode() + b"\n" + message.as_bytes()
    return raw.replace(b"\n", b"\r\n") if generator.random() < 0.3 else raw


def lines_of(text: str) -> list[str]:
    return [line for line in text.splitlines() if line]


class Mail(CommandTest):
    def parts_of(self, *messages: bytes) -> list[dict[str, list[str]]]:
        """For each message, the lines of each part that are not empty."""
        for number, message in enumerate(messages):
            (self.folder / str(number)).write_bytes(message)
        outcome = self.run_scan("-e", r"[^\r\n]+", *map(str, range(len(messages))))
        self.assertEqual(outcome.errors, "")
        parts = [collections.defaultdict(list) for _ in messages]
        for match in outcome.matches:
            parts[int(match["path"])][match.get("part", "")].append(match["text"])
        return parts

    def subject_of(self, value: bytes) -> str:
        return self.parts_of(HEADER + b"Subject: " + value + b"\n\n")[0]["header"][2][9:]

    def body_of(self, rest: bytes) -> dict[str, list[str]]:
        parts = self.parts_of(HEADER + rest)[0]
        return {name: lines for name, lines in parts.items() if not name.endswith("header")}

    def test_generated_messages_read_as_in_python(self) -> None:
        messages = [generated_message(generator) for generator in seeded(150)]
        for raw, parts in zip(messages, self.parts_of(*messages)):
            message = email.message_from_bytes(raw, policy=email.policy.default)
            self.assertEqual(parts["header"][2], "Subject: " + message["subject"], raw)
            expected = []
            for leaf in message.walk():
                if leaf.get_filename():
                    expected.append((leaf.get_filename(), lines_of(leaf.get_content().decode())))
                elif not leaf.is_multipart():
                    expected.append(("", lines_of(leaf.get_content())))
            self.assertEqual([(name.partition(" (")[2][:-1], lines) for name, lines in parts.items()
                              if not name.endswith("header")], expected, raw)

    def test_generated_messages_read_as_in_spamassassin(self) -> None:
        if shutil.which("spamassassin") is None:
            self.skipTest("spamassassin is not installed")
        messages = [generated_message(generator) for generator in seeded(60)]
        ours = self.parts_of(*messages)
        theirs = subprocess.run(["perl", "-e", SPAMASSASSIN, *map(str, range(len(messages)))],
                                cwd=self.folder, capture_output=True, check=True).stdout.split()
        self.assertEqual(len(theirs), len(messages))
        for raw, parts, line in zip(messages, ours, theirs):
            subject, *leaves = map(base64.b64decode, json.loads(line))
            self.assertEqual(parts["header"][2], "Subject: " + subject.decode().strip(), raw)
            labels = [leaf.get_content_charset("utf-8")
                      for leaf in email.message_from_bytes(raw).walk() if not leaf.is_multipart()]
            self.assertEqual([text for name, text in parts.items() if not name.endswith("header")],
                             [lines_of(leaf.decode(CHARSETS[label][0]))
                              for leaf, label in zip(leaves, labels, strict=True)], raw)

    def test_encoded_words(self) -> None:
        for value, text in ((b"=?UTF-8?B?SGVsbG8=?= =?UTF-8?B?IHdvcmxk?=", "Hello world"),
                            (b"=?utf-8?b?SGVsbG8?= =?utf-8?b?IHdvcmxk?=", "Hello world"),
                            (b"=?utf-8?b?SGVsb?=\n =?utf-8?b?G8=?=", "Hello"),
                            (b"=?utf-8?q?caf=C3?= =?UTF-8?b?qQ==?=", "café"),
                            (b"a=?utf-8*en?q?b_c d?=e =?koi8-r?q?=C4?= f", "ab c de д f"),
                            (b"=?utf-8?q?=41?= =?utf-8?x?b?= =?", "A =?utf-8?x?b?= =?")):
            self.assertEqual(self.subject_of(value), text)

    def test_a_name_in_several_encoded_words(self) -> None:
        self.assertEqual(self.body_of(b'Content-Type: a/b; name="=?UTF-8?B?0LA=?=\n'
                                      b' =?UTF-8?B?0LEudHh0?="\n\nx\n'), {"body (аб.txt)": ["x"]})

    def test_parts_that_lack_a_header_or_its_end(self) -> None:
        for part in (b"one\ntwo\nthree\nfour\nfive", b"Content-Type: text/plain\none\n\ntwo",
                     b"Content-Transfer-Encoding: base64\nb25lCnR3bw==", b"one"):
            rest = b"Content-Type: multipart/mixed; boundary=b\n\n--b\n" + part + b"\n--b--\n"
            leaf = email.message_from_bytes(rest).get_payload(0).get_payload(decode=True)
            self.assertEqual(self.body_of(rest), {"part 1": lines_of(leaf.decode())})

    def test_multiparts_that_share_a_boundary_or_are_not_closed(self) -> None:
        kind = b"Content-Type: multipart/mixed; boundary=%s\n\n"
        last = b"--a\nContent-Transfer-Encoding: base64\n\ndHdv\n--a--\n"
        for inner in (kind % b"a" + b"--a\n\none\n--a--\n", kind % b"b" + b"--b\n\none\n"):
            self.assertEqual(self.body_of(kind % b"a" + b"--a\n" + inner + last),
                             {"part 1.1": ["one"], "part 2": ["two"]})

    def test_the_ends_of_base64(self) -> None:
        for body, parts in (
                (b"SGVsbG8\n", {"body": ["Hello"]}),
                (b"SGVsbA\n", {"body": ["Hell"]}),
                (b"SGVsbG8=\nIHdvcmxkIQ==\n", {"body": ["Hello world!"]}),
                (b"SGVsbG8=IHdvcmxk\n", {"body": ["Hello world"],
                                         "body footer": ["SGVsbG8=IHdvcmxk"]}),
                (b"SGVsbG8=\n\nA list\n", {"body": ["Hello"], "body footer": ["A list"]}),
                (b"SGVsbG8h\n-- \nA list\n", {"body": ["Hello!"],
                                              "body footer": ["-- ", "A list"]}),
                (b"SG*Vs\nbG8h\n", {"body": ["Hello!"], "body footer": ["SG*Vs"]})):
            self.assertEqual(self.body_of(b"Content-Transfer-Encoding: base64\n\n" + body), parts)

    def test_inline_uuencode(self) -> None:
        text = b"a line that is long enough to need several lines of uuencode, " * 3
        lines = b"".join(binascii.b2a_uu(text[at:at + 45]) for at in range(0, len(text), 45))
        parts = self.body_of(b"\nSee:\nbegin 644 a.txt\n" + lines + b"`\nend\nbegin 644 to go\n")
        self.assertEqual(list(parts), ["body", "body (a.txt)"])
        self.assertEqual(parts["body (a.txt)"], [text.decode()])

    def test_charsets_that_iconv_reads_otherwise(self) -> None:
        for label, codec, text in (("shift_jis", "cp932", "C:\\~ ①あ"),
                                   ("windows-31j", "cp932", "髙あ"),
                                   ("ks_c_5601-1987", "cp949", "똠방각하"), ("gb2312", "gbk", "镕發"),
                                   ("windows-1255", "cp1255", "שָׁלוֹם"),
                                   ("big5", "big5hkscs", "嘅話"),
                                   ("big5", "cp950", "機／致"), ("utf-16", "utf-16-le", "aé"),
                                   ("utf-16", "utf-16", "aé"), ("iso-8859-9", "cp1254", "“ş”")):
            code = base64.b64encode(text.encode(codec).replace(b"\xa1\x41", b"\xa1\xfe"))
            self.assertEqual(self.body_of(b"Content-Type: text/plain; charset=%s\nContent-Transfer-"
                                          b"Encoding: base64\n\n%s\n" % (label.encode(), code)),
                             {"body": [text]}, label)
            self.assertEqual(self.subject_of(b"=?%s?b?%s?=" % (label.encode(), code)), text, label)

    def test_every_label_of_the_encoding_standard(self) -> None:
        try:
            import webencodings
        except ImportError:
            self.skipTest("python3-webencodings is not installed")
        wider = {"shift_jis": "cp932", "euc-kr": "cp949", "gbk": "gb18030",
                 "iso-8859-8-i": "hebrew", "x-mac-cyrillic": "mac-cyrillic",
                 "macintosh": "mac-roman", "windows-874": "cp874", "big5": "big5hkscs"}
        # Browsers refuse these, which would hide the text from a scan.
        refused = ("hz-gb-2312", "iso-2022-kr", "replacement", "x-user-defined")
        cases = []
        for label, name in webencodings.LABELS.items():
            if name not in refused:
                codec = codecs.lookup(wider.get(name, name)).name
                letters = "éŁĉāğþŵœșдλשعก你あ한".encode(codec, "ignore")
                cases.append((label, letters, letters.decode(codec)))
        ours = self.parts_of(*(HEADER + b"Subject: =?%s?b?%s?=\n\n"
                               % (label.encode(), base64.b64encode(letters))
                               for label, letters, _ in cases))
        self.assertEqual([label for (label, _, text), parts in zip(cases, ours)
                          if parts["header"][2] != "Subject: " + text], [])

    def test_a_memo_keeps_its_line_numbers(self) -> None:
        memo = b"From: Ann\nTo: All staff\nSubject: Keys\n\nIt is KEY000001.\n"
        match, = self.scan(memo).matches
        self.assertEqual((match.get("part"), match["line"]), (None, 5))
        self.assert_finds(memo.replace(b"Ann", b"ann@example.org"), ("body", "KEY000001"))

    def test_rules_for_mail_still_see_a_memo(self) -> None:
        (self.folder / "rules.cf").write_text("body KEYS /It is/\nscore KEYS 9\n")
        outcome = self.run_scan("-f", "rules.cf", "-e", "Ann",
                                piped=b"From: Ann\nTo: All\n\nIt is here.\n")
        self.assertLessEqual({"KEYS", "Ann"}, {match.get("rule") for match in outcome.matches})


if __name__ == "__main__":
    unittest.main()
