using System.Runtime.CompilerServices;
using Grpc.Core;
using Microsoft.Extensions.Time.Testing;

namespace GosRpc.Client.Tests;

/// <summary>What becomes of calls that are cancelled while no server opens the scheduler.</summary>
public sealed class OutageTests(CommonServer server) : RelayTest(server)
{
    private readonly FakeTimeProvider _time = new();

    [Fact]
    public async Task A_cancelled_call_does_not_keep_the_give_up_clock_running()
    {
        await using var scheduler = await OpenAsync(new() { TimeProvider = _time });
        await StartOutageAsync(scheduler);
        AssignAndCancel(scheduler);
        Relay.OnResponse = response => response;

        // Only a stream that is open again sends a heartbeat.
        var submits = Relay.Submits.Length;
        await Waiting.UntilAsync(() =>
        {
            _time.Advance(TimeSpan.FromMilliseconds(250));
            return Relay.Submits.Length >= submits + 7;
        });
        Relay.OnResponse = response =>
        {
            Relay.OnResponse = next => next;
            throw new RpcException(new(StatusCode.Unavailable, "A second break."));
        };

        Assert.Equal(1, (await _time.RunUntilAsync(scheduler.AssignAsync(Pools.Job))).Sequence);
    }

    [Fact]
    public async Task Cancelled_calls_do_not_pile_up()
    {
        await using var scheduler = await OpenAsync(new() { TimeProvider = _time });
        await StartOutageAsync(scheduler);
        var cancelled = AssignAndCancel(scheduler);
        var kept = scheduler.AssignAsync(Pools.Job);

        var opens = Relay.Opens;
        await _time.RunUntilAsync(OpensAsync(opens + 2));
        GC.Collect();
        var isHeld = cancelled.IsAlive;
        Relay.OnResponse = response => response;

        Assert.Equal(1, (await _time.RunUntilAsync(kept)).Sequence);
        Assert.False(isHeld);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference AssignAndCancel(GosScheduler scheduler)
    {
        using var cancel = new CancellationTokenSource();
        var call = scheduler.AssignAsync(Pools.Job, cancel.Token);
        cancel.Cancel();
        return new WeakReference(call);
    }

    /// <summary>Breaks the stream with a heartbeat, so that no caller is owed an answer.</summary>
    private async Task StartOutageAsync(GosScheduler scheduler)
    {
        await scheduler.DescribeAsync();
        Relay.OnResponse = _ => throw new RpcException(new(StatusCode.Unavailable, "Down."));
        _time.Advance(TimeSpan.FromSeconds(20));
        await _time.RunUntilAsync(OpensAsync(3));
    }

    private async Task<int> OpensAsync(int count)
    {
        await Waiting.UntilAsync(() => Relay.Opens >= count);
        return Relay.Opens;
    }
}
