"""Logos and pictures of signatures, made safe and small enough to go in every statement."""

import io
import warnings

from PIL import Image, ImageOps

from pvc_desktop.errors import Refused

_LONGEST_SIDE = 700
_MOST_PIXELS = 50_000_000


def normalised(content: bytes) -> bytes:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            with Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "BMP", "GIF", "TIFF", "WEBP")) as opened:
                if opened.width * opened.height > _MOST_PIXELS:
                    raise Image.DecompressionBombError
                image = ImageOps.exif_transpose(opened).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise Refused("The file is not a picture that can be used. Choose a PNG or JPEG under 50 megapixels.") from None
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    output = io.BytesIO()
    image.save(output, "PNG")
    return output.getvalue()


def check_normalised(content: bytes) -> None:
    """For a picture from a statement's data, which anyone may have written."""
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(content), formats=("PNG",)) as image:
            if max(image.size) <= _LONGEST_SIDE and image.mode == "RGBA":
                image.load()
                return
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        pass
    raise Refused("A picture in it is damaged.")
