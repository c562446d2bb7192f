"""Run the commands and examples of the given pages, each page in an empty folder, with this Python's burnproof.

In a `console` block, a line that starts with "$" is a command, "# exit N" gives its status, and the lines under it
must appear in its output. A page's `python` blocks run as one program. A `toml` block with a title is saved.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

BLOCK = re.compile(r'^```(\w+)(?: title="(.+)")?\n((?s:.*?))^```', re.M)
ENVIRONMENT = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


def run(command: str, folder: str, shown: list[str], given: str = "") -> None:
    status = int(found[1]) if (found := re.search(r"# exit (\d+)", command)) else 0
    done = subprocess.run(
        command, shell=True, cwd=folder, env=ENVIRONMENT, input=given, capture_output=True, text=True
    )
    missing = [line for line in shown if line not in done.stdout]
    if done.returncode != status or missing:
        raise SystemExit(
            f"{command}\ngave status {done.returncode}, and lacks {missing}:\n{done.stdout}{done.stderr}"
        )


def run_page(page: Path) -> int:
    count, program = 0, ""
    with tempfile.TemporaryDirectory() as folder:
        for language, title, body in BLOCK.findall(page.read_text("utf-8")):
            if title:
                Path(folder, title).write_text(body, "utf-8")
            elif language == "python":
                program, count = program + body, count + 1
            elif language == "console":
                for entry in body.split("$ ")[1:]:
                    command, *shown = entry.splitlines()
                    run(command, folder, shown)
                    count += 1
        if program:
            run("python -", folder, [], program)
    return count


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(f"{Path(name).name}: {run_page(Path(name))} commands and examples ran", flush=True)
