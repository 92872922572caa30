"""Other systems, as folders that root makes and an ordinary user works in."""

import platform
import shlex
import shutil

from harness import ROOT
from installed import output

USER = 1000
KEPT = ROOT / "build" / "systems"

# The mounts are private to the command, and end with it.
ENTER = r"""
root=$1 home=$2 user=$3
shift 3
mount -t tmpfs tmp "$root/tmp"
mkdir -p "$root$home"
for folder in /dev /proc "$home"; do mount --rbind "$folder" "$root$folder"; done
case $PWD in "$home"/*) ;; *) cd "$home" ;; esac
exec unshare --root="$root" --wd="$PWD" --setuid="$user" --setgid="$user" "$@"
"""


def empty(root):
    """A system with no file at all."""
    for name in ("dev", "proc", "tmp"):
        (root / name).mkdir(parents=True)
    return root


def debian(suite):
    """Debian's essential packages alone, from this machine's mirror. It is made once, and kept."""
    root, unfinished = KEPT / suite, KEPT / f"{suite}.new"
    if not root.exists():
        shutil.rmtree(unfinished, ignore_errors=True)
        unfinished.mkdir(parents=True)
        release = platform.freedesktop_os_release()["VERSION_CODENAME"]
        mirror = output("apt-get", "indextargets", "--no-release-info", "--format", "$(REPO_URI)",
                        f"Release: {release}").split()[0]
        output("mmdebstrap", "--variant=essential", suite, unfinished, f"deb {mirror} {suite} main")
        # As on a cluster, names go first to a module of the system's own glibc.
        (unfinished / "etc" / "nsswitch.conf").write_text("hosts: compat files\n")
        (unfinished / "etc" / "hosts").write_text("127.0.0.1 localhost\n")
        unfinished.rename(root)
    return root


def write_launcher(path, root, home, program):
    """A script that gives `home` to the user, and becomes `program` as that user inside `root`."""
    give = ["chown", "--recursive", "--quiet", f"{USER}:{USER}", str(home)]
    enter = ["unshare", "--mount", "sh", "-ec", ENTER, "enter", root, home, USER, program]
    path.write_text(f'#!/bin/sh\n{shlex.join(give)}\nexec {shlex.join(map(str, enter))} "$@"\n')
    path.chmod(0o755)
    return path
