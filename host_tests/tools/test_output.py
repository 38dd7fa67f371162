import pytest

from beacon406_tools.output import replacing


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
