"""Completions for bash, zsh and fish. Where no flag or choice fits, each offers files."""

import re
from shlex import quote

from helps import Command, Flag

BASH = """_statelane() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} offers=
  case "${COMP_WORDS[*]:1:COMP_CWORD-1} " in
%s  esac
  mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$word")
}
complete -o default -F _statelane statelane
"""


def bash_case(command: Command) -> str:
    typed = quote(" ".join(command.words) + " ")
    if command.kinds:
        kinds = [kind.words[-1] for kind in command.kinds] + ["--help"]
        kinds += [] if command.words else ["--version"]
        return f"    {typed}) offers={quote(' '.join(kinds))} ;;\n"
    names = [name for flag in command.flags for name in flag.names] + ["--help"]
    values = "".join(
        f"        {'|'.join(flag.names)}) offers={quote(' '.join(flag.choices()))} ;;\n"
        for flag in command.flags if flag.value)
    return (f"    {typed}*)\n      case $before in\n{values}"
            f"        *) [[ $word == -* ]] && offers={quote(' '.join(names))} ;;\n      esac ;;\n")


def bash(root: Command) -> str:
    return BASH % "".join(map(bash_case, root.family()))


def zsh_specs(flag: Flag) -> list[str]:
    text = re.sub(r"[\\\[\]:]", r"\\\g<0>", flag.help)
    action = f"({' '.join(flag.choices())})" if flag.choices() else "_files"
    value = f":{flag.value.replace(':', ' ')}:{action}" if flag.value else ""
    return [quote(f"*{name}[{text}]{value}") for name in flag.names]


def zsh_body(command: Command) -> str:
    if not command.kinds:
        specs = [spec for flag in command.flags for spec in zsh_specs(flag)]
        return " \\\n  ".join(["_arguments -s -S", *specs, "'*:file:_files'"])
    kinds = " ".join(quote(f"{kind.words[-1]}:{kind.summary}") for kind in command.kinds)
    cases = "".join(f"{kind.words[-1]})\n{zsh_body(kind)} ;;\n" for kind in command.kinds)
    return (f"if (( CURRENT == 2 )); then\n  local -a kinds=({kinds})\n"
            "  _describe command kinds\n  return\nfi\n"
            f"shift words\n(( CURRENT-- ))\ncase $words[1] in\n{cases}esac")


def zsh(root: Command) -> str:
    return f"#compdef statelane\n{zsh_body(root)}\n"


def fish_quote(text: str) -> str:
    return "'" + re.sub(r"[\\']", r"\\\g<0>", text) + "'"


def fish_lines(command: Command) -> list[str]:
    tests = [f"__fish_seen_subcommand_from {word}" for word in command.words]
    tests += [f"__fish_is_nth_token {len(command.words) + 1}"] if command.kinds else []
    start = f"complete -c statelane -n {fish_quote('; and '.join(tests))}"
    lines = [f"{start} -f -a {kind.words[-1]} -d {fish_quote(kind.summary)}"
             for kind in command.kinds]
    for flag in command.flags:
        words = [f"-l {name[2:]}" if name.startswith("--") else f"-s {name[1]}"
                 for name in flag.names]
        if flag.value:
            words += [f"-x -a {fish_quote(' '.join(flag.choices()))}" if flag.choices() else "-r"]
        lines.append(f"{start} {' '.join(words)} -d {fish_quote(flag.help)}")
    return lines


def fish(root: Command) -> str:
    return "".join(line + "\n" for command in root.family() for line in fish_lines(command))
