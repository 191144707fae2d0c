"""What the module's tests share. LLLSAT_PROGRAM names the program."""

import os
import subprocess

SMALL = [[1, 2], [1, 3]]


def program(*arguments: object) -> str:
    command = [os.environ["LLLSAT_PROGRAM"], *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout
