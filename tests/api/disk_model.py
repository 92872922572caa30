"""What a disk may hold after a power cut, from the log of faults/recorder.c.

Only a sync makes anything certain: that of a file its bytes and length, that of a folder its names.
Each later change may be lost, and a file's changes may land out of order or in part.
"""

import os
from collections import namedtuple
from pathlib import Path

SECTOR = 512

Record = namedtuple("Record", "end what inode number data")


def read_log(path):
    """Each record's `end` is the log's size once it was written."""
    records = []
    with path.open("rb") as log:
        while line := log.readline():
            what, *numbers = line.decode().split()
            inode, number, size = map(int, numbers)
            data = log.read(size)
            records.append(Record(log.tell(), what, inode, number, data))
    return records


class File:
    def __init__(self, data=b""):
        self.data, self.size = bytearray(data), len(data)  # zeros follow the data
        self.pending = []  # (offset, bytes), or (size, None)

    def apply(self, at, data):
        if data is None:
            del self.data[at:]
            self.size = at
        else:
            self.data.extend(bytes(max(0, at - len(self.data))))
            self.data[at:at + len(data)] = data
            self.size = max(self.size, len(self.data))

    def salvage(self, path, chance, share):
        left = File(self.data)
        left.size = self.size
        changes = [change for change in self.pending if chance.random() < share]
        if chance.random() < 0.5:
            chance.shuffle(changes)
        for at, data in changes:
            if data and chance.random() < 0.3:
                for start in range(at - at % SECTOR, at + len(data), SECTOR):
                    if chance.random() < 0.5:
                        left.apply(max(at, start), data[max(0, start - at):start + SECTOR - at])
            else:
                left.apply(at, data)
        path.write_bytes(left.data)
        os.truncate(path, left.size)


class Folder:
    def __init__(self):
        self.names = {}
        self.pending = []  # (name that goes, name that comes, its file): a rename is atomic

    def apply(self, old, new, node):
        self.names.pop(old, None)
        if new:
            self.names[new] = node

    def salvage(self, path, chance, share):
        left = Folder()
        left.names = dict(self.names)
        for change in self.pending:
            if chance.random() < share:
                left.apply(*change)
        path.mkdir()
        for name, node in left.names.items():
            node.salvage(path / name, chance, share)


class Disk:
    """Starts as the folder `root` is now, with all of it synced."""

    def __init__(self, root):
        self.by_path, self.by_inode = {}, {}
        self.root = self._read(root)

    def _read(self, path):
        node = Folder() if path.is_dir() else File(path.read_bytes())
        self.by_path[path] = self.by_inode[path.stat().st_ino] = node
        if path.is_dir():
            node.names = {child.name: self._read(child) for child in sorted(path.iterdir())}
        return node

    def play(self, record):
        node = self.by_inode.get(record.inode)
        if record.what == "sync":
            for change in node.pending:
                node.apply(*change)
            node.pending = []
        elif record.what in ("write", "resize"):
            node.pending.append((record.number, record.data or None))
        else:
            self._change_name(record, Path(record.data.decode()), node)

    def _change_name(self, record, path, node):
        old = None
        if record.what in ("create", "mkdir"):
            node = self.by_inode[record.inode] = File() if record.what == "create" else Folder()
        elif record.what == "unlink":
            old = path
        else:
            old, = (known for known, other in self.by_path.items() if other is node)
            assert old.parent == path.parent
        self.by_path.pop(old, None)
        new = None if record.what == "unlink" else path.name
        if new:
            self.by_path[path] = node
        self.by_path[path.parent].pending.append((old and old.name, new, node))

    def salvage(self, path, chance):
        """Makes the folder `path` what the root might be if the power failed now."""
        self.root.salvage(path, chance, chance.choice([0, 0.2, 0.5, 0.8, 1]))
