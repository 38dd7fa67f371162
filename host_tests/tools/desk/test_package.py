import json
from pathlib import Path

import pytest

from beacon406_tools.desk.package import contents

CHECKOUT = Path(__file__).parents[3]


@pytest.mark.parametrize("name", ["package.json", "boards/pico/beacon406.json"])
def test_generated_file_is_in_step_with_the_tree(name):
    assert (CHECKOUT / name).read_text() == contents()[name], "run python -m beacon406_tools.desk.package"


def test_package_names_real_files_and_installs_the_entry_point_last():
    urls = json.loads((CHECKOUT / "package.json").read_text())["urls"]
    assert all((CHECKOUT / source).is_file() for _, source in urls)
    assert urls[-1][0] == "../main.py"
