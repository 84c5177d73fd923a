"""Keep the passwords and tokens in an address out of all that is shown or stored."""

import re
from urllib.parse import quote, unquote

_USER = re.compile(r"(?:(?<=://)|^(?=[^\s/:@]+:(?!//)))([^\n]*)@")
_SECRET_OPTION = re.compile(
    r"(?i)(?:[?&;]|%3B)[\w-]*(?:pass|pwd|token|secret|key|auth|sig)[\w-]*(?:=|%3D)([^&;\s]+)"
)
_MASK = "***"


def masked(address: str) -> str:
    """All before an @ goes, as a user name may itself be a token."""
    address = _USER.sub(f"{_MASK}@", address, count=1) if _has_user(address) else address
    return _SECRET_OPTION.sub(lambda match: match[0].replace(match[1], _MASK), address)


def without_secrets(text: str, address: str) -> str:
    """For a library's message, which may hold pieces of the address in any spelling."""
    secrets = _SECRET_OPTION.findall(address)
    if _has_user(address) and (match := _USER.search(address)):
        user, _, password = match[1].partition(":")
        secrets += [match[1], password or user, *re.split(r"[/@:#?\s]", password)]
    spellings = {each for s in secrets for each in (s, unquote(s), quote(unquote(s), safe=""))}
    for secret in sorted(filter(None, spellings), key=len, reverse=True):
        whole = rf"(?<![a-z]){re.escape(secret)}(?![a-z])" if len(secret) < 4 else re.escape(secret)
        text = re.sub(whole, _MASK, text, flags=re.IGNORECASE)
    return text


def _has_user(address: str) -> bool:
    """In the address of a file, an @ is part of its path."""
    return not re.match(r"(?i)(sqlite|file):|[^:]*$|[a-z]:\\", address)
