"""Names that depend on content alone. They are the only names the store gives its files."""

import hashlib
import json

from paintsched import Instance


def digest(content: object) -> str:
    """32 hexadecimal digits that identify JSON data."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]


def instance_digest(instance: Instance) -> str:
    """The digest of all that a solver may use, so renaming an instance reruns nothing."""
    return digest(instance.model_dump(mode="json", exclude={"name", "meta", "day_start"}))
