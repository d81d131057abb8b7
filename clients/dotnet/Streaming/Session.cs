using GosRpc.Client.Connecting;
using GosRpc.Client.Wire;

namespace GosRpc.Client.Streaming;

/// <summary>
/// A scheduler's stream as its callers see it: one that never breaks. This half takes calls and writes them. There is
/// no writer thread: whoever finds the link free starts a write, and each finished write takes all that has gathered.
/// </summary>
internal sealed partial class Session : IAsyncDisposable
{
    /// <summary>How long a server that has answered everything gets to confirm the close.</summary>
    private static readonly TimeSpan _closeTimeout = TimeSpan.FromSeconds(2);

    private readonly Lock _gate = new();
    private readonly Transport _transport;
    private readonly RequestLog _log;
    private readonly CancellationTokenSource _stop = new();
    private readonly CancellationTokenSource _ended = new();
    private readonly Task _running;
    private Link? _link;
    private Task _loneCall = Task.CompletedTask;
    private Exception? _failure;
    private bool _isClosing;

    public Session(Transport transport, Link link)
    {
        var state = link.Opened.State;
        var isPrivate = state.Name.Length == 0;
        (_transport, _link) = (transport, link);
        _log = new RequestLog(MaxPendingJobs, replaysAnswered: isPrivate);
        _retry = new Retry(transport);
        _decoder = new DecisionDecoder(state.Machines.Select(machine => machine.Machine.Name));
        _reopen = isPrivate
            ? new() { Checkpoint = link.Opened.Checkpoint }
            : new() { Name = state.Name, Uid = state.Uid };
        _running = RunAsync(link);
    }

    public int MaxPendingJobs => _transport.Options.MaxPendingJobs;

    /// <summary>Fires once the session has failed or closed, when <see cref="Refusal"/> says which.</summary>
    public CancellationToken Ended => _ended.Token;

    /// <summary>Why the session takes no more calls, or null while it does.</summary>
    public Exception? Refusal => _isClosing ? new ObjectDisposedException(nameof(GosScheduler)) : _failure;

    public Task<Assignment> Assign(in Job job, CancellationToken cancellationToken)
    {
        Call<Assignment> call;
        Turn turn;
        lock (_gate)
        {
            if (Refusal is { } refusal)
            {
                return Task.FromException<Assignment>(refusal);
            }

            if (_link is { IsWriting: false } && _log.IsIdle && _loneCall.IsCompleted)
            {
                var lone = new LoneCall(cancellationToken);
                _log.Add(job, lone);
                (call, _loneCall) = (lone, lone.Task);
            }
            else
            {
                var oneOfMany = new AssignCall(cancellationToken);
                _log.Add(job, oneOfMany);
                call = oneOfMany;
            }

            turn = TakeTurn();
        }

        Start(turn);
        return call.Task;
    }

    public void Submit(ReadOnlySpan<Job> jobs, IJobCall call)
    {
        Turn turn;
        lock (_gate)
        {
            if (Refusal is { } refusal)
            {
                call.Fail(refusal);
                return;
            }

            foreach (ref readonly var job in jobs)
            {
                _log.Add(job, call);
            }

            turn = TakeTurn();
        }

        Start(turn);
    }

    public Task<V1.ScheduleResponse> Send(V1.ScheduleRequest message, CancellationToken cancellationToken)
    {
        var call = new Call<V1.ScheduleResponse>(cancellationToken);
        if (TrySend(new Command(message, call)) is { } refusal)
        {
            call.Fail(refusal);
        }

        return call.Task;
    }

    public async ValueTask DisposeAsync()
    {
        Task[] outstanding;
        Turn turn;
        lock (_gate)
        {
            _isClosing = true;
            var wanted = _log.Outstanding.Where(call => !call.IsAbandoned);
            outstanding = [_loneCall, .. wanted.Select(call => call.Completion)];
            turn = TakeTurn();
        }

        Start(turn);
        foreach (var call in outstanding)
        {
            await call.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        _stop.CancelAfter(Volatile.Read(ref _link) is null ? TimeSpan.Zero : _closeTimeout);
        await _running.ConfigureAwait(false);
    }

    /// <summary>Returns null, or why the command was not taken.</summary>
    private Exception? TrySend(Command command)
    {
        Turn turn;
        lock (_gate)
        {
            if (Refusal is { } refusal)
            {
                return refusal;
            }

            _log.Add(command);
            turn = TakeTurn();
        }

        Start(turn);
        return null;
    }

    /// <summary>Claims the link if it is free and there is something to write. Follows every change of state.</summary>
    private Turn TakeTurn()
    {
        if (_link is not { IsWriting: false } link)
        {
            return default;
        }

        var request = _log.TakeNext();
        link.IsWriting = request is not null || (_isClosing && _log.IsAllSent);
        return link.IsWriting ? new Turn(link, request) : default;
    }

    private void Start(Turn turn)
    {
        if (turn.Link is not null)
        {
            _ = WriteAsync(turn);
        }
    }

    private async Task WriteAsync(Turn turn)
    {
        try
        {
            while (turn is ({ } link, var request))
            {
                if (request is null)
                {
                    await link.CompleteAsync().ConfigureAwait(false);
                    return;
                }

                await link.WriteAsync(request).ConfigureAwait(false);
                lock (_gate)
                {
                    link.IsWriting = false;
                    turn = TakeTurn();
                }
            }
        }
        catch (Exception error) when (Faults.IsCallFailure(error) || error is InvalidOperationException)
        {
            // The call is over. The reader learns why, and resends.
        }
    }

    /// <summary>The right to write one request to a link, or with none to half-close it.</summary>
    private readonly record struct Turn(Link? Link, Request? Request);
}
