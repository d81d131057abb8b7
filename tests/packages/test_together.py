"""The three installed SDKs feed one shared scheduler at once."""

import random
import shutil
from contextlib import ExitStack
from itertools import islice
from pathlib import Path

from gosrpc import GosClient, Job, Machine

FEEDERS = Path(__file__).parent / "feeders"
MACHINES = [Machine(f"m{index}", grade) for index, grade in enumerate([1, 1, 2, 2, 3, 3, 3, 3])]
ROUNDS = 30
# A round's lines must fit in a pipe, since they are all written before any answer is read.
JOBS_PER_ROUND = 100


def test_three_sdks_make_one_history(dotnet_client, node_project, python_from_wheel, server):
    shutil.copy(FEEDERS / "Feed.cs", dotnet_client.directory / "Program.cs")
    shutil.copy(FEEDERS / "feed.mjs", node_project.directory)
    shutil.copy(FEEDERS / "feed.py", python_from_wheel.directory)
    dotnet_client.run("dotnet build --no-restore --output out")

    with GosClient(server.address) as client, ExitStack() as running:
        client.create("together", MACHINES)
        arguments = f"{server.address} together"
        sent, answers = feed_in_rounds({
            "dotnet": running.enter_context(dotnet_client.start(f"dotnet out/App.dll {arguments}")),
            "node": running.enter_context(node_project.start(f"node feed.mjs {arguments}")),
            "python": running.enter_context(python_from_wheel.start(f"python feed.py {arguments}")),
        })
        distinct = {job for jobs in sent.values() for job in jobs}
        assert client.get("together").sequence == len(distinct)
        history = list(islice(client.watch("together"), len(distinct)))
        replayed = client.open(MACHINES).assign_all([placed.job for placed in history])

    assert [placed.assignment.sequence for placed in history] == list(range(1, len(distinct) + 1))
    assert {placed.job for placed in history} == distinct
    assert [placed.assignment for placed in history] == replayed
    assert_is_a_schedule(history)

    stored = {placed.job: placed.assignment for placed in history}
    for name, jobs in sent.items():
        assert answers[name] == [line_of(stored[job]) for job in jobs]
        own_jobs = [job for job in jobs if job.id.startswith(name)]
        assert [placed.job for placed in history if placed.job.id.startswith(name)] == own_jobs


def feed_in_rounds(feeders):
    """No feeder starts a round until all have finished the last, so their jobs must interleave."""
    rng = random.Random(5)
    sent = {name: [] for name in feeders}
    answers = {name: [] for name in feeders}

    def job(id):
        return Job(duration=rng.randint(1, 1000), grade=rng.randint(1, 3), id=id)

    for number in range(ROUNDS):
        # All three race to place this one, and must hear the same answer.
        contested = job(f"contested-{number}")
        for name, feeder in feeders.items():
            jobs = [job(f"{name}-{number}-{index}") for index in range(JOBS_PER_ROUND - 1)]
            jobs.insert(rng.randrange(JOBS_PER_ROUND), contested)
            sent[name] += jobs
            feeder.stdin.writelines(f"{each.id} {each.duration} {each.grade}\n" for each in jobs)
        for feeder in feeders.values():
            feeder.stdin.flush()
        for name, feeder in feeders.items():
            answers[name] += islice(feeder.stdout, JOBS_PER_ROUND)

    for name, feeder in feeders.items():
        feeder.stdin.close()
        assert (name, feeder.stdout.read(), feeder.wait()) == (name, "", 0)
    return sent, answers


def line_of(assignment):
    return f"{assignment.job_id} {assignment.sequence} {assignment.machine} {assignment.start} {assignment.end}\n"


def assert_is_a_schedule(history):
    grades = {machine.name: machine.grade for machine in MACHINES}
    free_at = dict.fromkeys(grades, 0)
    for placed in history:
        [piece] = placed.assignment.slices
        assert grades[piece.machine] <= placed.job.grade
        assert (piece.start, piece.end) == (free_at[piece.machine], piece.start + placed.job.duration)
        free_at[piece.machine] = piece.end
