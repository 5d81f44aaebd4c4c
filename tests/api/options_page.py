"""Writes docs/reference/options.md from the declarations. Run it after changing an option."""

from pathlib import Path

from dyncolor_fuzz.options.declared import KEYWORDS_OF
from dyncolor_fuzz.options.declaring import by_section
from dyncolor_spec.contract import flag

PAGE = Path(__file__).parents[2] / "docs" / "reference" / "options.md"
REGENERATE = "python tests/api/options_page.py"
OPENING = f"""\
# Flags and keywords

<!-- Generated from fuzz/dyncolor_fuzz/options/declared.py by `{REGENERATE}`. -->

Each flag is also a keyword of the [Python function](python.md) of the same name, with `_` for
`-`: `--max-degree 8` is `max_degree=8`, and a switch is `True`. `checks` takes those of `verify`.
For `prove`, `params` and `bench`, see their `--help`.
"""


def takers_of(name, option):
    """`checks` goes without saying, as it takes all that `verify` takes."""
    takers = [
        command
        for command, keywords in KEYWORDS_OF.items()
        if by_section(keywords).get(option.heading, {}).get(name) == option
    ]
    return [command for command in takers if command != "checks" or "verify" not in takers]


def row(name, option, takers, usual_takers):
    spelled = f"{name}="
    if option.has_flag:
        flags = [option.short, flag(name), option.kind.negatable and flag(f"no_{name}")]
        spelled = " ".join(filter(None, [", ".join(filter(None, flags)), option.kind.metavar]))
    defaults = {}
    for command in takers:
        defaults.setdefault(option.default.describe(command), []).append(command)
    words = option.explain(takers[0])
    if len(defaults) > 1:
        each = (f"for {' and '.join(commands)}: {text}" for text, commands in defaults.items())
        words = f"{option.help}. Default {'. Default '.join(each)}"
    if takers != usual_takers:
        words = f"({', '.join(takers)}) {words}"
    return f"| `{spelled}` | {words} |".replace("<", "&lt;")


def page():
    sections = {}
    for keywords in KEYWORDS_OF.values():
        for heading, options in by_section(keywords).items():
            sections.setdefault(heading, {}).update(options)
    lines = [OPENING]
    for heading, options in sections.items():
        takers = {name: takers_of(name, option) for name, option in options.items()}
        usual = max(takers.values(), key=[*takers.values()].count)
        title, _, remark = heading.partition(" (")
        lines += [f"## {title.capitalize()}\n"]
        lines += [f"For {', '.join(f'`{each}`' for each in usual)}{remark and f' ({remark}'}.\n"]
        lines += ["| option | meaning |", "|---|---|"]
        lines += [row(name, option, takers[name], usual) for name, option in options.items()]
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
