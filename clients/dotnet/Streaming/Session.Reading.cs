using Google.Protobuf;
using GosRpc.Client.Connecting;
using GosRpc.Client.Wire;
using Grpc.Core;

namespace GosRpc.Client.Streaming;

// This half is one loop that reads responses, hands them to their callers, and replaces the link when it breaks.
internal sealed partial class Session
{
    private readonly Retry _retry;
    private readonly DecisionDecoder _decoder;
    private V1.Open _reopen;

    private async Task RunAsync(Link link)
    {
        Exception failure;
        try
        {
            while (true)
            {
                var cause = await UseAsync(link).ConfigureAwait(false);
                lock (_gate)
                {
                    _link = null;
                    _log.Rewind();
                    ObjectDisposedException.ThrowIf(_isClosing && !_log.Outstanding.Any(), typeof(GosScheduler));
                }

                await _retry.BackOffAsync(cause, _stop.Token).ConfigureAwait(false);
                link = await _retry.RunAsync(ReopenAsync, _stop.Token).ConfigureAwait(false);
                Attach(link);
            }
        }
        catch (Exception error) when (error is InvalidDataException or InvalidProtocolBufferException)
        {
            failure = new GosException(
                StatusCode.Internal, $"{_transport.Address} broke the protocol: {error.Message}", error);
        }
        catch (Exception error)
        {
            failure = error;
        }

        lock (_gate)
        {
            (_link, _failure) = (null, failure);
            _log.Fail(failure);
        }

        await _ended.CancelAsync().ConfigureAwait(false);
    }

    private Task<Link> ReopenAsync(CancellationToken attempt)
    {
        lock (_gate)
        {
            // Calls that time out would otherwise pile up through an outage.
            _log.DropAbandoned();
        }

        return Link.OpenAsync(_transport, _reopen, attempt);
    }

    private void Attach(Link link)
    {
        Turn turn;
        lock (_gate)
        {
            _log.DropAbandoned();

            // With nothing to answer, being connected is all the progress there can be.
            if (!_log.Outstanding.Any())
            {
                _retry.Reset();
            }

            _link = link;
            turn = TakeTurn();
        }

        Start(turn);
    }

    /// <summary>Reads from a link until it ends, and returns why it did.</summary>
    private async Task<Exception> UseAsync(Link link)
    {
        using var owned = link;
        using var onStop = _stop.Token.Register(link.Dispose);
        using var onClientDisposed = _transport.Disposed.Register(link.Dispose);
        link.Monitor(onIdle: () => TrySend(Command.Heartbeat));
        try
        {
            // A lone caller borrows the reader's thread, so nothing that matters may be beneath it on the stack.
            var hasResponse = await link.ReadAsync().ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            while (hasResponse)
            {
                hasResponse = Receive(link.TakeResponse()) is { } lone
                    ? await lone.CompleteDuring(link.ReadAsync())
                    : await link.ReadAsync().ConfigureAwait(false);
            }

            return Faults.EarlyEnd();
        }
        catch (Exception error) when (Faults.IsCallFailure(error) && error is not InvalidProtocolBufferException)
        {
            return link.Silence ?? error;
        }
    }

    /// <summary>Handles one response. Returns the lone call that it answered, which has yet to be completed.</summary>
    private LoneCall? Receive(byte[] response)
    {
        var checkpoint = DecisionDecoder.Field(response, V1.ScheduleResponse.CheckpointFieldNumber);
        Request request;
        lock (_gate)
        {
            request = _log.Oldest;
        }

        LoneCall? lone = null;
        if (request.IsAwaited)
        {
            request.Deliver(response, _decoder);
            lone = (request as Submission)?.Lone;
            _retry.Reset();
        }

        if (!checkpoint.IsEmpty)
        {
            _reopen = new V1.Open { Checkpoint = ByteString.CopyFrom(checkpoint) };
        }

        Turn turn;
        lock (_gate)
        {
            _log.Acknowledge(hasCheckpoint: !checkpoint.IsEmpty);
            turn = TakeTurn();

            // The calls that waited when the link opened may have been cancelled since.
            if (_log.IsIdle)
            {
                _retry.Reset();
            }
        }

        Start(turn);
        return lone;
    }
}
