"""Whatever the compressors' own tools accept."""

import bz2
import gzip
import io
import lzma
import random
import tarfile

import pytest

from cspbench.errors import InputError
from cspbench.runner.archives.reading import Budget, members
from cspbench.xcsp import unpacked

TEXT = f"<instance>{random.Random(0).randbytes(70_000).hex()}</instance>".encode()


def xz(content):
    return lzma.compress(content, preset=0)


def alone(**options):
    filters = [{"id": lzma.FILTER_LZMA1, "preset": 0, **options}]
    return lambda content: lzma.compress(content, lzma.FORMAT_ALONE, filters=filters)


def in_parts(compress, between=b"", after=b""):
    return lambda content: between.join(map(compress, (b"", content[:700], content[700:]))) + after


PACKINGS = {
    "xz, padded": lambda content: xz(content) + bytes(4),
    "xz, in parts": in_parts(xz),
    "xz, padded between": in_parts(xz, bytes(8), bytes(512)),
    "xz, padded at length": in_parts(xz, bytes(2**17 - 36), bytes(2**18)),
    "xz, then a line feed": lambda content: xz(content) + b"\n",
    "lzma, small dictionary": alone(dict_size=4096),
    "lzma, starting with a zero": alone(lc=0, lp=0, pb=0),
    "lzma, starting with a space": alone(lc=0, lp=1, pb=0),
    "lzma, largest properties": alone(lc=0, lp=4, pb=4, dict_size=3 << 12),
    "gzip": in_parts(lambda content: gzip.compress(content, 1), bytes(3), bytes(512)),
    "bzip2": in_parts(lambda content: bz2.compress(content, 1), after=bytes(512)),
}


def tar(*names):
    with tarfile.open(fileobj=(output := io.BytesIO()), mode="w") as archive:
        for name in names:
            header = tarfile.TarInfo(name)
            header.size = len(TEXT)
            archive.addfile(header, io.BytesIO(TEXT))
    return output.getvalue()


@pytest.mark.parametrize("packing", PACKINGS)
def test_a_file_and_an_archive(packing, tmp_path):
    path = tmp_path / "packed"
    path.write_bytes(PACKINGS[packing](TEXT))
    assert unpacked(path) == TEXT
    path.write_bytes(PACKINGS[packing](tar("skipped", "read")))
    assert [b"".join(each.chunks()) for each in members(path, Budget(0)) if each.name == "read"] == [TEXT]


@pytest.mark.parametrize("name", ["d0", "BZh9"])
def test_a_members_name_is_no_mark_of_compression(name, tmp_path):
    (tmp_path / "plain.tar").write_bytes(tar(name))
    assert [each.name for each in members(tmp_path / "plain.tar", Budget(0))] == [name]


@pytest.mark.parametrize("packing", ["xz, in parts", "xz, padded between", "lzma, small dictionary"])
def test_damage_is_noticed_wherever_it_is(packing, tmp_path):
    whole, path = PACKINGS[packing](TEXT), tmp_path / "packed"
    for damaged in (whole[:-1000], whole[:1000] + b"damage" + whole[1006:]):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged or truncated"):
            unpacked(path)
