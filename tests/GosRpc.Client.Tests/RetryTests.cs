using Microsoft.Extensions.Time.Testing;

namespace GosRpc.Client.Tests;

public sealed class RetryTests(CommonServer server) : RelayTest(server)
{
    private readonly FakeTimeProvider _time = new();

    [Theory]
    [InlineData(StatusCode.InvalidArgument)]
    [InlineData(StatusCode.NotFound)]
    [InlineData(StatusCode.FailedPrecondition)]
    [InlineData(StatusCode.Unauthenticated)]
    [InlineData(StatusCode.PermissionDenied)]
    [InlineData(StatusCode.ResourceExhausted)]
    [InlineData(StatusCode.Unimplemented)]
    [InlineData(StatusCode.Unknown)]
    public async Task A_permanent_error_fails_every_call_without_a_retry(StatusCode code)
    {
        await using var scheduler = await OpenAsync();
        Relay.FailDecisions(code);

        foreach (var call in new Task[] { scheduler.AssignAsync(Pools.Job), scheduler.PauseAsync("big") })
        {
            Assert.Contains("The relay says no.", (await call.FailsAsync(code)).Message);
        }

        await scheduler.AssignAsync(Pools.Job).FailsAsync(code);
        Assert.Equal(1, Relay.Opens);
    }

    [Theory]
    [InlineData(StatusCode.Unavailable, false)]
    [InlineData(StatusCode.Unavailable, true)]
    [InlineData(StatusCode.Cancelled, false)]
    [InlineData(StatusCode.Internal, false)]
    [InlineData(StatusCode.Aborted, true)]
    [InlineData(StatusCode.DeadlineExceeded, true)]
    public async Task A_job_whose_answer_was_lost_is_placed_once(StatusCode code, bool shared)
    {
        await using var scheduler = await OpenAsync(shared: shared);
        await scheduler.AssignAsync(Pools.Job);
        Relay.FailDecisions(code, times: 3);

        Assert.Equal(2, (await scheduler.AssignAsync(Pools.Job).Soon()).Sequence);

        Assert.Equal(2, (await scheduler.DescribeAsync()).Sequence);
        Assert.Equal(4, Relay.Opens);
    }

    [Fact]
    public async Task A_server_that_opens_but_never_decides_is_given_up_on()
    {
        await using var scheduler = await OpenAsync(new() { ReconnectTimeout = TimeSpan.FromSeconds(1) });
        Relay.FailDecisions(StatusCode.Unavailable);

        var error = await scheduler.AssignAsync(Pools.Job).FailsAsync(StatusCode.Unavailable);

        Assert.StartsWith($"Gave up on {Relay.Address}: ", error.Message);

        // Delays of at least 25, 50, 100, 200, 400 and 800 ms use up the second.
        Assert.InRange(Relay.Opens, 1, 8);
    }

    [Fact]
    public async Task A_watch_that_always_breaks_after_its_first_response_is_given_up_on()
    {
        var options = new GosClientOptions { TimeProvider = _time, ReconnectTimeout = TimeSpan.FromSeconds(1) };
        await using var scheduler = await OpenAsync(options, shared: true);

        var watch = _time.RunUntilAsync(Client.WatchAsync(scheduler.Name).FirstAsync().AsTask());

        Assert.StartsWith($"Gave up on {Relay.Address}: ", (await watch.FailsAsync(StatusCode.Unavailable)).Message);

        // Growing delays allow 8 attempts, and a stalled machine may restart the clock.
        Assert.InRange(Relay.Watches.Count, 1, 24);
    }

    [Fact]
    public async Task An_answer_starts_the_give_up_clock_afresh()
    {
        await using var scheduler = await OpenAsync(new() { TimeProvider = _time });

        for (var sequence = 1; sequence <= 3; sequence++)
        {
            Relay.FailDecisions(StatusCode.Unavailable, times: 2);
            Assert.Equal(sequence, (await _time.RunUntilAsync(scheduler.AssignAsync(Pools.Job))).Sequence);

            // Longer than the reconnect timeout, in steps too short for a heartbeat.
            for (var step = 0; step < 10; step++)
            {
                _time.Advance(TimeSpan.FromSeconds(15));
                await scheduler.DescribeAsync();
            }
        }
    }

    [Fact]
    public async Task A_break_replays_only_what_followed_the_last_checkpoint()
    {
        await using var scheduler = await OpenAsync();
        var jobs = Pools.Jobs(20_001);
        List<Decision> decisions = [];
        foreach (var chunk in jobs[..^1].Chunk(100))
        {
            decisions.AddRange(await scheduler.AssignAllAsync(chunk));
        }

        Relay.Requests.Clear();
        Relay.FailDecisions(StatusCode.Unavailable, times: 1);
        decisions.AddRange(await scheduler.AssignAllAsync(jobs[^1..]).Soon());

        Undisturbed.AssertSame(jobs, decisions);
        Assert.InRange(Relay.Submits.Sum(), 100, 1024 + 2);
    }

    [Fact]
    public async Task An_idle_stream_sends_an_empty_submit_after_twenty_seconds()
    {
        await using var scheduler = await OpenAsync(new() { TimeProvider = _time });
        _time.Advance(TimeSpan.FromSeconds(19));
        await scheduler.AssignAsync(Pools.Job);
        _time.Advance(TimeSpan.FromSeconds(19));
        await scheduler.DescribeAsync();
        Assert.Equal([1], Relay.Submits);

        for (var beat = 0; beat < 2; beat++)
        {
            _time.Advance(TimeSpan.FromSeconds(20));
            await scheduler.DescribeAsync();
        }

        Assert.Equal([1, 0, 0], Relay.Submits);
        Assert.Equal(1, Relay.Opens);
    }

    [Fact]
    public async Task A_server_that_answers_pings_but_not_requests_is_left()
    {
        await using var scheduler = await OpenAsync(new() { TimeProvider = _time, ReconnectTimeout = TimeSpan.Zero });
        Relay.Hold();
        var call = scheduler.AssignAsync(Pools.Job);
        await Waiting.UntilAsync(() => Relay.Submits.Length == 1);

        _time.Advance(TimeSpan.FromSeconds(30));

        Assert.EndsWith("No answer came for 30 s.", (await call.FailsAsync(StatusCode.Unavailable)).Message);
    }
}
