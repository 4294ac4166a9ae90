"""Running the manual's examples in this process, since a new interpreter takes seconds."""

import os
import re
import shlex
import subprocess
import sys
from itertools import groupby
from pathlib import Path

import pytest

from paintsched.cli import main

# A call of `paintsched` in which the shell would do nothing but split the words.
_PLAIN_CALL = re.compile(r"""paintsched( |[\w./:=,@%+-]|'[^']*'|"[^"$`\\]*")*( #.*)?""")


def run_python(code):
    exec(compile(code, "<example>", "exec"), {"__name__": "__main__"})


def run_shell(code):
    """Each command must succeed. Those that need a shell get one."""
    lines = code.replace("\\\n", "").splitlines()
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for is_plain, group in groupby(lines, lambda line: bool(_PLAIN_CALL.fullmatch(line))):
        if not is_plain:
            script = "\n".join(group)
            subprocess.run(["sh", "-ec", script], env=os.environ | {"PATH": path}, check=True)
            continue
        for line in group:
            with pytest.raises(SystemExit) as stop:
                main(shlex.split(line, comments=True)[1:])
            assert not stop.value.code, line
