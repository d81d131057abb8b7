namespace GosRpc.Client.Streaming;

/// <summary>Someone who waits for a response. No member may run the caller's code.</summary>
internal interface ICall
{
    /// <summary>Ends once the call is answered, failed or abandoned.</summary>
    Task Completion { get; }

    /// <summary>Whether the caller has stopped waiting, so that what is unsent can be dropped.</summary>
    bool IsAbandoned { get; }

    void Fail(Exception error);
}

/// <summary>Someone who waits for the decisions of jobs.</summary>
internal interface IJobCall : ICall
{
    void Answer(in Decision decision);
}

/// <summary>The task behind one call of the public API.</summary>
internal class Call<T> : TaskCompletionSource<T>, ICall
{
    private readonly CancellationTokenRegistration _cancellation;

    public Call(CancellationToken cancellationToken)
        : this(TaskCreationOptions.RunContinuationsAsynchronously, cancellationToken)
    {
    }

    protected Call(TaskCreationOptions options, CancellationToken cancellationToken)
        : base(options) =>
        _cancellation = cancellationToken.UnsafeRegister(
            static (call, token) => ((Call<T>)call!).TrySetCanceled(token), this);

    public virtual Task Completion => Task;

    public virtual bool IsAbandoned => Task.IsCanceled;

    public void Succeed(T result)
    {
        _cancellation.Unregister();
        TrySetResult(result);
    }

    public void Fail(Exception error)
    {
        _cancellation.Unregister();
        if (TrySetException(error))
        {
            // One failure ends thousands of calls. A caller who stops at the first has not overlooked the others.
            _ = Task.Exception;
        }
    }
}

/// <summary>One job whose rejection is an exception.</summary>
internal sealed class AssignCall(CancellationToken cancellationToken) : Call<Assignment>(cancellationToken), IJobCall
{
    public void Answer(in Decision decision)
    {
        if (decision.IsAssigned)
        {
            Succeed(decision.Assignment);
        }
        else
        {
            Fail(new RejectedException(decision.Rejection));
        }
    }
}

/// <summary>One job of a feed. The feed watches for cancellation itself, which spares a registration per job.</summary>
internal sealed class FeedCall(CancellationToken feedEnded) : Call<Decision>(CancellationToken.None), IJobCall
{
    public override Task Completion => Task.WaitAsync(feedEnded);

    public override bool IsAbandoned => feedEnded.IsCancellationRequested;

    public void Answer(in Decision decision) => Succeed(decision);
}

/// <summary>A list of jobs, sent in the order of <paramref name="positions"/>.</summary>
internal sealed class ListCall(Decision[] decisions, List<int> positions, CancellationToken cancellationToken)
    : Call<IReadOnlyList<Decision>>(cancellationToken), IJobCall
{
    private int _answered;

    public void Answer(in Decision decision)
    {
        decisions[positions[_answered++]] = decision;
        if (_answered == positions.Count)
        {
            Succeed(decisions);
        }
    }
}
