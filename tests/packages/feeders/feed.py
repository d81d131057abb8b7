"""Feeds lines of "ID DURATION GRADE" to a shared scheduler, and prints each assignment."""

import sys

from gosrpc import GosClient, Job

address, name = sys.argv[1:]
jobs = (Job(int(duration), int(grade), id) for id, duration, grade in map(str.split, sys.stdin))

with GosClient(address) as client:
    for placed in client.open_shared(name).feed(jobs):
        print(placed.job_id, placed.sequence, placed.machine, placed.start, placed.end, flush=True)
