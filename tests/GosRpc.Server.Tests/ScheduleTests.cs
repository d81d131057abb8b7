using Google.Protobuf;
using Reason = GosRpc.V1.Rejection.Types.Reason;

namespace GosRpc.Server.Tests;

/// <summary>What holds for the Schedule stream, on private and shared schedulers alike.</summary>
public sealed class ScheduleTests
{
    public static TheoryData<bool> Shared => [false, true];

    [Theory]
    [MemberData(nameof(Shared))]
    public async Task Answers_match_the_vectors(bool shared)
    {
        await using var server = await TestServer.StartAsync();
        foreach (var (index, vector) in PolicyVector.All.Index())
        {
            var machines =
                vector.Machines.Select(machine => new Machine { Name = machine.Name, Grade = machine.Grade });
            using var call = await server.Client.OpenAsync(
                shared, new() { Policy = vector.PolicyAs<Policy>(), Machines = { machines } }, $"v{index}");

            var decisions = await call.PlaceAsync(
                vector.Jobs.Select((job, n) => Job($"j{n}", job.Duration, job.Grade, job.Arrival)));

            Assert.Equal(
                vector.Jobs.Select(job => job.Expected), decisions.Select(decision => decision.Assignment is { } placed
                ? VectorJob.Placed(
                    placed.Slices.Select(s => (s.Machine, s.Start, s.End)), placed.Makespan, placed.LowerBound)
                : VectorJob.Refused(decision.Rejection.Reason)));
            var state = (await call.AskAsync(DescribeRequest)).State;
            Assert.Equal(vector.PolicyAs<Policy>(), state.Policy);
            Assert.Equal(vector.Ratio, state.CompetitiveRatio, 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(Shared))]
    public async Task A_bad_job_or_update_is_rejected_alone_and_changes_nothing(bool shared)
    {
        await using var server = await TestServer.StartAsync();
        using var call = await server.Client.OpenAsync(shared);
        var longId = new string('€', 100_000);

        var decisions = await call.PlaceAsync(
            Job("a"), Job("b", duration: 0), Job(longId), Job("c", arrival: 1L << 53), Job(new string('d', 256)));
        var before = await call.AskAsync(DescribeRequest);
        Rejection[] rejections =
        [
            (await call.AskAsync(Pause(longId))).Rejection,
            (await call.AskAsync(Progress("m2", 6, 1))).Rejection,
            (await call.AskAsync(new() { Update = new() { Machine = "m1" } })).Rejection,
        ];

        Assert.Equal([1, null, null, null, 2], decisions.Select(decision => decision.Assignment?.Sequence));
        Assert.Equal(new string('€', 21) + "...", decisions[2].JobId);
        Assert.All(decisions.Select(d => d.Rejection).OfType<Rejection>().Concat(rejections), rejection =>
        {
            Assert.Equal(Reason.Invalid, rejection.Reason);
            Assert.InRange(rejection.Message.Length, 10, 120);
        });
        Assert.Equal(before, await call.AskAsync(DescribeRequest));
    }

    [Theory]
    [MemberData(nameof(Shared))]
    public async Task Updates_are_answered_with_the_machine_and_steer_later_jobs(bool shared)
    {
        await using var server = await TestServer.StartAsync();
        using var call = await server.Client.OpenAsync(shared);
        await call.PlaceAsync(Job("a", 10));

        Assert.True((await call.AskAsync(Pause("m1"))).Machine.Paused);
        Assert.Equal(3, (await call.AskAsync(Progress("m2", 10, 3))).Machine.ReadyAt);

        var slice = (await call.PlaceAsync(Job("b", 2)))[0].Assignment.Slices.Single();
        Assert.Equal(new Slice { Machine = "m2", Start = 3, End = 5, Load = 12 }, slice);
        Assert.False((await call.AskAsync(Pause("m1", paused: false))).Machine.Paused);
    }

    [Theory]
    [MemberData(nameof(Shared))]
    public async Task Pipelined_requests_are_all_answered_in_order_before_the_end(bool shared)
    {
        await using var server = await TestServer.StartAsync();
        using var call = await server.Client.OpenAsync(shared);

        var sending = Task.Run(async () =>
        {
            for (var n = 0; n < 2000; n++)
            {
                await call.SendAsync(
                    n % 100 == 0 ? DescribeRequest : n % 50 == 0 ? Submit() : Submit(Jobs(n * 10, 10)));
            }

            await call.HalfCloseAsync();
        });
        long sequence = 0;
        for (var n = 0; n < 2000; n++)
        {
            var response = await call.ReadAsync();
            Assert.Equal(n % 100 == 0 ? sequence : null, response.State?.Sequence);
            Assert.Equal(
                n % 50 == 0 ? [] : Jobs(n * 10, 10).Select(job => (job.Id, ++sequence)).ToList(),
                response.Decisions?.Decisions_.Select(d => (d.JobId, d.Assignment.Sequence)) ?? []);
        }

        await sending;
        Assert.Equal(StatusCode.OK, (await call.EndAsync()).StatusCode);
    }

    [Theory]
    [MemberData(nameof(Shared))]
    public async Task A_bad_command_ends_the_stream_after_what_came_before_is_answered(bool shared)
    {
        await using var server = await TestServer.StartAsync();
        (ScheduleRequest Request, StatusCode Code, string Words)[] cases =
        [
            (new(), StatusCode.InvalidArgument, "command is missing"),
            (new() { Open = new() { Spec = Spec() } }, StatusCode.FailedPrecondition, "open already"),
            (Submit(Jobs(0, 4097)), StatusCode.InvalidArgument, "jobs has over 4096"),
        ];
        foreach (var (request, code, words) in cases)
        {
            using var call = await server.Client.OpenAsync(shared);
            await call.SendAsync(Submit(Job("first")));
            await call.SendAsync(request);

            Assert.Equal(1, (await call.ReadAsync()).Decisions.Decisions_[0].Assignment.Sequence);
            (await call.EndAsync()).Is(code, words);
        }
    }

    [Fact]
    public async Task A_bad_start_names_its_field()
    {
        await using var server = await TestServer.StartAsync();
        await server.Client.CreateAsync();
        (ScheduleRequest Request, StatusCode Code, string Words)[] cases =
        [
            (new(), StatusCode.InvalidArgument, "command is missing"),
            (Submit(), StatusCode.FailedPrecondition, "must be open"),
            (DescribeRequest, StatusCode.FailedPrecondition, "must be open"),
            (Pause("m1"), StatusCode.FailedPrecondition, "must be open"),
            (new() { Open = new() }, StatusCode.InvalidArgument, "open.scheduler is missing"),
            (new() { Open = new() { Spec = new() } }, StatusCode.InvalidArgument, "spec.machines has 0"),
            (new() { Open = new() { Spec = Pool(4097, 1) } }, StatusCode.InvalidArgument, "machines has over 4096"),
            (new() { Open = new() { Spec = Pool(1, 1, 254) } }, StatusCode.InvalidArgument, "spec.machines[0].name"),
            (new() { Open = new() { Spec = Spec((Policy)(-1)) } }, StatusCode.InvalidArgument, "spec.policy -1"),
            (new() { Open = new() { Spec = Spec(), Uid = "u" } }, StatusCode.InvalidArgument, "open.uid"),
            (new() { Open = new() { Checkpoint = ByteString.Empty } }, StatusCode.InvalidArgument, "checkpoint"),
            (new() { Open = new() { Name = "" } }, StatusCode.InvalidArgument, "name is ''"),
            (new() { Open = new() { Name = "other" } }, StatusCode.NotFound, "'other'"),
            (new() { Open = new() { Name = "pool", Uid = "old" } }, StatusCode.NotFound, "another uid"),
        ];
        foreach (var (request, code, words) in cases)
        {
            (await server.Client.SendBytesAsync("Schedule", null, request.ToByteArray())).Is(code, words);
        }

        Assert.Equal(StatusCode.OK, (await server.Client.SendBytesAsync("Schedule", null)).StatusCode);
    }

    [Fact]
    public async Task Streams_do_not_affect_each_other()
    {
        await using var server = await TestServer.StartAsync();

        var answers = await Task.WhenAll(Enumerable.Range(0, 150).Select(async stream =>
        {
            using var call = await server.Client.OpenAsync();
            var model = new Scheduling.Scheduler([new("m1", 1), new("m2", 2)]);
            var agreed = 0;
            foreach (var job in Jobs(stream * 31, 20))
            {
                var expected = model.Place(new(job.Duration, job.Grade)).Assignment;
                var placed = (await call.PlaceAsync(job))[0].Assignment;
                agreed += (expected.Sequence, expected.Slice.End) == (placed.Sequence, placed.Slices[0].End) ? 1 : 0;
            }

            await call.SendAsync(stream % 2 == 0 ? new() : DescribeRequest);
            return agreed;
        }));

        Assert.All(answers, agreed => Assert.Equal(20, agreed));
    }
}
