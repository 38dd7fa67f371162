import pytest

from emulator import images


def stock_uf2(image):
    """The image's file. The test is skipped if it has not been downloaded."""
    try:
        return images.find(image)
    except images.NotDownloadedError as error:
        pytest.skip(str(error))
    except ValueError as error:
        pytest.fail(str(error), pytrace=False)
