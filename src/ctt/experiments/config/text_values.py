"""Override values that hold paths, read as people type them: with or without Hydra's quotes."""

import os
import re

_QUOTED = re.compile(r"""(['"])(.*)\1""", re.DOTALL)


def unquote(text: str) -> str:
    match = None if os.path.exists(text) else _QUOTED.fullmatch(text)
    return match[2].replace(f"\\{match[1]}", match[1]) if match else text


def split_list(text: str) -> list[str]:
    """`[a,b]`, `a,b` or `a`. A comma inside quotes, or inside a path that exists, stays."""
    if text.startswith("[") and text.endswith("]") and not os.path.exists(text):
        text = text[1:-1]
    pieces, items = text.split(","), []
    while pieces:
        joined = [",".join(pieces[:count]).strip() for count in range(1, len(pieces) + 1)]
        whole = [item for item in joined if os.path.exists(os.path.expanduser(item))][-1:]
        item = [*whole, *filter(_QUOTED.fullmatch, joined), joined[0]][0]
        items.append(unquote(item))
        del pieces[: joined.index(item) + 1]
    return [item for item in items if item]
