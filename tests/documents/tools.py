"""What several of these test modules share."""

import io
import re
import subprocess
from contextlib import closing
from itertools import combinations

import pypdfium2
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

from pvc_desktop.formats import frozen
from tests.support import tool


def box_of(pdf, wanted):
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        text = document[0].get_textpage()
        start, count = text.search(wanted).get_next()
        first, last = text.get_charbox(start), text.get_charbox(start + count - 1)
    return round(first[0]) - 1, round(first[1]) - 2, round(last[2]) + 1, round(first[3]) + 2


def with_annotation(pdf, box, drawn=b"1 g 0 0 9 9 re f", **more):
    def add(writer, page):
        def numbers(values):
            return generic.ArrayObject(map(generic.NumberObject, values))

        note = table(Type=Name("/Annot"), Subtype=Name("/FreeText"), Rect=numbers(box), **more)
        if drawn:
            look = generic.StreamObject(table(Subtype=Name("/Form"), BBox=numbers((0, 0, 9, 9))), drawn)
            note["/AP"] = table(N=writer.add_object(look))
        page["/Annots"] = generic.ArrayObject([*page.get("/Annots", ()), writer.add_object(note)])

    return updated(pdf, add)


def pdfsig(path):
    return subprocess.run([tool("pdfsig"), "-nocert", path], capture_output=True, text=True, check=False).stdout


def with_data(pdf, data):
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        document.del_attachment(0)
        if data is not None:
            document.new_attachment(frozen.FILE_NAME).set_data(data)
        output = io.BytesIO()
        document.save(output)
    return output.getvalue()


Name = generic.NameObject


def table(**entries):
    return generic.DictionaryObject({Name(f"/{key}"): value for key, value in entries.items()})


def updated(pdf, change):
    writer, output = IncrementalPdfFileWriter(io.BytesIO(pdf)), io.BytesIO()
    reference = writer.find_page_for_modification(0)[0]
    change(writer, reference.get_object())
    writer.mark_update(reference)
    writer.update_root()
    writer.write(output)
    return output.getvalue()


def assert_nothing_clipped_or_overlapping(pdf):
    pages = subprocess.check_output([tool("pdftotext"), "-bbox", pdf, "-"]).decode().split("<page")[1:]
    for page in pages:
        words = [
            (*map(float, box[:4]), box[4])
            for box in re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', page)
        ]
        assert all(left >= 40 and right <= 555 and top > 20 and bottom < 822 for left, top, right, bottom, _ in words)
        figures = [word for word in words if word[4].isascii() and len(word[4]) > 3]
        for one, other in combinations(figures, 2):
            same_line = abs(one[3] - other[3]) < 5
            assert not (same_line and min(one[2], other[2]) - max(one[0], other[0]) > 0.5), (one, other)
