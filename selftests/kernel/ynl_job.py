#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Usage: ynl_job.py SPEC DEVICE

A whole client on the kernel's ynl library, found on PYTHONPATH. It reads the first 64 MiB of
DEVICE at random, 1,000 times a second for a second, and prints what the module counted.
"""
import errno
import os
import select
import struct
import sys

from lib import NlError, YnlFamily

SECTORS = 131072
SECOND = 10**9


def configure(blkgen, device):
    blkgen.do("session-open", {})
    blkgen.do("job-new", {"cpus": struct.pack("I", 0), "run-id": 1, "max-in-flight": 16,
                          "chunk-bytes": 65536, "read-chunks": 16, "write-chunks": 0})
    blkgen.do("volume-add", {"fd": os.open(device, os.O_RDONLY | os.O_EXCL | os.O_DIRECT),
                             "unit": 0, "start": 0, "sectors": SECTORS})
    blkgen.do("stream-add", {"unit": 0, "intensity": 1, "read": blkgen.consts["one"]["value"],
                             "align": 8, "address-model": "uniform", "low": 0, "high": SECTORS,
                             "size-model": "table", "sizes": struct.pack("I", 8),
                             "weights": struct.pack("I", 1)})
    blkgen.do("phase-add", {"name": "reads", "action": "load", "streams": 1,
                            "milli-iops": 1000000, "measure-ns": SECOND,
                            "interval-ns": SECOND // 4})
    blkgen.do("job-prepare", {})


def intervals(blkgen, news):
    seq = 0
    while True:
        try:
            interval = blkgen.do("interval-get", {"seq": seq})
        except NlError as refusal:
            if refusal.error != errno.ENODATA:
                raise
            select.select([news.sock], [], [], 1)
            news.check_ntf()
            continue
        yield interval
        if interval["stage"] == "drain":
            return
        seq = interval["seq"] + 1


def main(spec, device):
    # ynl cannot take a notification while it waits for a reply on the same socket.
    blkgen, news = YnlFamily(spec, schema=""), YnlFamily(spec, schema="")
    news.ntf_subscribe("news")
    configure(blkgen, device)
    blkgen.do("job-start", {})
    pulled = list(intervals(blkgen, news))
    streams = [stream for interval in pulled for stream in interval.get("stream", [])]

    print("stages", *(interval["stage"] for interval in pulled))
    print("bytes", sum(stream["bytes"] for stream in streams))
    print("ranges", sum(sum(struct.unpack("24Q", stream["ranges"])) for stream in streams))
    print("bins", sum(sum(interval["response"]["bins"][1::2]) for interval in pulled))
    print("worker", sum(interval["worker"][0]["ios"] for interval in pulled))
    print("status", blkgen.do("status-get", {})["ios"])
    select.select([news.sock], [], [], 0 if news.async_msg_queue else 10)
    news.check_ntf()
    print("news", len(news.async_msg_queue))


if __name__ == "__main__":
    main(*sys.argv[1:])
