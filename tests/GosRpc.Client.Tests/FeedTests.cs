using System.Threading.Channels;

namespace GosRpc.Client.Tests;

public sealed class FeedTests(CommonServer server) : RelayTest(server)
{
    private readonly Channel<Job> _source = Channel.CreateUnbounded<Job>();

    [Fact]
    public async Task A_decision_comes_without_waiting_for_the_next_job()
    {
        await using var feed = (await OpenAsync()).FeedAsync(_source.Reader.ReadAllAsync()).GetAsyncEnumerator();

        _source.Writer.TryWrite(Pools.Job);
        Assert.Equal(1, (await feed.NextAsync()).Assignment!.Sequence);
        _source.Writer.TryWrite(new Job(0, 1, Id: "bad"));
        Assert.Equal(RejectionReason.Invalid, (await feed.NextAsync()).Rejection!.Reason);
        Assert.Equal("bad", feed.Current.JobId);
        _source.Writer.Complete();
        Assert.False(await feed.MoveNextAsync());
    }

    [Fact]
    public async Task A_failing_source_throws_after_the_decisions_of_its_earlier_jobs()
    {
        _source.Writer.TryWrite(Pools.Job);
        _source.Writer.TryWrite(Pools.Job);
        _source.Writer.Complete(new FormatException("line 3"));

        await using var feed = (await OpenAsync()).FeedAsync(_source.Reader.ReadAllAsync()).GetAsyncEnumerator();

        Assert.Equal(1, (await feed.NextAsync()).Assignment!.Sequence);
        Assert.Equal(2, (await feed.NextAsync()).Assignment!.Sequence);
        Assert.Equal("line 3", (await Assert.ThrowsAsync<FormatException>(feed.NextAsync)).Message);
    }

    [Fact]
    public async Task An_endless_source_is_read_only_as_far_as_the_pending_limit_and_released_at_the_end()
    {
        var scheduler = await OpenAsync(new() { MaxPendingJobs = 10 });
        var (taken, released) = (0, new TaskCompletionSource());

        await foreach (var decision in scheduler.FeedAsync(Endless().ToAsyncEnumerable()).Take(1))
        {
            await Waiting.UntilAsync(() => Volatile.Read(ref taken) >= 11);
            await scheduler.DescribeAsync();
        }

        await released.Task.Soon();
        Assert.InRange(taken, 11, 12);
        Assert.InRange((await scheduler.AssignAsync(Pools.Job)).Sequence, 12, 13);

        IEnumerable<Job> Endless()
        {
            try
            {
                while (Interlocked.Increment(ref taken) > 0)
                {
                    yield return Pools.Job;
                }
            }
            finally
            {
                released.SetResult();
            }
        }
    }

    [Fact]
    public async Task Cancelling_ends_a_feed_whose_source_ignores_it()
    {
        var scheduler = await OpenAsync();
        using var cancel = new CancellationTokenSource();
        var feed = scheduler.FeedAsync(Deaf(), cancel.Token).GetAsyncEnumerator();
        await feed.NextAsync();
        var next = feed.NextAsync();

        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => next);
        Assert.Equal(2, (await scheduler.AssignAsync(Pools.Job)).Sequence);

        static async IAsyncEnumerable<Job> Deaf()
        {
            yield return Pools.Job;
            await new TaskCompletionSource().Task;
        }
    }

    [Fact]
    public async Task A_feed_hears_of_a_failure_while_its_source_is_quiet()
    {
        var scheduler = await OpenAsync();
        var feed = scheduler.FeedAsync(_source.Reader.ReadAllAsync()).ToListAsync().AsTask();
        Relay.FailDecisions(StatusCode.PermissionDenied);

        await scheduler.AssignAsync(Pools.Job).FailsAsync(StatusCode.PermissionDenied);

        await feed.FailsAsync(StatusCode.PermissionDenied);
    }
}
