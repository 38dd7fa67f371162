import errno
import os
import subprocess
import sys

import pytest

from beacon406_tools.errors import InputError
from beacon406_tools.output import replacing
from host_tests.tools.sweeps import sweep

BEACON406 = [sys.executable, "-m", "beacon406_tools"]


@pytest.mark.parametrize("error", [OSError, KeyboardInterrupt])
def test_write_that_fails_midway_leaves_the_good_file(tmp_path, error):
    (good := tmp_path / "report.html").write_text("good")
    with pytest.raises(error), replacing(good) as scratch:
        scratch.write_text("half")
        raise error
    assert list(tmp_path.iterdir()) == [good] and good.read_text() == "good"


def test_link_and_permissions_are_kept(tmp_path):
    (real := tmp_path / "real").touch(0o600)
    (link := tmp_path / "link").symlink_to(real)
    with replacing(link) as scratch:
        scratch.write_text("new")
    assert link.is_symlink() and real.read_text() == "new" and real.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("unbuffered", sweep(["", "1"], 0))
def test_files_and_verdicts_outlive_a_reader_that_has_gone(tmp_path, unbuffered):
    def unread(*arguments):
        reader, writer = os.pipe()
        os.close(reader)
        with open(writer, "wb") as pipe:
            environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
            done = subprocess.run([*BEACON406, *arguments], stdout=pipe, stderr=subprocess.PIPE, env=environment)
        return done.returncode, done.stderr

    vcd = tmp_path / "pins.vcd"
    assert unread("simulate", "--duration", "2m", "--vcd", vcd) == (0, b"")
    assert unread("measure", vcd) == (0, b"")
    assert unread("measure", vcd, "--activated", "40s") == (1, b"")


def test_terminated_command_leaves_no_scratch_file(tmp_path):
    (good := tmp_path / "pins.vcd").write_text("good")
    command = [*BEACON406, "simulate", "--duration", "90d", "--vcd", good]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.terminate()
        process.stdout.read()
    assert list(tmp_path.iterdir()) == [good] and good.read_text() == "good" and process.returncode == 143


def test_read_only_output_is_not_replaced(cli, tmp_path):
    (kept := tmp_path / "pins.vcd").write_text("kept")
    kept.chmod(0o444)
    run = cli("simulate", "--duration", "1m", "--vcd", kept)
    assert (run.status, run.out, kept.read_text()) == (2, "", "kept") and "pins.vcd: is read-only" in run.err


@pytest.mark.parametrize(("number", "words"), [(errno.ENOSPC, "the disk is full"), (errno.EFBIG, "would be larger")])
def test_lack_of_room_is_said_in_words(tmp_path, number, words):
    with pytest.raises(InputError, match=f"a.vcd: was not written: .*{words}"), replacing(tmp_path / "a.vcd"):
        raise OSError(number, os.strerror(number))
    assert not list(tmp_path.iterdir())
