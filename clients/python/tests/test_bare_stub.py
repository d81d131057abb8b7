"""The contract alone is enough for a client: these tests use freshly generated code, and no SDK."""

import importlib
import shutil
import subprocess
import sys
from fractions import Fraction

import grpc
import pytest

from support.cases import VECTORS
from support.server import PATIENCE, REPOSITORY


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    directory = str(tmp_path_factory.mktemp("generated"))
    subprocess.run(
        [
            "protoc", f"-I{REPOSITORY / 'protos'}", f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}",
            f"--python_out={directory}", f"--grpc_out={directory}", "gos/v1/scheduler.proto",
        ],
        check=True,
    )
    sys.path.append(directory)
    yield importlib.import_module("gos.v1.scheduler_pb2"), importlib.import_module("gos.v1.scheduler_pb2_grpc")
    sys.path.remove(directory)


@pytest.mark.parametrize("vector", VECTORS, ids=lambda vector: f"{vector['name']} under {vector['policy']}")
def test_a_generated_stub_gets_the_vectors_answers(vector, generated, server):
    pb, stubs = generated
    spec = {"machines": vector["machines"], "policy": f"POLICY_{vector['policy'].upper().replace('-', '_')}"}
    jobs = [{field: job.get(field, 0) for field in ("duration", "grade", "arrival")} for job in vector["jobs"]]
    requests = [
        pb.ScheduleRequest(open={"spec": spec}),
        *[pb.ScheduleRequest(submit={"jobs": [job]}) for job in jobs],
        pb.ScheduleRequest(describe=pb.Describe()),
    ]

    with grpc.insecure_channel(f"127.0.0.1:{server.port}", [("grpc.enable_http_proxy", 0)]) as channel:
        _, *answers, described = stubs.SchedulerServiceStub(channel).Schedule(iter(requests), timeout=PATIENCE)

    for job, answer in zip(vector["jobs"], answers, strict=True):
        [decision] = answer.decisions.decisions
        if "rejected" in job:
            assert pb.Rejection.Reason.Name(decision.rejection.reason) == job["rejected"]
        else:
            placed = decision.assignment
            assert [[each.machine, each.start, each.end] for each in placed.slices] == job["slices"]
            assert (placed.makespan, placed.lower_bound) == (job["makespan"], job["lower_bound"])
    assert described.state.competitive_ratio == pytest.approx(float(Fraction(vector["competitive_ratio"])))
