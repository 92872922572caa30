"""The libraries in faults/, which stand in for a machine's faults."""

import os
import subprocess
from pathlib import Path


def preload(name, folder):
    """Builds one in `folder`, and returns the environment that loads it."""
    library = folder / f"{name}.so"
    subprocess.run([os.environ.get("CC", "cc"), "-shared", "-fPIC", "-o", library,
                    Path(__file__).parent / f"faults/{name}.c"], check=True)
    return {"LD_PRELOAD": str(library)}
