using Google.Protobuf;

namespace GosRpc.Server.Tests;

public sealed class ResumeTests
{
    [Theory]
    [InlineData(2, 100, 11)]
    [InlineData(500, 100, 20)]
    [InlineData(2, 0, 1024)]
    public async Task A_checkpoint_comes_after_so_many_jobs_or_requests(int machines, int jobsPerRequest, int interval)
    {
        await using var server = await TestServer.StartAsync();
        using var call = await server.Client.OpenAsync(spec: Pool(machines, 2));

        var withCheckpoint = new List<int>();
        for (var request = 1; request <= 2 * interval; request++)
        {
            if (!(await call.AskAsync(Submit(Jobs(0, jobsPerRequest)))).Checkpoint.IsEmpty)
            {
                withCheckpoint.Add(request);
            }
        }

        Assert.Equal([interval, 2 * interval], withCheckpoint);
    }

    [Fact]
    public async Task Another_server_continues_from_a_checkpoint_with_the_same_answers()
    {
        await using var first = await TestServer.StartAsync();
        await using var second = await TestServer.StartAsync(options => options.DataDirectory = null);
        using var call = await first.Client.OpenAsync(spec: Pool(9, 3));
        await call.AskAsync(Pause("m4"));
        var checkpoint = (await call.AskAsync(Submit(Jobs(0, 1500)))).Checkpoint;

        using var resumed = second.Client.Start();
        Assert.Equal(1500, (await resumed.AskAsync(new() { Open = new() { Checkpoint = checkpoint } })).State.Sequence);

        ScheduleRequest[] later = [Submit(Jobs(0, 900)), Progress("m0", 0, 77), Submit(Jobs(5, 900)), DescribeRequest];
        foreach (var request in later)
        {
            Assert.Equal(await call.AskAsync(request), await resumed.AskAsync(request));
        }
    }

    [Fact]
    public async Task A_damaged_cut_or_extended_checkpoint_is_an_invalid_argument()
    {
        await using var server = await TestServer.StartAsync();
        using var call = await server.Client.OpenAsync();
        var good = (await call.AskAsync(DescribeRequest)).Checkpoint.ToByteArray();

        foreach (var bad in new byte[][] { good[..^1], [.. good, 0], [.. good[..9], (byte)~good[9], .. good[10..]] })
        {
            var open = new ScheduleRequest { Open = new() { Checkpoint = ByteString.CopyFrom(bad) } };
            (await server.Client.SendBytesAsync("Schedule", null, open.ToByteArray()))
                .Is(StatusCode.InvalidArgument, "checkpoint is damaged");
        }
    }
}
