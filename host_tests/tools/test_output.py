import os
import subprocess
import sys

import pytest

from beacon406_tools.output import replacing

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


@pytest.mark.parametrize("unbuffered", ["", "1"])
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
