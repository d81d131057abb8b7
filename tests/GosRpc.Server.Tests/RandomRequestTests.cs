using Google.Protobuf;

namespace GosRpc.Server.Tests;

public sealed class RandomRequestTests
{
    private static readonly string[] Names = ["a", "a", "a", "b", "", "m1", "m2", "\0", "a b", new('x', 300)];
    private static readonly long[] Numbers =
        [0, 1, 1, 2, 2, 7, -1, (1L << 53) - 1, 1L << 53, long.MaxValue, long.MinValue];

    [Fact]
    public async Task No_sequence_of_requests_gives_an_internal_error_or_disturbs_another_stream()
    {
        await using var server = await TestServer.StartAsync();
        using var bystander = await server.Client.OpenAsync(shared: true, name: "bystander");
        var model = new Scheduling.Scheduler([new("m1", 1), new("m2", 2)]);
        var seen = new HashSet<StatusCode>();

        foreach (var seeds in Enumerable.Range(0, 3000).Chunk(6))
        {
            var calls = Task.WhenAll(seeds.Select(seed => CallAsync(server.Client, new Random(seed))));
            var job = Jobs(seeds[0], 1).Single();
            Assert.Equal(model.Place(new(job.Duration, job.Grade)).Assignment.Slice.End,
                (await bystander.PlaceAsync(job))[0].Assignment.Slices[0].End);
            foreach (var (seed, status) in seeds.Zip(await calls))
            {
                Assert.False(status.StatusCode is StatusCode.Unknown or StatusCode.Internal, $"Seed {seed}: {status}");
                seen.Add(status.StatusCode);
            }
        }

        Assert.Equal(
            [StatusCode.OK, StatusCode.InvalidArgument, StatusCode.NotFound, StatusCode.AlreadyExists,
                StatusCode.FailedPrecondition],
            seen.Order());
    }

    private static Task<Status> CallAsync(StockClient client, Random random)
    {
        (string Method, IMessage[] Requests) call = random.Next(12) switch
        {
            0 or 1 => ("CreateScheduler", [new CreateSchedulerRequest { Name = Name(), Spec = AnySpec() }]),
            2 => ("GetScheduler", [new GetSchedulerRequest { Name = Name() }]),
            3 => ("DeleteScheduler", [new DeleteSchedulerRequest { Name = Name() }]),
            4 => ("ListSchedulers", [new ListSchedulersRequest { PageSize = (int)Number(), PageToken = Name() }]),
            5 => ("Assign", [new AssignRequest { Name = Name(), Jobs = { AnyJobs() } }]),
            6 => ("UpdateMachine", [new UpdateMachineRequest { Name = Name(), Update = Command().Update }]),
            7 => ("Watch", [new WatchRequest { Name = Name(), AfterSequence = Number(), Machine = "never a machine" }]),
            _ => ("Schedule", [AnyOpen(), .. Enumerable.Range(0, random.Next(12)).Select(_ => Command())]),
        };
        return client.SendBytesAsync(call.Method, null, [.. call.Requests.Select(MaybeMangled)]);

        string Name() => Names[random.Next(Names.Length)];
        long Number() => Numbers[random.Next(Numbers.Length)];
        List<Job> AnyJobs() =>
            [.. Enumerable.Range(0, random.Next(6)).Select(_ => Job(Name(), Number(), (int)Number(), Number()))];

        SchedulerSpec AnySpec() => random.Next(4) > 0
            ? Spec((Policy)random.Next(-1, 8))
            : new() { Machines = { Enumerable.Range(0, random.Next(4)).Select(_ => AnyMachine()) } };

        Machine AnyMachine() => new() { Name = Name(), Grade = (int)Number() };

        ScheduleRequest AnyOpen() => random.Next(8) switch
        {
            0 => Command(),
            1 => new() { Open = new() { Checkpoint = ByteString.CopyFromUtf8(Name()) } },
            < 5 => new() { Open = new() { Name = Name() } },
            _ => new() { Open = new() { Spec = AnySpec() } },
        };

        ScheduleRequest Command() => random.Next(30) switch
        {
            0 => new(),
            1 => AnyOpen(),
            < 5 => DescribeRequest,
            < 10 => Pause(Name(), random.Next(2) == 0),
            < 16 => Progress(Name(), Number(), Number()),
            _ => Submit(AnyJobs()),
        };

        byte[] MaybeMangled(IMessage request)
        {
            var bytes = request.ToByteArray();
            if (bytes.Length > 0 && request is not WatchRequest && random.Next(10) == 0)
            {
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            }

            return bytes;
        }
    }
}
