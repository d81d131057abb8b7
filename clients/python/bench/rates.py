"""Measures the Python SDK against a running server, and prints jobs per second as one line of JSON.

    rates.py ADDRESS SECONDS [--blocking]

unpacked    one job per request, pipelined, through the bare generated stub
sequential  one job at a time through the SDK
concurrent  a call per job, with many in flight, through the SDK

Each is measured for SECONDS after a warm-up, on 16 machines in 3 tiers.
"""

import argparse
import asyncio
import itertools
import json
import random
import sys
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from time import perf_counter

import grpc

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "src"))

from gosrpc import AsyncGosClient, GosClient, Job, Machine  # noqa: E402
from gosrpc._generated import scheduler_pb2 as pb  # noqa: E402
from gosrpc._generated.scheduler_pb2_grpc import SchedulerServiceStub  # noqa: E402

IN_FLIGHT = 1024
WARM_UP_SECONDS = 0.5
MACHINES = [Machine(f"m{index}", grade) for index, grade in enumerate([1] * 4 + [2] * 4 + [3] * 8)]
OPEN = pb.ScheduleRequest(
    open=pb.Open(spec=pb.SchedulerSpec(machines=[pb.Machine(name=m.name, grade=m.grade) for m in MACHINES]))
)
_random = random.Random(1)
JOBS = [Job(duration=_random.randint(1, 1000), grade=_random.randint(1, 3)) for _ in range(4096)]


def jobs_for(seconds: float) -> Iterator[Job]:
    deadline = perf_counter() + seconds
    return itertools.takewhile(lambda _: perf_counter() < deadline, itertools.cycle(JOBS))


def request_for(job: Job) -> pb.ScheduleRequest:
    request = pb.ScheduleRequest()
    request.submit.jobs.add(duration=job.duration, grade=job.grade)
    return request


async def async_unpacked(address: str, jobs: Iterator[Job]) -> int:
    async with grpc.aio.insecure_channel(address.removeprefix("http://")) as channel:
        call = SchedulerServiceStub(channel).Schedule(itertools.chain([OPEN], map(request_for, jobs)))
        return sum([len(response.decisions.decisions) async for response in call])


async def async_sdk(tasks: int, address: str, jobs: Iterator[Job]) -> int:
    async with AsyncGosClient(address) as client:
        scheduler = await client.open(MACHINES)

        async def work() -> None:
            for job in jobs:
                await scheduler.assign(job)

        await asyncio.gather(*[work() for _ in range(tasks)])
        return (await scheduler.describe()).sequence


def blocking_unpacked(address: str, jobs: Iterator[Job]) -> int:
    with grpc.insecure_channel(address.removeprefix("http://")) as channel:
        call = SchedulerServiceStub(channel).Schedule(itertools.chain([OPEN], map(request_for, jobs)))
        return sum(len(response.decisions.decisions) for response in call)


def blocking_sequential(address: str, jobs: Iterator[Job]) -> int:
    with GosClient(address) as client:
        scheduler = client.open(MACHINES)
        for job in jobs:
            scheduler.assign(job)
        return scheduler.describe().sequence


def blocking_concurrent(address: str, jobs: Iterator[Job]) -> int:
    with GosClient(address) as client:
        scheduler = client.open(MACHINES)
        futures = deque(map(scheduler.submit, itertools.islice(jobs, IN_FLIGHT)))
        for job in jobs:
            futures.popleft().result()
            futures.append(scheduler.submit(job))
        return scheduler.describe().sequence


def rate(place: Callable[[Iterator[Job]], int], seconds: float) -> int:
    place(jobs_for(WARM_UP_SECONDS))
    started = perf_counter()
    placed = place(jobs_for(seconds))
    return round(placed / (perf_counter() - started))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("address", help="http://HOST:PORT")
    parser.add_argument("seconds", type=float)
    parser.add_argument("--blocking", action="store_true", help="measure the blocking client instead of asyncio's")
    arguments = parser.parse_args()
    address = arguments.address

    contenders: dict[str, Callable[[Iterator[Job]], int]]
    if arguments.blocking:
        contenders = {
            "unpacked": partial(blocking_unpacked, address),
            "sequential": partial(blocking_sequential, address),
            "concurrent": partial(blocking_concurrent, address),
        }
    else:
        run = asyncio.new_event_loop().run_until_complete
        contenders = {
            "unpacked": lambda jobs: run(async_unpacked(address, jobs)),
            "sequential": lambda jobs: run(async_sdk(1, address, jobs)),
            "concurrent": lambda jobs: run(async_sdk(IN_FLIGHT, address, jobs)),
        }
    print(json.dumps({name: rate(place, arguments.seconds) for name, place in contenders.items()}))


if __name__ == "__main__":
    main()
