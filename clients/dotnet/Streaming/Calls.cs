namespace GosRpc.Client.Streaming;

/// <summary>Someone who waits for the decisions of jobs. No method may run the caller's code.</summary>
internal interface IJobCall
{
    /// <summary>Whether the caller has stopped waiting, so that unsent jobs can be dropped.</summary>
    bool IsAbandoned { get; }

    void Answer(in Decision decision);

    void Fail(Exception error);
}

/// <summary>The task behind one call of the public API.</summary>
internal class Call<T> : TaskCompletionSource<T>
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

    public bool IsAbandoned => Task.IsCanceled;

    public void Succeed(T result)
    {
        _cancellation.Unregister();
        TrySetResult(result);
    }

    public void Fail(Exception error)
    {
        _cancellation.Unregister();
        TrySetException(error);

        // One failure ends thousands of calls. A caller who stops at the first has not overlooked the others.
        _ = Task.Exception;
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
    bool IJobCall.IsAbandoned => feedEnded.IsCancellationRequested;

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
