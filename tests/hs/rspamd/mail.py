"""Seeded messages that hit a varied set of rules, and real ones from the shared folder."""

import os
import random
from email.message import EmailMessage
from pathlib import Path

WORDS = ("free", "free software", "offer", "report", "meeting", "unsubscribe", "click here", "the",
         "Click here", "$19.99", "$5", "URGENT!!", "ПРИВЕТ", "Größe", "again again", "\n", "today",
         "http://example.net/track?id=42", "http://example.com/", "notes", "and", "with", "for")
HEADERS = {
    "X-Mailer": ("Microsoft Outlook Express 6.00.2900.2180", "The Bat! (v1.52f) Personal",
                 "PHPMailer 5.2", "Apple Mail (2.3445.9.1)"),
    "User-Agent": ("Mozilla/5.0 (X11; Linux x86_64; rv:60.0) Gecko/20100101 Thunderbird/60.0",),
    "X-Priority": ("1", "3"),
    "X-Spam-Flag": ("YES", "NO"),
    "X-PHP-Originating-Script": ("0:mailer.php", "33:x.php(1) : eval()'d code"),
    "X-Originating-IP": ("[192.0.2.1]",),
    "List-Unsubscribe": ("<mailto:leave@example.org>",),
    "Organization": ("Example",),
}


def message(seed: int) -> bytes:
    dice = random.Random(seed)

    def words(most: int) -> str:
        return " ".join(dice.choices(WORDS, k=dice.randint(1, most)))

    mail = EmailMessage()
    mail["From"] = dice.choice(("sales", "info2024", "www-data")) + "@example.com"
    mail["To"] = dice.choice(("reader@example.org", "undisclosed-recipients:;"))
    mail["Subject"] = dice.choice(("", "Re: ", "FWD: ")) + words(5).replace("\n", "x")
    mail["Message-ID"] = f"<{seed}@example.com>"
    for name, values in HEADERS.items():
        if dice.random() < 0.3:
            mail[name] = dice.choice(values)
    mail.set_content(words(40), cte=dice.choice(("8bit", "base64", "quoted-printable")))
    if dice.random() < 0.4:
        mail.add_alternative(f'<p><font size="2" color="red">{words(20)}</font></p>', "html")
        mail.set_boundary(f"part-{seed}")
    return mail.as_bytes()


def real_messages(count: int) -> list[bytes]:
    checkout = Path(__file__).resolve().parents[3]
    shared = Path(os.environ.get("STATELANE_SHARED", checkout.parent / "shared"))
    mailbox = shared / "data/corpus/mail/mail.mbox"
    if not mailbox.exists():
        print(f"seeded messages only: {mailbox} is absent; set STATELANE_SHARED")
        return []
    mails = [mail.partition(b"\n")[2] for mail in mailbox.read_bytes().split(b"\nFrom ")]
    return mails[::max(1, len(mails) // count)][:count]
