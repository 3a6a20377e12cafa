"""Reads the regular expressions out of other tools' rule files.

Each reader yields a regex and its flags. The conditions that join a rule's strings are left out,
since the benchmark measures scanning alone.
"""

import importlib
import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

Regex = tuple[str, str]

YARA_STRING = re.compile(
    r'^\s*\$\w*\s*=\s*(?:"((?:[^"\\\n]|\\.)*)"|\{([^}]*)\}|/((?:[^/\\\n]|\\.)+)/([is]*))(.*)', re.M)
C_ESCAPES = {"n": "\n", "r": "\r", "t": "\t"}


def read(path: Path) -> str:
    """One character for each byte."""
    return path.read_text("latin-1")


def escape(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]", lambda other: f"\\x{ord(other[0]):02x}", text)


def unescape(text: str) -> str:
    def character(found: re.Match[str]) -> str:
        return chr(int(found[1], 16)) if found[1] else C_ESCAPES.get(found[2], found[2])

    return re.sub(r"\\x([0-9a-fA-F]{2})|\\(.)", character, text)


def yara_strings(folder: Path) -> Iterator[re.Match[str]]:
    for path in sorted(folder.glob("*.yar*")):
        yield from YARA_STRING.finditer(read(path))


def yara_texts(folder: Path) -> Iterator[Regex]:
    for found in yara_strings(folder):
        if not found[1]:
            continue
        text, modifiers = unescape(found[1]), found[5].split()
        flags = "i" if "nocase" in modifiers else ""
        if "wide" in modifiers:
            yield escape("".join(character + "\0" for character in text)), flags
        if "ascii" in modifiers or "wide" not in modifiers:
            yield escape(text), flags


def yara_hex_token(found: re.Match[str]) -> str:
    token = found[0].replace(" ", "")
    if token.startswith("["):
        least, dash, most = token[1:-1].partition("-")
        return f".{{{least or 0}{',' if dash else ''}{most}}}"
    if token in ("??", "(", "|", ")"):
        return {"??": ".", "(": "(?:"}.get(token, token)
    if token[1] == "?":
        return f"[\\x{token[0]}0-\\x{token[0]}f]"
    if token[0] == "?":
        return "[" + "".join(f"\\x{high:x}{token[1]}" for high in range(16)) + "]"
    return f"\\x{token}"


def yara_hex(folder: Path) -> Iterator[Regex]:
    for found in yara_strings(folder):
        if found[2] and "~" not in found[2]:
            body = re.sub(r"//.*|/\*[\s\S]*?\*/", "", found[2])
            tokens = re.finditer(r"\[[\d -]+\]|[0-9A-Fa-f?]{2}|[(|)]", body)
            yield "".join(map(yara_hex_token, tokens)), "s"


def yara_regexes(folder: Path) -> Iterator[Regex]:
    for found in yara_strings(folder):
        if found[3]:
            yield found[3].replace("{,", "{0,"), found[4] + ("i" if "nocase" in found[5] else "")


def gitleaks(path: Path) -> Iterator[Regex]:
    for rule in tomllib.loads(path.read_text("utf-8"))["rules"]:
        if "regex" in rule:
            yield rule["regex"], ""


def snort_contents(path: Path) -> Iterator[Regex]:
    for found in re.finditer(r'content:\s*"((?:[^"\\]|\\.)+)";(\s*nocase;)?', read(path)):
        parts = found[1].split("|")
        text = "".join(bytes.fromhex(part).decode("latin-1") if number % 2 else
                       re.sub(r"\\(.)", r"\1", part) for number, part in enumerate(parts))
        if len(text) >= 4:
            yield escape(text), "i" if found[2] else ""


def snort_regexes(path: Path) -> Iterator[Regex]:
    """Relative ones are left out: their `^` means the end of the previous match."""
    for found in re.finditer(r'pcre:\s*"/((?:[^"\\]|\\.)+)/(\w*)";', read(path)):
        if "R" not in found[2]:
            yield found[1], "".join(flag for flag in "ism" if flag in found[2])


def logcheck(root: Path) -> Iterator[Regex]:
    for path in sorted(root.glob("etc/logcheck/*/*")):
        for line in read(path).splitlines():
            if line.strip() and not line.startswith("#"):
                yield line, ""


def fail2ban(root: Path) -> Iterator[Regex]:
    """fail2ban's own reader fills in its variables. It cuts the date off a line before it matches,
    and we do not, so the leading anchor goes."""
    sys.path.insert(0, str(root / "usr/lib/python3/dist-packages"))
    readers = importlib.import_module("fail2ban.client.filterreader")
    folder = root / "etc/fail2ban"
    for path in sorted(folder.glob("filter.d/*.conf")):
        if path.stem.endswith("common"):
            continue
        reader = readers.FilterReader(path.stem, "jail", {}, basedir=str(folder))
        reader.read()
        reader.getOptions({})
        options = reader.getCombined()
        before, content, after = re.sub(r"<F-CONTENT>.*</F-CONTENT>", "\0",
                                        options.get("prefregex") or "").partition("\0")
        for line in (options.get("failregex") or "").splitlines():
            if not line.strip():
                continue
            text = f"{before}(?:{line.removeprefix('^')}){after}" if content else line
            text = re.sub(r"<(HOST|ADDR|DNS|IP4|IP6|SUBNET|CIDR)>", r"[\\w.:-]*\\w", text)
            text = re.sub(r"<F-[\w-]+/>", r"\\S+", text)
            text = re.sub(r"</F-[\w-]+>", ")", re.sub(r"<F-[\w-]+>|\(\?P<\w+>", "(?:", text))
            yield text.removeprefix("^").encode().decode("latin-1"), ""


def whatweb(root: Path) -> Iterator[Regex]:
    """In Ruby, `^` and `$` always match at lines, and `m` lets a dot match a newline."""
    for path in sorted(root.glob("usr/share/whatweb/plugins/*.rb")):
        source = read(path)
        for found in re.finditer(r":\w+\s*=>\s*/((?:[^/\\\n]|\\.)+)/([im]*)", source):
            yield found[1], "m" + found[2].replace("m", "s")
        for found in re.finditer(r":text\s*=>\s*'((?:[^'\\\n]|\\.)+)'", source):
            yield escape(re.sub(r"\\(['\\])", r"\1", found[1])), ""


def url_filter(line: str) -> str:
    """A network filter in Adblock's syntax, less its options."""
    start = r"^[a-z]+://(?:[^/]*\.)?" if line.startswith("||") else "^" * line.startswith("|")
    special = {"*": ".*", "^": r"(?:[^\w.%-]|$)"}
    body = "".join(special.get(sign) or escape(sign) for sign in line.strip("|").strip("*"))
    return start + body + "$" * line.endswith("|")


def ublock(root: Path) -> Iterator[Regex]:
    """Every filter for paths, and one in fifty of the 100,000 that only name a host."""
    hosts = 0
    for path in sorted(root.glob("usr/share/chromium/extensions/*/assets/**/easy*.txt")):
        for line in read(path).splitlines():
            text = line.removeprefix("@@").partition("$")[0]
            if len(text) < 4 or "#" in line or line[0] in "![" or re.fullmatch("/.*/", text):
                continue
            hosts += text.startswith("||")
            if not text.startswith("||") or hosts % 50 == 0:
                yield url_filter(text), "i"


def core_rule_set(root: Path) -> Iterator[Regex]:
    for path in sorted(root.glob("usr/share/modsecurity-crs/rules/REQUEST-9[234]*.conf")):
        for found in re.finditer(r'"@rx ((?:[^"\\]|\\.)+)"', read(path)):
            yield found[1], "s"
