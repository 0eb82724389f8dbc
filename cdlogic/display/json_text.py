"""JSON that is readable where the output allows it."""

import json
from json.encoder import encode_basestring

_readable = json.JSONEncoder(ensure_ascii=False).encode


def json_text(value: object, is_unicode: bool = True) -> str:
    """Escaped if it has characters that the output lacks, or that a terminal would obey."""
    if value is None:
        return "null"
    text = encode_basestring(value) if isinstance(value, str) else _readable(value)
    return text if text.isprintable() and (is_unicode or text.isascii()) else json.dumps(value)
