# SPDX-License-Identifier: GPL-2.0
"""Usage: inspect_pdf.py PROPERTY PAGES WORDS, the last two from pdftotext -layout and -bbox."""
import re
import sys

INCH = 72
WIDTH, HEIGHT = 8.5 * INCH, 11 * INCH


def words():
    """Each page's words, as (left, top, right, bottom, text)."""
    pattern = r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>'
    for page in open(sys.argv[3], encoding="utf-8").read().split("<page ")[1:]:
        found = [(*map(float, word[:4]), word[4]) for word in re.findall(pattern, page)]
        assert found, "an empty page"
        yield found


def numbered(pages):
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page, number


def margins(pages):
    for number, page in enumerate(words(), 1):
        for left, top, right, bottom, text in page:
            assert INCH - 0.5 < left and right < WIDTH - INCH + 0.5, (number, text)
            assert INCH - 0.5 < top and bottom < HEIGHT - INCH / 2, (number, text)


def overlaps(pages):
    for number, page in enumerate(words(), 1):
        # Poppler breaks the slanted labels of figure 9-1 into pieces with upright boxes.
        if "(figure 9-1)" in pages[number - 1]:
            continue
        page.sort(key=lambda word: word[1])
        for index, a in enumerate(page):
            for b in page[index + 1:]:
                if b[1] > a[3] - 1:
                    break
                assert min(a[2], b[2]) - max(a[0], b[0]) < 1, (number, a, b)


def contents(pages):
    entries = re.findall(r"^ *([\d.]+) +(\S.*?) +(\d+)$", pages[1], re.M)
    assert len(entries) > 20, entries
    for section, title, number in entries:
        heading = rf"^ *{re.escape(section)} +{re.escape(title)}$"
        assert re.search(heading, pages[int(number) - 1], re.M), (title, number)


def headers(pages):
    continued = [page for page in pages if "(table 9-2) (continued)" in page]
    assert continued
    for page in continued:
        assert re.match(r".*\(continued\)\s+Interval .* All ASUs", page.lstrip()), page


text = open(sys.argv[2], encoding="utf-8").read()
globals()[sys.argv[1]](text.split("\f")[:-1])
